package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg/draw"

	"colord/acquisition/spectrum"
)

// Curves lays several spectra over each other, with their values as they are.
type Curves struct {
	Axis     string // with its unit
	Standard spectrum.Spectrum
	Samples  []spectrum.Spectrum // each in the Ink of its place
}

// Ink is the colour of the i-th of several curves. They are Okabe and Ito's, which most people can tell apart.
func Ink(i int) color.NRGBA {
	inks := [...]color.NRGBA{{0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x72, 0xb2, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x80, 0x80, 0x80, 0xff}}
	return inks[i%len(inks)]
}

// Draw implements Figure. It multiplies by 100, as for percent.
func (c Curves) Draw(canvas draw.Canvas) error {
	p, drawn := newPlot("Wavelength (nm)", c.Axis), false
	add := func(s spectrum.Spectrum, style draw.LineStyle) {
		for _, run := range finiteRuns(s) {
			p.Add(line(style, run...))
			drawn = true
		}
	}
	add(c.Standard, draw.LineStyle{Color: standardInk, Width: 2.2})
	for i, sample := range c.Samples {
		add(sample, draw.LineStyle{Color: Ink(i), Width: 1.3})
	}
	if !drawn {
		return ErrNothingToDraw
	}
	margin := max(p.Y.Max-min(p.Y.Min, 0), 0.02) / 15
	if p.Y.Max = max(p.Y.Max, 0) + margin; p.Y.Min < 0 {
		p.Y.Min -= margin
	}
	p.Y.Min = min(p.Y.Min, 0)
	p.Draw(canvas)
	return nil
}

// AsDifference shows each sample less the standard.
func (c Curves) AsDifference() Curves {
	own := c.Standard
	return c.mapped("Sample − standard (%)", func(nm int, r float64) float64 {
		if nm < own.FirstNM || nm > own.LastNM() {
			return math.NaN()
		}
		return r - own.At(float64(nm))
	})
}

// AsKS shows Kubelka and Munk's K/S, which is in step with the amount of colorant.
func (c Curves) AsKS() Curves {
	return c.mapped("K/S", func(_ int, r float64) float64 {
		if r <= 0 {
			return math.NaN()
		}
		return (1 - r) * (1 - r) / (2 * r) / 100 // as Draw multiplies
	})
}

func (c Curves) mapped(axis string, f func(nm int, r float64) float64) Curves {
	curves := append([]spectrum.Spectrum{c.Standard}, c.Samples...)
	for i, s := range curves {
		curves[i].R = make([]float64, len(s.R))
		for band, r := range s.R {
			curves[i].R[band] = f(s.FirstNM+band*spectrum.StepNM, r)
		}
	}
	return Curves{axis, curves[0], curves[1:]}
}
