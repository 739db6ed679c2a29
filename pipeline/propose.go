package pipeline

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"colord/acquisition"
)

// MinAccepted is the fewest readings that Propose takes. Twenty or more give a steady proposal.
const MinAccepted = 3

// Propose derives a tolerance from readings of batches that were accepted: the
// limit, a warning level, bounds on ΔL*, ΔC* and ΔH* (Δa* and Δb* for a
// near-neutral standard), and a metamerism limit for each test illuminant. Each
// bound is the mean plus three standard deviations, and admits every accepted
// reading and the standard itself. All else is kept from the standard's tolerance.
// Readings that cannot be judged are left out.
func Propose(s Standard, accepted []acquisition.Reading) (Tolerance, error) {
	j, err := NewJudge(s)
	if err != nil {
		return Tolerance{}, err
	}
	var results []Result
	for i := range accepted {
		if r, obstacle := j.measure(&accepted[i]); obstacle == nil && r.Deciding.Finite() {
			results = append(results, r)
		}
	}
	if len(results) < MinAccepted {
		return Tolerance{}, fmt.Errorf("a proposal needs at least %d accepted readings that can be judged against %q, but there are %d", MinAccepted, s.Name, len(results))
	}
	t := j.plan.tolerance
	_, t.Limit = envelope(results, func(r *Result) Number { return r.Deciding })
	t.Warn = math.Round(80*t.Limit) / 100
	t.Tests = slices.Clone(t.Tests)
	for i, test := range t.Tests {
		name, _ := t.TestName(test.Illuminant) // the judge has taken it
		_, t.Tests[i].Limit = envelope(results, func(r *Result) Number {
			if name == AllLights {
				return r.Metamerism[r.Metamerism.worst(test.Correction)].Of(test.Correction)
			}
			return r.Metamerism.Under(name).Of(test.Correction)
		})
	}
	t.Limits = slices.DeleteFunc(slices.Clone(t.Limits), func(l Limit) bool {
		return l.Quantity.isComponent() && l.Illuminant == "" && l.Role == Decides
	})
	axes := []Quantity{DeltaL, DeltaC, DeltaH}
	if j.whole.colour.Lab.Chroma() < neutralChroma {
		axes = []Quantity{DeltaL, DeltaA, DeltaB}
	}
	for _, q := range axes {
		low, high := envelope(results, func(r *Result) Number { return r.Delta.of(q) })
		t.Limits = append(t.Limits, Limit{Quantity: q, Min: &low, Max: &high})
	}
	return t, t.Validate()
}

// neutralChroma is the C*ab under which hue is too unsteady to set limits on.
const neutralChroma = 10

// envelope gives bounds in steps of 0.05, no nearer to zero than instruments repeat.
func envelope(results []Result, value func(*Result) Number) (low, high float64) {
	const stepsPerUnit, least = 20, 0.1
	values := make([]float64, len(results))
	for i := range results {
		values[i] = float64(value(&results[i]))
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	low, high = min(mean-3*deviation, slices.Min(values), -least), max(mean+3*deviation, slices.Max(values), least)
	return math.Floor(low*stepsPerUnit) / stepsPerUnit, math.Ceil(high*stepsPerUnit) / stepsPerUnit
}
