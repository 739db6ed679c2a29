package index

import (
	"math"
	"testing"

	st "colord/internal/testkit/spectratest"
	"colord/pipeline/colorimetry"
)

func weights(name string, o colorimetry.Observer) *colorimetry.Weights {
	return st.Must(colorimetry.NewWeights(colorimetry.Illuminant{Name: name}, o))
}

func TestWhiteness(t *testing.T) {
	for observer, wantTint := range map[colorimetry.Observer]float64{10: 0.9 - 1.3, 2: 1 - 1.3} {
		w := weights("D65", observer)
		sum := w.White().X + w.White().Y + w.White().Z
		x, y := w.White().X/sum-0.001, w.White().Y/sum-0.002
		whiteness, tint, valid := Whiteness(colorimetry.XYZ{X: 90 * x / y, Y: 90, Z: 90 * (1 - x - y) / y}, w)
		st.Near(t, "whiteness", whiteness, 90+0.8+3.4, 1e-9)
		st.Near(t, "tint", tint, wantTint, 1e-9)
		if _, _, greyValid := Whiteness(w.XYZ(st.Flat(0.6).Over(400, 700)), w); !valid || greyValid {
			t.Errorf("valid: the white %v, a grey %v", valid, greyValid)
		}
	}
}

func TestYellowness(t *testing.T) {
	for _, w := range []*colorimetry.Weights{weights("D65", 10), weights("D65", 2), weights("C", 10), weights("C", 2)} {
		st.Near(t, "the white under "+w.String(), Yellowness(w.White(), w), 0, 0.06)
	}
	c := colorimetry.XYZ{X: 80, Y: 85, Z: 80}
	st.Near(t, "a cream", Yellowness(c, weights("D65", 10)), 14.2588, 1e-4)
	if !math.IsNaN(Yellowness(c, weights("A", 10))) || !math.IsNaN(Yellowness(colorimetry.XYZ{X: 1}, weights("C", 2))) {
		t.Error("there is a value under A, or for Y = 0")
	}
}

func TestBlacknessAndOpacity(t *testing.T) {
	white := colorimetry.XYZ{X: 95, Y: 100, Z: 107}
	my, mc, dm := Blackness(colorimetry.XYZ{X: 0.095, Y: 0.1, Z: 0.214}, white)
	st.Near(t, "My", my, 300, 1e-9)
	st.Near(t, "dM of a bluish black", dm, 30.103, 1e-3)
	st.Near(t, "Mc", mc, 330.103, 1e-3)
	st.Near(t, "opacity", Opacity(colorimetry.XYZ{Y: 78.4}, colorimetry.XYZ{Y: 80}), 98, 1e-9)
}

func TestStrengthRecoversConcentration(t *testing.T) {
	for _, s := range []Saunderson{{}, {K1: 0.04, K2: 0.6}, {K1: 0.04, K2: 0.6, GlossExcluded: true}} {
		film := func(concentration float64) st.Shape {
			return func(nm float64) float64 {
				ks := concentration * 5 * st.Green(nm)
				inner := 1 + ks - math.Sqrt(ks*ks+2*ks)
				r := (1 - s.K1) * (1 - s.K2) * inner / (1 - s.K2*inner)
				if s.GlossExcluded {
					return r
				}
				return r + s.K1
			}
		}
		atMaximum, summed := Strength(film(1).Over(360, 740), film(1.1).Over(400, 700), s)
		st.Near(t, "at the maximum", atMaximum, 110, 1e-9)
		st.Near(t, "summed", summed, 110, 1e-9)
	}
	if v, _ := Strength(st.Flat(0.5).Over(400, 700), st.Flat(-0.001).Over(400, 700), Saunderson{}); !math.IsNaN(v) {
		t.Errorf("a negative sample has the strength %g", v)
	}
}
