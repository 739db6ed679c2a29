package station_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/sim"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

var threes = station.Instrument{Averaging: station.Averaging{Count: 3, Within: time.Hour}}

func (r *rig) wantProgress(taken int) {
	r.t.Helper()
	if s := r.Statuses()[0]; s.Sample == nil || *s.Sample != (store.Progress{Taken: taken, Of: 3}) {
		r.t.Errorf("progress %v (%s), want %d of 3", s.Sample, s.Reason, taken)
	}
}

func TestThreeReadingsMakeOneSample(t *testing.T) {
	r := newRig(t, threes)
	r.Send(t, shade(t, 0.93)) // alone it would fail
	r.wantState(signal.None)
	r.lose(shade(t, 2))
	r.Send(t, shade(t, 1))
	r.restart()
	r.wantProgress(2)
	if len(r.results()) != 0 || len(r.events(station.EventResult)) != 0 {
		t.Fatal("there is a result after two readings")
	}
	r.lose(shade(t, 2))
	r.Send(t, shade(t, 1.07))
	r.wantState(signal.Pass)
	got := r.last()
	if len(r.results()) != 1 || !slices.Equal(got.Readings, []int64{1, 2, 3}) || got.Deciding > 1e-9 || math.Abs(float64(got.Average.Spread)-0.77) > 0.01 {
		t.Errorf("%+v, %+v", got, got.Average)
	}
	mean, err := r.db.Reading(t.Context(), got.ReadingID)
	if want := shade(t, 1).Curves[0].Raster.R[9]; err != nil || math.Abs(mean.Curves[0].Raster.R[9]-want) > 1e-12 {
		t.Errorf("the result's reading is not the mean: %+v, %v", mean, err)
	}

	again, err := (app.App{DB: r.db}).Assign(t.Context(), got.ID, app.Assignment{Standard: "Green-2"}, storetest.Author)
	if err != nil || again.Average.Count != 3 || math.Abs(float64(again.DeltaE.CIELAB)-3.0051) > 0.005 {
		t.Errorf("assigned: %+v, %v", again, err)
	}
	r.restart()
	if s := r.Statuses()[0]; s.Sample != nil {
		t.Errorf("a complete sample is open again: %v", s.Sample)
	}
}

func TestNextSampleEndsAGreenButNotAnAlarm(t *testing.T) {
	r := newRig(t, threes)
	r.Send(t, shade(t, 1), shade(t, 1), shade(t, 1))
	r.wantState(signal.Pass)
	r.Send(t, shade(t, 1))
	if s := r.Statuses()[0]; s.State != signal.None || s.Result != nil || !strings.Contains(s.Reason, "1 of 3") {
		t.Errorf("%+v", s)
	}
	r.Send(t, shade(t, 1.001), shade(t, 1.5), shade(t, 1))
	r.wantState(signal.Fail)
	r.wantProgress(1)
	if got := r.last().Average.Outliers; !slices.Equal(got, []int{2}) {
		t.Errorf("outliers %v", got)
	}
}

func TestSamplesAreNeverMixed(t *testing.T) {
	for why, change := range map[string]func(*rig, *acquisition.Reading){
		"another standard":      func(_ *rig, next *acquisition.Reading) { next.Standard = "Green-2" },
		"another batch":         func(_ *rig, next *acquisition.Reading) { next.Batch = "B2" },
		"another sample's name": func(_ *rig, next *acquisition.Reading) { next.Name = "other" },
		"in time":               func(_ *rig, next *acquisition.Reading) { next.SourceTime = next.SourceTime.AddDate(0, 0, 1) },
		"the job changed":       func(r *rig, _ *acquisition.Reading) { r.setJob("Green-1", "") },
		"average was changed":   func(r *rig, _ *acquisition.Reading) { r.in.Averaging.Count = 2; r.restart() },
	} {
		t.Run(why, func(t *testing.T) {
			r, reading := newRig(t, threes), shade(t, 1)
			reading.SourceTime = time.Now()
			for range 2 {
				r.Send(t, reading)
				reading.SourceTime = reading.SourceTime.Add(time.Second)
			}
			change(r, &reading)
			r.Send(t, reading)
			got := r.last()
			if len(r.results()) != 1 || got.Verdict != pipeline.NotJudged || len(got.Readings) != 2 ||
				!strings.Contains(got.Reason, "2 of 3") || !strings.Contains(got.Reason, why) || r.state() == signal.Pass {
				t.Errorf("state %s; %+v", r.state(), got)
			}
			if again, err := (app.App{DB: r.db}).Assign(t.Context(), got.ID, app.Assignment{Batch: "B9"}, storetest.Author); err != nil || again.Verdict != pipeline.NotJudged {
				t.Errorf("assigning made it %s (%v)", again.Verdict, err)
			}
		})
	}
}

func TestAbandonedSampleIsClosedVisibly(t *testing.T) {
	r := newRig(t, station.Instrument{Averaging: station.Averaging{Count: 3, Within: time.Millisecond}})
	r.Send(t, shade(t, 1))
	testenv.Eventually(t, "the line is told", func() bool { return r.state() == signal.NotJudged })
	if got := r.last(); !strings.Contains(got.Reason, "only 1 of 3") || len(r.events(station.EventResult)) != 1 {
		t.Errorf("%+v", got)
	}
}

func TestOneBrokenReadingSpoilsItsSample(t *testing.T) {
	r := newRig(t, threes)
	r.Send(t, shade(t, 1), shade(t, math.NaN()), shade(t, 1))
	if got := r.last(); got.Verdict != pipeline.NotJudged || !strings.Contains(got.Reason, "reading 2 of 3") {
		t.Errorf("%+v", got)
	}
}

func TestSampleWithoutAStandardCanBeAssigned(t *testing.T) {
	r, reading := newRig(t, threes), shade(t, 1)
	reading.Standard = "unknown"
	r.Send(t, reading, reading, reading)
	r.wantState(signal.NotJudged)
	if got, err := (app.App{DB: r.db}).Assign(t.Context(), r.last().ID, app.Assignment{Standard: "Green-1"}, storetest.Author); err != nil || got.Verdict != pipeline.Pass || got.Average.Count != 3 {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestMeasureAnswersBeforeThereIsAVerdict(t *testing.T) {
	driver, err := sim.New(sim.Options{Spectrum: acquisition.Path(testenv.Data("green-1.csv"))})
	if err != nil {
		t.Fatal(err)
	}
	r := newRig(t, station.Instrument{Driver: driver, Averaging: station.Averaging{Count: 2, AnyName: true}})
	first, err := r.Measure(t.Context(), "bench", acquisition.Label{})
	if err != nil || first.ID != 0 || first.Verdict != pipeline.NotJudged || first.Waiting.String() != "1 of 2" || first.Standard != "Green-1" {
		t.Errorf("%+v, %v", first, err)
	}
	second, err := r.Measure(t.Context(), "bench", acquisition.Label{})
	if err != nil || second.Verdict != pipeline.Pass || second.Waiting != nil || second.Readings[0] != first.ReadingID {
		t.Errorf("%+v, %v", second, err)
	}
}

func TestAveragingStoredResults(t *testing.T) {
	r, other := newRig(t, station.Instrument{}), shade(t, 1)
	other.Batch = "B2"
	r.Send(t, shade(t, 0.9), shade(t, 1.1), other)
	got, err := (app.App{DB: r.db}).Average(t.Context(), []int64{2, 1, 2}, storetest.Author)
	if err != nil || got.Deciding > 1e-9 || !slices.Equal(got.Readings, []int64{1, 2}) {
		t.Errorf("%+v, %v", got, err)
	}
	for _, ids := range [][]int64{nil, {1, 1}, {1, 3}} {
		if _, err := (app.App{DB: r.db}).Average(t.Context(), ids, storetest.Author); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("%v: %v", ids, err)
		}
	}
}
