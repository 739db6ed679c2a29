package pipeline

import (
	"cmp"
	"math"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/reason"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/drift"
	"colord/pipeline/index"
	"colord/pipeline/metamerism"
)

// Detail is what a result page or a test report shows beyond the Result. Its
// spectra are cut to the range that standard and sample share.
type Detail struct {
	Standard, Sample Decomposition
	Corrected        spectrum.Spectrum // the standard's fundamental plus the sample's metameric black

	Views    []View       // under the reference illuminant, and then under each test illuminant
	Formulas []Difference // under the reference illuminant

	Strength, StrengthSum Number // percent of the standard's, without Saunderson's correction
	StrengthNM            int    // where Strength was taken
	Outline               Outline
}

// Decomposition is a spectrum and its two parts under the reference illuminant.
type Decomposition struct {
	Spectrum, Fundamental, Black spectrum.Spectrum
}

// View is the pair under one illuminant.
type View struct {
	Illuminant                  string
	Standard, Sample, Corrected Appearance
	DeltaE                      Differences
	Delta                       Components // in CIELAB
	Direction                   string

	// Shift is the spectrally corrected sample's, and Cause each wavelength's share of it. Under the reference they are empty.
	Shift Shift
	Cause *spectrum.Spectrum
}

// Appearance is one spectrum under one illuminant.
type Appearance struct {
	Lab     [3]Number
	SRGB    colorimetry.SRGB
	Indices Indices
}

// AppearanceOf computes how a spectrum looks.
func AppearanceOf(s spectrum.Spectrum, under *colorimetry.Weights) Appearance {
	lab := under.Lab(s)
	return Appearance{numbers(lab), lab.SRGB(), IndicesOf(s, under)}
}

// Detail looks closely at the curve that Judge picks. It fails only if the reading has no usable raster, or the standard no spectrum.
func (j *Judge) Detail(reading acquisition.Reading) (Detail, error) {
	t, sample, err := j.pair(reading.Curves, pickCurve(reading.Curves, j.standard.Condition))
	if err != nil {
		return Detail{}, err
	}
	if t.stated {
		return Detail{}, reason.NeedsSpectrum.With(j.standard.Name)
	}
	p := t.projector
	d := Detail{
		Standard:  Decomposition{t.spectrum, p.Fundamental(t.spectrum), p.Black(t.spectrum)},
		Sample:    Decomposition{sample, p.Fundamental(sample), p.Black(sample)},
		Corrected: p.Correct(t.spectrum, sample),
		Outline:   t.outline(),
	}
	for i, light := range t.lightsOf(sample) {
		w := light.Weights
		c := Compare(colourOf(t.spectrum, w), colourOf(sample, w), w.White(), t.tolerance.Formula)
		if i == 0 {
			d.Formulas = c.Formulas
		}
		d.Views = append(d.Views, View{
			Illuminant: light.name, DeltaE: c.DeltaE, Delta: c.Formulas[0].Components, Direction: c.Direction,
			Standard: AppearanceOf(t.spectrum, w), Sample: AppearanceOf(sample, w), Corrected: AppearanceOf(d.Corrected, w),
			Cause: new(spectrum.Spectrum),
		})
		if v := &d.Views[i]; i > 0 {
			shift := difference.Point(w.Lab(t.spectrum)).To(difference.Point(w.Lab(d.Corrected)))
			v.Shift = newShift(metamerism.Notation(light.name, ""), light.name, difference.Point{L: shift.L, A: shift.A, B: shift.B})
			*v.Cause = p.Cause(t.spectrum, d.Corrected, w)
		}
	}
	atMaximum, summed := index.Strength(t.spectrum, sample, index.Saunderson{})
	d.Strength, d.StrengthSum = Number(atMaximum), Number(summed)
	d.StrengthNM = index.AbsorptionMaximum(t.spectrum)
	return d, nil
}

// lightsOf gives the reference, and then the test illuminants in the order of the sample's result.
func (t *target) lightsOf(sample spectrum.Spectrum) []light {
	var r Result
	if t.testLights(&r, sample, colourOf(sample, t.reference)); t.testsAll {
		t.sortWorstFirst(&r)
	}
	lights := []light{{Weights: t.reference, name: t.reference.Illuminant().Name}}
	for _, m := range r.Metamerism {
		lights = append(lights, t.plan.tests[slices.IndexFunc(t.plan.tests, func(l light) bool { return l.name == m.Illuminant })])
	}
	return lights
}

// Worst is the view under the test illuminant that moves the corrected sample furthest in CIELAB.
func (d *Detail) Worst() View {
	size := func(v View) Number { return v.Shift.L*v.Shift.L + v.Shift.A*v.Shift.A + v.Shift.B*v.Shift.B }
	return slices.MaxFunc(d.Views, func(a, b View) int { return cmp.Compare(size(a), size(b)) })
}

// Shape gives the difference of the metameric blacks of a sample's readings and the standard, as
// ΔL* in the nine parts of 420-680 nm. It is what tells a changed pigment from a changed dose.
func (j *Judge) Shape(readings []acquisition.Reading) (shape drift.Shape, ok bool) {
	const firstNM, bandsInPart, darkest = 420, 3, 0.01
	mean, err := j.Mean(readings)
	if err != nil {
		return shape, false
	}
	t, sample, err := j.pair(mean.Curves, 0)
	if err != nil || t.stated {
		return shape, false
	}
	corrected, first := t.projector.Correct(t.spectrum, sample), (firstNM-t.spectrum.FirstNM)/spectrum.StepNM
	for i := range len(shape) * bandsInPart {
		r := t.spectrum.R[first+i]
		root := math.Cbrt(max(r, darkest))
		shape[i/bandsInPart] += 116 / (3 * root * root) * (corrected.R[first+i] - r) / bandsInPart
	}
	return shape, true
}

// Comparison is two colours compared by every formula.
type Comparison struct {
	DeltaE     Differences
	CAM16Prime Number
	Formulas   []Difference // in the order of difference.Names
	Direction  string
	Notes      []acquisition.Note
}

// Difference is a pair as one formula sees it.
type Difference struct {
	Formula          difference.Formula
	Standard, Sample [3]Number // in the formula's space
	DeltaE           Number
	Components       Components
}

// Compare compares two colours. A formula has its default parameters unless it is among chosen, which must be valid.
func Compare(standard, sample difference.Colour, white colorimetry.XYZ, chosen ...difference.Formula) Comparison {
	m := newMetrics(white, chosen...)
	from, to := m.points(standard), m.points(sample)
	c := Comparison{
		DeltaE: m.differences(&from, &to), CAM16Prime: Number(from[cam16At].Distance(to[cam16At])),
		Notes: appendPairNotes(nil, &m, standard, sample, true),
	}
	for i, metric := range m {
		c.Formulas = append(c.Formulas, Difference{
			Formula: metric.Formula(), Standard: numbers(colorimetry.Lab(from[i])), Sample: numbers(colorimetry.Lab(to[i])),
			DeltaE: c.DeltaE.All()[i], Components: newComponents(metric.Components(from[i], to[i])),
		})
	}
	c.Direction = direction(c.Formulas[0].Components)
	return c
}
