package station

import (
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// stopGrace is how long a driver that hangs is waited for, once it has been told to stop.
const stopGrace = 5 * time.Second

// Run works until ctx ends. Readings already taken are stored before it returns.
func (s *Station) Run(ctx context.Context) {
	stopWriter := make(chan struct{})
	go s.write(stopWriter)
	for _, l := range s.allLines() {
		l.start(nil)
	}
	watching, stopWatching := context.WithCancel(context.WithoutCancel(ctx))
	var watcher sync.WaitGroup
	watcher.Go(func() { s.watch(watching) })
	watcher.Go(func() { s.follow(watching) })

	for ctx.Err() == nil {
		select {
		case change := <-s.changes:
			change()
		case <-ctx.Done():
		}
	}

	lines := s.allLines()
	finishing, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.finish)
	defer cancel()
	release, err := pause(finishing, lines)
	if err != nil && s.finish > 0 {
		s.log.Warn("a measurement is cut short", "error", err)
	}
	s.retire(lines, release)
	stopWatching()
	watcher.Wait()
	close(stopWriter)
	<-s.closed
}

// start runs the line. If it has the driver of an earlier one, it waits for that to stop.
func (l *line) start(earlier *line) {
	ctx, cancel := context.WithCancel(context.Background())
	l.cancel = cancel
	go func() {
		defer close(l.stopped)
		if earlier != nil {
			<-earlier.stopped
		}
		var sweeper sync.WaitGroup
		sweeper.Go(func() { l.sweep(ctx) })
		l.supervisor.Run(ctx)
		sweeper.Wait()
	}()
}

// pause lets each line finish its measurement, and keeps it from beginning another until release.
// The error names one that was still busy when ctx ended.
func pause(ctx context.Context, lines []*line) (release func(), err error) {
	released := make(chan struct{})
	var group errgroup.Group
	for _, l := range lines {
		group.Go(func() error { return l.pause(ctx, released) })
	}
	return sync.OnceFunc(func() { close(released) }), group.Wait()
}

func (l *line) pause(ctx context.Context, released <-chan struct{}) error {
	if !l.supervisor.Health().Connected {
		return nil
	}
	paused, answer := make(chan struct{}), make(chan error, 1)
	go func() {
		answer <- l.supervisor.Between(ctx, func() {
			close(paused)
			<-released
		})
	}()
	select {
	case <-paused:
	case err := <-answer: // a folder needs no pausing: it takes up what it has not stored
		if err != nil && ctx.Err() != nil {
			return fmt.Errorf("instrument %q is still measuring", l.Name)
		}
	}
	return nil
}

// retire stops lines that are paused.
func (s *Station) retire(lines []*line, release func()) {
	for _, l := range lines {
		l.cancel()
	}
	release()
	grace, cancel := context.WithTimeout(context.Background(), stopGrace)
	defer cancel()
	for _, l := range lines {
		select {
		case <-l.stopped:
		case <-grace.Done():
		}
		if !l.hasStopped() {
			s.log.Warn("an instrument did not stop in time, and is left behind", "instrument", l.Name)
		}
	}
}

func (l *line) hasStopped() bool {
	select {
	case <-l.stopped:
		return true
	default:
		return false
	}
}
