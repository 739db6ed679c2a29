package store

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"colord/internal/names"
	"colord/internal/reason"
)

// standardNames finds a standard by a name that only looks like its own.
type standardNames struct {
	mu     sync.Mutex
	lastID int64             // of the versions that were read
	byLook map[string]string // by names.Look
}

// alike gives the name of a committed standard that looks like name, or is empty.
func (s *Store) alike(ctx context.Context, name string) (string, error) {
	known := &s.standardNames
	known.mu.Lock()
	defer known.mu.Unlock()
	if known.byLook == nil {
		known.byLook = map[string]string{}
	}
	err := eachRow(ctx, s.read, func(row []column) {
		known.lastID = valueOf[int64](row, "id")
		stored := valueOf[string](row, "name")
		known.byLook[names.Look(stored)] = stored
	}, `SELECT id, name FROM standards WHERE id > ? ORDER BY id`, known.lastID)
	return known.byLook[names.Look(name)], explain(err)
}

func (tx *Tx) alike(ctx context.Context, name string) (string, error) {
	if added, ok := (*tx.addedNames)[names.Look(name)]; ok {
		return added, nil
	}
	return tx.store.alike(ctx, name)
}

// byName looks for the exact name first, since an earlier release let two that look alike be added.
func byName[T any](ctx context.Context, name string, alike func(context.Context, string) (string, error), find func(string) (T, error)) (T, error) {
	found, err := find(name)
	if reason.Of(err).Code != reason.UnknownStandard {
		return found, err
	}
	stored, alikeErr := alike(ctx, name)
	if alikeErr != nil || stored == "" {
		return found, cmp.Or(alikeErr, err)
	}
	return find(stored)
}

// StandardName gives a name as the standard of that name spells it. If there is none, it is only cleaned.
func (tx *Tx) StandardName(name string) (string, error) {
	if name == "" {
		return "", nil
	}
	version, err := tx.latestVersion(name)
	if errors.Is(err, ErrNotFound) {
		return names.Clean(name), nil
	}
	return version.name, err
}

// checkNewName keeps a second standard from getting a name that cannot be told from another's.
func (tx *Tx) checkNewName(name string) error {
	stored, err := tx.StandardName(name)
	if _, missing := tx.latestVersion(stored); err == nil && missing == nil && stored != name {
		return reason.NameAlike.With(stored)
	}
	return err
}
