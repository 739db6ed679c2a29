package store

import (
	"bytes"
	"context"
	"errors"

	"colord/internal/reason"
)

// version is what judging needs to know of a standard's latest version.
type version struct {
	id      int64
	name    string
	retired bool
	sealed  bool // it is as the audit chain has it
}

func findVersion(ctx context.Context, q querier, name string) (v version, err error) {
	var content, sealed []byte
	err = eachRow(ctx, q, func(row []column) {
		v = version{id: valueOf[int64](row, "id"), name: name, retired: valueOf[int64](row, "retired") != 0}
		content = digest(nil, row)
	}, `SELECT * FROM standards WHERE name = ? ORDER BY version DESC LIMIT 1`, name)
	if err != nil {
		return v, explain(err)
	}
	if v.id == 0 {
		return v, reason.UnknownStandard.With(name)
	}
	err = q.QueryRowContext(ctx, `SELECT (SELECT digest FROM audit WHERE kind = 'standards' AND ref = ? ORDER BY seq DESC)`, v.id).Scan(&sealed)
	v.sealed = bytes.Equal(content, sealed)
	return v, explain(err)
}

func (tx *Tx) latestVersion(name string) (version, error) {
	m, err := tx.recall()
	if err != nil {
		return version{}, err
	}
	v, known := m.standards[name]
	if known {
		return v, nil
	}
	ctx := context.Background()
	if v, err = byName(ctx, name, tx.alike, func(name string) (version, error) { return findVersion(ctx, tx.tx, name) }); err == nil {
		m.standards[name] = v
	}
	return v, err
}

// StandardInUse returns the id of the version that a reading is judged by now.
func (tx *Tx) StandardInUse(name string) (int64, error) {
	v, err := tx.latestVersion(name)
	if err == nil && v.retired {
		return 0, reason.RetiredStandard.With(name)
	}
	return v.id, err
}

// StandardSealed reports whether a standard's latest version is as it was sealed.
func (tx *Tx) StandardSealed(name string) (bool, error) {
	v, err := tx.latestVersion(name)
	return v.sealed, err
}

// Standing is what has become of a result since it was stored.
type Standing struct {
	Superseded      bool
	StandardChanged bool // the version that judged it is not the one in use
	SealBroken      bool // that version is not as it was sealed
}

// Standing looks a result up again.
func (s *Store) Standing(ctx context.Context, r *Result) (now Standing, err error) {
	v, err := findVersion(ctx, s.read, r.Standard)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return now, err
	}
	now.StandardChanged, now.SealBroken = v.id != r.StandardID, !v.sealed || v.retired
	err = s.read.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM results WHERE supersedes = ?)`, r.ID).Scan(&now.Superseded)
	return now, explain(err)
}
