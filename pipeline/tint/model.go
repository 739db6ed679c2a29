package tint

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/reason"
)

const bands = (spectrum.CoreLastNM-spectrum.CoreFirstNM)/spectrum.StepNM + 1

// Surface is Saunderson's correction for what a film's surface reflects, outwards (K1) and inwards (K2).
type Surface struct {
	K1            float64 `json:"k1"`
	K2            float64 `json:"k2"`
	GlossExcluded bool    `json:"gloss_excluded,omitempty"`
}

// surfaceOf takes M0-M3 for a 45°:0° instrument, which sees no gloss.
func surfaceOf(c acquisition.Condition) Surface {
	return Surface{0.04, 0.4, c.Specular == acquisition.SCE || c.Specular == "" && c.Mode != ""}
}

func (s Surface) gloss() float64 {
	if s.GlossExcluded {
		return 0
	}
	return s.K1
}

// absorption is K/S for a measured reflectance.
func (s Surface) absorption(measured float64) float64 {
	body := max(measured-s.gloss(), 0)
	r := min(max(body/((1-s.K1)*(1-s.K2)+s.K2*body), 0.001), 1)
	return (1 - r) * (1 - r) / (2 * r)
}

func (s Surface) reflectance(absorption float64) float64 {
	f := max(absorption, 0)
	r := 1 / (1 + f + math.Sqrt(f*f+2*f))
	return s.gloss() + (1-s.K1)*(1-s.K2)*r/(1-s.K2*r)
}

// weight is how much a change of K/S shows to the eye. Without it the darkest sample would rule a fit.
func (s Surface) weight(absorption float64) float64 {
	step := 1e-4 + absorption*1e-3
	return (math.Cbrt(s.reflectance(absorption)) - math.Cbrt(s.reflectance(absorption+step))) / step
}

// check says why 400-700 nm of a curve lie outside the model.
func (s Surface) check(core []float64) error {
	const brightest = 1.02 // a white may pass 100 % by the instrument's own error
	switch {
	case len(core) != bands || math.IsNaN(floats.Sum(core)):
		return reason.NotFinite.With()
	case slices.Max(core) > brightest:
		return reason.TintTooBright.With()
	case slices.Min(core) <= s.gloss():
		return reason.TintTooDark.With(100 * s.gloss())
	}
	return nil
}

// Model is a calibrated base with its colorants. Its curves are K/S from 400 to 700 nm.
type Model struct {
	Condition acquisition.Condition `json:"condition"`
	Surface   Surface               `json:"surface"`
	Base      []float64             `json:"base"`
	Colorants []Colorant            `json:"colorants"`
	HeldOut   Accuracy              `json:"held_out"`
}

// Colorant is what one unit of it adds to one unit of base.
type Colorant struct {
	Name       string    `json:"name"`
	Absorption []float64 `json:"absorption"`
	Records    int       `json:"records"`
	// Known is false until the records tell it from the others. It is not advised until then.
	Known bool `json:"known"`
}

// Known lists the colorants that can be advised.
func (m *Model) Known() (names []string) {
	for _, c := range m.Colorants {
		if c.Known {
			names = append(names, c.Name)
		}
	}
	return names
}

func (m *Model) index(name string) int {
	return slices.IndexFunc(m.Colorants, func(c Colorant) bool { return strings.EqualFold(c.Name, name) })
}

func (m *Model) colorant(name string) (*Colorant, error) {
	switch i := m.index(name); {
	case i < 0 && len(m.Known()) > 0:
		return nil, reason.TintUnknown.With(name, strings.Join(m.Known(), ", "))
	case i < 0 || !m.Colorants[i].Known:
		return nil, reason.TintTooFew.With(name)
	default:
		return &m.Colorants[i], nil
	}
}

// Predict gives a recipe's reflectance.
func (m *Model) Predict(r Recipe) (spectrum.Spectrum, error) {
	if err := r.CheckWhole(); err != nil {
		return spectrum.Spectrum{}, err
	}
	base := spectrum.Spectrum{FirstNM: spectrum.CoreFirstNM, R: make([]float64, bands)}
	for band, f := range m.Base {
		base.R[band] = m.Surface.reflectance(f)
	}
	return m.After(base, r.Base, Recipe{Colorants: r.Colorants})
}

// After predicts a measured batch, with size of base in it, once something is added.
func (m *Model) After(measured spectrum.Spectrum, size float64, added Recipe) (spectrum.Spectrum, error) {
	b, err := m.newBatch(measured, added.Names())
	if err != nil {
		return spectrum.Spectrum{}, err
	}
	var shares []float64
	for _, name := range added.Names() {
		shares = append(shares, added.Colorants[name]/size)
	}
	return b.after(append(shares, added.Base/size)), nil
}

// batch is a measured spectrum, and the colorants that may go into it.
type batch struct {
	model      *Model
	colorants  []*Colorant
	measured   spectrum.Spectrum
	absorption []float64
	unmodelled []float64 // what the model's limits cut off, so that adding nothing changes nothing
}

func (m *Model) newBatch(measured spectrum.Spectrum, use []string) (*batch, error) {
	b := &batch{model: m, measured: measured}
	for _, name := range use {
		c, err := m.colorant(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(b.colorants, c) {
			b.colorants = append(b.colorants, c)
		}
	}
	for _, r := range measured.R {
		f := m.Surface.absorption(r)
		b.absorption, b.unmodelled = append(b.absorption, f), append(b.unmodelled, r-m.Surface.reflectance(f))
	}
	return b, nil
}

// after takes a share for each colorant, and then one for the base, all of the base that is in the tank.
// Beyond 400-700 nm, where the eye sees next to nothing, the model's end values stand in.
func (b *batch) after(shares []float64) spectrum.Spectrum {
	s, dilution := b.measured, 1+shares[len(shares)-1]
	s.R = make([]float64, len(b.absorption))
	for i, f := range b.absorption {
		band := min(max(i+(s.FirstNM-spectrum.CoreFirstNM)/spectrum.StepNM, 0), bands-1)
		for j, c := range b.colorants {
			f += shares[j] * c.Absorption[band]
		}
		base := b.model.Base[band]
		s.R[i] = b.model.Surface.reflectance(base+(f-base)/dilution) + b.unmodelled[i]
	}
	return s
}
