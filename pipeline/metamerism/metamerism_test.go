package metamerism

import (
	"testing"

	"pgregory.net/rapid"

	st "colord/internal/testkit/spectratest"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

func TestSpectralCorrection(t *testing.T) {
	d65, a := st.Must(colorimetry.NewWeights(colorimetry.D65, 10)), st.Must(colorimetry.NewWeights(colorimetry.A, 10))
	rapid.Check(t, func(t *rapid.T) {
		standard, sample := st.Smooth(t).Over(380, 730), st.Smooth(t).Over(380, 730)
		p := st.Must(NewProjector(d65, standard.Range()))
		fundamental, black, corrected := p.Fundamental(sample), p.Black(sample), p.Correct(standard, sample)
		negative := false
		for i, r := range sample.R {
			st.Near(t, "the parts' sum", fundamental.R[i]+black.R[i], r, 1e-12)
			st.Near(t, "corrected", corrected.R[i], p.Fundamental(standard).R[i]+black.R[i], 1e-12)
			negative = negative || corrected.R[i] < 0
		}
		if p.GoesNegative(sample, d65.XYZ(sample), d65.XYZ(standard)) != negative {
			t.Errorf("GoesNegative is not %v", negative)
		}
		distance := func(p, q colorimetry.Lab) float64 { return difference.Point(p).Distance(difference.Point(q)) }
		st.Near(t, "the black's colour", distance(d65.Lab(black), colorimetry.Lab{}), 0, 1e-9)
		st.Near(t, "ΔE under the reference", distance(d65.Lab(standard), d65.Lab(corrected)), 0, 1e-9)

		colour, cielab := difference.FromXYZ(d65.XYZ(sample), d65.White()), difference.Formula{Name: difference.CIELAB}
		st.Near(t, "M_A(spectr)", p.NewTest(standard, a, cielab).Indices(sample, colour).Spectr, distance(a.Lab(standard), a.Lab(corrected)), 1e-9)
		same := p.NewTest(standard, d65, cielab).Indices(sample, colour)
		st.Near(t, "the indices under the reference", same.Add+same.Multipl+same.Spectr, 0, 1e-9)
	})
}
