package chart

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
)

// Spectra shows curves over wavelength, in percent. A curve that is left empty is not drawn.
type Spectra struct {
	Quantity                    string // such as "Reflectance"
	Standard, Sample, Corrected spectrum.Spectrum
	Other                       spectrum.Spectrum // one that is none of those, and needs no key
}

// ErrNothingToDraw is the answer of a figure that has no finite value.
var ErrNothingToDraw = errors.New("there is no value to draw")

// Draw implements Figure.
func (s Spectra) Draw(c draw.Canvas) error {
	p := newPlot("Wavelength (nm)", s.Quantity+" (%)")
	var keys []key
	for _, curve := range []struct {
		name string
		spectrum.Spectrum
		style draw.LineStyle
	}{
		{"Standard", s.Standard, draw.LineStyle{Color: standardInk, Width: 1.6}},
		{"Sample", s.Sample, draw.LineStyle{Color: sampleInk, Width: 1.8, Dashes: []vg.Length{6, 2.5}}},
		{"Corrected sample", s.Corrected, draw.LineStyle{Color: correctedInk, Width: 1.4, Dashes: []vg.Length{1.5, 2}}},
		{"", s.Other, draw.LineStyle{Color: correctedInk, Width: 1.6}},
	} {
		for i, run := range finiteRuns(curve.Spectrum) {
			drawn := line(curve.style, run...)
			if p.Add(drawn); i == 0 {
				keys = append(keys, key{curve.name, drawn})
			}
		}
	}
	if len(keys) == 0 {
		return ErrNothingToDraw
	}
	margin := max(p.Y.Max-min(p.Y.Min, 0), 0.2) / 15
	if p.Y.Max = max(p.Y.Max, 0) + margin; p.Y.Min < 0 {
		p.Y.Min -= margin
		p.Add(line(draw.LineStyle{Color: gamutMuted, Width: 0.5}, plotter.XY{X: p.X.Min}, plotter.XY{X: p.X.Max}))
	}
	p.Y.Min = min(p.Y.Min, 0)
	if keys[0].name != "" {
		c = drawKeys(c, keys)
	}
	p.Draw(c)
	return nil
}

// drawable leaves out what is not finite, or so large that no axis could hold it.
func drawable(v float64) bool { return math.Abs(v) < 1e9 }

// finiteRuns breaks a curve where a band has no value.
func finiteRuns(s spectrum.Spectrum) (runs []plotter.XYs) {
	for i, r := range s.R {
		if !drawable(r) {
			continue
		}
		if i == 0 || !drawable(s.R[i-1]) {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], plotter.XY{X: float64(s.FirstNM + i*spectrum.StepNM), Y: 100 * r})
	}
	return runs
}

// Lamp shows a lamp's power, in percent of its greatest.
type Lamp struct{ colorimetry.Illuminant }

// Draw implements Figure.
func (l Lamp) Draw(c draw.Canvas) error {
	p, points, peak := newPlot("Wavelength (nm)", "Relative power (%)"), make(plotter.XYs, len(l.Power)), slices.Max(l.Power)
	for i, power := range l.Power {
		points[i] = plotter.XY{X: spectrum.MinNM + float64(i*(spectrum.MaxNM-spectrum.MinNM))/float64(len(l.Power)-1), Y: 100 * power / peak}
	}
	p.Add(line(draw.LineStyle{Color: correctedInk, Width: 1.6}, points...))
	p.Y.Min, p.Y.Max = 0, 105
	p.Draw(c)
	return nil
}
