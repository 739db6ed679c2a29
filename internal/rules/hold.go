package rules

import (
	"context"
	"slices"

	"colord/store"
)

// HoldOn gives the hold that a result's material is under, or nil. It may have been put on
// the result, on its batch, or on a result that it replaces: judging again lifts no hold.
func HoldOn(ctx context.Context, db *store.Store, resultID int64) (*store.Disposition, error) {
	r, err := db.Result(ctx, resultID)
	if err != nil {
		return nil, err
	}
	ofBatch, err := latestOfBatch(ctx, db, r.Batch)
	if err != nil || isHold(ofBatch) {
		return ofBatch, err
	}
	for r.Disposition == nil && r.Supersedes != 0 {
		if r, err = db.Result(ctx, r.Supersedes); err != nil {
			return nil, err
		}
	}
	// A result that was replaced can no longer be released itself, so a later decision on the batch does that.
	if d := r.Disposition; isHold(d) && (r.ID == resultID || ofBatch == nil || ofBatch.ID < d.ID) {
		return d, nil
	}
	return nil, nil
}

// HoldOnBatch gives a batch's latest decision if that is a hold, else nil.
func HoldOnBatch(ctx context.Context, db *store.Store, batch string) (*store.Disposition, error) {
	all, err := db.BatchDispositions(ctx, batch)
	return StandingHold(all), err
}

// StandingHold gives the last of a list of decisions if that is a hold, else nil.
func StandingHold(decisions []store.Disposition) *store.Disposition {
	if n := len(decisions); n > 0 && isHold(&decisions[n-1]) {
		return &decisions[n-1]
	}
	return nil
}

// WithHold ends a list of decisions with a hold that was made elsewhere, unless that is nil or not the latest.
func WithHold(decisions []store.Disposition, hold *store.Disposition) []store.Disposition {
	if n := len(decisions); hold == nil || n > 0 && decisions[n-1].ID >= hold.ID {
		return decisions
	}
	return append(slices.Clip(decisions), *hold)
}

func isHold(d *store.Disposition) bool { return d != nil && d.Decision == store.Held }

func latestOfBatch(ctx context.Context, db *store.Store, batch string) (*store.Disposition, error) {
	all, err := db.BatchDispositions(ctx, batch)
	if err != nil || len(all) == 0 {
		return nil, err
	}
	return &all[len(all)-1], nil
}
