package station

import (
	"cmp"
	"context"
	"slices"
	"time"

	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/signal"
	"colord/store"
)

// transaction is one commit in the making.
type transaction struct {
	*store.Tx
	station *Station
	outbox  Outbox
	group   []*submission

	posted     int // of the pending events
	audited    int // of the owed entries
	holdEvents []Event
	holds      store.Holds
	showing    bool // it has the station's showing lock
}

// commit stores what is pending and a group, and only then announces the group.
func (s *Station) commit(group []*submission) {
	s.committing.Lock()
	defer s.committing.Unlock()
	s.mu.Lock()
	if len(s.pending)+len(s.owed)+len(group) == 0 && !s.holdsChanged {
		s.mu.Unlock()
		return
	}
	t := &transaction{station: s, outbox: s.outbox, group: group}
	s.writing, s.holdsChanged = time.Now(), false
	s.mu.Unlock()
	err := s.store.Write(context.Background(), t.run)
	if err != nil && s.guard.unfit == nil {
		// If the database has gone, Check empties its log, which must not wait for the next inspection.
		s.guard.unfit = s.store.Check(context.Background())
	}
	s.mu.Lock()
	t.announce(err)
	s.mu.Unlock()
	if t.showing {
		s.showing.Unlock()
	}
	for _, sub := range t.group {
		sub.done <- err
	}
}

func (t *transaction) run(tx *store.Tx) (err error) {
	s := t.station
	t.Tx = tx
	if s.guard.unfit != nil {
		return s.guard.unfit
	}
	if t.holds, err = tx.Holds(); err != nil {
		return err
	}
	changes, err := tx.TakeHoldChanges()
	for _, change := range changes {
		t.holdEvents = append(t.holdEvents, holdEvent(change))
	}
	if err := cmp.Or(err, t.storePending(), t.post(t.holdEvents)); err != nil {
		return err
	}
	for i := 0; i < len(t.group); i++ {
		sub := t.group[i]
		if !slices.ContainsFunc(t.group[:i], func(earlier *submission) bool { return earlier.line == sub.line }) {
			sub.line.staged = sub.line.stored
		}
		if err := t.stage(sub); err != nil {
			return err
		}
		if i == len(t.group)-1 {
			t.group = s.gather(t.group...)
		}
		// A submission that joins late must overtake no event.
		if err := t.storePending(); err != nil {
			return err
		}
	}
	// Whatever is written after this is looked up only once this is on show, so it cannot be overlooked.
	s.showing.Lock()
	t.showing = true
	return nil
}

func (t *transaction) storePending() error {
	s := t.station
	s.mu.Lock()
	events, owed := slices.Clone(s.pending[t.posted:]), slices.Clone(s.owed[t.audited:])
	s.mu.Unlock()
	t.posted, t.audited = t.posted+len(events), t.audited+len(owed)
	for _, write := range owed {
		if err := write(t.Tx); err != nil {
			return err
		}
	}
	return t.post(events)
}

func (t *transaction) stage(sub *submission) (err error) {
	l := sub.line
	if sub.job, err = t.JobAt(l.Name, time.Now()); err != nil {
		return err
	}
	source, err := t.Source(l.Name)
	if err != nil {
		return err
	}
	l.place(sub, source)
	if err := l.recordAll(t.Tx, sub); err != nil {
		return err
	}
	if err := l.noteSource(t.Tx, sub); err != nil {
		return err
	}
	if sub.Progress != nil {
		if err := t.SaveProgress(l.Name, sub.Progress); err != nil {
			return err
		}
	}
	if t.outbox != nil {
		t.markGreen(sub)
		err = t.post(sub.events)
	}
	sub.memory = l.staged
	return err
}

// markGreen tells the outbox what the line will show once a submission is stored.
func (t *transaction) markGreen(sub *submission) {
	l, m := sub.line, &sub.line.staged
	t.station.mu.Lock()
	facts := l.facts(m)
	facts.Fault = l.instrumentFault() // the database's ends with this commit
	t.station.mu.Unlock()
	facts.Job, facts.Holds, facts.Open = sub.job, t.holds, m.progress(sub.job)
	facts.Unchecked, facts.Measuring = reason.Reason{}, false // an alert names its sample, so the next may be under way
	facts.Arrive(sub.samples)
	answer := signal.Decide(&facts)
	for i := range sub.events {
		event := &sub.events[i]
		if event.sample == nil || !rules.Passed(event.Result.Verdict) {
			continue
		}
		facts.Newest = event.sample
		switch own := signal.Decide(&facts); {
		case !own.State.Green():
			event.NotGreen = own.Reasons[0]
		case !answer.State.Green():
			event.NotGreen = reason.OtherSample.With()
		}
	}
}

func (t *transaction) post(events []Event) error {
	if t.outbox == nil {
		return nil
	}
	for _, event := range events {
		if err := t.outbox(t.Tx, event); err != nil {
			return err
		}
	}
	return nil
}

// announce needs the station's lock.
func (t *transaction) announce(err error) {
	s := t.station
	s.writing = time.Time{}
	proved := false // a commit of events alone may have written nothing
	for _, sub := range t.group {
		if !sub.sweep {
			sub.line.lastAlive = time.Now()
		}
		proved = proved || len(sub.readings)+len(sub.events) > 0 || sub.Progress != nil
	}
	if err != nil {
		s.charts = nil // they are ahead of the database
		if len(t.group) > 0 {
			s.guard.refused = time.Now()
		}
		s.setStoreFault(err)
		return
	}
	s.pending, s.owed, s.holds = s.pending[t.posted:], s.owed[t.audited:], t.holds
	if proved {
		s.setStoreFault(nil)
	}
	for _, event := range t.holdEvents {
		s.logEvent(event)
		s.broadcast(event)
	}
	for _, sub := range t.group {
		sub.line.offline = sub.line.offline && (sub.sweep || !sub.CaughtUp)
		sub.line.announce(sub)
	}
}

// setStoreFault puts every line in fault while readings cannot be stored. The caller holds s.mu.
func (s *Station) setStoreFault(err error) {
	if err == nil && s.storeFault.IsZero() {
		return
	}
	s.storeFault = reason.Reason{}
	if err != nil {
		s.storeFault = reason.DatabaseFault.With(err)
	}
	for _, l := range s.lines {
		l.review()
	}
}
