package tint

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition/spectrum"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// light measures the way from one colour under one illuminant.
type light struct {
	*colorimetry.Weights
	name   string
	metric *difference.Metric
	lab    colorimetry.Lab
	point  difference.Point
}

// lightsOf gives a tolerance's reference light, and then its test lights.
func lightsOf(t pipeline.Tolerance) (lights []light) {
	t = t.WithDefaults()
	names := []string{t.Illuminant}
	for _, test := range t.Tests {
		names = append(names, test.Illuminant)
	}
	if len(names) < 3 {
		names = append(names, colorimetry.A.Name, colorimetry.FL11.Name)
	}
	for i, name := range names {
		// A test of all lamps, or of the other observer, has no weights. The judge still applies it.
		if w, err := t.Weights(name); err == nil && !slices.Contains(names[:i], name) {
			if m := difference.NewMetric(t.Formula, w.White()); m.Defined() {
				lights = append(lights, light{Weights: w, name: name, metric: m})
			}
		}
	}
	return lights
}

func (l light) colour(s spectrum.Spectrum) difference.Colour {
	return difference.FromXYZ(l.XYZ(s), l.White())
}

func (l light) aimedAt(s spectrum.Spectrum) light {
	c := l.colour(s)
	l.lab, l.point = c.Lab, l.metric.Point(c)
	return l
}

func (l light) deltaE(s spectrum.Spectrum) float64 {
	return l.metric.DeltaE(l.point, l.metric.Point(l.colour(s)))
}

// appendWay gives ΔL*, Δa* and Δb*, stretched to the length of ΔE. ΔE itself has no slope at zero to follow.
func (l light) appendWay(to []float64, s spectrum.Spectrum, weight float64) []float64 {
	c := l.colour(s)
	if length := difference.Point(l.lab).Distance(difference.Point(c.Lab)); length > 0 {
		weight *= l.metric.DeltaE(l.point, l.metric.Point(c)) / length
	}
	return append(to, weight*(c.Lab.L-l.lab.L), weight*(c.Lab.A-l.lab.A), weight*(c.Lab.B-l.lab.B))
}

// What a correction weighs against a ΔE of 1 under the reference light.
const (
	testWeight   = 0.5  // a ΔE of 1 under a test light
	amountWeight = 0.3  // as much colorant, or base, as the product has
	doseCost     = 0.02 // each thing that must be dosed, in squared ΔE

	// mostColorant is for each unit of base. Beyond it a paste's own scattering counts, which the model lacks.
	mostColorant = 0.2
)

// aim is the search for shares that take a batch to a colour.
type aim struct {
	*batch
	lights      []light
	most, scale []float64
}

func (b *batch) aim(goal spectrum.Spectrum, lights []light, load, room float64) aim {
	a, n := aim{batch: b}, len(b.colorants)
	for _, l := range lights {
		a.lights = append(a.lights, l.aimedAt(goal))
	}
	a.most, a.scale = append(slices.Repeat([]float64{mostColorant}, n), room), append(slices.Repeat([]float64{load}, n), 1)
	return a
}

func (a aim) residuals(shares []float64) []float64 {
	s, weight := a.after(shares), 1.0
	r := make([]float64, 0, 3*len(a.lights)+len(shares))
	for _, l := range a.lights {
		r, weight = l.appendWay(r, s, weight), testWeight
	}
	for j, share := range shares {
		r = append(r, amountWeight*share/a.scale[j])
	}
	return r
}

func (a aim) cost(shares []float64) float64 {
	r := a.residuals(shares)
	return floats.Dot(r, r)
}

// best finds the shares, and then does without each ingredient that is not worth its dose, the smallest first.
func (a aim) best() []float64 {
	most := slices.Clone(a.most)
	shares, cost := descend(a.residuals, make([]float64, len(most)), most, a.scale)
	order := make([]int, len(most))
	floats.Argsort(floats.DivTo(make([]float64, len(most)), shares, a.scale), order)
	for _, j := range order {
		start, had := slices.Clone(shares), most[j]
		if start[j], most[j] = 0, 0; shares[j] == 0 {
			continue
		}
		if without, worse := descend(a.residuals, start, most, a.scale); worse < cost+doseCost {
			shares, cost = without, worse
		} else {
			most[j] = had
		}
	}
	return shares
}

// amounts turns shares into what is dosed: three digits, or whole steps. Each goes up or down, whichever comes nearer the colour.
func (a aim) amounts(shares []float64, tank Tank) []float64 {
	shares, amounts := slices.Clone(shares), make([]float64, len(shares))
	for j, share := range shares {
		if share == 0 {
			continue
		}
		step, most := tank.Step, a.most[j]*tank.Size
		if step == 0 {
			step = math.Pow(10, math.Floor(math.Log10(share*tank.Size))-2)
		}
		if j == len(a.colorants) {
			most = tank.Room
		}
		steps, least := math.Floor(share*tank.Size/step), math.Inf(1)
		for _, n := range []float64{max(steps-1, 0), steps, steps + 1} {
			amount, _ := strconv.ParseFloat(strconv.FormatFloat(n*step, 'g', 12, 64), 64) // 3 × 0.1 is 0.3
			if shares[j] = amount / tank.Size; amount <= most && a.cost(shares) < least {
				amounts[j], least = amount, a.cost(shares)
			}
		}
		shares[j] = amounts[j] / tank.Size
	}
	return amounts
}

// load estimates how much colorant a colour has for each unit of base.
func (b *batch) load(colour spectrum.Spectrum) float64 {
	const least = 1e-4 // a white has next to none
	s, row := newSquares(len(b.colorants)), make([]float64, len(b.colorants))
	for band, r := range colour.Core() {
		for j, c := range b.colorants {
			row[j] = c.Absorption[band]
		}
		f := b.model.Surface.absorption(r)
		w := b.model.Surface.weight(f)
		s.add(row, f-b.model.Base[band], w*w)
	}
	return min(max(floats.Sum(s.solve(make([]float64, len(row)), unbounded(len(row)))), least), 1)
}
