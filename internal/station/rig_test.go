package station_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/store"
)

// rig is a bench that can be restarted, and whose commits can be made to fail.
type rig struct {
	bench
	db      *store.Store
	in      station.Instrument
	stop    func()
	failing atomic.Bool

	mu     sync.Mutex
	posted []station.Event
}

func newRig(t *testing.T, in station.Instrument) *rig {
	t.Parallel()
	r := &rig{bench: bench{t: t}, db: storetest.Open(t), in: in, stop: func() {}}
	r.in.Name, r.in.Standard = "bench", "Green-1"
	storetest.AddStandard(t, r.db, storetest.Green1(t))
	storetest.AddStandard(t, r.db, storetest.Green2(t))
	r.restart()
	t.Cleanup(func() {
		r.stop()
		if v, err := r.db.Verify(context.Background(), nil, nil); err != nil || v.FaultCount > 0 {
			t.Errorf("the audit chain: %v, %v", v.Faults, err)
		}
	})
	return r
}

func (r *rig) restart() {
	r.stop()
	in := r.in
	if r.Feed = stationtest.NewFeed(); in.Driver == nil {
		in.Driver = r.Feed
	}
	ctx, cancel := context.WithCancel(r.t.Context())
	s, err := station.New(ctx, station.Options{Store: r.db, Instruments: []station.Instrument{in}, Log: slog.New(slog.DiscardHandler), Outbox: r.post})
	if err != nil {
		r.t.Fatal(err)
	}
	var running sync.WaitGroup
	running.Go(func() { s.Run(ctx) })
	r.Station, r.stop = s, func() { cancel(); running.Wait() }
}

func (r *rig) post(_ *store.Tx, event station.Event) error {
	if r.failing.Load() {
		return errors.New("disk full")
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.posted = append(r.posted, event)
	return nil
}

// events gives those of a kind that reached the outbox.
func (r *rig) events(kind station.EventKind) []station.Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(r.posted), func(e station.Event) bool { return e.Kind != kind })
}

// lose delivers a reading in a transaction that is rolled back.
func (r *rig) lose(reading acquisition.Reading) {
	r.t.Helper()
	r.failing.Store(true)
	defer r.failing.Store(false)
	reading.Time = time.Now()
	if r.Deliver(r.t.Context(), acquisition.Delivery{Readings: []acquisition.Reading{reading}, Rejected: []string{"so that the outbox is asked"}}) == nil {
		r.t.Fatal("the delivery succeeded")
	}
}

// shade is Green-1 with its reflectance scaled: 1 % is about 0.2 in L*.
func shade(t *testing.T, factor float64) acquisition.Reading {
	reading := storetest.Green1(t)
	raster := &reading.Curves[0].Raster
	raster.R = slices.Clone(raster.R)
	for i := range raster.R {
		raster.R[i] *= factor
	}
	return reading
}
