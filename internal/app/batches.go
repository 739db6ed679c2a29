package app

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

// Stage is how far a batch has come.
type Stage string

// The stages.
const (
	OnHold   Stage = "on hold"
	InWork   Stage = "in work"
	Awaiting Stage = "awaiting release"
	Released Stage = "released"
)

// Progress is a batch in a list.
type Progress struct {
	Name     string
	Stage    Stage
	Final    store.Result       // whose verdict is the batch's
	Decision *store.Disposition // that has put it on hold, or let it go
	Attempts int
}

// ProgressOf looks at a batch's last attempts alone, so it stays quick however many there were.
func ProgressOf(ctx context.Context, db *store.Store, name string) (Progress, error) {
	last, err := db.LastAttempts(ctx, name)
	if err != nil || len(last) == 0 {
		return Progress{}, cmp.Or(err, error(reason.NoBatch.With(name)))
	}
	holds, err := db.Holds(ctx)
	if err != nil {
		return Progress{}, err
	}
	decisions, err := db.BatchDispositions(ctx, name)
	if err != nil {
		return Progress{}, err
	}
	finals := rules.Finals(last, "")
	p := Progress{Name: name, Stage: Awaiting, Final: *rules.Worst(finals), Decision: rules.Release(finals, decisions)}
	switch hold := store.NewestHold(rules.BatchHolds(holds, name, "", last)); {
	case hold != nil:
		p.Stage, p.Decision = OnHold, &hold.Disposition
	case p.Decision != nil:
		p.Stage = Released
	case slices.ContainsFunc(finals, rules.Open):
		p.Stage = InWork
	}
	attempts, err := db.JudgedAttempts(ctx, name, p.Final.Standard)
	p.Attempts = len(attempts)
	return p, err
}

// Batches gives the newest n batches that f chooses, and all that are on hold, however old. next continues the list.
func Batches(ctx context.Context, db *store.Store, f store.Filter, n int) (all []Progress, next int64, err error) {
	listed, next, err := db.NewestBatches(ctx, f, n)
	if err != nil {
		return nil, 0, err
	}
	holds, err := db.Holds(ctx)
	if err != nil {
		return nil, 0, err
	}
	if f.Batch == "" && f.BeforeID == 0 {
		for _, hold := range holds.All() {
			listed = append(listed, hold.Batch)
		}
	}
	seen := map[string]bool{"": true}
	for _, name := range listed {
		if seen[names.BatchKey(name)] {
			continue
		}
		seen[names.BatchKey(name)] = true
		switch p, err := ProgressOf(ctx, db, name); {
		case errors.Is(err, store.ErrNotFound): // all its results have been given other batches
		case err != nil:
			return nil, 0, err
		default:
			all = append(all, p)
		}
	}
	return all, next, nil
}
