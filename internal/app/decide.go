package app

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

// Decision is a person's release, hold or concession.
type Decision struct {
	Kind store.Decision
	By   store.Author
	// Seen is what the page showed on which it was made. Commands and programs have none.
	Seen *Seen
}

// Seen is what a person had in front of them.
type Seen struct {
	Holds       []int64
	LastAttempt int64 // of a batch
}

// Outcome is a decision that was recorded.
type Outcome struct {
	store.Ruling
	// Hold covers the material even so, after a release or a concession.
	Hold *store.Hold `json:"hold,omitempty"`
}

// Decide records a decision on each result, or on none. It lifts only the holds that were put on those results.
func (a App) Decide(ctx context.Context, d Decision, resultIDs ...int64) ([]Outcome, error) {
	return write(ctx, a, func(tx *store.Tx) (made []Outcome, err error) {
		for _, id := range resultIDs {
			r, err := tx.Result(id)
			if err != nil {
				return nil, err
			}
			holds, err := tx.Holds()
			if err = cmp.Or(err, d.checkSeen(rules.HoldsOver(holds, &r))); err != nil {
				return nil, err
			}
			outcome, err := a.record(tx, d, &r, holds.OnResult(id))
			if err != nil {
				return nil, err
			}
			made = append(made, outcome)
		}
		return made, nil
	})
}

// DecideBatch records a decision on a batch, or on its part under one standard, and lifts all the holds there.
// The last outcome lists them.
func (a App) DecideBatch(ctx context.Context, d Decision, batch, standard string) ([]Outcome, error) {
	return write(ctx, a, func(tx *store.Tx) (made []Outcome, err error) {
		finals, lifts, err := a.scope(tx, d, batch, standard)
		if err != nil {
			return nil, err
		}
		subjects := rules.Subjects(d.Kind, finals)
		for i := range subjects {
			var lifted []*store.Hold
			if i == len(subjects)-1 {
				lifted = lifts
			}
			outcome, err := a.record(tx, d, &subjects[i], lifted)
			if err != nil {
				return nil, err
			}
			made = append(made, outcome)
		}
		return made, nil
	})
}

// scope finds the attempts that a decision on a batch is about, and the holds that it would lift.
func (a App) scope(tx *store.Tx, d Decision, batch, standard string) (finals []store.Result, lifts []*store.Hold, err error) {
	last, err := tx.LastAttempts(batch)
	if err != nil || len(last) == 0 || batch == "" {
		return nil, nil, cmp.Or(err, error(reason.NoBatch.With(batch)))
	}
	if standard, err = tx.StandardName(standard); err != nil {
		return nil, nil, err
	}
	holds, err := tx.Holds()
	if err != nil {
		return nil, nil, err
	}
	lifts = rules.BatchHolds(holds, batch, "", last)
	if d.Seen != nil && d.Kind != store.Held && d.Seen.LastAttempt != last[len(last)-1].ID {
		return nil, nil, reason.NewerAttempt.With()
	}
	if err := d.checkSeen(lifts); err != nil {
		return nil, nil, err
	}
	under := rules.HeldUnder(lifts)
	switch lifting := d.Kind != store.Held; {
	case standard != "":
		lifts = slices.DeleteFunc(lifts, func(h *store.Hold) bool { return h.Standard != "" && h.Standard != standard })
	case lifting && len(under) > 1:
		return nil, nil, reason.SeveralStandards.With(batch, strings.Join(under, " and "))
	case lifting && len(under) == 1 && a.BatchesPerStandard:
		standard = under[0]
	case a.BatchesPerStandard:
		standard = last[len(last)-1].Standard
	}
	finals = rules.Finals(last, standard)
	if len(finals) == 0 && len(lifts) > 0 && d.Kind != store.Held {
		finals = rules.Finals(last, "") // the result that was held has since been given another standard
	}
	if len(finals) == 0 {
		return nil, nil, reason.NoAttempt.With(batch, standard)
	}
	return finals, lifts, nil
}

// checkSeen keeps a page that was loaded before a hold from letting the material go.
func (d Decision) checkSeen(holds []*store.Hold) error {
	for _, hold := range holds {
		if d.Seen != nil && d.Kind != store.Held && !slices.Contains(d.Seen.Holds, hold.ID) {
			return reason.HoldNotShown.With(hold.Who, hold.Why)
		}
	}
	return nil
}

func (a App) record(tx *store.Tx, d Decision, r *store.Result, lifts []*store.Hold) (o Outcome, err error) {
	o.Ruling, err = tx.AddRuling(store.Ruling{
		Disposition: store.Disposition{ResultID: r.ID, Decision: d.Kind, Author: d.By}, Lifts: lifts, OnlyStandard: a.BatchesPerStandard,
	})
	if err != nil || d.Kind == store.Held {
		return o, err
	}
	holds, err := tx.Holds()
	o.Hold = holds.Over(r)
	return o, err
}
