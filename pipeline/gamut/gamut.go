// Package gamut computes metamer mismatch gamuts: all the colours that smooth
// spectra which match a standard under some lights can take under another.
// It follows the metamer boundary descriptor of P. Urban and R.-R. Grigat.
package gamut

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// Shape says whether a gamut has a volume.
type Shape string

// The shapes.
const (
	Solid Shape = "solid"
	Flat  Shape = "flat"  // there are matches, but their colours fill no volume
	Empty Shape = "empty" // no allowed spectrum matches
)

// Point is a colour under the viewing light, with a spectrum that has it.
type Point struct {
	Lab      colorimetry.Lab
	Spectrum Reflectance `json:",omitempty"`
}

// Worst is the match that differs most from the standard under the viewing light.
type Worst struct {
	Point
	DeltaE  float64
	Formula difference.Formula
}

// Options say how a gamut is described.
type Options struct {
	Grid Grid

	// Formula measures the worst match, and is CIEDE2000 if not set. As in a metamerism index, DIN99o stands in for OSA-UCS.
	Formula difference.Formula

	// Own widens the smoothness wherever the standard itself bends more sharply, so that it is always among its matches.
	Own bool

	// Progress, if set, is told the share of the work that is done.
	Progress func(done float64)
}

// Gamut is a metamer mismatch gamut. All its numbers are finite.
type Gamut struct {
	Conditions
	Own    bool `json:",omitempty"` // as in Options
	Shape  Shape
	Reason string // why it is not Solid

	// LeastSmoothness is the smallest bound at which an Empty gamut would have a match, or 0 if there is none.
	LeastSmoothness float64

	// Standard is nil if the spectrum has no colour.
	Standard *Point

	// Volume is in cubic CIELAB units. An Empty gamut has none of the fields after it.
	Volume float64

	// Boundary is the descriptor: rows of constant L* from dark to light, each going anticlockwise in the a*b* plane.
	Boundary                  [][]Point
	Darkest, Lightest, Centre Point

	Min, Max colorimetry.Lab // the extent along each axis
	Outline  [][2]float64    // the convex outline in the a*b* plane
	Worst    *Worst          // nil if the formula has no value for these colours
}

// Compute finds the gamut of a standard's spectrum. A spectrum that has none gives an Empty gamut, not an error.
func Compute(ctx context.Context, standard Reflectance, conditions Conditions, options Options) (*Gamut, error) {
	options.Formula.Name = cmp.Or(options.Formula.Name, difference.CIEDE2000)
	if err := errors.Join(conditions.Validate(), options.Grid.validate(), options.Formula.Validate()); err != nil {
		return nil, err
	}
	if len(standard) != bands {
		return nil, fmt.Errorf("the spectrum has %d values, not %d for 400-700 nm at 5 nm", len(standard), bands)
	}
	matching, view, err := conditions.lights()
	if err != nil {
		return nil, err
	}
	g := &Gamut{Conditions: conditions, Own: options.Own, Shape: Empty}
	own := view.point(standard)
	if !isFinite(own.Lab) {
		g.Reason = "the spectrum has a value that is not a finite number"
		return g, nil
	}
	g.Standard = &own
	if err := g.fill(ctx, matching, view, options); err != nil {
		return nil, fmt.Errorf("the gamut %s: %w", conditions, err)
	}
	return g, nil
}

func (g *Gamut) fill(ctx context.Context, matching span, view light, options Options) error {
	b, exists := newBody(g.Standard.Spectrum, matching, view, g.bends())
	if err := b.Err(); err != nil {
		return err
	}
	if !exists {
		return g.explainEmpty(matching)
	}
	g.Shape = Flat
	formula := metamerism.FormulaFor(options.Formula)
	s := newSurvey(b, measure(formula, g.Standard.Lab, view.white))
	if err := s.describe(ctx, g, options); err != nil {
		return err
	}
	if g.Shape == Flat {
		g.Reason = g.whyFlat(b.open)
	}
	return s.extremes(g, formula)
}

// SmoothnessName gives the bound for people.
func (g *Gamut) SmoothnessName() string {
	if g.Own {
		return "the standard's own"
	}
	return fmt.Sprint(g.Smoothness)
}

// bends gives the bound on a match's second difference at each band.
func (g *Gamut) bends() []float64 {
	bounds, r := slices.Repeat([]float64{g.Smoothness}, bands), g.Standard.Spectrum
	for i := 1; i < bands-1 && g.Own; i++ {
		bounds[i] = max(bounds[i], math.Abs(r[i-1]-2*r[i]+r[i+1]))
	}
	return bounds
}

// measure gives a function for the difference from a standard.
func measure(formula difference.Formula, standard colorimetry.Lab, white colorimetry.XYZ) func(colorimetry.Lab) float64 {
	metric := difference.NewMetric(formula, white)
	from := metric.Point(difference.FromLab(standard, white))
	return func(c colorimetry.Lab) float64 {
		return metric.DeltaE(from, metric.Point(difference.FromLab(c, white)))
	}
}
