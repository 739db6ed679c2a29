package store_test

import (
	"fmt"
	"testing"
	"time"

	"colord/internal/testkit/storetest"
	"colord/store"
)

func TestResultsAreFoundByWhenTheyWereMeasured(t *testing.T) {
	db, reading := storetest.Open(t), storetest.Green1(t)
	day := func(n int) time.Time { return time.Date(2020, 3, n, 12, 0, 0, 0, time.UTC) }
	// More than one span of ids for each, and not in the order of their dates.
	for _, reading.SourceTime = range []time.Time{day(20), {}, day(10)} {
		storetest.Judged(t, db, reading, 300)
	}
	for want, f := range map[string]store.Filter{
		"601-900": {MeasuredUntil: day(15)},
		"1-300":   {MeasuredSince: day(15), MeasuredUntil: day(25)},
		"301-600": {MeasuredSince: day(25)},
		"1-900":   {Since: day(25)},
	} {
		found, err := db.LastResults(t.Context(), f, 1000)
		succeed(t, err)
		first, last := found[0], found[len(found)-1]
		if got := fmt.Sprint(first.ID, "-", last.ID); got != want || int(last.ID-first.ID)+1 != len(found) || first.Measured.Before(f.MeasuredSince) {
			t.Errorf("%+v gives %d results, %s", f, len(found), got)
		}
	}
	storetest.Verified(t, db)
}
