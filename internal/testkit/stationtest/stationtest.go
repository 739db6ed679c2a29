// Package stationtest runs a real station on a real database, with instruments that a test feeds.
package stationtest

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/station"
)

// Start runs a station until the test ends.
func Start(t testing.TB, opt station.Options) *station.Station {
	t.Helper()
	if opt.Log == nil {
		opt.Log = slog.New(slog.DiscardHandler)
	}
	for i := range opt.Instruments {
		opt.Instruments[i].Unit = i + 1
	}
	ctx := t.Context() // a fuzz test may not ask for it once its target runs
	s, err := station.New(ctx, opt)
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	running.Go(func() { s.Run(ctx) })
	t.Cleanup(running.Wait)
	return s
}

// Feed is an instrument that delivers what a test hands it.
type Feed struct {
	sinks  chan acquisition.Sink
	breaks chan error
	broken atomic.Bool
}

// NewFeed returns a Feed, which is its own driver.
func NewFeed() *Feed { return &Feed{sinks: make(chan acquisition.Sink), breaks: make(chan error)} }

// Open implements acquisition.Driver.
func (f *Feed) Open(context.Context) (acquisition.Device, error) { return f, nil }

// Identity implements acquisition.Device.
func (f *Feed) Identity() acquisition.Identity { return acquisition.Identity{} }

// Close implements acquisition.Device.
func (f *Feed) Close() error { return nil }

// Feed implements acquisition.Feeder.
func (f *Feed) Feed(ctx context.Context, sink acquisition.Sink) error {
	for {
		select {
		case f.sinks <- sink:
		case err := <-f.breaks:
			f.broken.Store(true)
			return err
		case <-time.After(time.Second):
			if !f.broken.Load() {
				sink.Alive()
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Deliver returns once d is stored and announced. It ends a fault that Break began.
func (f *Feed) Deliver(ctx context.Context, d acquisition.Delivery) error {
	select {
	case sink := <-f.sinks:
		f.broken.Store(false)
		sink.Alive()
		return sink.Deliver(ctx, d)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Send delivers readings together, as measured now.
func (f *Feed) Send(t testing.TB, readings ...acquisition.Reading) {
	t.Helper()
	for i := range readings {
		readings[i].Time = time.Now()
	}
	if err := f.Deliver(t.Context(), acquisition.Delivery{Readings: readings}); err != nil {
		t.Fatal(err)
	}
}

// Break makes the instrument fail until its next delivery.
func (f *Feed) Break(err error) { f.breaks <- err }
