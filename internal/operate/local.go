package operate

import (
	"context"
	"errors"
	"fmt"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/internal/app"
	"colord/internal/daemon"
	"colord/internal/platform"
	"colord/internal/station"
	"colord/internal/wait"
	"colord/internal/web/client"
	"colord/store"
)

const pollInterval = 50 * time.Millisecond

// Local is a station in this process.
type Local struct{ Running *station.Station }

// Status implements Station. It waits for the outcome of the first attempt to connect.
func (l Local) Status(ctx context.Context, instrument string) (station.Status, error) {
	for {
		status, err := l.Running.Status(instrument)
		if err != nil || status.Health.Connected || status.Health.Fault != "" {
			return status, err
		}
		if err := wait.For(ctx, pollInterval); err != nil {
			return status, err
		}
	}
}

// Measure implements Station.
func (l Local) Measure(ctx context.Context, instrument string, label acquisition.Label) (store.Result, error) {
	return app.Of(l.Running).Measure(ctx, instrument, label)
}

// BeginCalibration implements Station.
func (l Local) BeginCalibration(ctx context.Context, instrument string) ([]acquisition.CalibrationStep, error) {
	supervisor, err := l.Running.Supervisor(instrument)
	if err != nil {
		return nil, err
	}
	return supervisor.BeginCalibration(ctx)
}

// CalibrateStep implements Station.
func (l Local) CalibrateStep(ctx context.Context, instrument string, step int, by store.Author) (bool, error) {
	supervisor, err := l.Running.Supervisor(instrument)
	if err != nil {
		return false, err
	}
	return supervisor.CalibrateStep(ctx, step, by.Who, by.Why)
}

// CancelCalibration implements Station.
func (l Local) CancelCalibration(ctx context.Context, instrument string) error {
	supervisor, err := l.Running.Supervisor(instrument)
	if err != nil {
		return err
	}
	return supervisor.CancelCalibration(ctx)
}

// ConfirmCalibration implements Station.
func (l Local) ConfirmCalibration(ctx context.Context, instrument string, by store.Author) error {
	supervisor, err := l.Running.Supervisor(instrument)
	if err != nil {
		return err
	}
	return supervisor.ConfirmCalibration(ctx, by.Who, by.Why)
}

// claimWait is how long a daemon that is starting, or another command, is waited for.
const claimWait = 10 * time.Second

// Reach does work through the daemon, or, if none runs, with that one instrument in this process.
func Reach(ctx context.Context, cfg *config.Config, in config.Instrument, work func(Station) error) error {
	for deadline := time.Now().Add(claimWait); ; {
		remote, err := client.Dial(ctx, string(cfg.Store.Path))
		if err == nil {
			return work(remote)
		}
		if !errors.Is(err, client.ErrNoDaemon) {
			return err
		}
		err = daemon.Borrow(ctx, cfg, in, func(s *station.Station) error { return work(Local{s}) })
		if !errors.Is(err, store.ErrClaimed) {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%s is in use by another 'colord measure' or 'colord calibrate', or by a daemon that does not answer: "+
				"finish that first. Through a running daemon, several can work at once", cfg.Store.Path)
		}
		if err := wait.For(ctx, pollInterval); err != nil {
			return err
		}
	}
}

// Choose finds the named instrument. With no name it takes the only one that is not a folder.
func Choose(cfg *config.Config, name string) (config.Instrument, error) {
	if name != "" {
		in, err := cfg.Instrument(name)
		if in.Driver == "folder" {
			err = fmt.Errorf("%q delivers files: measure and calibrate with the instrument's own software", name)
		}
		return in, err
	}
	var names []string
	for _, in := range cfg.Instruments {
		if in.Driver != "folder" {
			names = append(names, in.Name)
		}
	}
	switch len(names) {
	case 0:
		return config.Instrument{}, fmt.Errorf("%s has no instrument that colord can ask to measure", cfg.File)
	case 1:
		return cfg.Instrument(names[0])
	}
	return config.Instrument{}, fmt.Errorf("name the instrument: one of %q", names)
}

// AwaitDaemon returns once the outputs of the daemon on a database, if one runs, follow what has been written to it.
func AwaitDaemon(ctx context.Context, database string) {
	const ownPace = 1500 * time.Millisecond // in which a daemon that cannot be asked has looked by itself
	remote, err := client.Dial(ctx, database)
	if err == nil {
		err = remote.Refresh(ctx)
	}
	if err != nil && platform.Claimed(database) {
		_ = wait.For(ctx, ownPace) // the change is stored, also if the command is interrupted now
	}
}
