package station_test

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"colord/acquisition"
	"colord/internal/rules"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

func TestACommitThatHangsEndsTheGreenLight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db, feed, green := storetest.Open(t), stationtest.NewFeed(), storetest.Green1(t)
		storetest.AddStandard(t, db, green)
		s := stationtest.Start(t, station.Options{
			Store: db, Instruments: []station.Instrument{{Name: "bench", Driver: feed, Standard: "Green-1"}},
			Outbox: func(_ *store.Tx, event station.Event) error {
				if event.Kind == station.EventRejected {
					time.Sleep(time.Minute)
				}
				return nil
			},
		})
		want := func(after time.Duration, state signal.State, reason string) {
			t.Helper()
			time.Sleep(after)
			if got := s.Statuses()[0]; got.State != state || !strings.Contains(got.Reason, reason) {
				t.Errorf("the line shows %s (%s), want %s", got.State, got.Reason, state)
			}
		}
		feed.Send(t, green)
		go feed.Deliver(t.Context(), acquisition.Delivery{Rejected: []string{"a file"}}) //nolint:errcheck // the state tells
		want(9*time.Second, signal.Pass, "")
		want(2*time.Second, signal.Fault, "does not answer")
		want(time.Minute, signal.NotJudged, "a file")
	})
}

// Left behind by a kill, the log would be played into whatever file takes the database's name.
func TestTheLogIsFoldedBeforeAMovedDatabaseShowsAsAFault(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open database cannot be moved")
	}
	synctest.Test(t, func(t *testing.T) { // no time passes, so the commit is the first to find out
		db, feed := storetest.Open(t), stationtest.NewFeed()
		s := stationtest.Start(t, station.Options{Store: db, Instruments: []station.Instrument{{Name: "bench", Driver: feed}}})
		feed.Send(t, storetest.Green1(t))
		if err := os.Rename(db.Path(), db.Path()+".moved"); err != nil {
			t.Fatal(err)
		}
		go feed.Deliver(t.Context(), acquisition.Delivery{Rejected: []string{"a file"}}) //nolint:errcheck // the state tells
		synctest.Wait()
		if state := s.Statuses()[0].State; state != signal.Fault {
			t.Fatalf("the line shows %s", state)
		}
		if log, err := os.ReadFile(db.Path() + "-wal"); err != nil || len(log) > 0 {
			t.Errorf("the log has %d bytes: %v", len(log), err)
		}
	})
}

func TestATileCheckKeepsItsAgeWhenTheClockIsSet(t *testing.T) {
	r := newRig(t, station.Instrument{Tile: rules.Tile{Standard: "Green-2", Every: time.Hour, Blocks: true}})
	check := func(at time.Time) {
		tile := asTile(storetest.Green2(t))
		tile.Time = at
		if err := r.Deliver(t.Context(), acquisition.Delivery{Readings: []acquisition.Reading{tile}}); err != nil {
			t.Fatal(err)
		}
	}
	for _, jump := range []time.Duration{2 * time.Hour, -2 * time.Hour} {
		check(testenv.Misdated(t, jump))
		r.wantProduct(pipeline.Pass, "")
		check(testenv.Misdated(t, jump).Add(-2 * time.Hour))
		r.wantProduct(pipeline.NotJudged, "overdue")
	}
}
