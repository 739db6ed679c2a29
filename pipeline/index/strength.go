package index

import (
	"slices"

	"colord/acquisition/spectrum"
)

// Saunderson corrects for reflection at a film's surface. The zero value corrects nothing.
type Saunderson struct {
	K1, K2 float64 // the shares reflected from outside and from inside, usually 0.04 and 0.6

	// GlossExcluded says that the measurement does not hold the share K1 (SCE, 45°:0°).
	GlossExcluded bool
}

// absorption is Kubelka and Munk's K/S.
func (s Saunderson) absorption(r float64) float64 {
	if !s.GlossExcluded {
		r -= s.K1
	}
	r = positive(r)
	r /= (1-s.K1)*(1-s.K2) + s.K2*r
	return (1 - r) * (1 - r) / (2 * r)
}

// firstColorantNM is where the search for a maximum starts. Below it titanium white absorbs more than a pastel's colorant.
const firstColorantNM = 430

// AbsorptionMaximum gives the wavelength within 430-700 nm at which a standard reflects least.
func AbsorptionMaximum(standard spectrum.Spectrum) (nm int) {
	values := standard.Core()[(firstColorantNM-spectrum.CoreFirstNM)/spectrum.StepNM:]
	return firstColorantNM + spectrum.StepNM*max(slices.Index(values, slices.Min(values)), 0)
}

// Strength gives the sample's colour strength in percent of the standard's: at
// the standard's AbsorptionMaximum, and from K/S summed over 400-700 nm.
func Strength(standard, sample spectrum.Spectrum, surface Saunderson) (atMaximum, summed float64) {
	std, spl := standard.Core(), sample.Core()
	var stdSum, splSum float64
	for i := range std {
		stdSum, splSum = stdSum+surface.absorption(std[i]), splSum+surface.absorption(spl[i])
	}
	return StrengthAt(standard, sample, surface, AbsorptionMaximum(standard)), percent(splSum, stdSum)
}

// StrengthAt gives the strength at one wavelength within 400-700 nm.
func StrengthAt(standard, sample spectrum.Spectrum, surface Saunderson, nm int) float64 {
	return percent(surface.absorption(sample.At(float64(nm))), surface.absorption(standard.At(float64(nm))))
}
