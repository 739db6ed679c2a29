// Package gamuts keeps the mismatch gamuts of stored standards: it computes
// them in the background, and gives them to the pages that show them.
package gamuts

import (
	"context"
	"slices"

	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
	"colord/store"
)

// Reflectance is a stored standard's spectrum at 5 nm.
func Reflectance(standard store.Standard) gamut.Reflectance {
	return gamut.NewReflectance(standard.Spectrum, standard.Measured)
}

// giveWay is called after each section of a gamut.
type giveWay func()

// compute fails only when ctx ends. Any other failure would come again, so it is a result.
func compute(ctx context.Context, standard store.Standard, between giveWay) (store.Gamuts, error) {
	if standard.Stated != nil {
		return store.Gamuts{Failure: reason.NeedsSpectrum.With(standard.Name).Error()}, nil
	}
	views, err := computeViews(ctx, Reflectance(standard), standard.Tolerance.WithDefaults(), between)
	if err != nil {
		return store.Gamuts{Failure: err.Error()}, ctx.Err()
	}
	return store.Gamuts{Views: views}, nil
}

// Lights gives the test illuminants that a tolerance's gamuts are viewed under: those that it names
// for its own observer, or else the default ones.
func Lights(t pipeline.Tolerance) (lights []colorimetry.Illuminant) {
	for _, tests := range [][]pipeline.Test{t.Tests, pipeline.DefaultTolerance().Tests} {
		for _, test := range tests {
			if light, err := colorimetry.ParseIlluminant(test.Illuminant, t.Lamps...); err == nil {
				lights = append(lights, light)
			}
		}
		if len(lights) > 0 {
			break
		}
	}
	return lights
}

func computeViews(ctx context.Context, r gamut.Reflectance, t pipeline.Tolerance, between giveWay) ([]store.GamutView, error) {
	reference, err := colorimetry.ParseIlluminant(t.Illuminant, t.Lamps...)
	if err != nil {
		return nil, err
	}
	options := gamut.Options{Grid: gamut.DefaultGrid(), Formula: t.Formula, Own: true, Progress: func(float64) { between() }}
	options.Grid.Points *= 2 // a smoother picture, and the same figures
	one := func(view colorimetry.Illuminant, match ...colorimetry.Illuminant) (*gamut.Gamut, error) {
		return gamut.Compute(ctx, r, gamut.Conditions{Match: match, View: view, Observer: t.Observer, Smoothness: gamut.DefaultSmoothness}, options)
	}
	tests := Lights(t)
	views := make([]store.GamutView, len(tests))
	for i, view := range tests {
		g, err := one(view, reference)
		if err != nil {
			return nil, err
		}
		views[i].Outlines = map[string][][2]float64{}
		for _, second := range slices.Concat(tests[:i], tests[i+1:]) {
			less, err := one(view, reference, second)
			if err != nil {
				return nil, err
			}
			views[i].Gains = append(views[i].Gains, *GainOf(less))
			views[i].Outlines[second.Name] = less.Outline
		}
		best, err := g.BestSecond(ctx, t.Illuminants(), options)
		if err != nil {
			return nil, err
		}
		for _, row := range g.Boundary {
			for i := range row {
				row[i].Spectrum = nil
			}
		}
		views[i].Gamut, views[i].Best = g, GainOf(best)
		if best != nil {
			views[i].Outlines[views[i].Best.Illuminant] = best.Outline
		}
	}
	return views, nil
}

// GainOf sums up a gamut by its last matching illuminant. It is nil for nil.
func GainOf(g *gamut.Gamut) *store.GamutGain {
	if g == nil {
		return nil
	}
	gain := &store.GamutGain{Illuminant: g.Match[len(g.Match)-1].Name, Shape: g.Shape, Reason: g.Reason, Volume: g.Volume}
	if g.Worst != nil {
		gain.WorstDeltaE = g.Worst.DeltaE
	}
	return gain
}
