package gamut

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"

	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut/internal/simplex"
)

// The body's axes are the parts of the viewing light's Y, X and -Z that the
// match leaves open. On them even a needle of a gamut has a fair size each way.
const (
	axisY = iota
	axisU
	axisV
)

// body is the metamers as the viewing light shows them.
type body struct {
	metamers
	view              light
	axes              [3][]float64
	open              int // how many of the axes are not zero
	darkest, lightest Point

	// The last section's storage, which the next one takes over.
	corners section
	spectra []float64
}

// newBody returns false if there are no metamers.
func newBody(r Reflectance, matching span, view light, bends []float64) (*body, bool) {
	all := slices.Clone(matching)
	b := &body{view: view, axes: [3][]float64{all.add(view.y), all.add(view.x), all.add(view.weighted(colorimetry.XYZ{Z: -1}))}}
	b.open = len(all) - len(matching)
	var exists bool
	if b.metamers, exists = newMetamers(r, matching, bends, b.axes[:]...); !exists {
		return b, false
	}
	b.lightest = view.point(b.extreme(axisY, 1))
	b.darkest = view.point(b.extreme(axisY, -1))
	return b, true
}

// height is how far the metamers differ in lightness, on axisY.
func (b *body) height() float64 {
	return floats.Dot(b.axes[axisY], b.lightest.Spectrum) - floats.Dot(b.axes[axisY], b.darkest.Spectrum)
}

// anchor is the point on the line from the darkest metamer to the lightest that lies a fraction of the way up in L*.
func (b *body) anchor(fraction float64) (level float64, at r2.Vec) {
	low, high := b.darkest.Lab, b.lightest.Lab
	if high.L-low.L > 1e-6 {
		luminance := func(l float64) float64 { return colorimetry.Lab{L: l}.XYZ(b.view.white).Y }
		fraction = (luminance(low.L+fraction*(high.L-low.L)) - luminance(low.L)) / (luminance(high.L) - luminance(low.L))
	}
	r := b.darkest.Spectrum.mix(b.lightest.Spectrum, fraction)
	return floats.Dot(b.axes[axisY], r), r2.Vec{X: floats.Dot(b.axes[axisU], r), Y: floats.Dot(b.axes[axisV], r)}
}

// cut traces the section at a level of axisY. It is valid until the next cut.
func (b *body) cut(level float64) section {
	if b.height() > thin/100 { // near black, even a body too thin for a volume has a height that shows in L*
		b.Pin(b.firstFree+axisY, level)
		defer b.Release(b.firstFree + axisY)
	}
	b.corners, b.spectra = b.corners[:0], b.spectra[:0]
	u, v := b.firstFree+axisU, b.firstFree+axisV
	b.Trace(u, v, func() {
		b.spectra = append(b.spectra, b.Point()...)
		r := b.spectra[len(b.spectra)-bands:]
		xyz := b.view.xyz(r)
		b.corners = append(b.corners, corner{Point{xyz.Lab(b.view.white), r}, xyz, r2.Vec{X: b.Value(u), Y: b.Value(v)}})
	})
	return b.corners
}

// towards finds a metamer that is furthest in a direction in XYZ, or nil if all are level that way.
func (b *body) towards(direction colorimetry.XYZ) Reflectance {
	row := b.view.weighted(direction)
	weights := []float64{floats.Dot(row, b.axes[axisY]), floats.Dot(row, b.axes[axisU]), floats.Dot(row, b.axes[axisV])}
	size := floats.Norm(weights, 2)
	if !(size > 0) {
		return nil
	}
	objective := make([]simplex.Term, len(weights))
	for axis, w := range weights {
		objective[axis] = simplex.Term{Variable: b.firstFree + axis, Weight: w / size}
	}
	b.Maximise(objective...)
	return b.spectrum()
}
