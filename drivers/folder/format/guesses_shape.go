package format

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
)

const errLamp doubt = "the values have the shape of a lamp's emission spectrum: export reflectance or transmittance, " +
	"or if they are that, set scale to percent"

// near is the value at the wavelength nearest to nm, or NaN if none is within reach.
func (e *entry) near(nm, reach float64) float64 {
	i, _ := slices.BinarySearch(e.nm, nm)
	if i == len(e.nm) || i > 0 && nm-e.nm[i-1] < e.nm[i]-nm {
		i--
	}
	if i < 0 || math.Abs(e.nm[i]-nm) > reach {
		return math.NaN()
	}
	return e.values[i]
}

// glows knows a fluorescent colour in factors, whose peak passes 2: it absorbs most of the
// blue or green light, and is white again at 700 nm. A black in percent has no such band, and a navy's is in the blue.
func (e *entry) glows() bool {
	blue, green, red := e.near(450, 10), e.near(540, 10), e.near(700, 10)
	if shaped := min(blue, green) < 0.5 && blue < 1 && red > 0.5 && red < 1.2; !shaped || e.condition.Quantity == acquisition.Transmittance {
		return false
	}
	bright, of := e.above(2)
	beyond, _ := e.above(3.5)
	return bright <= of/4 && beyond == 0
}

// isLamp knows, among percent values, the light sources that no surface is like.
func (e *entry) isLamp() bool {
	// CIE 015 sets its illuminants to 100 at 560 nm. A fluorescent yellow may cross 100 there too, but is dark in the blue.
	if e.near(560, 0) == 100 {
		high, _ := e.above(102)
		notLow, of := e.above(85)
		if e.near(700, 0) > 150 || e.near(450, 0) > 80 && high > 0 && notLow < of {
			return true
		}
	}
	line := func(nm, ratio float64) bool {
		v := e.near(nm, 1.5)
		return v > 10 && v > ratio*max(e.near(nm-15, 3), e.near(nm+15, 3))
	}
	return line(435.8, 2) && line(546.1, 1.25) // mercury's
}

// brightest is the factor that only a narrow band of a fluorescent colour passes.
// A metallic paint near its gloss angle, which is named like "Silver @15", is far brighter.
func (e *entry) brightest() float64 {
	if strings.Contains(e.name, " @") {
		return 10
	}
	return 3
}

// tooBright refuses factors that no surface gives. scale is what they were read as.
func (e *entry) tooBright(scale spectrum.Scale) error {
	limit := e.brightest()
	switch n, of := e.above(limit); {
	case n <= of/3:
		return nil
	case scale == spectrum.Factor:
		return doubt("the values are far too high for factors: if they are percent, set scale to percent")
	}
	return rawValues(fmt.Sprintf("the values pass %g %%, so they are raw counts or emission: export reflectance or transmittance", 100*limit))
}

// wildBand finds a lost decimal mark, a lamp's line or a code for a missing value, such as -999.
// It looks at the raster, where an array spectrometer's noise is evened out.
func (e *entry) wildBand(raster spectrum.Spectrum) error {
	limit := 2 * e.brightest()
	for i, v := range raster.R {
		nm := raster.FirstNM + i*spectrum.StepNM
		if math.Abs(v) > limit && !math.IsInf(v, 0) && nm >= spectrum.CoreFirstNM && nm <= spectrum.CoreLastNM {
			return fmt.Errorf("the value at %d nm is %.4g %%, which no surface gives: mend it or measure again", nm, 100*v)
		}
	}
	return nil
}
