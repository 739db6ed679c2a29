package acquisition

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// rig is an instrument and a station in one, which a test changes between steps.
type rig struct {
	sync.Mutex
	unplugged, uncalibrated, diskFull bool
	measureErr                        error
	crash                             bool
	opens, measurements               int
	kept                              []Measurement
	calibrations                      []Calibration
}

func (r *rig) set(change func()) {
	synctest.Wait()
	r.Lock()
	defer r.Unlock()
	change()
}

func (r *rig) Open(ctx context.Context) (Device, error) {
	r.Lock()
	r.opens++
	r.Unlock()
	return r, r.Ping(ctx)
}

func (r *rig) Ping(context.Context) error {
	r.Lock()
	defer r.Unlock()
	if r.unplugged {
		return errors.New("unplugged")
	}
	return nil
}

func (r *rig) Measure(context.Context) (Reading, error) {
	r.Lock()
	defer r.Unlock()
	switch {
	case r.crash:
		panic("out of range")
	case r.uncalibrated:
		return Reading{}, ErrUncalibrated
	}
	r.measurements++
	return Reading{}, r.measureErr
}

func (r *rig) Keep(_ context.Context, m Measurement) (int64, error) {
	r.Lock()
	defer r.Unlock()
	if r.diskFull {
		return 0, errors.New("disk full")
	}
	r.kept = append(r.kept, m)
	return int64(len(r.kept)), nil
}

func (r *rig) LastCalibration(context.Context, string) (Calibration, bool, error) {
	if len(r.calibrations) == 0 {
		return Calibration{}, false, nil
	}
	return r.calibrations[len(r.calibrations)-1], true, nil
}

func (r *rig) RecordCalibration(_ context.Context, c Calibration) (Calibration, error) {
	c.ID, c.Time = int64(len(r.calibrations)+1), time.Now()
	r.calibrations = append(r.calibrations, c)
	return c, nil
}

func (r *rig) Identity() Identity                      { return Identity{Serial: "1"} }
func (r *rig) Close() error                            { return nil }
func (r *rig) Calibrate(context.Context, int) error    { return nil }
func (r *rig) Deliver(context.Context, Delivery) error { return nil }
func (r *rig) Ledger() Ledger                          { return nil }
func (r *rig) HealthChanged(Health)                    {}
func (r *rig) CalibrationSteps() []CalibrationStep {
	return []CalibrationStep{{Name: "black"}, {Name: "white"}}
}

func (r *rig) start(t *testing.T, plan Plan) (*Supervisor, context.CancelFunc) {
	ctx, stop := context.WithCancel(t.Context())
	s := NewSupervisor(r, plan, r)
	go s.Run(ctx)
	synctest.Wait()
	return s, func() { stop(); synctest.Wait() }
}

// withheld measures, and returns why the reading may not be judged.
func (r *rig) withheld(t *testing.T, s *Supervisor) string {
	t.Helper()
	id, err := s.Measure(t.Context(), Label{})
	if err != nil {
		t.Fatal(err)
	}
	return r.kept[id-1].Withheld
}

func TestMeasuresOnTheInterval(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{}
		r.start(t, Plan{Interval: 30 * time.Second})
		time.Sleep(95 * time.Second)
		r.set(func() {
			if len(r.kept) != 4 {
				t.Errorf("%d readings in 95 s, want 4", len(r.kept))
			}
		})
	})
}

func TestUnpluggedInstrumentComesBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{}
		s, _ := r.start(t, Plan{})
		r.set(func() { r.unplugged = true })
		time.Sleep(time.Minute)
		if h := s.Health(); h.Connected || h.Fault != "unplugged" {
			t.Errorf("while unplugged: %+v", h)
		}
		if _, err := s.Measure(t.Context(), Label{}); err == nil || !strings.Contains(err.Error(), "not connected") {
			t.Errorf("measuring while unplugged: %v", err)
		}
		r.set(func() {
			if r.unplugged = false; r.opens > 30 {
				t.Errorf("%d attempts in a minute: no back-off", r.opens)
			}
		})
		time.Sleep(lastRetry + time.Second)
		if h := s.Health(); !h.Connected || h.Fault != "" {
			t.Errorf("after the replug: %+v", h)
		}
	})
}

func TestFailedMeasurementIsAFaultUntilAGoodOne(t *testing.T) {
	for name, spoil := range map[string]func(*rig){
		"refusal": func(r *rig) { r.measureErr = Refuse("The lamp failed.") },
		"garbled": func(r *rig) { r.measureErr = errors.New("garbled") },
		"panic":   func(r *rig) { r.crash = true },
	} {
		synctest.Test(t, func(t *testing.T) {
			r := &rig{}
			spoil(r)
			s, _ := r.start(t, Plan{})
			if _, err := s.Measure(t.Context(), Label{}); err == nil {
				t.Fatalf("%s: no error", name)
			}
			time.Sleep(time.Minute)
			if h := s.Health(); !h.Connected || h.Fault == "" {
				t.Errorf("%s: a ping cleared the fault: %+v", name, h)
			}
			r.set(func() { r.measureErr, r.crash = nil, false })
			if r.withheld(t, s); s.Health().Fault != "" || len(r.kept) != 1 {
				t.Errorf("%s: %d readings, %+v", name, len(r.kept), s.Health())
			}
		})
	}
}

func TestReadingWaitsForRoomOnTheDisk(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{diskFull: true}
		began := time.Now()
		r.start(t, Plan{Interval: time.Minute})
		time.Sleep(time.Hour)
		r.set(func() { r.diskFull = false })
		time.Sleep(time.Second)
		r.set(func() {
			if len(r.kept) != r.measurements || !r.kept[0].Reading.Time.Equal(began) {
				t.Errorf("%d measured, %d kept: %+v", r.measurements, len(r.kept), r.kept)
			}
		})
	})
}

func TestCalibrationExpiresAndARestartDoesNotRenewIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, plan := &rig{}, Plan{CalibrationExpiry: 8 * time.Hour}
		s, stop := r.start(t, plan)
		if reason := r.withheld(t, s); reason != "" || r.calibrations[0].Kind != FirstContact {
			t.Fatalf("at first contact: %q, %+v", reason, r.calibrations)
		}
		stop()
		time.Sleep(8*time.Hour + time.Second)
		s, _ = r.start(t, plan)
		if reason := r.withheld(t, s); !strings.Contains(reason, "expired") {
			t.Errorf("after 8 hours: %q", reason)
		}
		for step := range 2 {
			if done, err := s.CalibrateStep(t.Context(), step, "operator", ""); err != nil || done != (step == 1) {
				t.Fatalf("step %d: %v, %v", step, done, err)
			}
		}
		if reason := r.withheld(t, s); reason != "" {
			t.Errorf("after calibrating: %q", reason)
		}
	})
}

func TestHalfACalibrationDoesNotCount(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{}
		s, _ := r.start(t, Plan{Interval: time.Minute})
		if _, err := s.CalibrateStep(t.Context(), 1, "operator", ""); err == nil {
			t.Error("white was taken before black")
		}
		if _, err := s.CalibrateStep(t.Context(), 0, "operator", ""); err != nil {
			t.Fatal(err)
		}
		time.Sleep(calibrationPatience - time.Second)
		r.set(func() {
			if len(r.kept) != 1 {
				t.Errorf("the black trap was measured as a sample: %d readings", len(r.kept))
			}
		})
		time.Sleep(time.Minute)
		if reason := r.withheld(t, s); !strings.Contains(reason, "not finished") {
			t.Errorf("after it was abandoned: %q", reason)
		}
	})
}

func TestCalibrationAtTheInstrumentIsNoticed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{uncalibrated: true}
		s, _ := r.start(t, Plan{})
		if _, err := s.Measure(t.Context(), Label{}); !errors.Is(err, ErrUncalibrated) || !s.Health().Uncalibrated {
			t.Fatalf("%v, %+v", err, s.Health())
		}
		r.set(func() { r.uncalibrated = false })
		if reason := r.withheld(t, s); reason != "" || s.Health().Calibration.Kind != SelfReported {
			t.Errorf("%q, %+v", reason, s.Health().Calibration)
		}
	})
}

func TestAFaultDropsItsOldReasonAfterAReplug(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{}
		s, _ := r.start(t, Plan{})
		r.set(func() { r.unplugged, r.measureErr = true, errors.New("the cable is out") })
		if _, err := s.Measure(t.Context(), Label{}); err == nil {
			t.Fatal("it was measured")
		}
		time.Sleep(time.Minute)
		r.set(func() { r.unplugged, r.measureErr = false, nil })
		time.Sleep(time.Minute)
		if h := s.Health(); !h.Connected || !strings.Contains(h.Fault, "connected again") {
			t.Errorf("%+v", h)
		}
	})
}
