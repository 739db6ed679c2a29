package station

import (
	"context"
	"errors"
	"slices"
	"time"
)

const (
	// guardPeriod bounds how late an idle station notices that its database is unfit, or fit again.
	guardPeriod = time.Second

	// retrySpan is longer than any instrument waits before it offers a refused reading again.
	retrySpan = 5 * time.Second

	// slowCommit is twice the wait for another program's lock.
	slowCommit = 10 * time.Second
)

// guard is what the writer knows of the database between commits.
type guard struct {
	unfit   error     // while it is set, nothing is committed
	refused time.Time // when a submission last failed to commit
}

var errSlowCommit = errors.New("the database does not answer; check its disk, and whether another program holds it locked")

// inspect starts and ends a fault of the database without waiting for a reading to show it.
func (s *Station) inspect() {
	s.mu.Lock()
	unproved := !s.storeFault.IsZero() && len(s.pending)+len(s.owed) == 0 // waiting events are tried first
	s.writing = time.Now()
	s.mu.Unlock()

	err := s.store.Check(context.Background())
	s.guard.unfit = err
	// On a nearly full disk the small probe can succeed while a reading still fails, so do not probe while one is being retried.
	probe := err == nil && unproved && time.Since(s.guard.refused) > retrySpan
	if probe {
		err = s.store.Probe(context.Background())
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	s.writing = time.Time{}
	if err != nil || probe {
		s.setStoreFault(err)
	}
}

// reviewCommit keeps a commit that hangs from leaving the last pass on show. The caller holds s.mu.
func (s *Station) reviewCommit() {
	if s.storeFault.IsZero() && !s.writing.IsZero() && time.Since(s.writing) > slowCommit {
		s.setStoreFault(errSlowCommit)
	}
}

// Unposted returns the events that wait for the outbox while the database is at fault.
func (s *Station) Unposted() []Event {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.storeFault.IsZero() {
		return nil
	}
	return slices.Clone(s.pending)
}
