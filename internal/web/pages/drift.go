package pages

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"net/url"
	"slices"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/station"
	"colord/internal/web/route"
	"colord/store"
)

type driftPage struct {
	Instruments []station.Status
	Chosen      *station.Status // nil if there is no instrument
	Standards   []string        // that have a chart on it
	Last        string
	Trend       *app.Trend  // nil if none has
	Recent      []app.Point // newest first
}

const recentPoints = 10

func (p Pages) drift(r *http.Request) (view driftPage, err error) {
	query := r.URL.Query()
	if view.Instruments = p.Station.Statuses(); len(view.Instruments) == 0 {
		return view, nil
	}
	chosen, err := p.Station.Status(cmp.Or(query.Get("instrument"), view.Instruments[0].Instrument))
	if err != nil {
		return view, err
	}
	view.Chosen, view.Last = &chosen, cmp.Or(query.Get("last"), fmt.Sprint(app.DefaultTrend))
	if view.Standards, err = p.DB.ChartedStandards(r.Context(), chosen.Instrument); err != nil {
		return view, err
	}
	standard := cmp.Or(query.Get("standard"), usualChart(chosen, view.Standards))
	if standard == "" {
		return view, nil
	}
	if !slices.Contains(view.Standards, standard) {
		view.Standards = append(view.Standards, standard)
	}
	query.Set("standard", standard)
	trend, err := route.Trend(r.Context(), p.Station, chosen.Instrument, query)
	view.Trend, view.Recent = &trend, slices.Clone(trend.Points[max(len(trend.Points)-recentPoints, 0):])
	slices.Reverse(view.Recent)
	return view, err
}

// usualChart is the job's standard, else the last result's, else any that has a chart.
func usualChart(s station.Status, charted []string) string {
	switch {
	case slices.Contains(charted, s.Standard):
		return s.Standard
	case s.Last != nil && slices.Contains(charted, s.Last.Standard):
		return s.Last.Standard
	case len(charted) > 0:
		return charted[0]
	}
	return ""
}

func (p Pages) driftChart(w io.Writer, r *http.Request) error {
	trend, err := route.Trend(r.Context(), p.Station, r.URL.Query().Get("instrument"), r.URL.Query())
	if err != nil {
		return err
	}
	return writeChart(w, chart.Control{Trend: trend, Narrow: r.URL.Query().Has("narrow")})
}

func (p Pages) checkTile(w http.ResponseWriter, r *http.Request) error {
	result, err := route.Operate(r.Context(), func(ctx context.Context) (store.Result, error) {
		return p.CheckTile(ctx, r.PostFormValue("instrument"))
	})
	if err == nil {
		http.Redirect(w, r, "/drift?"+url.Values{"instrument": {result.Instrument}, "standard": {result.Standard}}.Encode(), http.StatusSeeOther)
	}
	return err
}

// NarrowChart is the chart's address for a phone.
func (d driftPage) NarrowChart(instrument, standard string) template.Srcset {
	return template.Srcset("/drift/chart?" + url.Values{"instrument": {instrument}, "standard": {standard}, "last": {fmt.Sprint(d.Last)}, "narrow": {""}}.Encode()) // Encode leaves no space or comma
}
