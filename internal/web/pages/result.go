package pages

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/present"
	"colord/internal/rules"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

// examined is a result's record, with a Detail only if sample and standard can be compared.
type examined struct {
	app.Record
	Curve   acquisition.Curve
	Against store.Standard // zero without a standard
}

func (p Pages) examine(r *http.Request) (e examined, err error) {
	id, err := route.ID(r)
	if err != nil {
		return e, err
	}
	if e.Record, err = app.RecordOf(r.Context(), p.DB, id); err != nil {
		return e, err
	}
	if e.Record.Curve < len(e.Reading.Curves) {
		e.Curve = e.Reading.Curves[e.Record.Curve]
	}
	if e.JudgedBy != nil {
		e.Against = *e.JudgedBy
	}
	if !e.Delta.L.Finite() {
		e.Detail = nil
	}
	return e, nil
}

// outline cuts the tolerance through the sample. It is nil if the two were not compared.
func (e *examined) outline() (*pipeline.Outline, error) {
	if !e.Delta.L.Finite() || e.JudgedBy == nil {
		return nil, nil
	}
	judge, err := pipeline.NewJudge(e.Against.Standard)
	if err != nil {
		return nil, err
	}
	return new(judge.OutlineThrough(&e.Result.Result)), nil
}

// HasSpectrum reports whether there is a curve to draw.
func (e examined) HasSpectrum() bool {
	return slices.ContainsFunc(e.Curve.Raster.R, func(v float64) bool { return pipeline.Number(v).Finite() })
}

// Shift gives the way that a view's index points.
func (e examined) Shift(v pipeline.View) pipeline.Shift { return present.ShiftOf(&e.Result.Result, v) }

// Cause names the wavelengths that make a view's index.
func (examined) Cause(v pipeline.View) string { return present.Cause(v) }

// Numbers has the curves as a table.
func (e examined) Numbers() present.Grid { return present.SpectraGrid(e.Detail) }

type resultPage struct {
	examined
	Averaged []averaged
	OfBatch  *store.Disposition // the latest on its batch, if that was made on another result
	Standing *store.Disposition
	Nearest  []pipeline.Match
	Gamuts   gamutSection
	Guidance guidance
	Outline  *pipeline.Outline
	Waivable bool // the tile check holds it back
}

const hints = 3

func (p Pages) result(r *http.Request) (view resultPage, err error) {
	if view.examined, err = p.examine(r); err != nil {
		return view, err
	}
	if view.Averaged, err = p.averaged(r.Context(), &view.Record); err != nil {
		return view, err
	}
	if view.Outline, err = view.outline(); err != nil {
		return view, err
	}
	if view.Guidance, err = p.guidance(r, view.Result); err != nil {
		return view, err
	}
	decisions, err := p.DB.BatchDispositions(r.Context(), view.Batch)
	if err != nil {
		return view, err
	}
	if d := app.Standing(decisions, view.Holds); d != nil && d.ResultID != view.ID {
		view.OfBatch = d
	}
	view.Dispositions = app.WithHolds(view.Dispositions, view.Holds)
	view.Standing = app.Standing(view.Dispositions, view.Holds)
	if view.Verdict == pipeline.NotJudged && view.SupersededBy == 0 {
		sample, err := p.DB.Sample(r.Context(), &view.Result)
		if err != nil {
			return view, err
		}
		view.Waivable = view.StandardID != 0 && sample.Waiver == "" && rules.TileBlock(sample) != ""
		if view.Nearest, err = app.Nearest(r.Context(), p.DB, view.Result, hints); err != nil {
			return view, err
		}
	}
	if view.Detail != nil {
		view.Gamuts = p.gamuts(r.Context(), view.Against, view.Detail)
	}
	return view, nil
}

// averaged is one of an average's readings, seen alone.
type averaged struct {
	pipeline.Result
	Number   int
	Reading  store.Reading
	Distance pipeline.Number // from the mean
	Outlier  bool
}

func (p Pages) averaged(ctx context.Context, r *app.Record) (all []averaged, err error) {
	if len(r.Readings) == 0 {
		return nil, nil
	}
	sample, err := p.DB.Sample(ctx, &r.Result)
	if err != nil {
		return nil, err
	}
	see := func(reading acquisition.Reading) pipeline.Result { return pipeline.Unjudged(reading, "") }
	if r.JudgedBy != nil {
		judge, err := pipeline.NewJudge(r.JudgedBy.Standard)
		if err != nil {
			return nil, err
		}
		see = judge.Judge
	}
	for i, reading := range sample.Readings {
		one := averaged{Result: see(reading.Reading), Number: i + 1, Reading: reading, Distance: pipeline.Number(math.NaN())}
		if a := r.Average; a != nil && i < len(a.Distances) {
			one.Distance, one.Outlier = a.Distances[i], slices.Contains(a.Outliers, i)
		}
		all = append(all, one)
	}
	return all, nil
}

var errNoChart = errors.New("there is no such chart")

func (p Pages) resultChart(w io.Writer, r *http.Request) error {
	e, err := p.examine(r)
	if err != nil {
		return err
	}
	figures := map[string]chart.Figure{"spectra": chart.Spectra{Quantity: present.Quantity(e.Curve.Condition), Standard: e.Against.Spectrum, Sample: e.Curve.Raster}}
	if r.PathValue("name") == "difference" {
		outline, err := e.outline()
		if err != nil {
			return err
		}
		if outline != nil {
			figures["difference"] = chart.Difference{Outline: *outline, Samples: []pipeline.Components{e.Delta}}
		}
	}
	if d := e.Detail; d != nil {
		figures["corrected"] = chart.Spectra{Quantity: present.Quantity(e.Curve.Condition), Standard: d.Standard.Spectrum, Sample: d.Sample.Spectrum, Corrected: d.Corrected}
		figures["cause"] = chart.Spectra{Quantity: "Share of the index", Other: *d.Worst().Cause}
		figures["fundamental"] = chart.Spectra{Quantity: "Fundamental", Standard: d.Standard.Fundamental, Sample: d.Sample.Fundamental}
		figures["black"] = chart.Spectra{Quantity: "Metameric black", Standard: d.Standard.Black, Sample: d.Sample.Black}
	}
	return writeChart(w, figures[r.PathValue("name")])
}

func writeChart(w io.Writer, figure chart.Figure) error {
	err := errNoChart
	if figure != nil {
		err = chart.WriteSVG(w, figure)
	}
	if figure == nil || errors.Is(err, chart.ErrNothingToDraw) {
		return route.Errorf(http.StatusNotFound, "%w", err)
	}
	return err
}

func (p Pages) assign(f form, by store.Author) (string, error) {
	id, err := route.ID(f.Request)
	if err != nil {
		return "", err
	}
	result, err := p.Assign(f.Context(), id, route.Assignment(f.Request, f.text("standard"), f.text("batch")), by)
	return fmt.Sprintf("/results/%d", result.ID), err
}

func (p Pages) waiveTile(f form, by store.Author) (string, error) {
	id, err := route.ID(f.Request)
	if err != nil {
		return "", err
	}
	result, err := p.WaiveTile(f.Context(), id, by)
	return fmt.Sprintf("/results/%d", result.ID), err
}
