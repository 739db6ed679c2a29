package app

import (
	"context"
	"fmt"
	"slices"

	"colord/pipeline"
	"colord/store"
)

// MaxAttempts is the most results that a Batch holds.
const MaxAttempts = 10_000

// Batch is a batch's way through its tint corrections.
type Batch struct {
	Name         string              `json:"batch"`
	Attempts     []Attempt           `json:"attempts"`     // in the order in which they were measured
	More         bool                `json:"more"`         // there are older ones
	Dispositions []store.Disposition `json:"dispositions"` // oldest first; the last stands for the batch
}

// Attempt is one of a batch's results.
type Attempt struct {
	Number int `json:"attempt"` // from 1
	store.Result
	// Move is ΔL*, Δa* and Δb* from the last judged attempt at the same standard, if there is one.
	Move *[3]pipeline.Number `json:"move"`
}

// BatchOf gathers a batch's results. One that was judged again is given by its new result, in its old place.
func BatchOf(ctx context.Context, db *store.Store, name string) (Batch, error) {
	b := Batch{Name: name, Dispositions: []store.Disposition{}}
	if name == "" {
		return b, fmt.Errorf("%w batch: its name is empty", store.ErrInvalid)
	}
	results, err := db.LastResults(ctx, store.Filter{Batch: name, Current: true}, MaxAttempts+1)
	if err != nil {
		return b, err
	}
	if len(results) == 0 {
		return b, fmt.Errorf("batch %q: %w; 'colord results' shows the batches that were measured", name, store.ErrNotFound)
	}
	if b.More = len(results) > MaxAttempts; b.More {
		results = results[1:]
	}
	sortAsMeasured(results)
	before := map[string]*store.Result{}
	for i := range results {
		r, attempt := &results[i], Attempt{Number: i + 1, Result: results[i]}
		if r.Verdict != pipeline.NotJudged {
			attempt.Move, before[r.Standard] = move(before[r.Standard], r), r
		}
		b.Attempts = append(b.Attempts, attempt)
	}
	decisions, err := db.BatchDispositions(ctx, name)
	b.Dispositions = append(b.Dispositions, decisions...)
	return b, err
}

// sortAsMeasured goes by the readings' ids, which a jump of the clock cannot disorder.
func sortAsMeasured(results []store.Result) {
	last := func(r *store.Result) int64 {
		if len(r.Readings) > 0 {
			return slices.Max(r.Readings)
		}
		return r.ReadingID
	}
	slices.SortStableFunc(results, func(a, b store.Result) int { return int(last(&a) - last(&b)) })
}

// move goes by the samples' own colours, so a new version of the standard does not show as one.
func move(from, to *store.Result) *[3]pipeline.Number {
	if from == nil || from.Illuminant != to.Illuminant || from.Observer != to.Observer {
		return nil
	}
	return &[3]pipeline.Number{to.Lab[0] - from.Lab[0], to.Lab[1] - from.Lab[1], to.Lab[2] - from.Lab[2]}
}

// Last is the attempt that a decision on the whole batch is recorded on.
func (b *Batch) Last() *Attempt { return &b.Attempts[len(b.Attempts)-1] }
