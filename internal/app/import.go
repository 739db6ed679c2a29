package app

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"colord/acquisition"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/store"
)

// ImportAction is what an import does with one standard.
type ImportAction string

// The actions.
const (
	Add       ImportAction = "add"
	Update    ImportAction = "new version"
	Unchanged ImportAction = "unchanged"
	Skip      ImportAction = "skip"
)

// ImportStep is one standard of an import.
type ImportStep struct {
	Action    ImportAction       `json:"action"`
	Name      string             `json:"name"`
	Condition string             `json:"condition,omitempty"`
	Tolerance pipeline.Tolerance `json:"tolerance"`
	Remarks   []string           `json:"remarks,omitempty"`

	standard store.Standard
}

// ImportPlan is what an import would do.
type ImportPlan []ImportStep

// PlanImport holds a file's standards against the stored ones, and changes nothing.
// A stored standard keeps its tolerance unless the file gives one.
func PlanImport(ctx context.Context, db *store.Store, source string, found []FileStandard) (ImportPlan, error) {
	plan := make(ImportPlan, len(found))
	for i, s := range found {
		old, err := db.Standard(ctx, s.Name)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return nil, err
		}
		next := old
		next.Standard, next.Measured, next.Source = s.Standard, s.Measured, source
		next.Tolerance = s.Tolerance.WithDefaults()
		if !s.OwnTolerance && old.ID != 0 {
			next.Tolerance = old.Tolerance
		}
		step := ImportStep{Name: s.Name, Condition: s.Condition.String(), Tolerance: next.Tolerance, Remarks: s.Remarks, standard: next}
		switch problem := next.Check(); {
		case problem != nil:
			step.Action, step.Remarks = Skip, append(step.Remarks, problem.Error())
		case old.ID == 0:
			step.Action = Add
		case old.Retired:
			step.Action, step.Remarks = Skip, append(step.Remarks, "it was retired: add it by name to use it again")
		case alike(old, next):
			step.Action = Unchanged
		case !sameTolerance(old.Tolerance, next.Tolerance):
			step.Action, step.Remarks = Update, append(step.Remarks, "the file's tolerance replaces all of "+old.Tolerance.String())
		default:
			step.Action = Update
		}
		plan[i] = step
	}
	return plan, nil
}

// alike allows for the digits that a file drops.
func alike(a, b store.Standard) bool {
	return a.Stated == nil && a.Condition.Specular == b.Condition.Specular && a.Condition.Mode == b.Condition.Mode && a.Condition.Fits(b.Condition) &&
		(a.Condition.Quantity == acquisition.Transmittance) == (b.Condition.Quantity == acquisition.Transmittance) &&
		sameTolerance(a.Tolerance, b.Tolerance) && a.Spectrum.MeasuredRange() == b.Spectrum.MeasuredRange() &&
		slices.EqualFunc(a.Spectrum.R, b.Spectrum.R, func(x, y float64) bool { return math.Abs(x-y) < 1e-7 })
}

func sameTolerance(a, b pipeline.Tolerance) bool {
	return a.String() == b.String() && slices.Equal(a.Tests, b.Tests) &&
		slices.EqualFunc(a.Lamps, b.Lamps, func(x, y colorimetry.Illuminant) bool {
			return x.Name == y.Name && slices.Equal(x.Power, y.Power) && slices.Equal(x.Fine, y.Fine)
		})
}

// Changes counts the steps that would store something.
func (p ImportPlan) Changes() (n int) {
	for _, step := range p {
		if step.stores() {
			n++
		}
	}
	return n
}

func (s ImportStep) stores() bool { return s.Action == Add || s.Action == Update }

// importChunk bounds how long an import keeps a running daemon's readings waiting.
const importChunk = 200

// Import carries a plan out, and tells progress how many standards it has stored.
// If it is cut short, importing the same file again does the rest.
func (a App) Import(ctx context.Context, p ImportPlan, by store.Author, progress func(stored int)) error {
	stored := 0
	for chunk := range slices.Chunk(slices.DeleteFunc(slices.Clone(p), func(s ImportStep) bool { return !s.stores() }), importChunk) {
		count, err := write(ctx, a, func(tx *store.Tx) (int, error) {
			for _, step := range chunk {
				added, err := tx.AddStandard(step.standard, by)
				if err != nil {
					return 0, err
				}
				if added.Version != step.standard.Version+1 {
					return 0, fmt.Errorf("%w import: %q was changed meanwhile; do it again", store.ErrInvalid, step.Name)
				}
			}
			return len(chunk), nil
		})
		if err != nil {
			return fmt.Errorf("after %d standards: %w", stored, err)
		}
		stored += count
		progress(stored)
		// SQLite's lock has no queue: without a pause, another process might never get it.
		if len(chunk) == importChunk {
			time.Sleep(110 * time.Millisecond)
		}
	}
	return nil
}
