package acquisition

import (
	"context"
	"errors"
	"time"

	"colord/internal/reason"
)

// Calibration is a recorded change of an instrument's calibration.
type Calibration struct {
	ID     int64           `json:"id"`
	Kind   CalibrationKind `json:"kind"`
	Time   time.Time       `json:"time"`
	Serial string          `json:"serial,omitempty"`
	Who    string          `json:"who"`
	Why    string          `json:"why,omitempty"`
}

// CalibrationKind says how colord knows of a calibration.
type CalibrationKind string

// The kinds of calibration record.
const (
	Calibrated   CalibrationKind = "calibrated"    // every step was taken through colord
	Confirmed    CalibrationKind = "confirmed"     // a person vouched for one made at the instrument
	FirstContact CalibrationKind = "first-contact" // a new instrument did not ask for one
	SelfReported CalibrationKind = "self-reported" // the instrument asked for one, and later measured again
	Unfinished   CalibrationKind = "unfinished"    // steps were begun; it holds until they are all taken
	Void         CalibrationKind = "void"          // the set-up was changed; it holds until a whole calibration
)

// needsPerson reports whether only a person's calibration ends this state.
func (k CalibrationKind) needsPerson() bool { return k == Unfinished || k == Void }

// calibrationPatience is how long a guided calibration waits for its next step.
// Nothing is measured meanwhile, or a tile would be judged as a sample.
const calibrationPatience = 10 * time.Minute

// tileTime is the operator's time to take the tile away, before readings on the interval go on.
const tileTime = 10 * time.Second

// calibrationRun is a guided calibration under way.
type calibrationRun struct {
	next     int
	deadline time.Time
}

// BeginCalibration stops measuring, and returns the steps to take with CalibrateStep.
func (s *Supervisor) BeginCalibration(ctx context.Context) ([]CalibrationStep, error) {
	return ask(ctx, s, func(_ context.Context, device Device) ([]CalibrationStep, error) {
		calibrator, err := asCalibrator(device)
		if err != nil {
			return nil, err
		}
		s.setRun(&calibrationRun{})
		return calibrator.CalibrationSteps(), nil
	})
}

// CalibrateStep takes one step. Step 0 may always be taken, and the others in
// order. After the last, the calibration is recorded and measuring goes on.
func (s *Supervisor) CalibrateStep(ctx context.Context, step int, who, why string) (done bool, err error) {
	return ask(ctx, s, func(ctx context.Context, device Device) (bool, error) {
		calibrator, err := asCalibrator(device)
		if err != nil {
			return false, err
		}
		if step != 0 && (!s.calibrating() || step != s.run.next) {
			return false, Refuse("Step %d of the calibration is not the next one. Begin the calibration again.", step+1)
		}
		s.setRun(&calibrationRun{next: step})
		if step == 0 {
			// Recorded first: after a crash halfway, the old calibration must not count.
			if err := s.recordCalibration(ctx, Unfinished, who, why); err != nil {
				return false, err
			}
		}
		if err := s.calibrate(ctx, device, calibrator, step); err != nil {
			return false, err
		}
		if step+1 < len(calibrator.CalibrationSteps()) {
			s.setRun(&calibrationRun{next: step + 1})
			return false, nil
		}
		// Recorded before it ends, or an alarm would sound for an unfinished one.
		defer s.endRun()
		return true, s.recordCalibration(ctx, Calibrated, who, why)
	})
}

func (s *Supervisor) calibrate(ctx context.Context, device Device, calibrator Calibrator, step int) error {
	began := time.Now()
	err := calibrator.Calibrate(ctx, step)
	s.keepSaved(ctx, device, began)
	if s.noteVoided(ctx, device) && step > 0 && err == nil {
		err = ErrUncalibrated // the earlier steps were for another set-up
	}
	if isUncalibrated(err) {
		s.noteFailure(ctx, err)
		s.endRun()
		return Refuse("The instrument has lost the steps taken so far. Begin the calibration again.")
	}
	return err
}

// CancelCalibration lets measuring go on. If a step was taken, readings are not judged until a whole calibration is.
func (s *Supervisor) CancelCalibration(ctx context.Context) error {
	_, err := ask(ctx, s, func(context.Context, Device) (struct{}, error) {
		s.endRun()
		return struct{}{}, nil
	})
	return err
}

// ConfirmCalibration records a calibration that was made with the instrument's own menu or software.
// It is refused while the instrument itself says that it has none.
func (s *Supervisor) ConfirmCalibration(ctx context.Context, who, why string) error {
	// An instrument tells of its calibration when it is opened.
	_, err := ask(ctx, s, func(_ context.Context, device Device) (struct{}, error) {
		if s.Health().Uncalibrated || device.Identity().Uncalibrated {
			return struct{}{}, errReopen
		}
		return struct{}{}, nil
	})
	if err != nil && !errors.Is(err, errReopen) {
		return err
	}
	_, err = ask(ctx, s, func(ctx context.Context, device Device) (struct{}, error) {
		if device.Identity().Uncalibrated {
			return struct{}{}, Refuse("The instrument itself says that it is not calibrated, so that cannot be confirmed. Calibrate it.")
		}
		defer s.endRun()
		return struct{}{}, s.recordCalibration(ctx, Confirmed, who, why)
	})
	return err
}

func asCalibrator(device Device) (Calibrator, error) {
	calibrator, ok := device.(Calibrator)
	if !ok || len(calibrator.CalibrationSteps()) == 0 {
		return nil, Refuse("This instrument cannot be calibrated from here. Calibrate it with its own menu or software, then confirm that you did.")
	}
	return calibrator, nil
}

func (s *Supervisor) setRun(run *calibrationRun) {
	if run != nil {
		run.deadline = time.Now().Add(calibrationPatience)
	}
	s.run = run
	s.update(func(h *Health) { h.Calibrating = run != nil })
}

func (s *Supervisor) endRun() {
	if s.run == nil {
		return
	}
	if time.Until(s.due) < tileTime {
		s.due = time.Now().Add(tileTime)
	}
	s.setRun(nil)
}

func (s *Supervisor) calibrating() bool {
	if s.run != nil && time.Now().After(s.run.deadline) {
		s.endRun()
	}
	return s.run != nil
}

// recallCalibration finds where a newly opened instrument's calibration stands.
// A restart or a replug never renews it.
func (s *Supervisor) recallCalibration(ctx context.Context, identity Identity) error {
	last, found, err := s.host.LastCalibration(context.WithoutCancel(ctx), identity.Serial)
	if err != nil {
		return err
	}
	s.update(func(h *Health) {
		h.Uncalibrated = identity.Uncalibrated || h.Uncalibrated && h.Calibration != nil && h.Calibration.ID == last.ID
		if h.Calibration, h.CalibrationExpires = nil, (time.Time{}); found {
			h.SetCalibration(last, s.plan.CalibrationExpiry)
		}
	})
	if s.spoilt != nil {
		return s.recordSpoilt(context.WithoutCancel(ctx))
	}
	if !found && !identity.Uncalibrated {
		return s.recordCalibration(ctx, FirstContact, "", "")
	}
	return nil
}

func (s *Supervisor) recordCalibration(ctx context.Context, kind CalibrationKind, who, why string) error {
	record, err := s.host.RecordCalibration(ctx, Calibration{Kind: kind, Serial: s.Health().Identity.Serial, Who: who, Why: why})
	if err != nil {
		return Refuse("The calibration could not be recorded: %v.", err)
	}
	s.spoilt = nil
	// A calibration cures the fault of having none, and one taken here shows that the lamp works.
	cured := kind == Calibrated || kind == Confirmed && s.Health().Uncalibrated
	s.update(func(h *Health) {
		h.SetCalibration(record, s.plan.CalibrationExpiry)
		h.Uncalibrated = h.Uncalibrated && kind.needsPerson()
	})
	if cured {
		s.measured(nil)
	}
	return nil
}

// noteFailure shows a failed measurement, and records a calibration that it spoilt.
func (s *Supervisor) noteFailure(ctx context.Context, err error) {
	s.measured(err)
	if last := s.Health().Calibration; errors.Is(err, ErrSpoilt) && (last == nil || last.Kind != Unfinished) {
		s.spoilt = &Calibration{Kind: Unfinished, Why: err.Error()}
	}
	_ = s.recordSpoilt(context.WithoutCancel(ctx)) // no reading is stored before that has worked
}

// takeVoided reports whether the device has voided its calibration, and keeps that until it is on record.
func (s *Supervisor) takeVoided(device Device) bool {
	voider, ok := device.(Voider)
	if !ok {
		return false
	}
	why := voider.Voided()
	if why != "" {
		s.spoilt = &Calibration{Kind: Void, Why: why}
	}
	return why != ""
}

// noteVoided is takeVoided, and records it at once.
func (s *Supervisor) noteVoided(ctx context.Context, device Device) bool {
	voided := s.takeVoided(device)
	_ = s.recordSpoilt(context.WithoutCancel(ctx)) // no reading is stored before that has worked
	return voided
}

func (s *Supervisor) recordSpoilt(ctx context.Context) error {
	if s.spoilt == nil {
		return nil
	}
	return s.recordCalibration(ctx, s.spoilt.Kind, "", s.spoilt.Why)
}

// noteSelfCalibration is for an instrument that measures although it had asked for calibration.
func (s *Supervisor) noteSelfCalibration(ctx context.Context) error {
	if err := s.recordSpoilt(ctx); err != nil {
		return err
	}
	h := s.Health()
	if !h.Uncalibrated {
		return nil
	}
	if h.Calibration != nil && h.Calibration.Kind.needsPerson() {
		return nil
	}
	return s.recordCalibration(ctx, SelfReported, "", "")
}

// CalibrationProblem says why a reading taken at t cannot be judged, or is nil.
func (h Health) CalibrationProblem(t time.Time) error {
	switch {
	case h.Uncalibrated:
		return reason.Uncalibrated.With()
	case h.Calibration == nil:
		return nil
	case h.Calibration.Kind == Unfinished:
		return reason.CalibrationUnfinished.With()
	case h.Calibration.Kind == Void:
		return reason.CalibrationVoid.With(h.Calibration.Why)
	case !h.CalibrationExpires.IsZero() && t.After(h.CalibrationExpires):
		return reason.CalibrationExpired.With(h.CalibrationExpires.Local().Format("2006-01-02 15:04 MST"))
	}
	return nil
}
