package station_test

import (
	"strings"
	"testing"

	"colord/acquisition"
	"colord/drivers/sim"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
)

func (r *rig) trend(standard string) app.Trend {
	r.t.Helper()
	trend, err := app.TrendOf(r.t.Context(), r.db, "bench", standard, app.DefaultTrend)
	if err != nil {
		r.t.Fatal(err)
	}
	return trend
}

// darken runs steadily off centre, and then drifts. It calls between before each reading.
func (r *rig) darken(between func(n int)) {
	for n := range 40 {
		between(n)
		r.Send(r.t, shade(r.t, 0.99+0.0005*float64(n%3)-0.001*float64(max(n-15, 0))))
	}
}

func TestDriftIsTheSameWhateverInterruptsIt(t *testing.T) {
	r := newRig(t, station.Instrument{})
	r.darken(func(int) {})
	want, alerts := r.trend("Green-1"), r.events(station.EventDrift)
	if len(alerts) != 1 || !strings.Contains(alerts[0].Message, "Green-1 is drifting darker") || r.last().Verdict != pipeline.Pass || r.Statuses()[0].Drift != "darker" {
		t.Fatalf("%+v", alerts)
	}
	for name, interrupt := range map[string]func(*rig){
		"restart":  (*rig).restart,
		"rollback": func(r *rig) { r.lose(shade(r.t, 0.96)) },
		"another standard": func(r *rig) {
			reading := storetest.Green2(r.t)
			reading.Standard = "Green-2"
			r.Send(r.t, reading)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, station.Instrument{})
			r.darken(func(n int) {
				if n%6 == 5 {
					interrupt(r)
				}
			})
			got := r.trend("Green-1")
			if *got.Points[39].Controls != *want.Points[39].Controls || len(r.events(station.EventDrift)) != 1 {
				t.Errorf("%d alerts; %v, want %v", len(r.events(station.EventDrift)), got.Points[39].Controls, want.Points[39].Controls)
			}
		})
	}
}

func TestNewVersionStartsANewChart(t *testing.T) {
	r := newRig(t, station.Instrument{})
	for n := range 24 {
		if n == 12 {
			storetest.AddStandard(t, r.db, shade(t, 1.03))
		}
		r.Send(t, shade(t, 1))
	}
	if trend := r.trend("Green-1"); len(r.events(station.EventDrift)) != 0 || len(trend.Points) != 12 || trend.State() != "steady" || trend.Axes[0].Control.Centre > -0.3 {
		t.Errorf("%+v", trend)
	}
}

func TestMutedDriftIsStillCharted(t *testing.T) {
	r := newRig(t, station.Instrument{MuteDrift: true})
	r.darken(func(int) {})
	if len(r.events(station.EventDrift)) != 0 || r.trend("Green-1").Direction != "darker" {
		t.Errorf("%v", r.events(station.EventDrift))
	}
}

func TestSimulatedLineAlertsBeforeItFails(t *testing.T) {
	for name, c := range map[string]struct {
		options sim.Options
		lead    int // at least
	}{"slow": {sim.Options{Drift: 0.1}, 30}, "quick": {sim.Options{Drift: 0.2}, 10}, "demo": {sim.Options{Programme: sim.Demo}, 8}} {
		t.Run(name, func(t *testing.T) {
			driver, err := sim.New(c.options)
			nominal, nominalErr := sim.Nominal(c.options)
			if err != nil || nominalErr != nil {
				t.Fatal(err, nominalErr)
			}
			r := newRig(t, station.Instrument{Driver: driver})
			storetest.AddStandard(t, r.db, acquisition.Reading{Name: "Green-1", Curves: []acquisition.Curve{nominal}})
			for r.state() != signal.Fail {
				if _, err := r.Measure(t.Context(), "bench", acquisition.Label{}); err != nil {
					t.Fatal(err)
				}
			}
			alerts := r.events(station.EventDrift)
			if len(alerts) != 1 {
				t.Fatalf("%d alerts in %d readings", len(alerts), r.last().ID)
			}
			t.Logf("%q at reading %d; the first fail is %d", alerts[0].Message, alerts[0].Result.ID, r.last().ID)
			if int(r.last().ID-alerts[0].Result.ID) < c.lead {
				t.Error("that is too late")
			}
		})
	}
}

func TestAJobsBatchOverrulesTheDemos(t *testing.T) {
	driver, err := sim.New(sim.Options{Programme: sim.Demo})
	if err != nil {
		t.Fatal(err)
	}
	r := newRig(t, station.Instrument{Driver: driver})
	for _, c := range []struct{ standard, batch, want string }{{"", "", "B-4101"}, {"Green-1", "mine", "mine"}, {"", "also mine", "also mine"}, {"Green-1", "", "B-4101"}} {
		r.setJob(c.standard, c.batch)
		if got, err := r.Measure(t.Context(), "bench", acquisition.Label{}); err != nil || got.Batch != c.want {
			t.Errorf("%+v: the batch is %q (%v)", c, got.Batch, err)
		}
	}
}

func TestASwappedPigmentRaisesOneEventWhileThePassesGoOn(t *testing.T) {
	driver, err := sim.New(sim.Options{Spectrum: acquisition.Path(testenv.Data("green-1.csv")), MetamericAfter: 12})
	if err != nil {
		t.Fatal(err)
	}
	r := newRig(t, station.Instrument{Driver: driver})
	for range 20 {
		testenv.Eventually(t, "it is connected", func() bool { return r.Statuses()[0].Health.Connected })
		if result, err := r.Measure(t.Context(), "bench", acquisition.Label{}); err != nil || result.Verdict != pipeline.Pass {
			t.Fatal(result.Reason, err)
		}
	}
	events, trend := r.events(station.EventDrift), r.trend("Green-1")
	if len(events) != 1 || !strings.HasPrefix(events[0].Message, "the curve's shape has changed") || events[0].Result.ID != 15 ||
		!r.Statuses()[0].ShapeChanged || trend.State() != "the curve's shape has changed" {
		t.Errorf("%+v; %s", events, trend.State())
	}
}
