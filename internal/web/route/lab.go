package route

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"colord/internal/app"
	"colord/internal/station"
	"colord/internal/web/access"
	"colord/pipeline"
	"colord/pipeline/tint"
	"colord/store"
)

const instrumentPatience = 3 * time.Minute

// Operate waits for an instrument's work. Its failure is the instrument's, not the server's.
func Operate[T any](ctx context.Context, work func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, instrumentPatience)
	defer cancel()
	done, err := work(ctx)
	if err != nil && Status(err) == http.StatusInternalServerError {
		err = Errorf(http.StatusServiceUnavailable, "%w", err)
	}
	return done, err
}

// Assignment reads what the caller may do by judging a result again.
func Assignment(r *http.Request, standard, batch string) app.Assignment {
	return app.Assignment{Standard: standard, Batch: batch, ByOperator: !access.CallerOf(r.Context()).May(access.Admin)}
}

// Trend gives the chart of a query's standard, else of the one that the instrument judges by.
func Trend(ctx context.Context, st *station.Station, instrument string, query url.Values) (app.Trend, error) {
	status, err := st.Status(instrument)
	if err != nil {
		return app.Trend{}, err
	}
	last, err := Count(query, "last")
	if err != nil {
		return app.Trend{}, err
	}
	standard := cmp.Or(query.Get("standard"), status.Standard)
	if standard == "" {
		return app.Trend{}, Errorf(http.StatusBadRequest, "%q has no job: name a standard", instrument)
	}
	return app.TrendOf(ctx, st.Store(), instrument, standard, int(cmp.Or(last, app.DefaultTrend)))
}

// Decisions gives the routes under path that release, hold and concede. Whoever runs the line may stop material, but not let it go.
func Decisions(path string, serve func(store.Decision) Handler) []Route {
	return []Route{
		Operator("POST "+path+"/hold", serve(store.Held)),
		Admin("POST "+path+"/release", serve(store.Released)),
		Admin("POST "+path+"/concede", serve(store.Conceded)),
	}
}

// ChangeFilter reads the query that chooses entries of the audit trail.
func ChangeFilter(query url.Values) (store.ChangeFilter, error) {
	text := func(key string) string { return strings.TrimSpace(query.Get(key)) }
	var period store.Filter
	before, err := Count(query, "before")
	err = errors.Join(err, period.ParsePeriod(text("since"), text("until")))
	return store.ChangeFilter{Kind: text("kind"), Who: text("who"), Text: text("text"), Since: period.Since, Until: period.Until, BeforeSeq: before}, err
}

// Tank reads a tank's size and room. Either is 0 if it is not given.
func Tank(fields url.Values) (tank tint.Tank, err error) {
	for key, into := range map[string]*float64{"size": &tank.Size, "room": &tank.Room} {
		if text := strings.TrimSpace(fields.Get(key)); text != "" {
			if *into, err = pipeline.ParseNumber(text); err != nil {
				return tank, Errorf(http.StatusBadRequest, "the tank's %s: %w", key, err)
			}
		}
	}
	return tank, nil
}
