package app

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline/tint"
	"colord/store"
)

// RecipeColumn is the heading of the column that makes a table a colorant file.
const RecipeColumn = "Recipe"

// ReadColorants reads a colorant file. read must give its recipes as the records' batches.
func ReadColorants(name string, read func(yield func(format.Record) error) error) (records []tint.Record, err error) {
	err = read(func(r format.Record) error {
		source := fmt.Sprintf("%s, line %d", filepath.Base(name), cmp.Or(r.Reading.Line, r.Index+1))
		recipe, err := tint.ParseRecipe(r.Reading.Batch)
		switch {
		case r.Err != nil:
			return r.Err
		case len(records) == tint.MaxRecords:
			err = fmt.Errorf("a set takes at most %d records: leave the oldest out", tint.MaxRecords)
		case err == nil && recipe.IsZero():
			err = fmt.Errorf("it has no recipe: write one like base=50 07H=0.4 in the column %s", RecipeColumn)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
		records = append(records, newRecord(r.Reading.Name, source, r.Reading.Curves[0], recipe))
		return nil
	})
	if why := reason.Of(err); why.Code == reason.FileSetting && why.Args["setting"] == "batch-column" {
		before, _, _ := strings.Cut(err.Error(), why.Error())
		return nil, fmt.Errorf("%sthere is no column %s here: head one so, with recipes like base=50 07H=0.4, and remove all that is no sample", before, RecipeColumn)
	}
	return records, err
}

func newRecord(name, source string, c acquisition.Curve, recipe tint.Recipe) tint.Record {
	return tint.Record{Name: name, Source: source, Condition: c.Condition, Reflectance: c.Raster.Core(), Recipe: recipe}
}

// JudgedCurve gives a result with the curve that it judged.
func JudgedCurve(ctx context.Context, db *store.Store, id int64) (store.Result, acquisition.Curve, error) {
	r, err := db.Result(ctx, id)
	if err != nil {
		return r, acquisition.Curve{}, err
	}
	reading, err := db.Reading(ctx, r.ReadingID)
	if err != nil || r.Curve >= len(reading.Curves) || reading.Curves[r.Curve].Raster.Validate() != nil {
		return r, acquisition.Curve{}, cmp.Or(err, fmt.Errorf("%w result %d: %w", store.ErrInvalid, id, reason.NoSpectrum.With()))
	}
	return r, reading.Curves[r.Curve], nil
}

// ResultRecords reads lines like "41: base=50 07H=0.4", each a stored result with its recipe.
func ResultRecords(ctx context.Context, db *store.Store, lines []string) (records []tint.Record, err error) {
	for _, line := range lines {
		if strings.TrimSpace(line) == "" {
			continue
		}
		number, text, _ := strings.Cut(line, ":")
		id, notNumber := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
		recipe, err := tint.ParseRecipe(text)
		if notNumber != nil {
			err = errors.New("write a result's number and its recipe, like 41: base=50 07H=0.4")
		}
		if err != nil {
			return nil, fmt.Errorf("%w record %.60q: %w", store.ErrInvalid, line, err)
		}
		r, curve, err := JudgedCurve(ctx, db, id)
		if err != nil {
			return nil, err
		}
		records = append(records, newRecord(r.Name, ResultsSource(id), curve, recipe))
	}
	return records, nil
}

// Calibration is a version of a colorant set with its records.
type Calibration struct {
	store.ColorantSet
	store.Evidence
}

// CalibrationOf loads a set's latest version.
func CalibrationOf(ctx context.Context, db *store.Store, name string) (c Calibration, err error) {
	if c.ColorantSet, err = db.ColorantSet(ctx, name); err == nil {
		c.Evidence, err = db.Evidence(ctx, c.ID)
	}
	return c, err
}

// SetChange makes a set's next version. What it leaves out stays as it was.
type SetChange struct {
	Name, Unit string
	Step       *float64
	Add        []tint.Record // one with the name and the recipe of a record of the set takes its place
	Remove     []string      // records, by their sources
	Learn      bool          // from the additions that have been recorded and measured
}

// SetProposal is a version that is not stored yet.
type SetProposal struct {
	Calibration
	New     int           `json:"new_records"`
	Present tint.Accuracy `json:"present_held_out"`
	// Skipped says why some additions cannot be learnt from.
	Skipped []string `json:"skipped,omitempty"`
	// Seen names what is proposed, so that a person accepts just what they saw.
	Seen string `json:"seen"`
}

// ProposeSet calibrates the next version of a set, or its first, and stores nothing.
func ProposeSet(ctx context.Context, db *store.Store, change SetChange) (p SetProposal, err error) {
	p.Calibration, err = CalibrationOf(ctx, db, names.Clean(change.Name))
	switch {
	case err == nil:
		p.Present = p.HeldOut
	case !errors.Is(err, store.ErrNotFound) || change.Learn:
		return p, err
	}
	p.Name, p.Unit = names.Clean(change.Name), cmp.Or(strings.TrimSpace(change.Unit), p.Unit, "kg")
	p.Step = *cmp.Or(change.Step, &p.Step)
	if change.Learn {
		if err := p.learn(ctx, db); err != nil {
			return p, err
		}
	}
	p.Records = append(slices.DeleteFunc(p.Records, func(old tint.Record) bool {
		return slices.Contains(change.Remove, old.Source) ||
			slices.ContainsFunc(change.Add, func(r tint.Record) bool { return r.Name == old.Name && r.Recipe.String() == old.Recipe.String() })
	}), change.Add...)
	p.New += len(change.Add)
	if p.Model, p.Fits, err = tint.Calibrate(p.Records); err != nil {
		return p, fmt.Errorf("%w colorant set: %w", store.ErrInvalid, err)
	}
	content, err := json.Marshal(p.Records)
	p.Seen = fmt.Sprintf("%d-%.8x", p.ID, sha256.Sum256(content))
	return p, err
}

// learn takes in each addition that has been measured since. The oldest additions make room for it.
func (p *SetProposal) learn(ctx context.Context, db *store.Store) error {
	additions, err := db.SetAdditions(ctx, p.Name, tint.MaxRecords/2)
	if err != nil {
		return err
	}
	for _, a := range additions {
		source := fmt.Sprintf("addition after reading %d", a.ReadingID)
		record, err := additionRecord(ctx, db, a, source)
		if err != nil {
			return err
		}
		at := slices.IndexFunc(p.Records, func(r tint.Record) bool { return r.Source == source })
		switch {
		case at >= 0 && a.Added.IsZero(): // it has been taken back
			p.Records = slices.Delete(p.Records, at, at+1)
			p.New++
		case record == nil, at >= 0 && sameAddition(record, &p.Records[at]):
		default:
			p.take(*record, at)
		}
	}
	return nil
}

// take adds a record, in the place of the one at, if that is not -1.
func (p *SetProposal) take(record tint.Record, at int) {
	if len(p.Records) == 0 {
		p.Condition = record.Condition
	}
	if err := record.Check(p.Condition); err != nil {
		p.Skipped = append(p.Skipped, err.Error())
		return
	}
	if at < 0 && len(p.Records) >= tint.MaxRecords {
		at = slices.IndexFunc(p.Records, func(r tint.Record) bool { return r.Before != nil })
	}
	if at >= 0 {
		p.Records = slices.Delete(p.Records, at, at+1)
	}
	p.Records = append(p.Records, record)
	p.New++
}

// additionRecord is nil until the batch has been measured again.
func additionRecord(ctx context.Context, db *store.Store, a store.Addition, source string) (*tint.Record, error) {
	attempts, err := db.JudgedAttempts(ctx, a.Batch, a.Standard)
	at := slices.IndexFunc(attempts, func(attempt store.AttemptID) bool { return attempt.Reading == a.ReadingID })
	if err != nil || at < 0 || at+1 == len(attempts) || a.Added.IsZero() {
		return nil, err
	}
	_, before, err := JudgedCurve(ctx, db, attempts[at].Result)
	if err != nil {
		return nil, err
	}
	_, after, err := JudgedCurve(ctx, db, attempts[at+1].Result)
	if err != nil {
		return nil, err
	}
	record := newRecord(fmt.Sprintf("%s, attempt %d", a.Batch, at+2), source, after, a.Added)
	record.Before, record.Size = before.Raster.Core(), a.Size
	return &record, nil
}

// AcceptSet stores the version that a change makes. seen, unless empty, is the Seen of the proposal that a person looked at.
func (a App) AcceptSet(ctx context.Context, change SetChange, seen string, by store.Author) (SetProposal, error) {
	p, err := ProposeSet(ctx, a.DB, change)
	switch {
	case err != nil:
		return p, err
	case change.Learn && p.New == 0:
		return p, reason.NothingToLearn.With(p.Name)
	case seen != "" && seen != p.Seen:
		return p, fmt.Errorf("%w: the set or its records have changed since you saw its error: look at it again", reason.ErrConflict)
	}
	p.ColorantSet, err = write(ctx, a, func(tx *store.Tx) (store.ColorantSet, error) { return tx.AddColorantSet(p.ColorantSet, p.Evidence, by) })
	return p, err
}

func sameAddition(a, b *tint.Record) bool {
	return a.Size == b.Size && a.Recipe.String() == b.Recipe.String() && slices.Equal(a.Reflectance, b.Reflectance)
}
