package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"colord/internal/reason"
	"colord/internal/rules"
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
	Dispositions []store.Disposition `json:"dispositions"` // oldest first
	Verdict      pipeline.Verdict    `json:"verdict"`      // the worst of the last attempts at each standard
	Holds        []*store.Hold       `json:"holds"`        // that stand, oldest first

	Finals []store.Result `json:"-"` // the last attempt at each standard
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
	b := Batch{Name: name, Dispositions: []store.Disposition{}, Holds: []*store.Hold{}}
	if name == "" {
		return b, fmt.Errorf("%w batch: its name is empty", store.ErrInvalid)
	}
	results, err := db.Attempts(ctx, name, MaxAttempts+1)
	if err != nil {
		return b, err
	}
	if len(results) == 0 {
		return b, reason.NoBatch.With(name)
	}
	b.More = len(results) > MaxAttempts
	if b.More {
		results = results[1:]
	}
	before := map[string]*store.Result{}
	for i := range results {
		r, attempt := &results[i], Attempt{Number: i + 1, Result: results[i]}
		if r.Verdict != pipeline.NotJudged {
			attempt.Move, before[r.Standard] = move(before[r.Standard], r), r
		}
		b.Attempts = append(b.Attempts, attempt)
	}
	last, err := db.LastAttempts(ctx, name)
	if err != nil || len(last) == 0 {
		return b, cmp.Or(err, error(reason.NoBatch.With(name)))
	}
	b.Finals = rules.Finals(last, "")
	b.Verdict = rules.Worst(b.Finals).Verdict
	holds, err := db.Holds(ctx)
	if err != nil {
		return b, err
	}
	b.Holds = append(b.Holds, rules.BatchHolds(holds, name, "", last)...)
	decisions, err := db.BatchDispositions(ctx, name)
	b.Dispositions = WithHolds(append(b.Dispositions, decisions...), b.Holds)
	return b, err
}

// move goes by the samples' own colours, so a new version of the standard does not show as one.
func move(from, to *store.Result) *[3]pipeline.Number {
	if from == nil || from.Illuminant != to.Illuminant || from.Observer != to.Observer {
		return nil
	}
	return &[3]pipeline.Number{to.Lab[0] - from.Lab[0], to.Lab[1] - from.Lab[1], to.Lab[2] - from.Lab[2]}
}

// Last is the newest attempt.
func (b *Batch) Last() *Attempt { return &b.Attempts[len(b.Attempts)-1] }

// Deciding is the attempt whose verdict is the batch's.
func (b *Batch) Deciding() *Attempt {
	worst := rules.Worst(b.Finals)
	if at := slices.IndexFunc(b.Attempts, func(a Attempt) bool { return a.ID == worst.ID }); at >= 0 {
		return &b.Attempts[at]
	}
	return &Attempt{Result: *worst} // one of the older ones
}

// WithHolds adds to a list of decisions the holds that were made elsewhere.
func WithHolds(decisions []store.Disposition, holds []*store.Hold) []store.Disposition {
	for _, hold := range holds {
		decisions = append(slices.Clip(decisions), hold.Disposition)
	}
	slices.SortFunc(decisions, func(a, b store.Disposition) int { return cmp.Compare(a.ID, b.ID) })
	return slices.CompactFunc(decisions, func(a, b store.Disposition) bool { return a.ID == b.ID })
}

// Standing gives the decision that counts: the newest hold that stands, else the last of the list, else nil.
func Standing(decisions []store.Disposition, holds []*store.Hold) *store.Disposition {
	if hold := store.NewestHold(holds); hold != nil {
		return &hold.Disposition
	}
	// A hold that no longer stands was lifted by a decision on another result.
	if n := len(decisions); n > 0 && decisions[n-1].Decision != store.Held {
		return &decisions[n-1]
	}
	return nil
}

// StandingOn gives the decision that counts for one result.
func StandingOn(r *store.Result) *store.Disposition {
	if r.Hold != nil {
		return &r.Hold.Disposition
	}
	if d := r.Disposition; d != nil && d.Decision != store.Held {
		return d
	}
	return nil
}
