package station

import (
	"context"
	"time"

	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

const (
	// watchPeriod bounds how late a stale verdict, or a change that nobody has told the station of, is noticed.
	watchPeriod = 200 * time.Millisecond
	// A change by SQL leaves no trace in the audit chain, so all is read this often in any case.
	refreshPeriod   = time.Second
	refreshPatience = 2 * time.Second
)

// Refresh reads the facts that others may have changed: jobs, holds, standards, and results judged again.
// When it returns, every status follows what was committed before it was called, or is not green.
func (s *Station) Refresh(ctx context.Context) {
	s.showing.Lock()
	defer s.showing.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), refreshPatience)
	defer cancel()
	holds, err := s.store.Holds(ctx)
	holdsChanged := false
	if err == nil {
		holdsChanged, err = s.store.HasHoldChanges(ctx)
	}
	lines := s.allLines()
	records := make([]record, len(lines))
	for i := 0; i < len(lines) && err == nil; i++ {
		records[i], err = lines[i].lookUp(ctx)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.unchecked = reason.Unchecked.With(err)
	} else {
		s.holds, s.unchecked = holds, reason.Reason{}
	}
	if holdsChanged {
		s.holdsChanged = true
		s.wakeWriter()
	}
	for i, l := range lines {
		if err == nil {
			l.adopt(records[i])
		}
		l.review()
	}
}

// record is what the database says of a line.
type record struct {
	job      store.Job
	source   store.Source
	standing store.Standing
}

func (l *line) lookUp(ctx context.Context) (r record, err error) {
	s := l.station
	s.mu.Lock()
	newest := l.past.Newest
	s.mu.Unlock()
	if r.job, err = s.store.Job(ctx, l.Name); err != nil {
		return r, err
	}
	if r.source, err = s.store.Source(ctx, l.Name); err != nil {
		return r, err
	}
	if newest != nil && newest.Result != nil && rules.Passed(newest.Result.Verdict) {
		r.standing, err = s.store.Standing(ctx, newest.Result)
	}
	return r, err
}

func (l *line) adopt(r record) {
	was := l.source
	l.source, l.past.Standing = r.source, r.standing
	l.changeOver(r.job)
	if was.Unacknowledged != l.source.Unacknowledged || was.NewestStated.IsZero() != l.source.NewestStated.IsZero() {
		l.statusChanged()
	}
}

// follow notices what other processes write.
func (s *Station) follow(ctx context.Context) {
	var known int64
	var refreshed time.Time
	every(ctx, watchPeriod, func() {
		change, err := s.store.LastChange(ctx)
		if ctx.Err() == nil && (err != nil || change != known || time.Since(refreshed) > refreshPeriod) {
			known, refreshed = change, time.Now()
			s.Refresh(ctx)
		}
	})
}

// watch notices what time changes. It never waits for the database.
func (s *Station) watch(ctx context.Context) {
	every(ctx, watchPeriod, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.watched = time.Now()
		s.reviewCommit()
		for _, l := range s.lines {
			l.review()
		}
	})
}

func every(ctx context.Context, period time.Duration, work func()) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			work()
		}
	}
}
