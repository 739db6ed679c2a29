package pages

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"

	"colord/internal/app"
	"colord/internal/present"
	"colord/internal/web/route"
	"colord/store"
)

type batchesPage struct {
	search
	Stages []stage
	Older  string

	Period string // in words
	Yields []store.Yield
	Total  store.Yield
}

type stage struct {
	Name    app.Stage
	Batches []app.Progress
}

const listedBatches = 60

func (p Pages) batches(r *http.Request) (view batchesPage, err error) {
	view.Query = r.URL.Query()
	filter, err := route.Filter(view.Query)
	if err != nil {
		return view, err
	}
	filter.Match = cmp.Or(filter.Match, store.AnyPart)
	all, next, err := app.Batches(r.Context(), p.DB, filter, listedBatches)
	if err != nil {
		return view, err
	}
	for _, name := range []app.Stage{app.OnHold, app.InWork, app.Awaiting, app.Released} {
		view.Stages = append(view.Stages, stage{name, slices.DeleteFunc(slices.Clone(all), func(b app.Progress) bool { return b.Stage != name })})
	}
	if next != 0 {
		view.Older = view.link("/batches", "before", strconv.FormatInt(next, 10))
	}
	if filter.BeforeID = 0; filter.MeasuredSince.IsZero() && filter.MeasuredUntil.IsZero() {
		filter.MeasuredSince = time.Now().Add(-8 * time.Hour)
	}
	view.Period = cmp.Or(present.Time(filter.MeasuredSince), "the start") + " to " + cmp.Or(present.Time(filter.MeasuredUntil), "now")
	view.Yields, err = p.DB.Yields(r.Context(), filter)
	for _, y := range view.Yields {
		view.Total.Batches += y.Batches
		view.Total.RightFirstTime += y.RightFirstTime
		view.Total.Corrections += y.Corrections
		view.Total.StillFailing += y.StillFailing
	}
	view.Yields, _ = firstRows(view.Yields)
	return view, err
}
