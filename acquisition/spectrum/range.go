package spectrum

import (
	"fmt"
	"math"
)

// Range is a run of the raster's bands, with both ends included.
type Range struct {
	FirstNM, LastNM int
}

// Bands is the number of bands.
func (r Range) Bands() int { return (r.LastNM-r.FirstNM)/StepNM + 1 }

// Shared is the part that r has in common with other.
func (r Range) Shared(other Range) Range {
	return Range{max(r.FirstNM, other.FirstNM), min(r.LastNM, other.LastNM)}
}

// Range gives all the spectrum's bands.
func (s Spectrum) Range() Range { return Range{s.FirstNM, s.LastNM()} }

// MeasuredRange gives the bands that were measured, without those that are held.
func (s Spectrum) MeasuredRange() Range {
	return Range{s.FirstNM + s.HeldBelow*StepNM, s.LastNM() - s.HeldAbove*StepNM}
}

// Core gives the values over 400-700 nm.
func (s Spectrum) Core() []float64 {
	return s.R[(CoreFirstNM-s.FirstNM)/StepNM : (CoreLastNM-s.FirstNM)/StepNM+1]
}

// Validate checks the shape of a spectrum that did not come from Resample. It does not look at the values.
func (s Spectrum) Validate() error {
	all, measured := s.Range(), s.MeasuredRange()
	if s.FirstNM%StepNM != 0 || s.HeldBelow < 0 || s.HeldAbove < 0 ||
		all.FirstNM < MinNM || all.FirstNM > CoreFirstNM || measured.FirstNM > CoreFirstNM+maxHeld ||
		all.LastNM > MaxNM || all.LastNM < CoreLastNM || measured.LastNM < CoreLastNM-maxHeld {
		return fmt.Errorf("%d bands from %d nm are not a spectrum on the 10 nm raster over 400-700 nm", len(s.R), s.FirstNM)
	}
	return nil
}

// Finite reports whether every value is a number.
func (s Spectrum) Finite() bool {
	for _, r := range s.R {
		if !(math.Abs(r) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Cut keeps the measured bands within r, and holds its ends where that leaves
// the core uncovered. The result may share its values with s.
func (s Spectrum) Cut(r Range) Spectrum {
	r = r.Shared(s.MeasuredRange())
	kept := s.R[(r.FirstNM-s.FirstNM)/StepNM:][:r.Bands()]
	cut := Spectrum{
		FirstNM: min(r.FirstNM, CoreFirstNM), R: kept, Interpolated: s.Interpolated, From: s.From,
		HeldBelow: max(r.FirstNM-CoreFirstNM, 0) / StepNM, HeldAbove: max(CoreLastNM-r.LastNM, 0) / StepNM,
	}
	if held := cut.HeldBelow + cut.HeldAbove; held > 0 {
		cut.R = make([]float64, len(kept)+held)
		for i := range cut.R {
			cut.R[i] = kept[min(max(i-cut.HeldBelow, 0), len(kept)-1)]
		}
	}
	return cut
}

// At gives the value at a wavelength within the spectrum's range, on the curve through its bands.
func (s Spectrum) At(nm float64) (r float64) {
	if band := (nm - float64(s.FirstNM)) / StepNM; band == math.Floor(band) {
		return s.R[int(band)]
	}
	first, shares := s.Range().Shares(nm)
	for i, share := range shares {
		r += share * s.R[first+i]
	}
	return r
}

// Shares gives the piecewise Lagrange curve through the range's bands at nm, as
// coefficients of the bands from index first on: cubic, but quadratic in the
// first and the last interval (ASTM E2022).
func (r Range) Shares(nm float64) (first int, shares []float64) {
	x, intervals := (nm-float64(r.FirstNM))/StepNM, r.Bands()-1
	switch i := int(x); {
	case i < 1:
		return 0, lagrange([]float64{0, 1, 2}, x)
	case i >= intervals-1:
		return intervals - 2, lagrange([]float64{0, 1, 2}, x-float64(intervals-2))
	default:
		return i - 1, lagrange([]float64{0, 1, 2, 3}, x-float64(i-1))
	}
}

// lagrange gives each node's coefficient in the polynomial through all of them, at x.
func lagrange(nodes []float64, x float64) []float64 {
	coefficients := make([]float64, len(nodes))
	for i, own := range nodes {
		coefficients[i] = 1
		for j, other := range nodes {
			if j != i {
				coefficients[i] *= (x - other) / (own - other)
			}
		}
	}
	return coefficients
}
