package tint

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/reason"
	"colord/pipeline"
)

// Tank is a batch's vessel. All amounts are in one unit, which advice is given in too.
type Tank struct {
	Size float64 `json:"size"`           // the base that is in it
	Room float64 `json:"room"`           // the most base that may be added
	Step float64 `json:"step,omitempty"` // the least that the dispenser doses; 0 for any amount
}

// Validate checks the amounts.
func (t Tank) Validate() error {
	switch {
	case !(t.Size >= minAmount && t.Size <= maxAmount):
		return fmt.Errorf("the size is %g: give the amount of base in the tank, above 0", t.Size)
	case !(t.Room >= 0 && t.Room <= maxAmount):
		return fmt.Errorf("the room is %g: give the most base that may be added, or 0", t.Room)
	case t.Step != 0 && !(t.Step >= minAmount && t.Step <= maxAmount):
		return fmt.Errorf("the step is %g: give the least that the dispenser doses, or 0", t.Step)
	}
	return nil
}

// Request asks for a correction.
type Request struct {
	Judge  *pipeline.Judge
	Sample acquisition.Reading
	Tank   Tank
	// Use names the colorants that may be added. Without it they are the recipe's, or all that are known.
	Use []string
	// Recipe is the standard's, if that is known.
	Recipe Recipe
}

// Advice is what to add. It is no verdict: only a new measurement can pass a batch.
type Advice struct {
	Additions map[string]float64 `json:"additions"`
	Base      float64            `json:"base"`
	Predicted *Prediction        `json:"predicted"`

	// Without amounts, Why says why there are none, and Excess names what the batch has too much of.
	Why    reason.Reason `json:"why,omitzero"`
	Reason string        `json:"reason,omitempty"` // Why in words
	Excess []string      `json:"excess,omitempty"`

	HeldOut Accuracy `json:"held_out"`
}

// Recipe gives the amounts.
func (a Advice) Recipe() Recipe { return Recipe{a.Base, a.Additions} }

// Prediction is a batch after an addition, against its standard.
type Prediction struct {
	Deciding pipeline.Number `json:"deciding"` // ΔE in the tolerance's formula
	// Margin is how far off the result may well be, in the same formula.
	Margin      pipeline.Number      `json:"margin"`
	DeltaE      pipeline.Differences `json:"delta_e"`
	Delta       pipeline.Components  `json:"delta"`
	Lab         [3]pipeline.Number   `json:"lab"`
	Lights      []Light              `json:"lights"`
	FirstNM     int                  `json:"first_nm"`
	Reflectance []float64            `json:"reflectance"`
}

// Light has ΔE under one illuminant.
type Light struct {
	Illuminant string          `json:"illuminant"`
	Now        pipeline.Number `json:"now"`
	After      pipeline.Number `json:"after"`
}

// correction is a request, ready for the search.
type correction struct {
	aim
	Request
	now       pipeline.Result
	condition acquisition.Condition
	goal      spectrum.Spectrum
}

func (m *Model) newCorrection(r Request) (c correction, err error) {
	c = correction{Request: r, now: r.Judge.Judge(r.Sample)}
	if c.now.Verdict == pipeline.NotJudged {
		return c, c.now.Reasons[0]
	}
	if s := r.Judge.Standard(); s.Stated != nil {
		return c, reason.NeedsSpectrum.With(s.Name)
	}
	standard, curve := r.Judge.Standard(), r.Sample.Curves[c.now.Curve]
	goal, sample := spectrum.Common(standard.Spectrum, curve.Raster)
	c.goal, c.condition = goal, curve.Condition
	for _, condition := range []acquisition.Condition{curve.Condition, standard.Condition} {
		if !condition.Fits(m.Condition) || condition.Quantity == acquisition.Transmittance || condition.Specular != "" && surfaceOf(condition) != m.Surface {
			return c, reason.TintCondition.With(condition)
		}
	}
	if err := cmp.Or(m.Surface.check(sample.Core()), m.Surface.check(goal.Core())); err != nil {
		return c, err
	}
	b, err := m.newBatch(sample, r.Use)
	if err != nil {
		return c, err
	}
	load := 1.0
	switch {
	case r.Recipe.Base > 0 && len(r.Recipe.Colorants) > 0:
		load = r.Recipe.load()
	case len(b.colorants) > 0:
		load = b.load(goal)
	}
	c.aim = b.aim(goal, lightsOf(standard.Tolerance), load, r.Tank.Room/r.Tank.Size)
	return c, nil
}

// Advise finds the addition that brings a sample nearest to its standard. An error is a mistake in the request.
func (m *Model) Advise(r Request) (Advice, error) {
	if err := r.Tank.Validate(); err != nil {
		return Advice{}, err
	}
	if len(r.Use) == 0 {
		r.Use = r.Recipe.Names()
	}
	if len(r.Use) == 0 {
		r.Use = m.Known()
	}
	if len(r.Use) == 0 {
		return m.Refusal(reason.TintNoColorants.With()), nil
	}
	for _, name := range r.Use {
		if _, err := m.colorant(name); err != nil {
			return Advice{}, err
		}
	}
	c, err := m.newCorrection(r)
	if err != nil {
		return m.Refusal(reason.Of(err)), nil
	}
	return c.advise(), nil
}

// Refusal is advice without amounts.
func (m *Model) Refusal(why reason.Reason) Advice {
	return Advice{Additions: map[string]float64{}, Why: why, Reason: why.Error(), HeldOut: m.HeldOut}
}

func (c correction) advise() Advice {
	best := c.best()
	amounts := c.amounts(best, c.Tank)
	shares := floats.ScaleTo(make([]float64, len(amounts)), 1/c.Tank.Size, amounts)
	switch {
	case floats.Max(amounts) > 0 && c.helps(shares):
	case floats.Max(best) > 0 && c.helps(best):
		return c.model.Refusal(reason.TintTooFine.With())
	case c.now.Verdict != pipeline.Fail:
		return c.model.Refusal(reason.TintNoGain.With())
	default:
		return c.unreachable()
	}
	a := Advice{Additions: map[string]float64{}, Base: amounts[len(c.colorants)], Predicted: c.predict(shares), HeldOut: c.model.HeldOut}
	for j, colorant := range c.colorants {
		if amounts[j] > 0 {
			a.Additions[colorant.Name] = amounts[j]
		}
	}
	return a
}

func (c correction) judge(s spectrum.Spectrum) pipeline.Result {
	return c.Judge.Judge(acquisition.Reading{Curves: []acquisition.Curve{{Condition: c.condition, Raster: s}}})
}

// helps reports whether the batch would be within every limit, and nearer its standard.
func (c correction) helps(shares []float64) bool {
	r := c.judge(c.after(shares))
	return (r.Verdict == pipeline.Pass || r.Verdict == pipeline.Warn) && r.Deciding < c.now.Deciding
}

// unreachable finds the excess as what would have to go into the standard, to make it like the batch.
func (c correction) unreachable() Advice {
	b, _ := c.model.newBatch(c.goal, c.Use) // the names have been checked
	back := b.aim(c.measured, c.lights, c.scale[0], 0)
	shares := back.best()
	effects := make([]float64, len(shares))
	for j := range b.colorants {
		alone := make([]float64, len(shares))
		alone[j] = shares[j]
		effects[j] = c.lights[0].deltaE(b.after(alone))
	}
	var excess []string
	for j, colorant := range b.colorants {
		if effects[j] > floats.Max(effects)/4 {
			excess = append(excess, colorant.Name)
		}
	}
	if len(excess) == 0 || back.lights[0].deltaE(b.after(shares)) > 0.7*float64(c.now.Deciding) {
		return c.model.Refusal(reason.TintForeign.With())
	}
	a := c.model.Refusal(reason.TintExcess.With(strings.Join(excess, ", ")))
	a.Excess = excess
	return a
}

// PredictAddition gives the result of any addition, whatever the request allows.
func (m *Model) PredictAddition(r Request, added Recipe) (*Prediction, error) {
	r.Use = added.Names()
	if err := r.Tank.Validate(); err != nil {
		return nil, err
	}
	c, err := m.newCorrection(r)
	if err != nil {
		return nil, err
	}
	var shares []float64
	for _, name := range r.Use {
		shares = append(shares, added.Colorants[name]/r.Tank.Size)
	}
	return c.predict(append(shares, added.Base/r.Tank.Size)), nil
}

// How far the strength of a lot of colorant, and the amount of base in a tank, may well be off, and the ΔE between two drawdowns.
const colorantDoubt, baseDoubt, drawdownDoubt = 0.2, 0.05, 0.15

func (c correction) predict(shares []float64) *Prediction {
	s := c.after(shares)
	r, from, squared := c.judge(s), c.lights[0].aimedAt(s), drawdownDoubt*drawdownDoubt
	for j := range shares {
		off, doubt := slices.Clone(shares), colorantDoubt
		if j == len(c.colorants) {
			doubt = baseDoubt
		}
		off[j] *= 1 + doubt
		squared += math.Pow(from.deltaE(c.after(off)), 2)
	}
	p := &Prediction{Deciding: r.Deciding, Margin: pipeline.Number(math.Sqrt(squared)), DeltaE: r.DeltaE, Delta: r.Delta, Lab: r.Lab, FirstNM: s.FirstNM, Reflectance: s.R}
	for _, l := range c.lights {
		p.Lights = append(p.Lights, Light{l.name, pipeline.Number(l.deltaE(c.measured)), pipeline.Number(l.deltaE(s))})
	}
	return p
}
