package alert

import (
	"cmp"
	"context"
	"time"

	"github.com/cenkalti/backoff/v5"

	"colord/internal/reason"
	"colord/store"
)

// part is a side of a receiver that can fail by itself.
type part int

const (
	sending part = iota
	showing
)

func newBackOff(longest time.Duration) *backoff.ExponentialBackOff {
	return &backoff.ExponentialBackOff{InitialInterval: 250 * time.Millisecond, RandomizationFactor: 0.2, Multiplier: 2, MaxInterval: longest}
}

// report logs once when a receiver begins to fail and once when it works again.
func (r *route) report(ctx context.Context, p part, err error) {
	if ctx.Err() != nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	was := cmp.Or(r.faults[:]...)
	if err == nil {
		r.faults[p] = ""
	} else {
		r.faults[p] = err.Error()
	}
	fault := cmp.Or(r.faults[:]...)
	if fault != was {
		r.showFault(fault)
	}
	switch {
	case was == "" && fault != "":
		r.log.Warn("an alert receiver fails, and will be tried until it works", "error", fault)
	case was != "" && fault == "":
		r.log.Info("an alert receiver works again")
	}
	// If the database fails too, that is the station's to show, and the next report tries again.
	if fault != r.stored && r.db.Write(ctx, func(tx *store.Tx) error { return tx.SetReceiverError(r.Name, fault) }) == nil {
		r.stored = fault
	}
}

func (r *route) showFault(fault string) {
	var why reason.Reason
	if fault != "" {
		why = reason.ReceiverFails.With(r.Name, fault)
	}
	r.station.Report("receiver "+r.Name, why)
}
