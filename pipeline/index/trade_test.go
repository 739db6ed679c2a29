package index

import (
	"math"
	"testing"

	st "colord/internal/testkit/spectratest"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// The first is from colour-science's documentation, and the others from a Konica Minolta export under D65/10°.
func TestHunterLab(t *testing.T) {
	d65 := st.Must(colorimetry.NewWeights(colorimetry.D65, colorimetry.Observer10)).White()
	for _, c := range []struct {
		colour, white colorimetry.XYZ
		want          [3]float64
		tolerance     float64 // of the inputs' rounding
	}{
		{colorimetry.XYZ{X: 20.654008, Y: 12.197225, Z: 5.136952}, colorimetry.XYZ{X: 95.02, Y: 100, Z: 108.82}, [3]float64{34.9245, 47.0619, 14.3862}, 0.01},
		{colorimetry.XYZ{X: 68.22, Y: 71.77, Z: 73.61}, d65, [3]float64{84.72, 0.37, 2.50}, 0.02},
		{colorimetry.XYZ{X: 12.23, Y: 6.80, Z: 1.35}, d65, [3]float64{26.07, 40.28, 14.18}, 0.05},
	} {
		l, a, b := Hunter(c.colour, c.white)
		for i, got := range []float64{l, a, b} {
			st.Near(t, "Hunter Lab", got, c.want[i], c.tolerance)
		}
	}
	if _, a, _ := Hunter(colorimetry.XYZ{}, d65); !math.IsNaN(a) {
		t.Errorf("black has a = %g", a)
	}
}

func TestGreyScales(t *testing.T) {
	lab := func(l, a, b float64) colorimetry.Lab { return colorimetry.Lab{L: l, A: a, B: b} }
	for i, step := range []float64{0, 0.8, 1.7, 2.5, 3.4, 4.8, 6.8, 9.6, 13.6} { // ISO 105-A02
		g := GreyChange(lab(41, 0, 0), lab(41+step, 0, 0))
		st.Near(t, "rating", g.Rating, 5-float64(i)/2, 0.03)
		st.Near(t, "grade", g.Grade, 5-float64(i)/2, 0)
	}
	for i, step := range []float64{0, 2.2, 4.3, 6.0, 8.5, 12.0, 16.9, 24.0, 34.1} { // ISO 105-A03
		g := GreyStain(lab(95, 0, 0), lab(95-step, 0, 0))
		st.Near(t, "rating", g.Rating, 5-float64(i)/2, 0.02)
		st.Near(t, "grade", g.Grade, 5-float64(i)/2, 0)
	}
	for g, want := range map[GreyScale][2]float64{
		GreyChange(lab(40, 8, -45), lab(41, 6, -40)): {2.1945, 3.7091},
		GreyChange(lab(50, 40, -2), lab(52, 36, 3)):  {5.4492, 2.3195},
		GreyStain(lab(95, 0, 2), lab(90, 6, 0)):      {5.5324, 3.6196},
	} {
		st.Near(t, "ΔE", g.DeltaE, want[0], 1e-4)
		st.Near(t, "rating", g.Rating, want[1], 1e-4)
	}
}

func TestShadeNumbers(t *testing.T) {
	for d, want := range map[difference.Components]string{{L: -0.9, A: 0.1, B: 0.3}: "356", {L: 0.25, A: -0.25}: "645", {B: 2.2}: "559", {B: 2.3}: ""} {
		if got, _ := (Blocks{Widths: [3]float64{0.5, 0.5, 0.5}}).Shade(d); got != want {
			t.Errorf("%+v is %q, want %q", d, got, want)
		}
	}
}
