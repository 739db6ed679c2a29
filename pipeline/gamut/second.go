package gamut

import (
	"cmp"
	"context"
	"math"
	"slices"

	"colord/pipeline/colorimetry"
)

// BestSecond finds the candidate that, as one more matching illuminant, leaves the least volume of a solid gamut.
// The viewing light itself is no answer. It gives nil if no candidate leaves a match.
func (g *Gamut) BestSecond(ctx context.Context, candidates []colorimetry.Illuminant, options Options) (*Gamut, error) {
	if g.Shape != Solid {
		return nil, nil
	}
	var best Conditions
	least := math.Inf(1)
	for _, light := range candidates {
		if light.Name == g.View.Name || slices.ContainsFunc(g.Match, func(i colorimetry.Illuminant) bool { return i.Name == light.Name }) {
			continue
		}
		c := g.Conditions
		c.Match = append(slices.Clone(g.Match), light)
		volume, exists, err := g.volumeUnder(ctx, c, options.Progress)
		if err != nil && ctx.Err() != nil {
			return nil, err
		}
		if err == nil && exists && volume < least { // a light that the solver fails on is passed over
			best, least = c, volume
		}
	}
	if best.Match == nil {
		return nil, nil
	}
	options.Own = g.Own
	return Compute(ctx, g.Standard.Spectrum, best, options)
}

// volumeUnder is a quick figure from three sections, which is enough to rank gamuts by.
func (g *Gamut) volumeUnder(ctx context.Context, c Conditions, progress func(float64)) (volume float64, exists bool, err error) {
	const slabs = 3
	matching, view, err := c.lights()
	if err != nil {
		return 0, false, err
	}
	b, exists := newBody(g.Standard.Spectrum, matching, view, g.bends())
	for slab := 0; exists && slab < slabs; slab++ {
		level, _ := b.anchor((float64(slab) + 0.5) / slabs)
		volume += b.cut(level).area(view.white) * (b.lightest.Lab.L - b.darkest.Lab.L) / slabs
	}
	if progress != nil {
		progress(0)
	}
	return volume, exists, cmp.Or(ctx.Err(), b.Err())
}
