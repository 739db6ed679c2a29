// Package metamerism computes the metamerism index of ISO 18314-4: the colour
// difference under a test illuminant that is left once the sample has been
// corrected to match the standard under the reference illuminant.
package metamerism

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// Correction is a way to remove the difference under the reference illuminant. The zero value means Spectral.
type Correction string

// The corrections, as ISO 18314-4 abbreviates them.
const (
	Additive       Correction = "add"
	Multiplicative Correction = "multipl"
	Spectral       Correction = "spectr"
)

// ParseCorrection reads a correction's abbreviation or full name.
func ParseCorrection(text string) (Correction, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "add", "additive":
		return Additive, nil
	case "multipl", "multiplicative":
		return Multiplicative, nil
	case "spectr", "spectral":
		return Spectral, nil
	}
	return "", fmt.Errorf("unknown correction %q: use add, multipl or spectr", text)
}

// Notation writes an index's symbol as ISO 18314-4 does, such as "M_A(spectr)".
func Notation(illuminant string, c Correction) string {
	if c == "" {
		c = Spectral
	}
	return "M_" + illuminant + "(" + string(c) + ")"
}

// FormulaFor gives the formula that indices are measured in for a standard
// judged by f: f itself, but DIN99o for OSA-UCS, which knows only D65.
func FormulaFor(f difference.Formula) difference.Formula {
	if f.Name == difference.OSAUCS {
		return difference.Formula{Name: difference.DIN99o}
	}
	return f
}

// Indices is the index by each correction.
type Indices struct {
	Add, Multipl, Spectr float64

	// Apart is the ΔE*ab that the corrections leave under the test illuminant, at most.
	Apart float64

	add, multipl, spectr difference.Point
}

// Shift is the corrected sample less the standard under the test illuminant, in CIELAB.
func (i *Indices) Shift(c Correction) difference.Point {
	switch c {
	case Additive:
		return i.add
	case Multiplicative:
		return i.multipl
	}
	return i.spectr
}

func less(p, q colorimetry.Lab) colorimetry.Lab {
	return colorimetry.Lab{L: p.L - q.L, A: p.A - q.A, B: p.B - q.B}
}

// Test computes indices for one standard and one test illuminant. It is safe for concurrent use.
type Test struct {
	weights         *colorimetry.Weights
	reference, test side

	// transfer, 3 × 3 by rows, turns a colour under the reference into its fundamental's under the test illuminant.
	transfer []float64
}

// side is the standard under one illuminant.
type side struct {
	metric *difference.Metric
	colour difference.Colour
	point  difference.Point
}

func newSide(standard spectrum.Spectrum, w *colorimetry.Weights, f difference.Formula) side {
	s := side{metric: difference.NewMetric(f, w.White()), colour: difference.FromXYZ(w.XYZ(standard), w.White())}
	s.point = s.metric.Point(s.colour)
	return s
}

// NewTest prepares a test of samples against a standard, measured in FormulaFor(f).
func (p *Projector) NewTest(standard spectrum.Spectrum, under *colorimetry.Weights, f difference.Formula) *Test {
	var transfer mat.Dense
	transfer.Mul(matrix(under, p.span).T(), p.basis)
	f = FormulaFor(f)
	return &Test{under, newSide(standard, p.reference, f), newSide(standard, under, f), transfer.RawMatrix().Data}
}

// Indices gives a sample's indices, from its spectrum and its colour under the reference illuminant.
func (t *Test) Indices(sample spectrum.Spectrum, underReference difference.Colour) Indices {
	white, metric, standard := t.weights.White(), t.test.metric, t.test.point
	c, from, to := t.weights.XYZ(sample), underReference.XYZ, t.reference.colour.XYZ

	seen := difference.FromXYZ(c, white)
	own, off := metric.Point(seen), t.reference.metric.Point(underReference)
	add := difference.Point{
		L: own.L - (off.L - t.reference.point.L),
		A: own.A - (off.A - t.reference.point.A),
		B: own.B - (off.B - t.reference.point.B),
	}
	multipl := difference.FromXYZ(colorimetry.XYZ{X: c.X * (to.X / from.X), Y: c.Y * (to.Y / from.Y), Z: c.Z * (to.Z / from.Z)}, white)
	// R·r_std + (I − R)·r_spl is r_spl plus the fundamental of the colour difference.
	step := minus(to, from)
	spectr := difference.FromXYZ(colorimetry.XYZ{
		X: c.X + dot(t.transfer, step), Y: c.Y + dot(t.transfer[3:], step), Z: c.Z + dot(t.transfer[6:], step),
	}, white)

	lab := difference.Point(t.test.colour.Lab)
	return Indices{
		Add:     metric.DeltaE(standard, add),
		Multipl: metric.DeltaE(standard, metric.Point(multipl)),
		Spectr:  metric.DeltaE(standard, metric.Point(spectr)),
		Apart:   max(lab.Distance(difference.Point(spectr.Lab)), lab.Distance(difference.Point(multipl.Lab))),

		add:     difference.Point(less(less(seen.Lab, t.test.colour.Lab), less(underReference.Lab, t.reference.colour.Lab))),
		multipl: difference.Point(less(multipl.Lab, t.test.colour.Lab)),
		spectr:  difference.Point(less(spectr.Lab, t.test.colour.Lab)),
	}
}
