package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline"
)

// Standard is one version of a standard.
type Standard struct {
	pipeline.Standard

	// Measured is the spectrum before it was resampled, if it was not a mean.
	Measured spectrum.Measured

	Number      int // by which a PLC selects it; 0 for none
	Description string
	Source      string // the file or the reading that its spectrum came from
	Group       string
	Tinting     Tinting

	// The store sets these.
	ID      int64
	Version int
	Retired bool
	Time    time.Time
	Author  Author
}

// Curve is the standard's spectrum with its measuring condition.
func (s Standard) Curve() acquisition.Curve {
	return acquisition.Curve{Condition: s.Condition, Measured: s.Measured, Raster: s.Spectrum, AssumedScale: s.AssumedScale}
}

// SetCurve gives the standard another spectrum.
func (s *Standard) SetCurve(c acquisition.Curve) {
	s.Condition, s.Measured, s.Spectrum, s.AssumedScale = c.Condition, c.Measured, c.Raster, c.AssumedScale
	s.Standard.Measured, s.Stated = c.Measured, nil
}

// SetColour makes it a standard that is known only by its L*a*b*, under its tolerance's light.
func (s *Standard) SetColour(lab [3]float64) error {
	light, err := s.Tolerance.Weights("")
	if err == nil {
		s.SetCurve(acquisition.Curve{})
		s.Stated, s.Source = &pipeline.StatedColour{Lab: lab, Illuminant: light.Illuminant().Name, Observer: light.Observer()}, "its L*a*b*"
	}
	return err
}

func (s Standard) pack() storedCurve {
	c := packCurve(s.Curve())
	c.Stated = s.Stated
	return c
}

func (s *Standard) unpack(c storedCurve) {
	s.SetCurve(c.unpack())
	s.Stated = c.Stated
}

const selectStandard = `SELECT id, name, version, retired, number, description, source, curve, tolerance, tinting, group_name, time, who, why FROM standards s `

const isLatest = `version = (SELECT max(version) FROM standards WHERE name = s.name)`

func scanStandard(row scanner) (Standard, error) {
	var s Standard
	var curve storedCurve
	err := row.Scan(&s.ID, &s.Name, &s.Version, &s.Retired, orZero(&s.Number), orZero(&s.Description), orZero(&s.Source),
		fromJSON(&curve), fromJSON(&s.Tolerance), fromJSON(&s.Tinting), orZero(&s.Group), fromTime(&s.Time), &s.Author.Who, orZero(&s.Author.Why))
	s.unpack(curve)
	return s, err
}

func findStandard(ctx context.Context, q querier, missing error, clause string, args ...any) (Standard, error) {
	s, err := scanStandard(q.QueryRowContext(ctx, selectStandard+clause, args...))
	if errors.Is(err, sql.ErrNoRows) {
		return s, missing
	}
	return s, explain(err)
}

func latestStandard(ctx context.Context, q querier, alike func(context.Context, string) (string, error), name string) (Standard, error) {
	return byName(ctx, name, alike, func(name string) (Standard, error) {
		return findStandard(ctx, q, reason.UnknownStandard.With(name), `WHERE name = ? ORDER BY version DESC LIMIT 1`, name)
	})
}

// Standard returns the latest version of a standard, which may be retired.
func (s *Store) Standard(ctx context.Context, name string) (Standard, error) {
	return latestStandard(ctx, s.read, s.alike, name)
}

// Standard is Store.Standard within a transaction.
func (tx *Tx) Standard(name string) (Standard, error) {
	return latestStandard(context.Background(), tx.tx, tx.alike, name)
}

// StandardByID returns the version that a result points to.
func (s *Store) StandardByID(ctx context.Context, id int64) (Standard, error) {
	return findStandard(ctx, s.read, notFound("there is no version of a standard with id %d", id), `WHERE id = ?`, id)
}

// StandardByNumber returns the standard in use that has a product number.
func (s *Store) StandardByNumber(ctx context.Context, number int) (Standard, error) {
	return standardByNumber(ctx, s.read, number)
}

func standardByNumber(ctx context.Context, q querier, number int) (Standard, error) {
	return findStandard(ctx, q, reason.UnknownProduct.With(number),
		`WHERE number = ? AND NOT retired AND `+isLatest, number)
}

// Standards returns the latest version of each standard in use, by name.
func (s *Store) Standards(ctx context.Context) ([]Standard, error) {
	return collect(ctx, s.read, scanStandard, selectStandard+`WHERE NOT retired AND `+isLatest+` ORDER BY name`)
}

// RetiredStandards returns the latest version of each retired standard, by name.
func (s *Store) RetiredStandards(ctx context.Context) ([]Standard, error) {
	return collect(ctx, s.read, scanStandard, selectStandard+`WHERE retired AND `+isLatest+` ORDER BY name`)
}

// StandardVersions returns every version of a standard, oldest first.
func (s *Store) StandardVersions(ctx context.Context, name string) ([]Standard, error) {
	latest, err := s.Standard(ctx, name)
	if err != nil {
		return nil, err
	}
	return collect(ctx, s.read, scanStandard, selectStandard+`WHERE name = ? ORDER BY version`, latest.Name)
}

// AddStandard stores s as the next version of the standard with its name, and returns it as stored.
func (tx *Tx) AddStandard(s Standard, by Author) (Standard, error) {
	if err := tx.checkStandard(s); err != nil {
		return s, err
	}
	s.Retired, s.Tolerance = false, s.Tolerance.WithDefaults()
	change := "tolerance " + s.Tolerance.String()
	if s.Tinting.Set != "" {
		change += fmt.Sprintf("; colorant set %q", s.Tinting.Set)
	}
	return tx.addVersion(s, by, change)
}

// RetireStandard takes a standard out of use. Its versions and results stay.
func (tx *Tx) RetireStandard(name string, by Author) (Standard, error) {
	s, err := tx.Standard(name)
	if err != nil {
		return s, err
	}
	if s.Retired {
		return s, invalid("the standard %q is already retired", name)
	}
	s.Retired = true
	return tx.addVersion(s, by, "retired")
}

// Check says why a standard could not be stored, whatever else is.
func (s Standard) Check() error {
	if s.Name == "" {
		return invalid("the standard has no name: give it one")
	}
	if err := errors.Join(names.Check("the standard's name", s.Name), names.CheckRemark("the description", s.Description), names.Check("the group", s.Group)); err != nil {
		return err
	}
	judge, err := pipeline.NewJudge(s.Standard)
	if err == nil {
		err = judge.Undecidable()
	}
	if err != nil {
		return invalid("%v", err)
	}
	if s.Number < 0 || s.Number > math.MaxUint16 {
		return invalid("the product number %d does not fit a register: use 1 to %d, or 0 for none", s.Number, math.MaxUint16)
	}
	return nil
}

func (tx *Tx) checkStandard(s Standard) error {
	if err := s.Check(); err != nil {
		return err
	}
	if err := tx.checkNewName(s.Name); err != nil {
		return err
	}
	if err := tx.checkTinting(s.Tinting); err != nil {
		return err
	}
	other, err := standardByNumber(context.Background(), tx.tx, s.Number)
	switch {
	case errors.Is(err, ErrNotFound):
		return nil
	case err == nil && other.Name != s.Name:
		return reason.NumberTaken.With(s.Number, other.Name)
	}
	return err
}

func (tx *Tx) addVersion(s Standard, by Author, change string) (Standard, error) {
	err := tx.queryRow(`SELECT coalesce(max(version), 0) + 1 FROM standards WHERE name = ?`, s.Name).Scan(&s.Version)
	if err != nil {
		return s, err
	}
	clear(tx.memo.standards)
	(*tx.addedNames)[names.Look(s.Name)] = s.Name
	s.Time, s.Author = tx.now, by
	s.ID, err = tx.insert("standards", by, fmt.Sprintf("standard %q version %d: %s", s.Name, s.Version, change),
		text("name", s.Name), integer("version", int64(s.Version)), boolean("retired", s.Retired),
		optional("number", int64(s.Number)), optional("description", s.Description), optional("source", s.Source),
		document("curve", s.pack()), optional("group_name", s.Group),
		document("tolerance", s.Tolerance), s.Tinting.column(),
		instant("time", s.Time), text("who", by.Who), optional("why", by.Why))
	return s, err
}
