// Package tank is a simulated tank of paint, for the demo and for tests of tinting advice.
// Its physics differ from the advice's model on purpose: pastes scatter as well as absorb, the
// surface reflects more, each lot of paste has a strength of its own, and readings are noisy.
package tank

import (
	"fmt"
	"math"
	"math/rand/v2"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline/tint"
)

// paste has made-up curves, in the likeness of a real pigment's.
type paste struct {
	name       string
	scattering float64 // against the base's
	absorption func(nm float64) float64
}

func band(nm, centre, width float64) float64 {
	return math.Exp(-(nm - centre) * (nm - centre) / (2 * width * width))
}
func below(nm, edge, width float64) float64 { return 1 / (1 + math.Exp((nm-edge)/width)) }

var pastes = []paste{
	{"black", 0.1, func(nm float64) float64 { return 90 + (nm-400)/60 }},
	{"blue", 0.1, func(nm float64) float64 {
		return 2 + 110*band(nm, 625, 55) + 50*band(nm, 710, 40) + 15*below(nm, 405, 15)
	}},
	{"green", 0.1, func(nm float64) float64 { return 2 + 30*below(nm, 415, 22) + 80*band(nm, 655, 48) }},
	{"magenta", 0.2, func(nm float64) float64 { return 0.4 + 45*band(nm, 545, 35) + 6*below(nm, 480, 40) }},
	{"ochre", 0.9, func(nm float64) float64 { return 0.5 + 28*below(nm, 495, 24) }},
	{"oxide-red", 0.8, func(nm float64) float64 { return 1 + 48*below(nm, 565, 17) }},
	{"violet", 0.1, func(nm float64) float64 { return 3 + 95*band(nm, 575, 45) }},
	{"yellow", 0.4, func(nm float64) float64 { return 0.1 + 40*below(nm, 485, 11) }},
}

// Tank holds base and pastes.
type Tank struct {
	random   *rand.Rand
	base     float64
	amounts  []float64
	strength []float64
}

// New gives an empty tank. Each of its pastes is up to off, such as 0.2, stronger or weaker than it should be.
func New(seed uint64, off float64) *Tank {
	t := &Tank{random: rand.New(rand.NewPCG(seed, 0)), amounts: make([]float64, len(pastes))}
	for range pastes {
		t.strength = append(t.strength, 1+off*(2*t.random.Float64()-1))
	}
	return t
}

// Add pours in and stirs. A paste that the plant does not have is passed over.
func (t *Tank) Add(r tint.Recipe) *Tank {
	t.base += r.Base
	for i, p := range pastes {
		t.amounts[i] += r.Colorants[p.name]
	}
	return t
}

// Measure reads a drawdown. Its noise is in each band, and in the level of the whole curve.
func (t *Tank) Measure() acquisition.Curve {
	const outer, inner = 0.04, 0.55
	s, level := spectrum.Spectrum{FirstNM: spectrum.CoreFirstNM}, 1+0.001*t.random.NormFloat64()
	for nm := float64(spectrum.CoreFirstNM); nm <= spectrum.CoreLastNM; nm += spectrum.StepNM {
		absorbed, scattered := t.base*(0.001+0.3*below(nm, 395, 6)), t.base
		for i, p := range pastes {
			absorbed, scattered = absorbed+t.amounts[i]*t.strength[i]*p.absorption(nm), scattered+t.amounts[i]*p.scattering
		}
		f := absorbed / scattered
		r := 1 + f - math.Sqrt(f*f+2*f)
		s.R = append(s.R, level*(outer+(1-outer)*(1-inner)*r/(1-inner*r))+0.0001*t.random.NormFloat64())
	}
	return acquisition.Curve{Raster: s}
}

// Letdowns are a lab's samples of the base, of each paste at three depths, and of some mixtures.
func Letdowns() (records []tint.Record) {
	add := func(name string, colorants map[string]float64) {
		recipe := tint.Recipe{Base: 100, Colorants: colorants}
		records = append(records, tint.Record{Name: name, Source: "simulated " + name, Recipe: recipe, Reflectance: New(uint64(len(records)), 0).Add(recipe).Measure().Raster.R})
	}
	add("base", nil)
	for i, p := range pastes {
		for rung, amount := range []float64{0.2, 0.7, 2} {
			add(fmt.Sprintf("%s-%d", p.name, rung+1), map[string]float64{p.name: amount})
		}
		add(fmt.Sprint("mixture-", i+1), map[string]float64{p.name: 0.6, pastes[(i+1)%len(pastes)].name: 0.3, pastes[(i+3)%len(pastes)].name: 0.2})
	}
	return records
}
