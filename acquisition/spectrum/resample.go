package spectrum

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Distances in nanometres.
const (
	maxHeld   = 20   // how far short of the core a measurement may end
	maxGap    = 20.5 // the widest gap that is interpolated, with room for rounded wavelengths
	sparseGap = 9.5  // points this far apart cannot carry a fit
	fineGap   = 6    // points this near leave no band of a fit undetermined
	slack     = 1e-3 // wavelengths this near are the same
)

// Resample brings a measured spectrum onto the raster. Finer data is fitted by
// least squares and sparser data interpolated. A value that is not finite makes
// the result not finite, unless it lies outside 360-780 nm, where all is ignored.
func Resample(m Measured) (Spectrum, error) {
	if err := m.check(); err != nil {
		return Spectrum{}, err
	}
	used, span, err := m.usable()
	if err != nil {
		return Spectrum{}, err
	}
	s := Spectrum{FirstNM: span.FirstNM}
	if onRaster(used.NM, span) {
		s.R = slices.Clone(used.R)
	} else {
		p, err := plans.get(used.NM, span)
		if err != nil {
			return Spectrum{}, err
		}
		s.R, s.Interpolated = p.apply(used.R), p.interpolated
		if s.Interpolated {
			s.From = m.NM
		}
	}
	return s.Cut(span), nil
}

func (m Measured) check() error {
	if len(m.NM) != len(m.R) {
		return fmt.Errorf("the spectrum has %d wavelengths but %d values", len(m.NM), len(m.R))
	}
	if len(m.NM) == 0 {
		return errors.New("the spectrum is empty")
	}
	previous := math.Inf(-1)
	for _, nm := range m.NM {
		if !(nm > previous) || math.IsInf(nm, 0) {
			return fmt.Errorf("the wavelengths must rise, but %g nm follows %g nm", nm, previous)
		}
		previous = nm
	}
	return nil
}

// usable drops the points that say nothing about colour, and gives the bands that the rest cover.
func (m Measured) usable() (Measured, Range, error) {
	nm, last := m.NM, len(m.NM)-1
	lo, hi := 0, last
	for lo <= hi && (nm[lo] < MinNM-slack || m.R[lo] == 0 && nm[lo] < CoreFirstNM-slack) {
		lo++
	}
	for lo <= hi && (nm[hi] > MaxNM+slack || m.R[hi] == 0 && nm[hi] > CoreLastNM+slack) {
		hi--
	}
	for i := lo; i < hi; i++ {
		switch {
		case nm[i+1]-nm[i] <= maxGap:
		case nm[i+1] <= CoreFirstNM+slack:
			lo = i + 1
		case nm[i] >= CoreLastNM-slack:
			hi = i
		default:
			return m, Range{}, fmt.Errorf("the spectrum has no values between %g and %g nm: export it at steps of 20 nm or less", nm[i], nm[i+1])
		}
	}
	if lo > hi || nm[lo] > CoreFirstNM+maxHeld+slack || nm[hi] < CoreLastNM-maxHeld-slack {
		return m, Range{}, fmt.Errorf("the spectrum covers %g-%g nm, but colour needs the visible range, 400-700 nm (420-680 nm at the least)", nm[0], nm[last])
	}
	span := Range{StepNM * int(math.Ceil((nm[lo]-slack)/StepNM)), StepNM * int(math.Floor((nm[hi]+slack)/StepNM))}
	// Fine data that runs on past a bound covers the band on that bound.
	if lo > 0 && nm[lo-1] < MinNM && nm[lo]-nm[lo-1] <= fineGap {
		span.FirstNM = MinNM
	}
	if hi < last && nm[hi+1] > MaxNM && nm[hi+1]-nm[hi] <= fineGap {
		span.LastNM = MaxNM
	}
	return Measured{NM: nm[lo : hi+1], R: m.R[lo : hi+1]}, span, nil
}

func onRaster(nm []float64, span Range) bool {
	for i, x := range nm {
		if math.Abs(x-float64(span.FirstNM+i*StepNM)) > slack {
			return false
		}
	}
	return len(nm) == span.Bands()
}
