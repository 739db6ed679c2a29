package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline/tint"
)

// Tinting says how a standard's batches are corrected. Each part may be left out.
type Tinting struct {
	Set       string      `json:"set,omitempty"`
	Colorants []string    `json:"colorants,omitempty"` // that may be added; else the recipe's, else all
	Recipe    tint.Recipe `json:"recipe,omitzero"`
	// Size and Room are those of the usual tank, in the set's unit.
	Size float64 `json:"size,omitempty"`
	Room float64 `json:"room,omitempty"`
	// Instruction tells the operator what to do on a fail.
	Instruction string `json:"instruction,omitempty"`
}

// IsZero is true if nothing is said.
func (t Tinting) IsZero() bool {
	return t.Set == "" && len(t.Colorants) == 0 && t.Recipe.IsZero() && t.Size == 0 && t.Room == 0 && t.Instruction == ""
}

func (t Tinting) column() column {
	if t.IsZero() {
		return column{name: "tinting"}
	}
	return document("tinting", t)
}

func (tx *Tx) checkTinting(t Tinting) error {
	err := names.CheckRemark("the instruction", t.Instruction)
	if err == nil && !t.Recipe.IsZero() {
		err = t.Recipe.CheckWhole()
	}
	if err == nil && (t.Size != 0 || t.Room != 0) {
		err = tint.Tank{Size: t.Size, Room: t.Room}.Validate()
	}
	if err != nil {
		return invalid("%v", err)
	}
	if t.Set != "" {
		_, err = colorantSet(context.Background(), tx.tx, t.Set)
	}
	return err
}

// ColorantSet is one version of a base and its colorants.
type ColorantSet struct {
	Name    string  `json:"name"`
	Version int     `json:"version"`
	Unit    string  `json:"unit"`           // of all amounts, such as kg
	Step    float64 `json:"step,omitempty"` // the least that the dispenser doses
	*tint.Model

	ID   int64     `json:"id"`
	Time time.Time `json:"time"`
	Author
}

// Evidence is what a version was calibrated from.
type Evidence struct {
	Records []tint.Record `json:"-"`
	Fits    []tint.Fit    `json:"records"`
}

const selectColorantSet = `SELECT id, name, version, unit, step, model, time, who, why FROM colorant_sets c `

func scanColorantSet(row scanner) (c ColorantSet, err error) {
	err = row.Scan(&c.ID, &c.Name, &c.Version, &c.Unit, &c.Step, fromJSON(&c.Model), fromTime(&c.Time), &c.Who, orZero(&c.Why))
	return c, err
}

func colorantSet(ctx context.Context, q querier, name string) (ColorantSet, error) {
	c, err := scanColorantSet(q.QueryRowContext(ctx, selectColorantSet+`WHERE name = ? ORDER BY version DESC LIMIT 1`, name))
	if errors.Is(err, sql.ErrNoRows) {
		return c, reason.UnknownColorantSet.With(name)
	}
	return c, explain(err)
}

// ColorantSet returns a set's latest version.
func (s *Store) ColorantSet(ctx context.Context, name string) (ColorantSet, error) {
	return colorantSet(ctx, s.read, name)
}

// ColorantSets returns the latest version of each set, by name.
func (s *Store) ColorantSets(ctx context.Context) ([]ColorantSet, error) {
	return collect(ctx, s.read, scanColorantSet, selectColorantSet+`WHERE version = (SELECT max(version) FROM colorant_sets WHERE name = c.name) ORDER BY name`)
}

// ColorantSetVersions returns every version of a set, newest first.
func (s *Store) ColorantSetVersions(ctx context.Context, name string) ([]ColorantSet, error) {
	return collect(ctx, s.read, scanColorantSet, selectColorantSet+`WHERE name = ? ORDER BY version DESC`, name)
}

// Evidence returns the records of the version of a set with an id.
func (s *Store) Evidence(ctx context.Context, id int64) (e Evidence, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT records, fits FROM colorant_sets WHERE id = ?`, id).Scan(fromJSON(&e.Records), fromJSON(&e.Fits))
	return e, explain(err)
}

// AddColorantSet stores c in the place of the version that it was made from, which is c.ID, or 0 for a new set.
func (tx *Tx) AddColorantSet(c ColorantSet, e Evidence, by Author) (ColorantSet, error) {
	if c.Name == "" || c.Unit == "" {
		return c, invalid("a colorant set needs a name, and a unit such as kg")
	}
	if err := cmp.Or(names.Check("the set's name", c.Name), names.Check("the unit", c.Unit)); err != nil {
		return c, err
	}
	if err := (tint.Tank{Size: 1, Step: c.Step}).Validate(); err != nil {
		return c, invalid("%v", err)
	}
	latest, err := colorantSet(context.Background(), tx.tx, c.Name)
	switch {
	case err != nil && !errors.Is(err, ErrNotFound):
		return c, err
	case latest.ID != c.ID:
		return c, reason.ChangedMeanwhile.With(latest.Who, c.Name)
	case latest.ID != 0 && latest.Unit != c.Unit:
		return c, invalid("the set %q counts in %s, as do its standards' tanks: make a new set for %s", c.Name, latest.Unit, c.Unit)
	}
	c.Version, c.Time, c.Author = latest.Version+1, tx.now.UTC(), by
	summary := fmt.Sprintf("colorant set %q version %d: %d colorants from %d records", c.Name, c.Version, len(c.Colorants), len(e.Records))
	if c.HeldOut.Count > 0 {
		summary += fmt.Sprintf(", held-out ΔE00 %.2f", c.HeldOut.Mean)
	}
	c.ID, err = tx.insert("colorant_sets", by, summary, text("name", c.Name), integer("version", int64(c.Version)), text("unit", c.Unit), number("step", c.Step),
		document("model", c.Model), document("fits", e.Fits), document("records", e.Records),
		instant("time", c.Time), text("who", by.Who), optional("why", by.Why))
	return c, err
}
