// Package index computes the single-number indices of the trade: whiteness,
// yellowness, blackness, colour strength, opacity, Hunter Lab, the grey scales
// and shade numbers. They follow general practice, and claim no conformity with a standard. What has no value is NaN.
package index

import (
	"math"

	"colord/pipeline/colorimetry"
)

// Whiteness gives CIE whiteness and tint. They mean something only where valid is true.
func Whiteness(c colorimetry.XYZ, under *colorimetry.Weights) (whiteness, tint float64, valid bool) {
	white := under.White()
	sum, whiteSum := c.X+c.Y+c.Z, white.X+white.Y+white.Z
	dx, dy := white.X/whiteSum-c.X/sum, white.Y/whiteSum-c.Y/sum
	weight := 900.0
	if under.Observer() == colorimetry.Observer2 {
		weight = 1000
	}
	whiteness, tint = c.Y+800*dx+1700*dy, weight*dx-650*dy
	return whiteness, tint, whiteness > 40 && whiteness < 5*c.Y-280 && tint > -4 && tint < 2
}

// Yellowness is the index of ASTM E313, which has coefficients for D65 and C alone.
func Yellowness(c colorimetry.XYZ, under *colorimetry.Weights) float64 {
	cx, cz := math.NaN(), math.NaN()
	switch name, ten := under.Illuminant().Name, under.Observer() == colorimetry.Observer10; {
	case name == "D65" && ten:
		cx, cz = 1.3013, 1.1498
	case name == "D65":
		cx, cz = 1.2985, 1.1335
	case name == "C" && ten:
		cx, cz = 1.2871, 1.0781
	case name == "C":
		cx, cz = 1.2769, 1.0592
	}
	return 100 * (cx*c.X - cz*c.Z) / positive(c.Y)
}

// Blackness gives the blackness My, the jetness Mc and the undertone dM, which is positive for a bluish black.
func Blackness(c, white colorimetry.XYZ) (my, mc, dm float64) {
	my = 100 * math.Log10(white.Y/positive(c.Y))
	dm = 100 * (math.Log10(white.X/positive(c.X)) - math.Log10(white.Z/positive(c.Z)))
	return my, my + dm, dm
}

// Opacity is the contrast ratio, in percent, of one film over black and over white.
func Opacity(overBlack, overWhite colorimetry.XYZ) float64 {
	return percent(overBlack.Y, overWhite.Y)
}

// percent divides first, so that equal values give exactly 100 and meet a limit there.
func percent(part, whole float64) float64 { return 100 * (part / positive(whole)) }

func positive(v float64) float64 {
	if v > 0 {
		return v
	}
	return math.NaN()
}
