package app

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/tint"
	"colord/store"
)

// Guidance is what a person can do about a result. It never changes a verdict.
type Guidance struct {
	// Attempt counts the batch's judged results at this standard, and Was is the ΔE of the one before.
	Attempt int             `json:"attempt,omitempty"`
	Was     pipeline.Number `json:"was"`
	// Before is the addition that led to this result, and Miss how far its prediction was off, in CIEDE2000.
	Before *store.Addition `json:"addition_before,omitempty"`
	Miss   pipeline.Number `json:"miss"`
	// Outdated says that the batch has been measured again, so that the advice is no longer for the tank as it is.
	Outdated bool `json:"outdated,omitempty"`
	// Added is what has been recorded after this result.
	Added *store.Addition `json:"added,omitempty"`

	// These are set only for a fail or a warning.
	Strength     pipeline.Number `json:"strength"` // in percent of the standard's
	Instruction  string          `json:"instruction,omitempty"`
	WrongProduct bool            `json:"wrong_product,omitempty"`
	Nearest      *pipeline.Match `json:"nearest,omitempty"`
	Advice       *tint.Advice    `json:"advice,omitempty"`

	Set        string `json:"colorant_set,omitempty"`
	SetVersion int    `json:"colorant_set_version,omitempty"`
	Unit       string `json:"unit,omitempty"`
	// Tank is for 100 of base unless TankKnown.
	Tank      tint.Tank `json:"tank"`
	TankKnown bool      `json:"tank_known"`

	Colorants []string `json:"-"` // that a form offers
}

// wrongProduct is the ΔE00 from which a mix-up is likelier than a bad batch. Tinting would then spoil a good one.
const wrongProduct = 10

var anyTank = tint.Tank{Size: 100, Room: 25}

// tinting is a result with all that its correction depends on.
type tinting struct {
	store.Tinting
	set     store.ColorantSet // zero without one
	request tint.Request
}

// tintingOf aims at the version that judged the result, but takes the latest one's colorants, which may have been named since.
func tintingOf(ctx context.Context, db *store.Store, r *store.Result) (t tinting, err error) {
	judgedBy, err := db.StandardByID(ctx, r.StandardID)
	if err != nil {
		return t, err
	}
	latest, err := db.Standard(ctx, judgedBy.Name)
	if err != nil {
		return t, err
	}
	reading, err := db.Reading(ctx, r.ReadingID)
	if err != nil {
		return t, err
	}
	t.Tinting = latest.Tinting
	if t.Set != "" {
		if t.set, err = db.ColorantSet(ctx, t.Set); err != nil {
			return t, err
		}
	}
	t.request = tint.Request{Sample: reading.Reading, Use: t.Colorants, Recipe: t.Recipe}
	t.request.Judge, err = pipeline.NewJudge(judgedBy.Standard)
	return t, err
}

// GuidanceFor gathers a result's guidance. A tank with a size stands in for the one on record.
func GuidanceFor(ctx context.Context, db *store.Store, r *store.Result, tank tint.Tank) (Guidance, error) {
	none := pipeline.Number(math.NaN())
	g := Guidance{Was: none, Miss: none, Strength: none, Tank: anyTank}
	if r.Verdict == pipeline.NotJudged || r.TileCheck || r.SupersededBy != 0 {
		return g, nil
	}
	t, err := tintingOf(ctx, db, r)
	if err != nil {
		return g, err
	}
	g.Set, g.SetVersion, g.Unit, g.Colorants = t.set.Name, t.set.Version, t.set.Unit, t.offered()
	g.useTank(t.Size, t.Room)
	if err := g.followBatch(ctx, db, r); err != nil {
		return g, err
	}
	g.useTank(tank.Size, tank.Room)
	if g.TankKnown {
		g.Tank.Step = t.set.Step
	}
	if err := g.Tank.Validate(); err != nil {
		return g, fmt.Errorf("%w tank: %w", store.ErrInvalid, err)
	}
	if r.Verdict == pipeline.Pass {
		return g, nil
	}
	return g, g.advise(ctx, db, r, t)
}

func (t tinting) offered() []string {
	switch {
	case len(t.Colorants) > 0:
		return t.Colorants
	case len(t.Recipe.Colorants) > 0 || t.Set == "":
		return t.Recipe.Names()
	}
	return t.set.Known()
}

func (g *Guidance) useTank(size, room float64) {
	if size != 0 {
		g.Tank.Size, g.Tank.Room, g.TankKnown = size, room, true
	}
}

// followBatch goes through the attempts up to r. Base that was added fills the tank.
func (g *Guidance) followBatch(ctx context.Context, db *store.Store, r *store.Result) error {
	if r.Batch == "" {
		return nil
	}
	attempts, err := db.JudgedAttempts(ctx, r.Batch, r.Standard)
	if err != nil {
		return err
	}
	additions, err := db.Additions(ctx, r.Batch)
	if err != nil {
		return err
	}
	g.Attempt = 1 + slices.IndexFunc(attempts, func(a store.AttemptID) bool { return a.Result == r.ID })
	g.Outdated = g.Attempt < len(attempts)
	for i, attempt := range attempts[:g.Attempt] {
		at := slices.IndexFunc(additions, func(a store.Addition) bool { return a.ReadingID == attempt.Reading && a.Standard == r.Standard })
		switch {
		case at < 0:
		case i == g.Attempt-1:
			g.Added = &additions[at]
			g.useTank(g.Added.Size, g.Added.Room)
		default:
			a := &additions[at]
			g.useTank(a.Size+a.Added.Base, max(a.Room-a.Added.Base, 0))
			if i == g.Attempt-2 && !a.Added.IsZero() {
				g.Before, g.Miss = a, missOf(a.Predicted, r)
			}
		}
	}
	if g.Attempt > 1 {
		previous, err := db.Result(ctx, attempts[g.Attempt-2].Result)
		g.Was = previous.Deciding
		return err
	}
	return nil
}

func missOf(p *tint.Prediction, r *store.Result) pipeline.Number {
	if p == nil {
		return pipeline.Number(math.NaN())
	}
	point := func(c [3]pipeline.Number) difference.Point {
		return difference.Point{L: float64(c[0]), A: float64(c[1]), B: float64(c[2])}
	}
	// CIEDE2000 works on L*a*b* alone, and needs no white.
	return pipeline.Number(difference.NewMetric(difference.Formula{Name: difference.CIEDE2000}, colorimetry.XYZ{}).DeltaE(point(p.Lab), point(r.Lab)))
}

func (g *Guidance) advise(ctx context.Context, db *store.Store, r *store.Result, t tinting) error {
	if r.Verdict == pipeline.Fail {
		g.Instruction = t.Instruction
	}
	if g.WrongProduct = r.Verdict == pipeline.Fail && r.DeltaE.CIEDE2000 >= wrongProduct; g.WrongProduct {
		matches, err := Nearest(ctx, db, *r, 1)
		if len(matches) > 0 && matches[0].Name != r.Standard {
			g.Nearest = &matches[0]
		}
		// A batch that is like no other product may still be tinted.
		if err != nil || g.Nearest != nil && g.Nearest.DeltaE < wrongProduct/3.0 {
			return err
		}
	}
	g.Strength = t.request.Judge.Strength(t.request.Sample)
	if t.Set == "" {
		return nil
	}
	t.request.Tank = g.Tank
	advice, err := t.set.Advise(t.request)
	if err != nil {
		advice = t.set.Refusal(reason.Of(err))
	}
	g.Advice = &advice
	return nil
}

// RecordAddition records what went into the tank after a result. A tank without a size is the one on record.
func (a App) RecordAddition(ctx context.Context, resultID int64, tank tint.Tank, added tint.Recipe, by store.Author) (store.Addition, error) {
	r, err := a.DB.Result(ctx, resultID)
	if err != nil || r.Verdict == pipeline.NotJudged {
		return store.Addition{}, cmp.Or(err, error(reason.NotTintable.With(resultID)))
	}
	t, err := tintingOf(ctx, a.DB, &r)
	if err != nil {
		return store.Addition{}, err
	}
	var g Guidance
	g.useTank(t.Size, t.Room)
	if err := g.followBatch(ctx, a.DB, &r); err != nil {
		return store.Addition{}, err
	}
	g.useTank(tank.Size, tank.Room)
	addition := store.Addition{Size: g.Tank.Size, Room: g.Tank.Room, Added: added, Unit: t.set.Unit, SetID: t.set.ID, Author: by}
	if t.request.Tank = g.Tank; t.Set != "" && !added.IsZero() {
		addition.Predicted, _ = t.set.PredictAddition(t.request, added) // what was really added is recorded even if the set cannot predict it
	}
	return write(ctx, a, func(tx *store.Tx) (store.Addition, error) {
		r, err := tx.Result(resultID)
		if err != nil {
			return addition, err
		}
		return tx.AddAddition(&r, addition)
	})
}
