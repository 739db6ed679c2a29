package route

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/station"
	"colord/store"
)

const instrumentPatience = 3 * time.Minute

// Operate waits for an instrument's work. Its failure is the instrument's, not the server's.
func Operate(ctx context.Context, work func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, instrumentPatience)
	defer cancel()
	err := work(ctx)
	if err != nil && Status(err) == http.StatusInternalServerError {
		return Errorf(http.StatusServiceUnavailable, "%w", err)
	}
	return err
}

// CheckTile measures an instrument's tile.
func CheckTile(ctx context.Context, st *station.Station, instrument string) (result store.Result, err error) {
	status, err := st.Status(instrument)
	if err != nil {
		return result, err
	}
	if status.Tile == nil {
		return result, Errorf(http.StatusConflict, "%q has no tile check: set tile_standard in its [[instrument]] table", instrument)
	}
	err = Operate(ctx, func(ctx context.Context) error {
		result, err = st.Measure(ctx, instrument, acquisition.Label{Name: status.Tile.Standard, Standard: status.Tile.Standard})
		return err
	})
	return result, err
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

// Dispose records a decision on a result.
func Dispose(ctx context.Context, db *store.Store, id int64, decision store.Decision, by store.Author) (d store.Disposition, err error) {
	err = db.Write(ctx, func(tx *store.Tx) error {
		d, err = tx.Dispose(id, decision, by)
		return err
	})
	return d, err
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
