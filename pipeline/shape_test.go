package pipeline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"colord/acquisition"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/drift"
)

// pigment is a band of absorption in a white paint.
type pigment struct{ nm, width, dose float64 }

func paint(pigments []pigment) st.Shape {
	return func(nm float64) float64 {
		ks := 0.005 + 0.4*math.Exp((400-nm)/9)
		for _, p := range pigments {
			ks += p.dose * math.Exp(-(nm-p.nm)*(nm-p.nm)/(2*p.width*p.width))
		}
		return 0.04 + 0.96*(1+ks-math.Sqrt(ks*ks+2*ks))
	}
}

// rematched swaps one pigment for one with another band, and sets the doses anew as a tinter would.
func rematched(random *rand.Rand, j *Judge, recipe []pigment) []pigment {
	next := slices.Clone(recipe)
	swapped := &next[random.IntN(len(next))]
	swapped.nm += (8 + 12*random.Float64()) * float64(1-2*random.IntN(2))
	swapped.width *= 0.8 + 0.4*random.Float64()
	best := j.Judge(reading(paint(next))).Deciding
	for step := 0.2; step > 0.002; step *= 0.98 {
		trial := slices.Clone(next)
		trial[random.IntN(len(trial))].dose *= math.Exp(step * random.NormFloat64())
		if deltaE := j.Judge(reading(paint(trial))).Deciding; deltaE < best {
			next, best = trial, deltaE
		}
	}
	return next
}

// The manual's figures come from this test's log. Each line has three pigments, whose doses scatter by 1 %,
// and an instrument whose bands scatter by 0.05 % of reflectance. After 50 samples something changes, or nothing.
func TestShapeChartFindsASwappedPigmentAndNotAChangedDose(t *testing.T) {
	const lines, before, after = 1000, 50, 200
	random := rand.New(rand.NewPCG(2026, 1))
	var steady, dosed, swaps, metameric, missed, missedMetameric int
	var delays []int
	for range lines {
		var recipe []pigment
		for _, nm := range []float64{450, 540, 630} {
			recipe = append(recipe, pigment{nm + 15*random.NormFloat64(), 30 + 20*random.Float64(), 0.05 * math.Exp(4*random.Float64())})
		}
		j := judgeOf(paint(recipe), DefaultTolerance())
		firstAlert := func(change func(n int) []pigment) int {
			chart := drift.New(drift.Delta{-1, -1, -1}, drift.Delta{1, 1, 1})
			for n := -before; n < after; n++ {
				mix := slices.Clone(recipe)
				if n >= 0 {
					mix = slices.Clone(change(n))
				}
				for i := range mix {
					mix[i].dose *= 1 + 0.01*random.NormFloat64()
				}
				sample := reading(func(nm float64) float64 { return paint(mix)(nm) + 0.0005*random.NormFloat64() })
				r := j.Judge(sample)
				o := drift.Observation{Delta: drift.Delta{float64(r.Delta.L), float64(r.Delta.A), float64(r.Delta.B)}, Failed: r.Verdict == Fail}
				chart.Add(o)
				if shape, _ := j.Shape([]acquisition.Reading{sample}); chart.AddShape(o, shape) {
					return n + 1
				}
			}
			return after + 1
		}
		if firstAlert(func(int) []pigment { return recipe }) <= after {
			steady++
		}
		// One, two or all doses go up to 20 % off, at once or by and by.
		off, pace := []float64{random.Float64() - 0.5, random.Float64() - 0.5, random.Float64() - 0.5}, float64(1+99*random.IntN(2))
		clear(off[:random.IntN(3)])
		random.Shuffle(3, func(i, k int) { off[i], off[k] = off[k], off[i] })
		if firstAlert(func(n int) []pigment {
			mix := slices.Clone(recipe)
			for i := range mix {
				mix[i].dose *= 1 + 0.4*off[i]*min(float64(n+1)/pace, 1)
			}
			return mix
		}) <= after {
			dosed++
		}
		other := rematched(random, j, recipe)
		r := j.Judge(reading(paint(other)))
		if r.Deciding > 0.5 {
			continue
		}
		isMetameric, delay := max(r.Metamerism[0].Spectr, r.Metamerism[1].Spectr) > 0.5, firstAlert(func(int) []pigment { return other })
		if swaps++; isMetameric {
			metameric++
		}
		if delay <= 10 {
			delays = append(delays, delay)
		} else if missed++; isMetameric {
			missedMetameric++
		}
	}
	slices.Sort(delays)
	t.Logf("of %d lines, %d steady ones and %d with changed doses alerted; of %d swaps %d were not found in 10 samples, and of the %d with an index over 0.5, %d; median delay %d",
		lines, steady, dosed, swaps, missed, metameric, missedMetameric, delays[len(delays)/2])
	if steady > 0 || dosed > lines/100 || missed > swaps/10 || missedMetameric > metameric/50 || delays[0] < 1 {
		t.Error("the shape chart is worse than the manual says")
	}
}
