package app

import (
	"context"
	"errors"
	"fmt"

	"colord/pipeline"
	"colord/store"
)

// Put stores a standard's next version, or its first. change starts from the
// latest version, so that a new spectrum does not silently lose its tolerance.
func Put(tx *store.Tx, name string, by store.Author, change func(*store.Standard) error) (store.Standard, error) {
	s, err := tx.Standard(name)
	if errors.Is(err, store.ErrNotFound) {
		s, err = store.Standard{Standard: pipeline.Standard{Name: name, Tolerance: pipeline.DefaultTolerance()}}, nil
	}
	if err != nil {
		return s, err
	}
	if s.Retired {
		s.Number = 0 // another may have it by now
	}
	if err := change(&s); err != nil {
		return s, err
	}
	return tx.AddStandard(s, by)
}

// Edit is Put for a standard that must be in use.
func Edit(tx *store.Tx, name string, by store.Author, change func(*store.Standard) error) (store.Standard, error) {
	if _, err := tx.StandardInUse(name); err != nil {
		return store.Standard{}, err
	}
	return Put(tx, name, by, change)
}

// ResultsSource is the Source of a standard that was made from stored results.
func ResultsSource(ids ...int64) string {
	if len(ids) == 1 {
		return fmt.Sprintf("result %d", ids[0])
	}
	return fmt.Sprintf("mean of results %v", ids)
}

// Save runs put in a transaction of its own, and returns the version once it is stored.
func Save(ctx context.Context, db *store.Store, put func(*store.Tx) (store.Standard, error)) (saved store.Standard, err error) {
	err = db.Write(ctx, func(tx *store.Tx) error {
		saved, err = put(tx)
		return err
	})
	return saved, err
}
