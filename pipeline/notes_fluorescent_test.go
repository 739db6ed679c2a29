package pipeline_test

import (
	"slices"
	"testing"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline"
)

func TestOnlyMeasuredValuesLookFluorescent(t *testing.T) {
	for _, c := range []struct {
		name           string
		top, beyond780 float64
		want           bool
	}{
		{"the fit overshoots", 0.95, 0.95, false},
		{"noise in the infrared", 0.95, 3, false},
		{"a fluorescent colour", 1.2, 1, true},
	} {
		edge := spectrum.Measured{NM: spectrum.Grid(360, 1, 441), R: make([]float64, 441)}
		for i, nm := range edge.NM {
			if nm > 780 {
				edge.R[i] = c.beyond780
			} else if nm > 500 {
				edge.R[i] = c.top
			}
		}
		curve, err := acquisition.NewCurve(edge, acquisition.Condition{})
		if err != nil || slices.Max(curve.Raster.R) < 1.02 {
			t.Fatalf("%s: the raster is %v, with %v", c.name, curve.Raster.R, err)
		}
		standard := pipeline.Standard{Spectrum: curve.Raster, Measured: curve.Measured}
		for whose, notes := range map[string][]acquisition.Note{"sample": pipeline.CurveNotes(curve), "standard": standard.Notes()} {
			if got := slices.ContainsFunc(notes, func(n acquisition.Note) bool { return n.Code == pipeline.NoteFluorescent }); got != c.want {
				t.Errorf("%s: the %s has the notes %v", c.name, whose, notes)
			}
		}
	}
}
