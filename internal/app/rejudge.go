package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"colord/internal/rules"
	"colord/internal/station"
	"colord/pipeline"
	"colord/store"
)

// Assign judges a result's readings again, against a standard's present version,
// and adds the outcome as a new result. An empty standard or batch stays as it
// was. The new result is not shown on the line, but a pass on show ends.
func Assign(ctx context.Context, db *store.Store, resultID int64, standard, batch string, by store.Author) (result store.Result, err error) {
	err = db.Write(ctx, func(tx *store.Tx) error {
		old, sample, err := currentSample(tx, resultID)
		if err == nil {
			result, err = supersede(tx, &old, sample, cmp.Or(standard, old.Standard), cmp.Or(batch, old.Batch), by)
		}
		return err
	})
	return result, err
}

// WaiveTile judges a result's readings although the tile check held them back, as a new result that says so.
func WaiveTile(ctx context.Context, db *store.Store, resultID int64, by store.Author) (result store.Result, err error) {
	err = db.Write(ctx, func(tx *store.Tx) error {
		old, sample, err := currentSample(tx, resultID)
		if err != nil {
			return err
		}
		if sample.Waiver, err = rules.Waiver(tx, sample, by); err != nil {
			return fmt.Errorf("result %d: %w", old.ID, err)
		}
		if result, err = supersede(tx, &old, sample, old.Standard, old.Batch, by); err != nil {
			return err
		}
		if result.Verdict == pipeline.NotJudged {
			return fmt.Errorf("%w request: a waiver would leave result %d not judged: %s", store.ErrInvalid, old.ID, result.Reason)
		}
		return tx.Audit("waiver", by, fmt.Sprintf("the tile check of %q waived for result %d, which is now result %d", old.Instrument, old.ID, result.ID))
	})
	return result, err
}

func supersede(tx *store.Tx, old *store.Result, sample store.Sample, standard, batch string, by store.Author) (result store.Result, err error) {
	if standard == "" {
		return result, fmt.Errorf("%w request: result %d has no standard; assign it to one", store.ErrInvalid, old.ID)
	}
	if _, err := tx.StandardInUse(standard); err != nil {
		return result, err
	}
	if result, err = new(station.Judges).Judge(tx, sample, len(old.Readings) > 0, standard, batch); err != nil {
		return result, err
	}
	result.Supersedes, result.Who, result.Why = old.ID, by.Who, by.Why
	result.TileCheck = old.TileCheck && standard == old.Standard
	err = tx.AddResult(&result)
	return result, err
}

func currentSample(tx *store.Tx, resultID int64) (store.Result, store.Sample, error) {
	r, err := tx.Result(resultID)
	if err == nil && r.SupersededBy != 0 {
		err = fmt.Errorf("%w request: result %d was already judged again; use result %d", store.ErrInvalid, r.ID, r.SupersededBy)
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
func Average(ctx context.Context, db *store.Store, resultIDs []int64, by store.Author) (result store.Result, err error) {
	err = db.Write(ctx, func(tx *store.Tx) error {
		first, readings, err := readingsBehind(tx, resultIDs)
		if err != nil {
			return err
		}
		if _, err := tx.StandardInUse(first.Standard); err != nil {
			return err
		}
		if result, err = new(station.Judges).Judge(tx, store.Sample{Readings: readings}, true, first.Standard, first.Batch); err != nil {
			return err
		}
		result.Who, result.Why = cmp.Or(by.Who, "colord"), by.Why
		return tx.AddResult(&result)
	})
	return result, err
}

// readingsBehind gives each reading once, oldest first, if the results can be of one sample.
func readingsBehind(tx *store.Tx, resultIDs []int64) (first store.Result, readings []store.Reading, err error) {
	for i, id := range resultIDs {
		r, sample, err := currentSample(tx, id)
		if i == 0 {
			first = r
		}
		switch readings = append(readings, sample.Readings...); {
		case err != nil:
			return first, nil, err
		case r.Standard == "" || r.TileCheck:
			return first, nil, fmt.Errorf("%w request: result %d is not of a product's standard; assign it to one first", store.ErrInvalid, id)
		case r.Instrument != first.Instrument || r.Standard != first.Standard || r.Batch != first.Batch:
			return first, nil, fmt.Errorf("%w request: results %d and %d differ in instrument, standard or batch, so they are not one sample", store.ErrInvalid, first.ID, id)
		case len(readings) > maxAveraged:
			return first, nil, fmt.Errorf("%w request: an average takes at most %d readings", store.ErrInvalid, maxAveraged)
		}
	}
	slices.SortFunc(readings, func(a, b store.Reading) int { return cmp.Compare(a.ID, b.ID) })
	if readings = slices.CompactFunc(readings, func(a, b store.Reading) bool { return a.ID == b.ID }); len(readings) < 2 {
		return first, nil, fmt.Errorf("%w request: an average needs two or more different readings", store.ErrInvalid)
	}
	return first, readings, nil
}
