package station_test

import (
	"context"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/sim"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func (b bench) sendAt(at time.Time, reading acquisition.Reading) {
	b.t.Helper()
	reading.Time = at
	b.deliver(acquisition.Delivery{Readings: []acquisition.Reading{reading}})
}

func (b bench) acknowledge() {
	b.t.Helper()
	if err := app.Of(b.Station).Acknowledge(b.t.Context(), "bench", storetest.Author); err != nil {
		b.t.Fatal(err)
	}
}

func TestALatePassDoesNotHideAFail(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	seen := time.Now()
	b.sendAt(seen, storetest.Green2(t))
	b.sendAt(seen, storetest.Green1(t)) // the rest of the same file
	b.wantState(signal.Fail)
	b.sendAt(seen.Add(-time.Second), storetest.Green1(t)) // an older file's last row
	b.wantState(signal.Fail)
	b.sendAt(seen.Add(time.Millisecond), storetest.Green1(t))
	b.wantState(signal.Pass)
	b.sendAt(seen, storetest.Green2(t))
	b.wantState(signal.Fail)
	if n := b.Statuses()[0].Results; n != 5 {
		t.Errorf("%d results are counted, want 5", n)
	}
}

func TestALatePassDoesNotHideABadRowOfItsFile(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	seen := time.Now()
	b.deliver(acquisition.Delivery{Rejected: []string{"log.csv, line 2: a cell is no number"}})
	b.sendAt(seen, storetest.Green1(t)) // the last row, which has no line end
	b.wantState(signal.NotJudged)
	b.sendAt(time.Now(), storetest.Green1(t))
	b.wantState(signal.Pass)
}

func TestAPassThatWaitedTooLongIsNotShown(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1", StaleAfter: 15 * time.Minute}, nil)
	b.sendAt(time.Now().Add(-time.Hour), storetest.Green1(t))
	b.wantState(signal.None)
	b.sendAt(time.Now().Add(-time.Minute), storetest.Green1(t))
	b.wantState(signal.Pass)
}

func TestAnAcknowledgementCoversOnlyTheAlarmThatWasSeen(t *testing.T) {
	// P, F and N are verdicts, and a is an acknowledgement.
	for steps, want := range map[string]bool{"aF": false, "PaF": false, "PaN": false, "NaF": false, "FaPF": false, "FaF": true, "NaN": true, "FaNF": true} {
		t.Run(steps, func(t *testing.T) {
			b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
			readings := map[rune]acquisition.Reading{'P': storetest.Green1(t), 'F': storetest.Green2(t), 'N': shade(t, 0)}
			for _, step := range steps {
				if step == 'a' {
					b.acknowledge()
				} else {
					b.Send(t, readings[step])
				}
			}
			if got := b.Statuses()[0]; got.Acknowledged != want {
				t.Errorf("%s is acknowledged: %v", got.State, got.Acknowledged)
			}
		})
	}
}

func TestAnAcknowledgedWarningStaysSo(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	standard := storetest.AddStandard(t, b.Store(), storetest.Green1(t))
	standard.Tolerance.Warn = 0.1
	storetest.Write(t, b.Store(), func(tx *store.Tx) error {
		_, err := tx.AddStandard(standard, storetest.Author)
		return err
	})
	b.Send(t, storetest.Green2(t))
	for _, want := range []bool{false, true} { // the first was for the fail
		b.acknowledge()
		b.Send(t, shade(t, 1.02))
		if got := b.Statuses()[0]; got.State != signal.Warn || got.Acknowledged != want {
			t.Errorf("%s is acknowledged: %v", got.State, got.Acknowledged)
		}
	}
}

func TestAPassOfAnotherProductIsNoGreenForTheJob(t *testing.T) {
	b := newBench(t, station.Instrument{}, nil)
	otherPass, otherFail := storetest.Green2(t), storetest.Green1(t)
	otherPass.Standard, otherFail.Standard = "Green-2", "Green-2"
	b.setJob("Green-1", "")
	for _, c := range []struct {
		before acquisition.Reading
		want   signal.State
	}{{storetest.Green2(t), signal.Fail}, {storetest.Green1(t), signal.None}, {otherFail, signal.None}} {
		b.Send(t, c.before)
		b.Send(t, otherPass)
		b.wantState(c.want)
	}
	if got := b.Statuses()[0].Reason; got != `the last reading was judged against "Green-2", but the job is for "Green-1"` {
		t.Errorf("the reason is %q", got)
	}
	b.setJob("", "B7")
	b.Send(t, otherPass)
	b.wantState(signal.Pass)
}

func TestAPassEndsWhenItIsJudgedAgain(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	b.Send(t, storetest.Green1(t))
	b.wantState(signal.Pass)
	if _, err := (app.App{DB: b.Store()}).Assign(t.Context(), b.last().ID, app.Assignment{Standard: "Green-2"}, storetest.Author); err != nil {
		t.Fatal(err)
	}
	testenv.Eventually(t, "the pass has ended", func() bool { return b.state() == signal.None })
}

func TestSilenceCannotBeAcknowledgedAhead(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1", SilentAfter: 300 * time.Millisecond}, nil)
	testenv.Eventually(t, "an acknowledgement comes before the silence", func() bool {
		b.Send(t, storetest.Green1(t))
		b.acknowledge()
		return !b.Statuses()[0].Silent
	})
	testenv.Eventually(t, "it is silent", func() bool { return b.Statuses()[0].Silent })
	if b.Statuses()[0].Acknowledged {
		t.Error("the silence is acknowledged already")
	}
	if b.acknowledge(); !b.Statuses()[0].Acknowledged {
		t.Error("the silence cannot be acknowledged")
	}
}

// steady is a simulated instrument that always measures one reading.
type steady struct {
	acquisition.Driver
	acquisition.Device
	acquisition.Calibrator
	measure func() acquisition.Reading
}

func (s *steady) Open(ctx context.Context) (_ acquisition.Device, err error) {
	s.Device, err = s.Driver.Open(ctx)
	s.Calibrator, _ = s.Device.(acquisition.Calibrator)
	return s, err
}

func (s *steady) Measure(context.Context) (acquisition.Reading, error) { return s.measure(), nil }

func TestAPassDoesNotComeBackAfterACalibration(t *testing.T) {
	driver, err := sim.New(sim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	green := storetest.Green1(t)
	r := newRig(t, station.Instrument{Driver: &steady{Driver: driver, measure: func() acquisition.Reading { return green }}})
	if _, err := r.Measure(t.Context(), "bench", acquisition.Label{}); err != nil {
		t.Fatal(err)
	}
	r.wantState(signal.Pass)
	supervisor, err := r.Supervisor("bench")
	for step, done := 0, false; err == nil && !done; step++ {
		done, err = supervisor.CalibrateStep(t.Context(), step, "operator", "")
	}
	if err != nil {
		t.Fatal(err)
	}
	r.wantState(signal.None)
}
