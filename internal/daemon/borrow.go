package daemon

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"sync"
	"time"

	"colord/config"
	"colord/internal/platform"
	"colord/internal/station"
	"colord/store"
)

// borrowed names a second claim, by which a daemon logWaits a command that will soon be gone from another daemon.
const borrowed = ".command"

// Borrow runs one instrument for the length of work, while no daemon does. It
// takes no readings on the interval, and queues alerts without sending them.
func Borrow(ctx context.Context, cfg *config.Config, in config.Instrument, work func(*station.Station) error) (err error) {
	in.Interval, in.SilentAfter = 0, 0
	d := &Daemon{config: cfg, log: slog.New(slog.DiscardHandler)}
	defer func() { err = errors.Join(err, d.Close()) }()
	if err := d.assembleAlone(ctx, in); err != nil {
		return err
	}
	// An interrupted command still needs the station to cancel what it began.
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	running.Go(func() { d.Station.Run(ctx) })
	defer running.Wait()
	defer stop()
	return work(d.Station)
}

func (d *Daemon) assembleAlone(ctx context.Context, in config.Instrument) error {
	instruments, err := Instruments(&config.Config{Instruments: []config.Instrument{in}})
	if err != nil {
		return err
	}
	path := string(d.config.Store.Path)
	var claim *store.Lock
	for _, name := range []string{path + borrowed, path} {
		if claim, err = store.Claim(name); err != nil {
			return err
		}
		d.closers = append(d.closers, claim.Close)
	}
	if d.store, err = claim.Open(ctx); err != nil {
		return err
	}
	d.closers = append(d.closers, d.store.Close)
	outbox, err := d.addAlerts(ctx)
	if err != nil {
		return err
	}
	d.Station, err = station.New(ctx, station.Options{Store: d.store, Instruments: instruments, Log: d.log, Outbox: outbox})
	return err
}

// claimAfterCommands is store.Claim, but waits while a command has borrowed the database.
func claimAfterCommands(ctx context.Context, path string, log *slog.Logger) (*store.Lock, error) {
	logWait := sync.OnceFunc(func() { log.Info("waiting for 'colord measure' or 'colord calibrate' to finish") })
	for {
		claim, err := store.Claim(path)
		if !errors.Is(err, store.ErrClaimed) {
			return claim, err
		}
		if !isBorrowed(path) {
			return store.Claim(path) // the command may have ended just now
		}
		logWait()
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(200 * time.Millisecond):
		}
	}
}

func isBorrowed(path string) bool {
	if platform.Claimed(path + borrowed) {
		return true
	}
	// An older colord's command holds only the lock file.
	if _, err := os.Stat(path + borrowed + ".lock"); err != nil {
		return false
	}
	claim, err := store.Claim(path + borrowed)
	if err == nil {
		claim.Close()
	}
	return errors.Is(err, store.ErrClaimed)
}
