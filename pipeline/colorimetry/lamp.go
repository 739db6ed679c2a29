package colorimetry

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"colord/acquisition/spectrum"
)

const (
	fineBands = spectrum.MaxNM - spectrum.MinNM + 1
	sameNM    = 1e-3 // wavelengths this near are the same
)

// NewLamp makes an illuminant of a lamp's measured power, in any unit. A lamp that
// was measured more finely than at 5 nm keeps that detail, and is summed at 1 nm.
func NewLamp(name string, power spectrum.Measured) (Illuminant, error) {
	if err := checkCoverage(power); err != nil {
		return Illuminant{}, fmt.Errorf("lamp %q: %w", name, err)
	}
	lamp := Illuminant{Name: name, Power: make([]float64, lampBands)}
	for band := range lamp.Power {
		// Noise dips under zero where a lamp gives no light.
		lamp.Power[band] = max(powerAt(power, spectrum.MinNM+float64(band*tableStep)), 0)
	}
	if hasFineDetail(power.NM) {
		lamp.Fine = gather(power)
	}
	return lamp, lamp.Validate()
}

// checkCoverage refuses a spectrum with a part missing, which would count as darkness or as a straight line.
func checkCoverage(power spectrum.Measured) error {
	const (
		first, last = spectrum.CoreFirstNM, spectrum.CoreLastNM
		pixel       = 0.5 // a detector's pixels seldom fall on whole wavelengths
		widestStep  = 20
	)
	nm, n := power.NM, len(power.NM)
	if n < 2 || n != len(power.R) || !slices.IsSorted(nm) {
		return fmt.Errorf("its spectrum must cover %d-%d nm, with one value for each wavelength", first, last)
	}
	if nm[0] > first+pixel || nm[n-1] < last-pixel {
		return fmt.Errorf("its spectrum must cover %d-%d nm, but covers %g-%g nm: measure or export the whole range", first, last, nm[0], nm[n-1])
	}
	steps := make([]float64, n-1)
	for i := range steps {
		steps[i] = nm[i+1] - nm[i]
	}
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	for i, step := range steps {
		if step > max(widestStep+pixel, 2*usual) && nm[i+1] > first && nm[i] < last {
			return fmt.Errorf("its spectrum must cover %d-%d nm, but has no values between %g and %g nm: measure or export the whole range", first, last, nm[i], nm[i+1])
		}
	}
	return nil
}

// hasFineDetail reports close points between the 5 nm bands. Moving their power to the bands would move a lamp's lines.
func hasFineDetail(nm []float64) bool {
	for i := 1; i < len(nm); i++ {
		if nm[i]-nm[i-1] <= tableStep+sameNM && math.Abs(math.Remainder(nm[i], tableStep)) > sameNM {
			return true
		}
	}
	return false
}

// gather moves a lamp's power to whole nanometres, so that a sum over those is the trapezoid rule on its own points.
func gather(m spectrum.Measured) []float64 {
	fine := make([]float64, fineBands)
	for i := 1; i < len(m.NM); i++ {
		from, gap := m.NM[i-1], m.NM[i]-m.NM[i-1]
		if m.NM[i] < spectrum.MinNM || from > spectrum.MaxNM {
			continue
		}
		pieces := 1.0
		if gap > tableStep+sameNM { // a straight line bridges it
			pieces = min(math.Ceil(gap), fineBands)
		}
		for k := 0.0; k <= pieces; k++ {
			nm, width := from+gap*k/pieces, gap/pieces
			if k == 0 || k == pieces {
				width /= 2
			}
			// Noise round a line stays, as it cancels. Where nothing else is left, there is no light.
			if nm >= spectrum.MinNM && nm <= spectrum.MaxNM && powerAt(m, nm) > 0 {
				share(fine, nm-spectrum.MinNM, width*(m.R[i-1]+(m.R[i]-m.R[i-1])*k/pieces))
			}
		}
	}
	return fine
}

// share adds an amount at x to the four nearest values, by their cubic Lagrange coefficients. Unlike two, four do not widen a line.
func share(values []float64, x, amount float64) {
	first := min(max(int(x)-1, 0), len(values)-4)
	x -= float64(first)
	values[first] -= amount * (x - 1) * (x - 2) * (x - 3) / 6
	values[first+1] += amount * x * (x - 2) * (x - 3) / 2
	values[first+2] -= amount * x * (x - 1) * (x - 3) / 2
	values[first+3] += amount * x * (x - 1) * (x - 2) / 6
}

// powerAt is the triangular mean over 5 nm to either side, or for sparser data the straight line between two points.
func powerAt(m spectrum.Measured, nm float64) float64 {
	if nm < m.NM[0] || nm > m.NM[len(m.NM)-1] {
		return 0
	}
	above, exact := slices.BinarySearch(m.NM, nm)
	above = max(above, 1)
	if gap := m.NM[above] - m.NM[above-1]; gap > tableStep && !exact {
		return m.R[above-1] + (m.R[above]-m.R[above-1])*(nm-m.NM[above-1])/gap
	}
	var sum, total float64
	first, _ := slices.BinarySearch(m.NM, nm-tableStep)
	for i := first; i < len(m.NM) && m.NM[i] < nm+tableStep; i++ {
		width := m.NM[min(i+1, len(m.NM)-1)] - m.NM[max(i-1, 0)]
		weight := width * (tableStep - math.Abs(m.NM[i]-nm))
		sum, total = sum+weight*m.R[i], total+weight
	}
	return sum / total
}

const maxLampName = 40

// LampName makes a lamp's name of any text, such as a file's name.
func LampName(text string) string {
	name := []rune(strings.Join(strings.FieldsFunc(text, notInLampName), "-"))
	if isReserved(string(name)) || len(name) == 0 {
		name = append([]rune("own-"), name...)
	}
	return string(name[:min(len(name), maxLampName)])
}

// notInLampName keeps names free of the signs that limits and lists of illuminants are written with.
func notInLampName(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".-_", r)
}

// isReserved reports a name that no lamp may take. Those of the further illuminants
// are free, since stored tolerances may have lamps from before these were built in.
func isReserved(name string) bool {
	known, err := ParseIlluminant(name)
	return err == nil && !slices.Contains(further().names, known.Name)
}
