package acquisition

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"colord/internal/reason"
)

const keepRetry = 500 * time.Millisecond

// keep holds on to a reading until it is stored. Nothing more is measured meanwhile.
func (s *Supervisor) keep(ctx, asker context.Context, reading Reading) (int64, error) {
	s.measured(nil)
	for {
		id, err := s.store(context.WithoutCancel(asker), reading)
		if err == nil {
			return id, nil
		}
		if ctx.Err() != nil {
			return 0, s.abandon(reading, err)
		}
		select {
		case <-ctx.Done(): // one last try
		case <-time.After(keepRetry):
		}
	}
}

func (s *Supervisor) store(ctx context.Context, reading Reading) (int64, error) {
	if err := s.noteSelfCalibration(ctx); err != nil {
		return 0, err
	}
	health := s.Health()
	m := Measurement{Reading: reading, Identity: health.Identity}
	if health.Calibration != nil {
		m.CalibrationID = health.Calibration.ID
	}
	if problem := health.CalibrationProblem(reading.Time); problem != nil {
		m.Withheld, m.WithheldFor = problem.Error(), reason.Of(problem)
	}
	return s.host.Keep(ctx, m)
}

// keepSaved stores the presses that came just before a call: ahead of its own
// outcome, and before a failed connection takes them along.
func (s *Supervisor) keepSaved(ctx context.Context, device Device, before time.Time) {
	saver, ok := device.(Saver)
	if !ok {
		return
	}
	for reading, ok := saver.Saved(); ok; reading, ok = saver.Saved() {
		reading.Time = before
		_, _ = s.keep(ctx, ctx, reading) // it fails only at shutdown, and logs the reading then
	}
}

// abandon logs the spectra of a reading that the database will not take before shutdown, as the last place to keep them.
func (s *Supervisor) abandon(reading Reading, cause error) error {
	for _, curve := range reading.Curves {
		slog.Error("a reading could not be stored before shutdown", "error", cause, "measured", reading.Time, "serial", s.Health().Identity.Serial,
			"name", reading.Name, "batch", reading.Batch, "condition", curve.Condition.String(), "first_nm", curve.Raster.FirstNM, "reflectance", curve.Raster.R)
	}
	return fmt.Errorf("the reading could not be stored before shutdown, and is only in the log: %w", cause)
}
