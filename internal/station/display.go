package station

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Display is an output that follows the statuses at its own pace, such as a lamp.
type Display struct {
	// Asks gives a channel to close once the present statuses are on show.
	Asks chan chan struct{}
	// Failing is set while it cannot show anything, so that nobody waits for it.
	Failing atomic.Bool
}

// settlePatience is how long a display that hangs may delay the answer to a change.
const settlePatience = 2 * time.Second

// NewDisplay makes Settle wait for one more output, until ctx ends.
func (s *Station) NewDisplay(ctx context.Context) *Display {
	d := &Display{Asks: make(chan chan struct{})}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.displays = append(slices.Clip(s.displays), d)
	context.AfterFunc(ctx, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.displays = slices.DeleteFunc(slices.Clone(s.displays), func(other *Display) bool { return other == d })
	})
	return d
}

// Settle is Refresh, and returns once the displays follow too.
func (s *Station) Settle(ctx context.Context) {
	s.Refresh(ctx)
	s.mu.Lock()
	displays := s.displays
	s.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, settlePatience)
	defer cancel()
	var waiting sync.WaitGroup
	for _, d := range displays {
		waiting.Go(func() { d.await(ctx) })
	}
	waiting.Wait()
}

func (d *Display) await(ctx context.Context) {
	if d.Failing.Load() {
		return
	}
	shown := make(chan struct{})
	select {
	case d.Asks <- shown:
	case <-ctx.Done():
	}
	select {
	case <-shown:
	case <-ctx.Done():
	}
}
