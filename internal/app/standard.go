package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

// Put stores a standard's next version, or its first. change starts from the
// latest version, so that a new spectrum does not silently lose its tolerance.
func (a App) Put(ctx context.Context, name string, by store.Author, change func(*store.Standard) error) (store.Standard, error) {
	return write(ctx, a, func(tx *store.Tx) (store.Standard, error) {
		s, err := tx.Standard(name)
		if errors.Is(err, store.ErrNotFound) {
			s, err = store.Standard{Standard: pipeline.Standard{Name: names.Clean(name), Tolerance: pipeline.DefaultTolerance()}}, nil
		}
		if err != nil {
			return s, err
		}
		if names.Clean(s.Name) != names.Clean(name) {
			return s, reason.NameAlike.With(s.Name)
		}
		if s.Retired {
			s.Number = 0 // another may have it by now
		}
		if err := change(&s); err != nil {
			return s, err
		}
		return tx.AddStandard(s, by)
	})
}

// Edit is Put for a standard that must be in use.
func (a App) Edit(ctx context.Context, name string, by store.Author, change func(*store.Standard) error) (store.Standard, error) {
	return a.Put(ctx, name, by, func(s *store.Standard) error {
		switch {
		case s.ID == 0:
			return reason.UnknownStandard.With(name)
		case s.Retired:
			return reason.RetiredStandard.With(name)
		}
		return change(s)
	})
}

// EditAll is Edit for several standards. It tries the change on each before it stores any.
func (a App) EditAll(ctx context.Context, standards []store.Standard, by store.Author, change func(*store.Standard) error) error {
	plan := make(ImportPlan, len(standards))
	for i, s := range standards {
		if s.Retired {
			return reason.RetiredStandard.With(s.Name)
		}
		err := change(&s)
		if err = cmp.Or(err, s.Check()); err != nil {
			return fmt.Errorf("%w change of %q: %w", store.ErrInvalid, s.Name, err)
		}
		plan[i] = ImportStep{Action: Update, Name: s.Name, standard: s}
	}
	return a.Import(ctx, plan, by, func(int) {})
}

// Replace stores next in the place of the version that it was made from, which is next.ID, or 0 for a new standard.
func (a App) Replace(ctx context.Context, next store.Standard, by store.Author) (store.Standard, error) {
	return a.Put(ctx, next.Name, by, func(latest *store.Standard) error {
		switch {
		case latest.ID == next.ID:
			next.Name = latest.Name
			*latest = next
			return nil
		case next.ID == 0:
			return reason.StandardExists.With(latest.Name)
		}
		return reason.ChangedMeanwhile.With(latest.Author.Who, latest.Name)
	})
}

// Retire takes a standard out of use. seenID is the version that the person had in front of them, or 0.
func (a App) Retire(ctx context.Context, name string, seenID int64, by store.Author) (store.Standard, error) {
	return write(ctx, a, func(tx *store.Tx) (store.Standard, error) {
		if latest, err := tx.Standard(name); err == nil && seenID != 0 && latest.ID != seenID {
			return latest, reason.ChangedMeanwhile.With(latest.Author.Who, latest.Name)
		}
		return tx.RetireStandard(name, by)
	})
}

// ResultsSource is the Source of a standard that was made from stored results.
func ResultsSource(ids ...int64) string {
	if len(ids) == 1 {
		return fmt.Sprintf("result %d", ids[0])
	}
	return fmt.Sprintf("mean of results %v", ids)
}
