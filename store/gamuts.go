package store

import (
	"context"
	"database/sql"
	"errors"

	"colord/pipeline/gamut"
)

// Gamuts are the metamer mismatch gamuts of one version of a standard.
type Gamuts struct {
	Views   []GamutView // one for each test illuminant
	Failure string      `json:",omitempty"` // why there are none
}

// GamutView is what a match under the reference illuminant can do under one test illuminant.
type GamutView struct {
	Gamut *gamut.Gamut // without the spectra of its boundary
	Gains []GamutGain  // one for each other test illuminant
	Best  *GamutGain   `json:",omitempty"` // of all illuminants, the one that leaves least

	// Outlines has those of Gains and Best in the a*b* plane, by illuminant.
	Outlines map[string][][2]float64 `json:",omitempty"`
}

// GamutGain is what is left of a gamut when the match must hold under a second illuminant too.
type GamutGain struct {
	Illuminant  string
	Shape       gamut.Shape
	Reason      string `json:",omitempty"` // why it is not solid
	Volume      float64
	WorstDeltaE float64
}

// gamutMethod tells the gamuts of a standard's own smoothness from earlier ones, which are computed again.
const gamutMethod = 1

// Outdated reports gamuts that an earlier release stored, which may understate the risk.
func (g Gamuts) Outdated() bool { return len(g.Views) > 0 && !g.Views[0].Gamut.Own }

// Gamuts returns what is stored for a version of a standard, or ErrNotFound.
func (s *Store) Gamuts(ctx context.Context, standardID int64) (Gamuts, error) {
	var g Gamuts
	err := s.read.QueryRowContext(ctx, `SELECT detail FROM gamuts WHERE standard_id = ?`, standardID).Scan(fromJSON(&g))
	if errors.Is(err, sql.ErrNoRows) {
		return g, notFound("the gamuts of this standard are not yet computed")
	}
	return g, explain(err)
}

// AddGamuts stores the gamuts of a version of a standard, unless it has them already and they are not outdated.
func (s *Store) AddGamuts(ctx context.Context, standardID int64, g Gamuts) error {
	detail := document("detail", g) // before the write lock is taken
	return s.Write(ctx, func(tx *Tx) error {
		var stored bool
		if err := tx.queryRow(`SELECT EXISTS (SELECT 1 FROM gamuts WHERE standard_id = ? AND method = ?)`, standardID, gamutMethod).Scan(&stored); stored || err != nil {
			return err
		}
		if _, err := tx.tx.ExecContext(ctx, `DELETE FROM gamuts WHERE standard_id = ?`, standardID); err != nil {
			return err
		}
		_, err := tx.insertRow("gamuts", []column{integer("standard_id", standardID), instant("time", tx.now), detail, integer("method", gamutMethod)})
		return err
	})
}

// StandardsWithoutGamuts lists the versions in use that have no gamuts, newest first, among the ids
// above after. With last as the next call's after, that call costs next to nothing.
func (s *Store) StandardsWithoutGamuts(ctx context.Context, after int64) (ids []int64, last int64, err error) {
	if err := s.read.QueryRowContext(ctx, `SELECT coalesce(max(id), 0) FROM standards`).Scan(&last); err != nil || last == after {
		return nil, after, explain(err)
	}
	ids, err = collect(ctx, s.read, func(row scanner) (id int64, err error) {
		err = row.Scan(&id)
		return id, err
	},
		`SELECT id FROM standards s WHERE id > ? AND NOT retired AND `+isLatest+`
		AND NOT EXISTS (SELECT 1 FROM gamuts INDEXED BY gamuts_by_method WHERE standard_id = s.id AND method = ?) ORDER BY id DESC`, after, gamutMethod)
	return ids, last, err
}
