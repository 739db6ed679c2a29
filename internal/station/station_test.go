package station_test

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

// bench is a station with one fed instrument, and both greens as standards.
type bench struct {
	*station.Station
	*stationtest.Feed
	t *testing.T
}

func newBench(t *testing.T, in station.Instrument, outbox func(*store.Tx, station.Event) error) bench {
	t.Parallel()
	db, feed := storetest.Open(t), stationtest.NewFeed()
	storetest.AddStandard(t, db, storetest.Green1(t))
	storetest.AddStandard(t, db, storetest.Green2(t))
	in.Name, in.Driver = "bench", feed
	return bench{stationtest.Start(t, station.Options{Store: db, Instruments: []station.Instrument{in}, Outbox: outbox}), feed, t}
}

func (b bench) results() []store.Result {
	b.t.Helper()
	results, err := b.Store().LastResults(b.t.Context(), store.Filter{}, 100)
	if err != nil {
		b.t.Fatal(err)
	}
	return results
}

func (b bench) last() store.Result { return b.results()[len(b.results())-1] }

func (b bench) state() signal.State { return b.Statuses()[0].State }

func (b bench) wantState(want signal.State) {
	b.t.Helper()
	if got := b.Statuses()[0]; got.State != want {
		b.t.Errorf("state %s (%s), want %s", got.State, got.Reason, want)
	}
}

func (b bench) deliver(d acquisition.Delivery) {
	b.t.Helper()
	if err := b.Deliver(b.t.Context(), d); err != nil {
		b.t.Fatal(err)
	}
}

func (b bench) setJob(standard, batch string) {
	b.t.Helper()
	if _, err := app.Of(b.Station).SetJob(b.t.Context(), "bench", standard, batch, storetest.Author); err != nil {
		b.t.Fatal(err)
	}
}

func TestWhichStandard(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1", Pattern: regexp.MustCompile(`^(?P<standard>[\w-]+)_(?P<batch>\d+)`)}, nil)
	check := func(reading acquisition.Reading, standard, batch string, verdict pipeline.Verdict) {
		t.Helper()
		reading.Curves = storetest.Green1(t).Curves
		b.Send(t, reading)
		if got := b.last(); got.Standard != standard || got.Batch != batch || got.Verdict != verdict {
			t.Errorf("%q, %q, %s (%s); want %q, %q, %s", got.Standard, got.Batch, got.Verdict, got.Reason, standard, batch, verdict)
		}
	}
	check(acquisition.Reading{}, "Green-1", "", pipeline.Pass)
	b.setJob("Green-2", "J7")
	check(acquisition.Reading{}, "Green-2", "J7", pipeline.Fail)
	check(acquisition.Reading{Name: "Green-1_42"}, "Green-1", "42", pipeline.Pass)
	check(acquisition.Reading{Name: "x", File: "day/Green-1_43.csv"}, "Green-1", "43", pipeline.Pass)
	check(acquisition.Reading{Name: "Green-1_42", Standard: "Green-2", Batch: "B1"}, "Green-2", "B1", pipeline.Fail)
	check(acquisition.Reading{Standard: "Blue"}, "Blue", "", pipeline.NotJudged)
	check(acquisition.Reading{IsStandard: true}, "", "", pipeline.NotJudged)
	b.setJob("", "")
	check(acquisition.Reading{}, "Green-1", "", pipeline.Pass)
}

func TestReadingBelongsToTheJobOfItsTime(t *testing.T) {
	b := newBench(t, station.Instrument{}, nil)
	b.setJob("Green-1", "old")
	early := storetest.Green1(t)
	b.setJob("Green-2", "new")
	b.deliver(acquisition.Delivery{Readings: []acquisition.Reading{early}})
	if got := b.last(); got.Batch != "old" || got.Verdict != pipeline.Pass {
		t.Errorf("batch %q, %s", got.Batch, got.Verdict)
	}
	b.wantState(signal.None)
}

func TestBacklogGetsNoJobAndLightsNoLamp(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	b.setJob("Green-2", "today")
	b.deliver(acquisition.Delivery{Readings: []acquisition.Reading{storetest.Green1(t)}, Backlog: true})
	if got := b.last(); got.Standard != "Green-1" || got.Batch != "" {
		t.Errorf("standard %q, batch %q", got.Standard, got.Batch)
	}
	b.wantState(signal.None)
}

func TestNewVersionAndRetirementCountAtOnce(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	b.Send(t, storetest.Green2(t))
	replacement := storetest.Green2(t)
	replacement.Name = "Green-1"
	storetest.AddStandard(t, b.Store(), replacement)
	b.Send(t, storetest.Green2(t))
	storetest.Write(t, b.Store(), func(tx *store.Tx) error {
		_, err := tx.RetireStandard("Green-1", storetest.Author)
		return err
	})
	b.Send(t, storetest.Green2(t))
	got := b.results()
	if got[0].Verdict != pipeline.Fail || got[0].StandardVersion != 1 || got[1].Verdict != pipeline.Pass || got[1].StandardVersion != 2 ||
		got[2].Verdict != pipeline.NotJudged || !strings.Contains(got[2].Reason, "retired") {
		t.Errorf("%+v", got)
	}
}

func TestGreenEndsWhenAnythingGoesWrong(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	green := func() {
		t.Helper()
		b.Send(t, storetest.Green1(t))
		b.wantState(signal.Pass)
	}
	green()
	b.setJob("Green-1", "next")
	b.wantState(signal.None)

	green()
	storetest.Write(t, b.Store(), func(tx *store.Tx) error { // as another process would
		_, err := tx.SetJob("bench", "Green-1", "later", storetest.Author)
		return err
	})
	testenv.Eventually(t, "the changeover is seen", func() bool { return b.state() == signal.None })

	green()
	b.deliver(acquisition.Delivery{Rejected: []string{"x.csv: no spectrum"}})
	b.wantState(signal.NotJudged)

	green()
	b.Send(t, storetest.Green2(t), storetest.Green1(t))
	b.wantState(signal.Fail)

	green()
	broken := storetest.Green1(t)
	broken.Curves[0].Raster.R[7] = math.NaN()
	b.Send(t, broken)
	b.wantState(signal.NotJudged)

	green()
	b.Break(errors.New("the share is gone"))
	testenv.Eventually(t, "the fault shows", func() bool { return b.state() == signal.Fault })
	b.deliver(acquisition.Delivery{})
	b.wantState(signal.None)
}

func TestVerdictGoesStaleAndSilenceIsRaised(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1", StaleAfter: 20 * time.Millisecond, SilentAfter: 30 * time.Millisecond}, nil)
	b.Send(t, storetest.Green1(t))
	testenv.Eventually(t, "it is stale and silent", func() bool {
		status := b.Statuses()[0]
		return status.State == signal.None && status.Result == nil && status.Last != nil && status.Silent
	})
}

func TestNothingIsAnnouncedThatWasNotStored(t *testing.T) {
	var failing atomic.Bool
	var posted atomic.Int32
	b := newBench(t, station.Instrument{Standard: "Green-1"}, func(_ *store.Tx, event station.Event) error {
		if failing.Load() {
			return errors.New("disk full")
		}
		if event.Kind == station.EventFault {
			posted.Add(1)
		}
		return nil
	})
	events := b.Subscribe(t.Context())
	failing.Store(true)
	if err := b.Deliver(t.Context(), acquisition.Delivery{Readings: []acquisition.Reading{storetest.Green1(t)}}); err == nil {
		t.Fatal("the delivery succeeded")
	}
	b.wantState(signal.Fault)
	var kinds []station.EventKind
	for len(events) > 0 {
		kinds = append(kinds, (<-events).Kind)
	}
	if len(b.results()) != 0 || slices.Contains(kinds, station.EventResult) || !slices.Contains(kinds, station.EventFault) {
		t.Errorf("%d results, events %v", len(b.results()), kinds)
	}
	failing.Store(false)
	b.Send(t, storetest.Green1(t))
	b.wantState(signal.Pass)
	if posted.Load() != 1 {
		t.Errorf("the fault reached the outbox %d times", posted.Load())
	}
}

func TestAssigningAddsAResult(t *testing.T) {
	b := newBench(t, station.Instrument{}, nil)
	b.Send(t, storetest.Green2(t))
	first := b.last()
	if _, err := (app.App{DB: b.Store()}).Assign(t.Context(), first.ID, app.Assignment{Standard: "Blue"}, storetest.Author); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("to an unknown standard: %v", err)
	}
	second, err := (app.App{DB: b.Store()}).Assign(t.Context(), first.ID, app.Assignment{Standard: "Green-1", Batch: "B9"}, storetest.Author)
	if err != nil {
		t.Fatal(err)
	}
	got := b.results()
	if got[0].Verdict != pipeline.NotJudged || got[0].SupersededBy != second.ID ||
		got[1].Verdict != pipeline.Fail || got[1].Batch != "B9" || math.Abs(float64(got[1].DeltaE.CIELAB)-3.0051) > 0.005 {
		t.Errorf("%+v", got)
	}
	if _, err := (app.App{DB: b.Store()}).Assign(t.Context(), first.ID, app.Assignment{Standard: "Green-2"}, storetest.Author); !errors.Is(err, store.ErrInvalid) {
		t.Errorf("a superseded result: %v", err)
	}
}
