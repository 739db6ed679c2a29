package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/station"
	"colord/pipeline"
	"colord/store"
)

// Assignment is a standard and a batch for a result that is judged again. What is empty stays as it was.
type Assignment struct {
	Standard, Batch string
	// ByOperator refuses what needs an admin.
	ByOperator bool
}

// Assign judges a result's readings again, against a standard's present version, and adds the
// outcome as a new result. That is not shown on the line, but a pass on show ends.
func (a App) Assign(ctx context.Context, resultID int64, to Assignment, by store.Author) (store.Result, error) {
	return write(ctx, a, func(tx *store.Tx) (store.Result, error) { return assign(tx, resultID, to, by) })
}

// AssignAll is Assign for each result, or for none.
func (a App) AssignAll(ctx context.Context, resultIDs []int64, to Assignment, by store.Author) error {
	_, err := write(ctx, a, func(tx *store.Tx) (last store.Result, err error) {
		for i := 0; i < len(resultIDs) && err == nil; i++ {
			last, err = assign(tx, resultIDs[i], to, by)
		}
		return last, err
	})
	return err
}

func assign(tx *store.Tx, resultID int64, to Assignment, by store.Author) (result store.Result, err error) {
	old, sample, err := currentSample(tx, resultID)
	if err != nil {
		return result, err
	}
	standard, err := tx.StandardName(cmp.Or(strings.TrimSpace(to.Standard), old.Standard))
	if err != nil {
		return result, err
	}
	holds, err := tx.Holds()
	if err != nil {
		return result, err
	}
	if result, err = supersede(tx, &old, sample, standard, cmp.Or(names.Clean(to.Batch), old.Batch), by); err == nil && to.ByOperator {
		err = rules.CheckAssignment(&old, &result, holds)
	}
	return result, err
}

// WaiveTile judges a result's readings although the tile check held them back, as a new result that says so.
func (a App) WaiveTile(ctx context.Context, resultID int64, by store.Author) (store.Result, error) {
	return write(ctx, a, func(tx *store.Tx) (result store.Result, err error) {
		old, sample, err := currentSample(tx, resultID)
		if err != nil {
			return result, err
		}
		if sample.Waiver, err = rules.Waiver(tx, sample, by); err != nil {
			return result, fmt.Errorf("result %d: %w", old.ID, err)
		}
		if result, err = supersede(tx, &old, sample, old.Standard, old.Batch, by); err != nil {
			return result, err
		}
		if result.Verdict == pipeline.NotJudged {
			return result, reason.WaiverUseless.With(old.ID, result.Reason)
		}
		return result, tx.Audit("waiver", by, fmt.Sprintf("the tile check of %q waived for result %d, which is now result %d", old.Instrument, old.ID, result.ID))
	})
}

func supersede(tx *store.Tx, old *store.Result, sample store.Sample, standard, batch string, by store.Author) (result store.Result, err error) {
	if standard == "" {
		return result, reason.NeedsStandard.With(old.ID)
	}
	if _, err := tx.StandardInUse(standard); err != nil {
		return result, err
	}
	if result, err = new(station.Judges).Judge(tx, sample, len(old.Readings) > 0, standard, batch); err != nil {
		return result, err
	}
	result.Supersedes, result.Who, result.Why = old.ID, by.Who, by.Why
	result.TileCheck = old.TileCheck && standard == old.Standard
	return added(tx, result)
}

// added stores a result, and gives it back with the hold that covers it.
func added(tx *store.Tx, r store.Result) (store.Result, error) {
	if err := tx.AddResult(&r); err != nil {
		return r, err
	}
	holds, err := tx.Holds()
	r.Hold = holds.Over(&r)
	return r, err
}

func currentSample(tx *store.Tx, resultID int64) (store.Result, store.Sample, error) {
	r, err := tx.Result(resultID)
	if err == nil && r.SupersededBy != 0 {
		err = reason.AlreadyJudgedAgain.With(r.ID, r.SupersededBy)
	}
	if err != nil {
		return r, store.Sample{}, err
	}
	sample, err := tx.Sample(&r)
	return r, sample, err
}

const maxAveraged = 1000

// Average judges the readings behind several results as one sample, and adds the
// outcome as a new result. The results stay as they are, and so does the line's state.
func (a App) Average(ctx context.Context, resultIDs []int64, by store.Author) (store.Result, error) {
	return write(ctx, a, func(tx *store.Tx) (result store.Result, err error) {
		first, readings, err := readingsBehind(tx, resultIDs)
		if err != nil {
			return result, err
		}
		if _, err := tx.StandardInUse(first.Standard); err != nil {
			return result, err
		}
		if result, err = new(station.Judges).Judge(tx, store.Sample{Readings: readings}, true, first.Standard, first.Batch); err != nil {
			return result, err
		}
		result.Who, result.Why = cmp.Or(by.Who, "colord"), by.Why
		return added(tx, result)
	})
}

// readingsBehind gives each reading once, oldest first, if the results can be of one sample.
func readingsBehind(tx *store.Tx, resultIDs []int64) (first store.Result, readings []store.Reading, err error) {
	holds, err := tx.Holds()
	if err != nil {
		return first, nil, err
	}
	for i, id := range resultIDs {
		r, sample, err := currentSample(tx, id)
		if i == 0 {
			first = r
		}
		readings = append(readings, sample.Readings...)
		switch {
		case err != nil:
			return first, nil, err
		case r.Standard == "" || r.TileCheck:
			return first, nil, reason.NeedsStandard.With(id)
		case r.Instrument != first.Instrument || r.Standard != first.Standard || names.BatchKey(r.Batch) != names.BatchKey(first.Batch):
			return first, nil, reason.NotOneSample.With(first.ID, id)
		case holds.Over(&r) != nil && len(holds.OnBatch(r.Batch, r.Standard)) == 0:
			return first, nil, reason.HeldAlone.With(id)
		case len(readings) > maxAveraged:
			return first, nil, reason.AverageSize.With(maxAveraged)
		}
	}
	slices.SortFunc(readings, func(a, b store.Reading) int { return cmp.Compare(a.ID, b.ID) })
	if readings = slices.CompactFunc(readings, func(a, b store.Reading) bool { return a.ID == b.ID }); len(readings) < 2 {
		return first, nil, reason.AverageSize.With(maxAveraged)
	}
	return first, readings, nil
}
