// Package spectrum holds spectra as measured and on the 10 nm raster, and
// resamples the one to the other. All values are factors: 1.0 is 100 %.
package spectrum

// The raster, in nanometres. Every Spectrum covers the core and stays within the outer bounds.
const (
	StepNM      = 10
	MinNM       = 360
	MaxNM       = 780
	CoreFirstNM = 400
	CoreLastNM  = 700
)

// Measured is a spectrum on its instrument's own wavelengths, which rise strictly.
// Spectra may share one NM slice, so it is never written to.
type Measured struct {
	NM []float64
	R  []float64
}

// Spectrum is a spectrum on the raster.
type Spectrum struct {
	FirstNM int
	R       []float64

	// HeldBelow and HeldAbove count the bands at each end that were not
	// measured and repeat the nearest value that was.
	HeldBelow, HeldAbove int

	// Interpolated says that the measured points were too sparse for a fit, and off the raster.
	Interpolated bool

	// From has the wavelengths that an Interpolated spectrum was measured at, if they are known. It is never written to.
	From []float64
}

// LastNM is the wavelength of the last band.
func (s Spectrum) LastNM() int { return s.FirstNM + (len(s.R)-1)*StepNM }

// Grid returns n wavelengths, step apart, starting at first.
func Grid(first, step float64, n int) []float64 {
	nm := make([]float64, n)
	for i := range nm {
		nm[i] = first + float64(i)*step
	}
	return nm
}
