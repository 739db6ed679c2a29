package station

import (
	"context"
	"errors"
	"time"

	"colord/acquisition"
	"colord/internal/signal"
	"colord/store"
)

// submission is readings on their way into the store, whole or not at all.
type submission struct {
	acquisition.Delivery
	line     *line
	readings []store.Reading
	measured bool     // by the instrument, and not read from an export
	request  *Request // that it answers
	sweep    bool     // it is the station's own: it closes an abandoned sample, or is a heartbeat

	// The writer sets these before it answers on done.
	counted   bool // it is part of a backlog that raises an event
	events    []Event
	samples   []signal.Sample
	readingID int64  // that the last reading's result points to, or its own while it waits
	drift     *trend // of the last chart that it added to
	job       store.Job
	source    store.Source
	memory    memory // what the line remembers once this is stored
	done      chan error
}

const (
	groupReadings = 500 // a commit takes no further submission once it has this many
	storeRetry    = time.Second
)

var errClosed = errors.New("the station has stopped")

// submit returns once sub is durable and announced.
func (s *Station) submit(ctx context.Context, sub *submission) error {
	sub.done = make(chan error, 1)
	select {
	case s.intake <- sub:
		return <-sub.done
	case <-ctx.Done():
		return ctx.Err()
	case <-s.closed:
		return errClosed
	}
}

// write is the one goroutine that stores readings and events. Whatever arrives
// before a commit shares it, since the disk's flush costs the most.
func (s *Station) write(stop <-chan struct{}) {
	defer close(s.closed)
	inspections := time.NewTicker(guardPeriod)
	defer inspections.Stop()
	s.inspect()
	for {
		var group []*submission
		select {
		case sub := <-s.intake:
			group = s.gather(sub)
		case <-s.raised:
			group = s.heartbeats(false)
		case <-inspections.C: // events that could not be stored get their next try too
			s.inspect()
			group = s.gather(s.heartbeats(false)...)
		case <-stop:
			s.inspect()
			s.commit(s.heartbeats(true))
			return
		}
		s.commit(group)
	}
}

func (s *Station) heartbeats(stopping bool) (group []*submission) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, l := range s.lines {
		if sub := l.heartbeat(stopping); sub != nil && s.storeFault.IsZero() {
			group = append(group, sub)
		}
	}
	return group
}

func (s *Station) gather(group ...*submission) []*submission {
	size := 0
	for _, sub := range group {
		size += len(sub.readings) + 1
	}
	for size < groupReadings {
		select {
		case sub := <-s.intake:
			group, size = append(group, sub), size+len(sub.readings)+1
		default:
			return group
		}
	}
	return group
}
