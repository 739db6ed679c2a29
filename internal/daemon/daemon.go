// Package daemon assembles a running colord from its config.
package daemon

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"colord/config"
	"colord/internal/app"
	"colord/internal/language"
	"colord/internal/reason"
	"colord/internal/settings"
	"colord/internal/station"
	"colord/store"
)

// Daemon is a station with its database and its services.
type Daemon struct {
	Station *station.Station
	// URL is the address of the web pages, if they are served.
	URL string

	config   *config.Config // with what the pages have set
	editor   *settings.Editor
	store    *store.Store
	log      *slog.Logger
	outbox   station.Outbox
	parts    []*part
	units    map[int]string // the instrument that each Modbus unit has been, since the start
	lastUnit atomic.Int64   // the highest of those
	reloads  chan func()
	stopped  chan struct{} // Run takes no more reloads
	failed   chan error    // the first service that failed

	// The add functions append to these, and a part takes what its own has added.
	services []service
	closers  []func() error
}

// finishLimit is how long a measurement in flight may delay a stop. The unit's TimeoutStopSec allows for it.
const finishLimit = 30 * time.Second

// service runs until ctx ends. An error stops the daemon.
type service func(ctx context.Context) error

// Check finds what is wrong with a config, without touching the database or an instrument.
func Check(cfg *config.Config) error {
	_, err := Instruments(cfg)
	_, badLanguage := language.Load(cfg.Language)
	return errors.Join(err, badLanguage, checkAlerts(cfg), checkModbus(cfg), checkWeb(cfg), checkPlant(cfg), checkRetention(cfg))
}

// New adds to a config what the pages have set, claims the database and takes the daemon's addresses. The caller closes it.
func New(ctx context.Context, cfg *config.Config, log *slog.Logger) (_ *Daemon, err error) {
	d := &Daemon{log: log, units: map[int]string{}, reloads: make(chan func()), stopped: make(chan struct{}), failed: make(chan error, 1)}
	if d.editor, err = settings.Open(cfg, d); err != nil {
		return nil, err
	}
	d.config = d.editor.Config()
	if err := Check(d.config); err != nil {
		return nil, err
	}
	if err := d.assemble(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Daemon) assemble(ctx context.Context) error {
	instruments, err := Instruments(d.config)
	if err != nil {
		return err
	}
	claim, err := claimAfterCommands(ctx, string(d.config.Store.Path), d.log)
	if err != nil {
		return err
	}
	d.closers = append(d.closers, claim.Close)
	if d.store, err = claim.Open(ctx); err != nil {
		return err
	}
	d.closers = append(d.closers, d.store.Close)
	if err := d.store.CheckIntegrity(ctx); err != nil {
		return err
	}

	d.parts = d.newParts(ctx)
	if err := d.build(d.parts[0]); err != nil {
		return err
	}
	d.Station, err = station.New(ctx, station.Options{Store: d.store, Instruments: instruments, Log: d.log, Outbox: d.outbox, Finish: finishLimit})
	if err != nil {
		return err
	}
	for _, p := range d.parts[1:] {
		if err := d.build(p); err != nil {
			return err
		}
	}
	return nil
}

// Run works until ctx ends, or a service fails. The services outlast the station, to pass on its last results.
func (d *Daemon) Run(ctx context.Context) (err error) {
	judging, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { d.Station.Run(judging) })
	for _, p := range d.parts {
		p.start(d.failed)
	}
	d.log.Info("colord is running", "database", d.store.Path(), "instruments", len(d.config.Instruments))
	for err == nil && ctx.Err() == nil {
		select {
		case reload := <-d.reloads:
			reload()
		case err = <-d.failed:
		case <-ctx.Done():
		}
	}
	close(d.stopped)
	stop()
	running.Wait()
	return errors.Join(err, stopParts(d.parts))
}

// Close gives back what New took, the last first.
func (d *Daemon) Close() error { return errors.Join(stopParts(d.parts), closeAll(d.closers)) }

func closeAll(closers []func() error) (err error) {
	for _, closer := range slices.Backward(closers) {
		err = errors.Join(err, closer())
	}
	return err
}

// Running gives the station.
func (d *Daemon) Running() *station.Station { return d.Station }

// app is what the daemon's doors work through.
func (d *Daemon) app() app.App {
	a := app.Of(d.Station)
	a.BatchesPerStandard = d.config.Holds.BatchesPerStandard
	return a
}

// reporter gives a part the means to show its failures at the station.
func (d *Daemon) reporter(failure reason.Code) func(error) {
	return func(err error) {
		var why reason.Reason
		if err != nil {
			why = failure.With(err)
		}
		d.Station.Report(string(failure), why)
	}
}
