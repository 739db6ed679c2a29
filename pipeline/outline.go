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

func (t *target) outline() Outline {
	o := Outline{Limit: t.region(t.tolerance.Limit)}
	if t.tolerance.Warn > 0 {
		o.Warn = t.region(t.tolerance.Warn)
	}
	return o
}

func (t *target) region(deltaE float64) Region {
	const rays = 120
	r := Region{LMin: -t.reach(deltaE, -1, 0, 0), LMax: t.reach(deltaE, 1, 0, 0)}
	for i := range rays {
		b, a := math.Sincos(2 * math.Pi * float64(i) / rays)
		length := t.reach(deltaE, 0, a, b)
		r.AB = append(r.AB, [2]float64{length * a, length * b})
	}
	r.AB = append(r.AB, r.AB[0])
	return r
}

// reach finds how far a colour can move from the standard in one direction.
func (t *target) reach(deltaE, l, a, b float64) float64 {
	const furthest = 128
	inside := func(length float64) bool {
		from := t.colour.Lab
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
