package pages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/pipeline/difference"
	"colord/store"
)

// workbench is one standard with its newest samples.
type workbench struct {
	Standard app.StandardView
	Query    url.Values
	Columns  []benchColumn
	Rows     []benchRow // newest first
	Passed   int
	Judged   int
	Scatter  scatter
	State    string // changes when the rows may have
}

type benchColumn struct {
	Key, Title   string
	Usual        bool // shown until a person chooses
	Mean, Spread pipeline.Number
	of           func(*benchRow) pipeline.Number
}

type benchRow struct {
	store.Result
	strength pipeline.Number
	Values   []pipeline.Number
}

// PassRate is in percent, of those that have a verdict.
func (w workbench) PassRate() int { return 100 * w.Passed / max(w.Judged, 1) }

func benchColumns(t pipeline.Tolerance) (all []benchColumn) {
	add := func(key, title string, usual bool, of func(*benchRow) pipeline.Number) {
		all = append(all, benchColumn{Key: key, Title: title, Usual: usual, of: of})
	}
	add("dE", "ΔE", true, func(r *benchRow) pipeline.Number { return r.Deciding })
	add("dL", "ΔL*", true, func(r *benchRow) pipeline.Number { return r.Delta.L })
	add("da", "Δa*", true, func(r *benchRow) pipeline.Number { return r.Delta.A })
	add("db", "Δb*", true, func(r *benchRow) pipeline.Number { return r.Delta.B })
	add("dC", "ΔC*", true, func(r *benchRow) pipeline.Number { return r.Delta.C })
	add("dH", "ΔH*", true, func(r *benchRow) pipeline.Number { return r.Delta.H })
	for i, axis := range []string{"L", "a", "b"} {
		add(axis, axis+"*", false, func(r *benchRow) pipeline.Number { return r.Lab[i] })
	}
	for _, formula := range difference.Names() {
		add(string(formula), formula.Title(), false, func(r *benchRow) pipeline.Number { return r.DeltaE.Of(formula) })
	}
	add("strength", "Strength %", true, func(r *benchRow) pipeline.Number { return r.strength })
	for _, test := range t.Tests {
		add("M-"+test.Illuminant, "M "+test.Illuminant, false, func(r *benchRow) pipeline.Number {
			if test.Illuminant == pipeline.AllLights && len(r.Metamerism) > 0 {
				return r.Metamerism[0].Of(test.Correction) // the worst
			}
			return r.Metamerism.Under(test.Illuminant).Of(test.Correction)
		})
	}
	return all
}

const usualBenchRows, mostBenchRows = 100, 1000

func (p Pages) workbench(r *http.Request) (w workbench, err error) {
	ctx := r.Context()
	if w.Query = r.URL.Query(); w.Query.Get("standard") == "" {
		return w, nil
	}
	standard, err := p.benchStandard(r)
	if err != nil {
		return w, err
	}
	n, err := route.Count(w.Query, "last")
	if err != nil {
		return w, err
	}
	if w.State, err = p.benchState(ctx, standard.Name); err != nil {
		return w, err
	}
	filter := store.Filter{Standard: standard.Name, Name: strings.TrimSpace(w.Query.Get("name")), Current: true}
	results, err := p.DB.LastResults(ctx, filter, int(min(cmp.Or(n, usualBenchRows), mostBenchRows)))
	if err != nil {
		return w, err
	}
	judged, err := p.DB.WithReadings(ctx, results)
	if err != nil {
		return w, err
	}
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		return w, err
	}
	w.fill(judge, judged)
	w.Standard, err = app.Describe(standard)
	return w, err
}

// benchStandard takes a whole name, or else a part that only one standard has.
func (p Pages) benchStandard(r *http.Request) (store.Standard, error) {
	name := strings.TrimSpace(r.URL.Query().Get("standard"))
	standard, err := p.DB.Standard(r.Context(), name)
	if !errors.Is(err, store.ErrNotFound) {
		return standard, err
	}
	switch found, all, _ := p.DB.FindStandards(r.Context(), store.StandardFilter{Text: name}, 0, 1); {
	case all == 1:
		return found[0], nil
	case all > 1:
		err = route.Errorf(http.StatusBadRequest, "%d standards have %q in them: type more of the name, or choose from the list", all, name)
	}
	return standard, err
}

func (p Pages) benchState(ctx context.Context, standard string) (string, error) {
	newest, err := p.DB.IDBeforeLast(ctx, store.Filter{Standard: standard}, 0)
	change, failed := p.DB.LastChange(ctx)
	return fmt.Sprint(newest, "-", change), cmp.Or(err, failed)
}

func (w *workbench) fill(judge *pipeline.Judge, judged []store.Judged) {
	w.Columns = benchColumns(judge.Standard().Tolerance)
	counted := make([][]float64, len(w.Columns))
	for _, j := range slices.Backward(judged) {
		row, hasVerdict := benchRow{Result: j.Result, strength: judge.Strength(j.Reading.Reading)}, j.Result.Verdict != pipeline.NotJudged
		for i, column := range w.Columns {
			if row.Values = append(row.Values, column.of(&row)); hasVerdict && row.Values[i].Finite() {
				counted[i] = append(counted[i], float64(row.Values[i]))
			}
		}
		if w.Rows = append(w.Rows, row); hasVerdict {
			w.Judged++
		}
		if rules.Passed(row.Verdict) {
			w.Passed++
		}
	}
	for i, values := range counted {
		mean, spread := stat.MeanStdDev(values, nil)
		if len(values) < 2 {
			spread = math.NaN()
		}
		w.Columns[i].Mean, w.Columns[i].Spread = pipeline.Number(mean), pipeline.Number(spread)
	}
	w.Scatter = newScatter(judge.Outline(), w.Rows)
}

// workbenchRows answers the page's script, with nothing if it has the present state.
func (p Pages) workbenchRows(w http.ResponseWriter, r *http.Request) error {
	if state, err := p.benchState(r.Context(), r.URL.Query().Get("standard")); err == nil && state == r.URL.Query().Get("state") {
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
	view, err := p.workbench(r)
	if err != nil {
		return err
	}
	return writePreview(w, "workbench", view)
}

const mostOverlaid = 30

func (p Pages) overlay(w io.Writer, r *http.Request) error {
	standard, err := p.benchStandard(r)
	if err != nil {
		return err
	}
	ids, err := parseIDs(strings.Join(r.URL.Query()["result"], ","))
	if err != nil {
		return err
	}
	figure := chart.Curves{Axis: "Reflectance (%)", Standard: standard.Spectrum}
	for _, id := range ids[:min(len(ids), mostOverlaid)] {
		_, curve, err := app.JudgedCurve(r.Context(), p.DB, id)
		if err != nil && !errors.Is(err, store.ErrInvalid) { // one without a spectrum keeps its place, and so its ink
			return err
		}
		figure.Samples = append(figure.Samples, curve.Raster)
	}
	switch r.URL.Query().Get("as") {
	case "difference":
		if standard.Stated != nil {
			return reason.NeedsSpectrum.With(standard.Name)
		}
		figure = figure.AsDifference()
	case "ks":
		figure = figure.AsKS()
	}
	return writeChart(w, figure)
}

// onTicked makes a handler of something that is done to all the ticked results, or to none.
func onTicked(do func(form, []int64, store.Author) error) route.Handler {
	return submit(func(f form, by store.Author) (string, error) {
		ids, err := parseIDs(strings.Join(f.PostForm["result"], ","))
		if err == nil && len(ids) == 0 {
			err = route.Errorf(http.StatusBadRequest, "tick some results first")
		}
		if err == nil {
			err = do(f, ids, by)
		}
		return ownPage(f.text("next")), err
	})
}

func (p Pages) workbenchRoutes() []route.Route {
	return append(route.Decisions("/workbench", func(kind store.Decision) route.Handler {
		return onTicked(func(f form, ids []int64, by store.Author) error {
			_, err := p.Decide(f.Context(), app.Decision{Kind: kind, By: by, Seen: &app.Seen{Holds: f.holdsShown()}}, ids...)
			return err
		})
	}),
		route.Viewer("GET /workbench", page("workbench", p.workbench)),
		route.Viewer("GET /workbench/rows", p.workbenchRows),
		route.Viewer("GET /workbench/overlay", picture(p.overlay)),
		route.Operator("POST /workbench/assign", onTicked(func(f form, ids []int64, by store.Author) error {
			return p.AssignAll(f.Context(), ids, route.Assignment(f.Request, f.text("standard"), ""), by)
		})),
	)
}
