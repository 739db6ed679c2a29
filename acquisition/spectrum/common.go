package spectrum

import (
	"slices"
)

// coarseGap is a step at which a steep curve can no longer be told from its measured points.
const coarseGap = 12

// Common makes two spectra comparable, so that a difference in how they were measured is not taken
// for a difference in colour. It cuts them to the measured range that they share. If either was
// measured in coarse steps, it takes both at those wavelengths, and interpolates both alike.
func Common(a, b Spectrum) (Spectrum, Spectrum) {
	a, b = a.Cut(b.MeasuredRange()), b.Cut(a.MeasuredRange())
	if !a.Coarse() && !b.Coarse() || slices.Equal(a.From, b.From) {
		return a, b
	}
	nm := a.coarsePoints()
	if other := b.coarsePoints(); nm == nil || other != nil && widestGap(other) > widestGap(nm)+slack {
		nm = other
	}
	coarseA, errA := a.through(nm)
	coarseB, errB := b.through(nm)
	if errA != nil || errB != nil {
		return a, b
	}
	return coarseA.Cut(coarseB.MeasuredRange()), coarseB.Cut(coarseA.MeasuredRange())
}

// Coarse reports whether the spectrum was measured with a step of well over 10 nm within 400-700 nm.
func (s Spectrum) Coarse() bool { return widestGap(s.From) > coarseGap }

func widestGap(nm []float64) (widest float64) {
	for i := 1; i < len(nm); i++ {
		if nm[i] > CoreFirstNM && nm[i-1] < CoreLastNM {
			widest = max(widest, nm[i]-nm[i-1])
		}
	}
	return widest
}

// coarsePoints gives the wavelengths within its range at which a coarse spectrum was measured, else nil.
func (s Spectrum) coarsePoints() []float64 {
	if !s.Coarse() {
		return nil
	}
	first, last := float64(s.MeasuredRange().FirstNM), float64(s.MeasuredRange().LastNM)
	nm := slices.DeleteFunc(slices.Clone(s.From), func(nm float64) bool { return nm < first || nm > last })
	// Where the points left would be too few for a spectrum, the range's own ends stand in.
	if len(nm) == 0 || nm[0] > CoreFirstNM+maxHeld {
		nm = slices.Insert(nm, 0, first)
	}
	if nm[len(nm)-1] < CoreLastNM-maxHeld {
		nm = append(nm, last)
	}
	return nm
}

// through gives the spectrum as it would be had it been measured at nm alone.
func (s Spectrum) through(nm []float64) (Spectrum, error) {
	m := Measured{NM: nm, R: make([]float64, len(nm))}
	for i := range nm {
		m.R[i] = s.At(nm[i])
	}
	return Resample(m)
}
