package metamerism

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// Cause shares a spectrally corrected sample's difference under a test illuminant out among the wavelengths.
// A band counts by what it does there beyond what it does under the reference, where all bands cancel.
// The shares sum to 1, and one that works against the difference is negative. They are empty without a difference.
func (p *Projector) Cause(standard, corrected spectrum.Spectrum, under *colorimetry.Weights) spectrum.Spectrum {
	const least, nudge = 1e-6, 1e-4
	shift := less(under.Lab(corrected), under.Lab(standard))
	if !(difference.Point{}.Distance(difference.Point(shift)) > least) {
		return spectrum.Spectrum{}
	}
	along := func(s spectrum.Spectrum) float64 {
		d := less(under.Lab(s), p.reference.Lab(s))
		return d.L*shift.L + d.A*shift.A + d.B*shift.B
	}
	middle := spectrum.Spectrum{FirstNM: standard.FirstNM, R: slices.Clone(standard.R)}
	floats.Add(middle.R, corrected.R)
	floats.Scale(0.5, middle.R)
	shares, from := make([]float64, len(middle.R)), along(middle)
	for i, r := range middle.R {
		middle.R[i] += nudge * (corrected.R[i] - standard.R[i])
		shares[i], middle.R[i] = along(middle)-from, r
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return spectrum.Spectrum{FirstNM: standard.FirstNM, R: shares}
}
