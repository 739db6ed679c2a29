package pipeline

import (
	"math"

	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// Outline is where the deciding limits on ΔE and its components lie round the
// standard, in CIELAB under the reference illuminant. A limit that the standard
// itself does not meet is left out.
type Outline struct {
	Limit Region
	Warn  Region // empty without a warning level
}

// Region is two sections through a tolerance.
type Region struct {
	AB         [][2]float64 // a closed polygon of Δa, Δb at ΔL = 0
	LMin, LMax float64      // the reach of ΔL at Δa = Δb = 0
}

// Outline gives the tolerance's shape.
func (j *Judge) Outline() Outline { return j.whole.outline() }

// OutlineThrough cuts the tolerance through a result's sample: the plane at its ΔL, and the reach of ΔL at its Δa and Δb.
// A section that misses the tolerance is empty. So are both if they would hold a fail, which is then by another limit.
func (j *Judge) OutlineThrough(r *Result) Outline {
	t, at := j.whole, difference.Point{L: float64(r.Delta.L), A: float64(r.Delta.A), B: float64(r.Delta.B)}
	if r.Verdict == Fail && t.admits(t.tolerance.Limit, t.moved(at)) {
		return Outline{}
	}
	return t.outlineThrough(at)
}

func (t *target) outline() Outline { return t.outlineThrough(difference.Point{}) }

func (t *target) outlineThrough(at difference.Point) Outline {
	o := Outline{Limit: t.region(t.tolerance.Limit, at)}
	if t.tolerance.Warn > 0 {
		o.Warn = t.region(t.tolerance.Warn, at)
	}
	return o
}

func (t *target) moved(by difference.Point) colorimetry.Lab {
	from := t.colour.Lab
	return colorimetry.Lab{L: from.L + by.L, A: from.A + by.A, B: from.B + by.B}
}

func (t *target) region(deltaE float64, at difference.Point) (r Region) {
	const rays = 120
	if from := t.moved(difference.Point{A: at.A, B: at.B}); t.admits(deltaE, from) {
		r.LMin, r.LMax = -t.reach(deltaE, from, -1, 0, 0), t.reach(deltaE, from, 1, 0, 0)
	}
	from := t.moved(difference.Point{L: at.L})
	if !t.admits(deltaE, from) {
		return r
	}
	for i := range rays {
		b, a := math.Sincos(2 * math.Pi * float64(i) / rays)
		length := t.reach(deltaE, from, 0, a, b)
		r.AB = append(r.AB, [2]float64{length * a, length * b})
	}
	r.AB = append(r.AB, r.AB[0])
	return r
}

// reach finds how far a colour can move in one direction.
func (t *target) reach(deltaE float64, from colorimetry.Lab, l, a, b float64) float64 {
	const furthest = 128
	inside := func(length float64) bool {
		return t.admits(deltaE, colorimetry.Lab{L: from.L + length*l, A: from.A + length*a, B: from.B + length*b})
	}
	in, out := 0.0, 0.25
	for out < furthest && inside(out) {
		in, out = out, 2*out
	}
	for range 20 {
		if middle := (in + out) / 2; inside(middle) {
			in = middle
		} else {
			out = middle
		}
	}
	return in
}

func (t *target) admits(deltaE float64, lab colorimetry.Lab) bool {
	const rounding = 1e-9
	colour := difference.FromLab(lab, t.reference.White())
	for i := range t.rules {
		r := &t.rules[i]
		low, high := bound(r.Min), bound(r.Max)
		if i == 0 {
			high = Number(deltaE)
		}
		if r.metric == nil || r.Role != Decides || low > 0 || high < 0 || !t.isReference(r.weights) {
			continue
		}
		if v := t.distance(i, colour); !v.Finite() || v < low-rounding || v > high+rounding {
			return false
		}
	}
	return true
}
