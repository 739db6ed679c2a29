package gamuts

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/chart"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
	"colord/store"
)

// Picture shows a stored gamut, with the outlines of those under a second matching illuminant: the best, and the first other.
func Picture(view store.GamutView, sample *colorimetry.Lab) chart.Gamut {
	picture := chart.Gamut{Title: "Under " + view.Gamut.View.Name, Gamut: view.Gamut, Sample: sample}
	gains := view.Gains[:min(len(view.Gains), 1)]
	if view.Best != nil && (len(gains) == 0 || gains[0].Illuminant != view.Best.Illuminant) {
		gains = append(slices.Clone(gains), *view.Best)
	}
	for _, gain := range gains {
		picture.Others = append(picture.Others, chart.GamutOutline{Label: "with " + gain.Illuminant, Corners: view.Outlines[gain.Illuminant]})
	}
	return picture
}

// Locate places a result's spectrally corrected sample in a gamut of its standard.
// For a flat or empty gamut the error is gamut.ErrNoInside.
func Locate(g *gamut.Gamut, detail pipeline.Detail) (gamut.Location, error) {
	if g.Shape != gamut.Solid {
		return gamut.Location{}, gamut.ErrNoInside
	}
	for _, view := range detail.Views {
		if view.Illuminant != g.View.Name {
			continue
		}
		// A gamut is summed over 400-700 nm at 5 nm, and a result over its own range at 10 nm, so the
		// standard's colour differs a little between them. Carrying the difference over cancels that.
		from, to, origin := view.Standard.Lab, view.Corrected.Lab, g.Standard.Lab
		return g.Locate(colorimetry.Lab{
			L: origin.L + float64(to[0]-from[0]), A: origin.A + float64(to[1]-from[1]), B: origin.B + float64(to[2]-from[2]),
		})
	}
	return gamut.Location{}, fmt.Errorf("the result was not tested under %s", g.View)
}

// noMatchAbove is the metamerism index past which a sample is no match under an illuminant.
const noMatchAbove = 1

// LocateReading is Locate for a reading that has not been judged. It is corrected under all the gamut's matching
// illuminants, whatever the standard's own tolerance says. caveat says so if the sample itself is no such match.
func LocateReading(g *gamut.Gamut, standard pipeline.Standard, reading acquisition.Reading) (_ gamut.Location, caveat string, _ error) {
	t := pipeline.Tolerance{Limit: 1, Illuminant: g.Match[0].Name, Observer: g.Observer}
	for i, light := range append(slices.Clone(g.Match), g.View) {
		if len(light.Power) > 0 {
			t.Lamps = append(t.Lamps, light)
		}
		if i > 0 {
			t.Tests = append(t.Tests, pipeline.Test{Illuminant: light.Name})
		}
	}
	standard.Tolerance = t
	judge, err := pipeline.NewJudge(standard)
	if err != nil {
		return gamut.Location{}, "", err
	}
	detail, err := judge.Detail(reading)
	if err != nil {
		return gamut.Location{}, "", err
	}
	if len(g.Match) == 1 {
		at, err := Locate(g, detail)
		return at, "", err
	}
	for _, m := range judge.Judge(reading).Metamerism[:len(g.Match)-1] {
		if m.Spectr > noMatchAbove {
			caveat = fmt.Sprintf("the sample is no match under %s, where its metamerism index is %s; this is where it lies once corrected under every matching illuminant", m.Illuminant, m.Spectr)
		}
	}
	offset := gamut.NewReflectance(detail.Sample.Spectrum, spectrum.Measured{})
	floats.Sub(offset, gamut.NewReflectance(detail.Standard.Spectrum, spectrum.Measured{}))
	corrected, err := g.Correct(offset)
	if err != nil {
		return gamut.Location{}, "", err
	}
	at, err := g.Locate(corrected.Lab)
	return at, caveat, err
}
