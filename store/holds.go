package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"colord/internal/names"
)

// Hold is a decision that material may not go, for as long as it stands.
type Hold struct {
	Disposition
	Batch    string `json:"batch"`
	Standard string `json:"standard"` // of the result that it was recorded on
	// OnlyStandard leaves batches of the same name under other standards free.
	OnlyStandard bool `json:"only_standard,omitempty"`

	results []int64 // its own, and those that replace it
}

// Holds are the holds that stand at one moment. The zero value has none.
type Holds struct {
	byResult map[int64][]*Hold
	byBatch  map[string][]*Hold // by names.BatchKey
}

// OnResult gives the holds that were recorded on a result, or on one that it replaces. The oldest comes first.
func (h Holds) OnResult(id int64) []*Hold { return slices.Clip(h.byResult[id]) }

// OnBatch gives the holds that cover a batch under a standard or, without one, under any. The oldest comes first.
func (h Holds) OnBatch(batch, standard string) (holds []*Hold) {
	if batch == "" || len(h.byBatch) == 0 {
		return nil
	}
	for _, hold := range h.byBatch[names.BatchKey(batch)] {
		if !hold.OnlyStandard || standard == "" || standard == hold.Standard {
			holds = append(holds, hold)
		}
	}
	return holds
}

// Over gives the newest hold that covers a result, or nil. The view v_held says the same in SQL.
func (h Holds) Over(r *Result) *Hold {
	return NewestHold(append(h.OnResult(r.ID), h.OnBatch(r.Batch, r.Standard)...))
}

// NewestHold is nil for no holds.
func NewestHold(holds []*Hold) *Hold {
	if len(holds) == 0 {
		return nil
	}
	return slices.MaxFunc(holds, func(a, b *Hold) int { return cmp.Compare(a.ID, b.ID) })
}

// scanHold reads a hold's columns, and one more into last.
func scanHold(row scanner, last sql.Scanner) (*Hold, error) {
	h := &Hold{Disposition: Disposition{Decision: Held}}
	err := row.Scan(&h.ID, &h.ResultID, &h.Batch, orZero(&h.Standard), &h.OnlyStandard, fromTime(&h.Time), &h.Who, &h.Why, last)
	return h, err
}

func findHolds(ctx context.Context, q querier) (Holds, error) {
	all, err := collect(ctx, q, func(row scanner) (*Hold, error) {
		var results []int64
		hold, err := scanHold(row, fromJSON(&results))
		hold.results = results
		return hold, err
	}, `SELECT id, result_id, batch, standard, only_standard, time, who, why,
		(WITH RECURSIVE chain (id) AS (SELECT h.result_id UNION SELECT n.id FROM chain JOIN results n ON n.supersedes = chain.id)
		 SELECT json_group_array(id) FROM chain) FROM v_holds h ORDER BY id`)
	holds := Holds{map[int64][]*Hold{}, map[string][]*Hold{}}
	for _, hold := range all {
		for _, id := range hold.results {
			holds.byResult[id] = append(holds.byResult[id], hold)
		}
		if hold.Batch != "" {
			key := names.BatchKey(hold.Batch)
			holds.byBatch[key] = append(holds.byBatch[key], hold)
		}
	}
	return holds, err
}

// knownHolds spares the readers a pass over all decisions.
type knownHolds struct {
	Holds
	change int64 // the LastChange when they were read
}

// Holds returns the holds that stand.
func (s *Store) Holds(ctx context.Context) (Holds, error) {
	change, err := s.LastChange(ctx)
	if err != nil {
		return Holds{}, err
	}
	if known := s.holds.Load(); known != nil && known.change == change {
		return known.Holds, nil
	}
	holds, err := findHolds(ctx, s.read)
	if err == nil {
		s.holds.Store(&knownHolds{holds, change})
	}
	return holds, err
}

// Holds is Store.Holds within a transaction.
func (tx *Tx) Holds() (Holds, error) {
	m, err := tx.recall()
	if err != nil {
		return Holds{}, err
	}
	if m.holds == nil {
		holds, err := findHolds(context.Background(), tx.tx)
		if err != nil {
			return holds, err
		}
		m.holds = &holds
	}
	return *m.holds, nil
}

// HoldChange is a hold that was made or, with LiftedBy, lifted.
type HoldChange struct {
	Hold       *Hold
	Instrument string // of its result
	LiftedBy   *Disposition
}

// HasHoldChanges reports whether TakeHoldChanges has decisions to look at.
func (s *Store) HasHoldChanges(ctx context.Context) (has bool, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM dispositions WHERE id > (SELECT disposition FROM decision_cursor))`).Scan(&has)
	return has, explain(err)
}

// TakeHoldChanges returns, once, what any process has held or lifted.
func (tx *Tx) TakeHoldChanges() (changes []HoldChange, err error) {
	m, err := tx.recall()
	if err != nil || m.holdChangesTaken {
		return nil, err
	}
	ctx := context.Background()
	decisions, err := collect(ctx, tx.tx, scanDisposition, selectDisposition+`id > (SELECT disposition FROM decision_cursor) ORDER BY id`)
	m.holdChangesTaken = true
	if err != nil || len(decisions) == 0 {
		return nil, err
	}
	for _, d := range decisions {
		found, err := collect(ctx, tx.tx, func(row scanner) (c HoldChange, err error) {
			if d.Decision != Held {
				c.LiftedBy = &d
			}
			c.Hold, err = scanHold(row, orZero(&c.Instrument))
			return c, err
		}, `SELECT p.id, p.result_id, p.batch, r.standard, p.standard IS NOT NULL, p.time, p.who, p.why, r.instrument
			FROM dispositions p LEFT JOIN results r ON r.id = p.result_id WHERE p.decision = 'held'
			AND p.id IN (SELECT ?1 UNION SELECT l.value FROM dispositions q, json_each(q.lifts) l WHERE q.id = ?1) ORDER BY p.id`, d.ID)
		if err != nil {
			return nil, err
		}
		changes = append(changes, found...)
	}
	_, err = tx.exec(`UPDATE decision_cursor SET disposition = ?`, decisions[len(decisions)-1].ID)
	return changes, err
}
