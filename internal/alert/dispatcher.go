package alert

import (
	"context"
	"log/slog"
	"sync"

	"colord/internal/station"
	"colord/store"
)

// Dispatcher serves a station's receivers, each at its own pace.
type Dispatcher struct {
	routes []*route
}

// route is a receiver at work.
type route struct {
	*Receiver
	db      *store.Store
	station *station.Station // while it runs
	log     *slog.Logger
	wake    chan struct{} // the outbox may have something new

	mu     sync.Mutex
	faults [2]string // by part
	stored string    // the fault that the database has
}

// New records the receivers in the database, and warns of alerts whose receiver is gone.
func New(ctx context.Context, db *store.Store, receivers []*Receiver, log *slog.Logger) (*Dispatcher, error) {
	d := &Dispatcher{}
	var configured []store.Receiver
	for _, r := range receivers {
		d.routes = append(d.routes, &route{Receiver: r, db: db, log: log.With("receiver", r.Name), wake: make(chan struct{}, 1)})
		configured = append(configured, store.Receiver{Name: r.Name, Type: r.Type})
	}
	known, err := db.Receivers(ctx)
	if err != nil || len(known)+len(configured) == 0 {
		return d, err
	}
	if err := db.Write(ctx, func(tx *store.Tx) error { return tx.SetReceivers(configured) }); err != nil {
		return nil, err
	}
	known, _ = db.Receivers(ctx) // the receivers have changed, so a warning must not make this fail
	for _, r := range known {
		if r.Removed {
			log.Warn("alerts wait for a receiver that is no longer in the config: see 'colord alert list'", "receiver", r.Name, "alerts", r.Count)
		}
	}
	return d, nil
}

// Post is the station's outbox. All that it changes is in tx.
func (d *Dispatcher) Post(tx *store.Tx, event station.Event) error {
	for _, r := range d.routes {
		// A lamp's rules need the events only where they hold its horn back.
		if !r.rule.covers(event.Instrument) || r.sender == nil && !r.rule.filters() {
			continue
		}
		words, err := r.decide(tx, event)
		if err != nil {
			return err
		}
		for _, word := range words {
			if err := r.enqueue(tx, word, event); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *route) decide(tx *store.Tx, event station.Event) (words []string, err error) {
	var before store.Alarm
	var job store.Job
	if event.Backlog || !r.rule.remembers() {
		return r.rule.apply(&before, event, job), nil
	}
	if before, err = tx.Alarm(r.Name, event.Instrument); err != nil {
		return nil, err
	}
	if event.Kind == station.EventResult {
		if job, err = tx.JobAt(event.Instrument, event.Time); err != nil {
			return nil, err
		}
	}
	after := before
	words = r.rule.apply(&after, event, job)
	if after != before {
		err = tx.SaveAlarm(r.Name, event.Instrument, after)
	}
	return words, err
}

func (r *route) enqueue(tx *store.Tx, word string, event station.Event) error {
	if r.sender == nil {
		return nil
	}
	if word == onCleared && event.Kind == station.EventResult {
		event = station.Event{Kind: station.EventFaultCleared, Time: event.Time, Instrument: event.Instrument, Message: "working again"}
	}
	m := newMessage(word, event)
	p, err := m.pack()
	if err != nil {
		return err
	}
	select {
	case r.wake <- struct{}{}:
	default:
	}
	return tx.AddAlert(store.Alert{
		Receiver: r.Name, Time: m.Time, Instrument: m.Instrument, Event: word, Summary: m.Summary, ResultID: m.ResultID, Body: string(p.body),
	})
}

// Run works until ctx ends, and then leaves every lamp and retained state safe.
func (d *Dispatcher) Run(ctx context.Context, s *station.Station) {
	var running sync.WaitGroup
	for _, r := range d.routes {
		r.station = s
		defer r.showFault("") // a reload may have removed the receiver
		if r.sender != nil {
			running.Go(func() {
				(&queue{route: r, bypassed: map[string]string{}, posted: map[string]bool{}}).run(ctx)
			})
		}
		if r.display != nil {
			running.Go(func() { r.mirror(ctx) })
		}
	}
	running.Wait()
}
