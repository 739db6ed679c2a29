package station

import (
	"context"
	"time"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/store"
)

// Request is a wish for a reading. From then until its result the line says that it is measuring.
type Request struct {
	line *line
	// ForStandard keeps the reading from being judged, and from the job: it is to become a standard.
	ForStandard bool
}

type requestKey struct{}

// Request begins a request, which the caller ends with Measure or Abandon.
func (s *Station) Request(instrument string) (r *Request, err error) {
	err = s.change(instrument, func(l *line) {
		r = &Request{line: l}
		l.requests[r] = struct{}{}
	})
	return r, err
}

// Abandon ends a request that has had no reading. The sample before it is then no longer green.
func (r *Request) Abandon() {
	l := r.line
	l.station.mu.Lock()
	defer l.station.mu.Unlock()
	if _, open := l.requests[r]; open {
		delete(l.requests, r)
		l.past.Interrupt(time.Now(), reason.MeasurementFailed.With())
		l.review()
	}
}

// Measure takes the reading, and returns its result once that is stored. If its
// sample needs more readings, the answer is not-judged, with Waiting and without an ID.
func (r *Request) Measure(ctx context.Context, label acquisition.Label) (store.Result, error) {
	defer r.Abandon()
	l, s := r.line, r.line.station
	id, err := l.supervisor.Measure(context.WithValue(ctx, requestKey{}, r), label)
	if err != nil {
		return store.Result{}, err
	}
	s.mu.Lock()
	kept := l.kept
	s.mu.Unlock()
	if kept != nil && kept.ReadingID == id {
		return *kept, nil
	}
	ctx = context.WithoutCancel(ctx) // a daemon that is stopping still answers
	results, err := s.store.LastResults(ctx, store.Filter{ReadingID: id}, 1)
	if err != nil {
		return store.Result{}, err
	}
	if len(results) == 0 {
		return l.waiting(ctx, id)
	}
	return results[0], nil
}

// Measure is a Request and its Measure.
func (s *Station) Measure(ctx context.Context, instrument string, label acquisition.Label) (store.Result, error) {
	r, err := s.Request(instrument)
	if err != nil {
		return store.Result{}, err
	}
	return r.Measure(ctx, label)
}

// product is how far a PLC has come in choosing one by its number.
type product struct {
	selecting bool
	refused   reason.Reason // until there is a new job
}

// SetSelecting says whether a PLC's product is about to become the job.
func (s *Station) SetSelecting(instrument string, selecting bool) error {
	return s.change(instrument, func(l *line) { l.product.selecting = selecting })
}

// RefuseProduct says that a PLC runs a product that could not be selected. That is an alarm until there is a new job.
func (s *Station) RefuseProduct(instrument string, cause error) error {
	return s.change(instrument, func(l *line) {
		if l.product.refused.IsZero() {
			l.seen = nil
		}
		l.product.refused = reason.ProductRefused.With(cause)
	})
}

// Acknowledged notes that a person has seen a status. It changes no verdict, and covers no alarm that has begun since.
func (s *Station) Acknowledged(seen Status, who string) error {
	return s.change(seen.Instrument, func(l *line) {
		if covers(&seen.answer, l.answer()) {
			l.seen = &seen.answer
		}
		l.raise(EventAcknowledged, "acknowledged by "+who)
	})
}

// WriteLater hands the writer an entry that a failing database has refused. It is stored as soon as that works again.
func (s *Station) WriteLater(write func(*store.Tx) error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.owed = append(s.owed, write)
	s.wakeWriter()
}

func (s *Station) change(instrument string, change func(*line)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	l := named(s.lines, instrument)
	if l == nil {
		return reason.NoInstrument.With(instrument)
	}
	change(l)
	l.review()
	return nil
}
