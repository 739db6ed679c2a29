package pipeline

import (
	"cmp"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline/difference"
)

// Match is a standard's distance from an unknown sample.
type Match struct {
	Index     int    `json:"-"` // in the standards that were searched
	Name      string `json:"name"`
	DeltaE    Number `json:"delta_e"` // CIEDE2000 under D65/10°
	Direction string `json:"direction,omitempty"`
}

// Nearest ranks the standards whose measuring condition fits the sample, nearest
// first. All are measured by one formula, whatever their tolerances, so that they compare.
func Nearest(sample acquisition.Reading, standards []Standard) []Match {
	if len(sample.Curves) == 0 {
		return nil
	}
	w := daylight()
	metric := difference.NewMetric(difference.Formula{Name: difference.CIEDE2000}, w.White())
	var matches []Match
	for i, s := range standards {
		curve := sample.Curves[pickCurve(sample.Curves, s.Condition)]
		if !curve.Condition.Fits(s.Condition) || curve.Raster.Validate() != nil || spectrumFault(curve.Raster) != nil {
			continue
		}
		var from, to difference.Point
		switch c := s.Stated; {
		case c != nil && c.Illuminant == w.Illuminant().Name && c.Observer == w.Observer():
			from, to = difference.Point(c.lab()), difference.Point(w.Lab(curve.Raster))
		case s.Spectrum.Validate() == nil:
			std, spl := spectrum.Common(s.Spectrum, curve.Raster)
			from, to = difference.Point(w.Lab(std)), difference.Point(w.Lab(spl))
		default:
			continue
		}
		if d := Number(metric.DeltaE(from, to)); d.Finite() {
			matches = append(matches, Match{i, s.Name, d, direction(newComponents(from.To(to)))})
		}
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Compare(a.DeltaE, b.DeltaE) })
	return matches
}
