package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"colord/internal/names"
)

// NewestBatches names the last n batches among the results that f chooses, newest first.
// next is the BeforeID from which older ones follow, or 0.
func (s *Store) NewestBatches(ctx context.Context, f Filter, n int) (batches []string, next int64, err error) {
	const step, mostLookedAt = 1000, 20_000
	seen := map[string]bool{}
	for range mostLookedAt / step {
		ids, args := f.ids("DESC")
		rows, err := collect(ctx, s.read, func(row scanner) (r Result, err error) {
			err = row.Scan(&r.ID, &r.Batch)
			return r, err
		}, `SELECT max(id), batch FROM results WHERE id IN (`+ids+` LIMIT +?) GROUP BY batch
			UNION ALL SELECT coalesce((SELECT min(id) FROM (`+ids+` LIMIT +?) HAVING count(*) = ?), 0), '' ORDER BY 1 DESC`,
			slices.Concat(args, []any{step}, args, []any{step, step})...)
		if err != nil {
			return nil, 0, err
		}
		for _, r := range rows {
			if key := names.BatchKey(r.Batch); r.Batch != "" && !seen[key] {
				if len(batches) == n {
					return batches, r.ID + 1, nil
				}
				batches, seen[key] = append(batches, r.Batch), true
			}
		}
		if f.BeforeID = rows[len(rows)-1].ID; f.BeforeID == 0 {
			break
		}
	}
	return batches, f.BeforeID, nil
}

// All gives every hold that stands, oldest first.
func (h Holds) All() (all []*Hold) {
	for _, holds := range h.byResult {
		all = append(all, holds...)
	}
	slices.SortFunc(all, func(a, b *Hold) int { return cmp.Compare(a.ID, b.ID) })
	return slices.Compact(all)
}

// Yield is how one standard's batches went. A correction is a fail that another attempt followed.
type Yield struct {
	Standard       string `json:"standard"`
	Batches        int    `json:"batches"`
	RightFirstTime int    `json:"right_first_time"` // whose first attempt did not fail
	Corrections    int    `json:"corrections"`
	StillFailing   int    `json:"still_failing"`
}

// Yields sums up, by standard, the batches whose first judged attempt is among the results that f chooses.
func (s *Store) Yields(ctx context.Context, f Filter) ([]Yield, error) {
	ids, args := f.ids("ASC")
	return collect(ctx, s.read, func(row scanner) (y Yield, err error) {
		err = row.Scan(&y.Standard, &y.Batches, &y.RightFirstTime, &y.Corrections, &y.StillFailing)
		return y, err
	}, `WITH chosen (id) AS MATERIALIZED (`+ids+`),
		tried AS (SELECT r.id, r.standard, r.verdict = 'fail' AS failed, row_number() OVER way AS place,
				sum(r.verdict = 'fail') OVER whole AS fails, last_value(r.verdict = 'fail') OVER whole AS failing
			FROM batch_keys k CROSS JOIN results r ON r.batch = k.batch CROSS JOIN readings d ON d.id = r.reading_id
			WHERE k.key IN (SELECT b.key FROM chosen CROSS JOIN results c USING (id) CROSS JOIN batch_keys b ON b.batch = c.batch)
				AND +r.verdict != 'not-judged' AND r.tile_check IS NULL AND NOT EXISTS (SELECT 1 FROM results WHERE supersedes = r.id)
			WINDOW way AS (PARTITION BY k.key, r.standard ORDER BY `+fmt.Sprintf(attemptOrder, "ASC")+`),
				whole AS (way ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
		SELECT standard, count(*), sum(NOT failed), sum(fails - failing), sum(failing) FROM tried
		WHERE place = 1 AND id IN chosen GROUP BY standard ORDER BY 4 DESC, 1`, args...)
}
