package gamut

import (
	"math"
	"strings"
	"testing"

	"colord/acquisition/spectrum"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

func ownGamut(t *testing.T, r Reflectance, match, view string) *Gamut {
	g := st.Must(Compute(t.Context(), r, conditions(match, view, colorimetry.Observer10), Options{Grid: DefaultGrid(), Own: true}))
	if at, err := g.Locate(g.Standard.Lab); err != nil || !at.Inside() {
		t.Errorf("%s: the standard is %s (%v)", g.Conditions, at, err)
	}
	return g
}

func TestVolumesOfOwnSmoothness(t *testing.T) {
	for _, line := range st.Reference[struct {
		Reflectance Reflectance
		Cases       []struct {
			Match  []string
			View   string
			Volume float64
		}
	}](t, "lights.jsonl") {
		for _, c := range line.Cases {
			st.Near(t, "volume", ownGamut(t, line.Reflectance, strings.Join(c.Match, "+"), c.View).Volume, c.Volume, 0.03*c.Volume)
		}
	}
}

func colorChecker(t *testing.T) (all []Reflectance) {
	const at400 = 5
	for _, row := range sharedTable(t, "colorchecker-ohta.csv") {
		var r Reflectance
		for _, cell := range row[at400:][:bands] {
			r = append(r, number(t, cell))
		}
		all = append(all, r)
	}
	if len(all) != 24 {
		t.Fatal(len(all), "spectra")
	}
	return all
}

func TestTheColorCheckerLiesInsideItsOwnGamuts(t *testing.T) {
	for _, r := range colorChecker(t) {
		ownGamut(t, r, "D65", "A")
		ownGamut(t, r, "D65+A", "FL11")
	}
}

func TestTheBestSecondLightLeavesLeast(t *testing.T) {
	var candidates []colorimetry.Illuminant
	for _, name := range colorimetry.IlluminantNames() {
		candidates = append(candidates, colorimetry.Illuminant{Name: name})
	}
	for _, view := range []string{"A", "FL11"} {
		r := Reflectance(st.Shape(st.Green).At(spectrum.Grid(FirstNM, StepNM, bands)).R)
		best := st.Must(ownGamut(t, r, "D65", view).BestSecond(t.Context(), candidates, Options{Grid: DefaultGrid()}))
		for _, light := range candidates {
			if light.Name != view && light.Name != "D65" && ownGamut(t, r, "D65+"+light.Name, view).Volume < 0.95*best.Volume {
				t.Errorf("under %s, %s leaves less than %s", view, light, best.Match[1])
			}
		}
	}
}

func TestACorrectedSampleMatchesUnderEveryLight(t *testing.T) {
	nm := spectrum.Grid(FirstNM, StepNM, bands)
	g := ownGamut(t, st.Shape(st.Green).At(nm).R, "D65+A", "FL11")
	corrected := st.Must(g.Correct(st.Shape(func(nm float64) float64 { return 0.02 * math.Sin(nm/25) }).At(nm).R))
	for _, illuminant := range g.Match {
		l := st.Must(newLight(illuminant, g.Observer))
		st.Near(t, illuminant.Name, difference.Point(l.point(corrected.Spectrum).Lab).Distance(difference.Point(l.point(g.Standard.Spectrum).Lab)), 0, 1e-9)
	}
}
