package station

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"colord/internal/reason"
	"colord/internal/signal"
	"colord/store"
)

// EventKind says what happened.
type EventKind string

// The kinds of event.
const (
	EventResult             EventKind = "result"
	EventRejected           EventKind = "rejected" // a file or a row is unreadable
	EventJob                EventKind = "job"
	EventFault              EventKind = "fault"
	EventFaultCleared       EventKind = "fault-cleared"
	EventSilence            EventKind = "silence"
	EventCalibrationExpired EventKind = "calibration-expired" // or lost, or left unfinished
	EventCalibrated         EventKind = "calibrated"
	EventAcknowledged       EventKind = "acknowledged"
	EventHold               EventKind = "hold"
	EventHoldLifted         EventKind = "hold-lifted"
	EventBacklog            EventKind = "backlog"       // some of its records did not pass
	EventStuck              EventKind = "stuck"         // the instrument gives the same reading again and again
	EventBackupFailed       EventKind = "backup-failed" // it is of no instrument

	// These carry the result that caused them, if any, which is no verdict for the line.
	EventDrift      EventKind = "drift"      // once for each excursion
	EventTileCheck  EventKind = "tile-check" // it has failed, or is due
	EventTilePassed EventKind = "tile-passed"

	// EventStatus says only that a Status has changed. It goes to subscribers, not to the outbox.
	EventStatus EventKind = "status"
)

// Event is something that happened on one instrument.
type Event struct {
	Kind       EventKind       `json:"event"`
	Time       time.Time       `json:"time"`
	Instrument string          `json:"instrument"`
	Message    string          `json:"message,omitempty"`
	Reasons    []reason.Reason `json:"reasons,omitempty"` // Message as codes, where it gives reasons
	Result     *store.Result   `json:"result,omitempty"`
	Hold       *store.Hold     `json:"hold,omitempty"` // that was made or lifted

	// Backlog marks what is not news: history, and what came during a long absence.
	Backlog bool `json:"backlog,omitempty"`

	// NotGreen tells the outbox why a pass or a warning lets no material go, if it does not.
	NotGreen reason.Reason `json:"-"`

	sample *signal.Sample // of a result that is news
}

func eventFor(kind EventKind, instrument string, why reason.Reason) Event {
	return Event{Kind: kind, Time: time.Now(), Instrument: instrument, Message: why.Error(), Reasons: []reason.Reason{why}}
}

func holdEvent(c store.HoldChange) Event {
	material := fmt.Sprintf("result %d", c.Hold.ResultID)
	if c.Hold.Batch != "" {
		material = fmt.Sprintf("batch %q", c.Hold.Batch)
	}
	kind, decision := EventHold, c.Hold.Disposition
	if c.LiftedBy != nil {
		kind, decision = EventHoldLifted, *c.LiftedBy
	}
	return Event{Kind: kind, Time: decision.Time, Instrument: c.Instrument, Message: material + " " + decision.String(), Hold: c.Hold}
}

const (
	subscriberBuffer = 256
	maxPending       = 10_000 // events that wait for a failed database
)

// Subscribe gives events until ctx ends. A result's comes only after it is durable.
// A subscriber that falls behind misses some, and delays nobody: Status has the present.
func (s *Station) Subscribe(ctx context.Context) <-chan Event {
	events := make(chan Event, subscriberBuffer)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.subscribers[events] = struct{}{}
	context.AfterFunc(ctx, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.subscribers, events)
		close(events)
	})
	return events
}

// broadcast needs s.mu held.
func (s *Station) broadcast(event Event) {
	for subscriber := range s.subscribers {
		select {
		case subscriber <- event:
		default:
		}
	}
}

// raise announces an event at once, since it may be about the database, and
// queues it for the outbox. It needs s.mu held.
func (s *Station) raise(event Event) {
	s.broadcast(event)
	s.logEvent(event)
	if s.outbox != nil && len(s.pending) < maxPending {
		s.pending = append(s.pending, event)
		s.wakeWriter()
	}
}

func (s *Station) wakeWriter() {
	select {
	case s.raised <- struct{}{}:
	default:
	}
}

func (l *line) raise(kind EventKind, message string) {
	l.station.raise(Event{Kind: kind, Time: time.Now(), Instrument: l.Name, Message: message})
}

// statusChanged needs the station's lock.
func (l *line) statusChanged() {
	l.station.broadcast(Event{Kind: EventStatus, Time: time.Now(), Instrument: l.Name})
}

func (s *Station) logEvent(event Event) {
	level := slog.LevelInfo
	switch event.Kind {
	case EventFault, EventRejected, EventSilence, EventCalibrationExpired, EventDrift, EventTileCheck,
		EventBacklog, EventStuck, EventBackupFailed:
		level = slog.LevelWarn
	}
	s.log.Log(context.Background(), level, event.Message, "event", string(event.Kind), "instrument", event.Instrument)
}
