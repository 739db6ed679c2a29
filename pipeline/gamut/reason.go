package gamut

import (
	"fmt"
	"math"
	"slices"

	"colord/pipeline/colorimetry"
)

func (g *Gamut) explainEmpty(matching span) error {
	r := g.Standard.Spectrum
	least, exists, err := leastSmoothness(r, matching)
	if exists && g.Own {
		g.Reason = "the standard leaves 0-100 %, and no spectrum within that range and as smooth matches it under " + g.matchNames()
		return err
	}
	if exists {
		g.LeastSmoothness = roundUp(max(least, g.Smoothness))
		g.Reason = fmt.Sprintf("no spectrum with a smoothness of %v matches under %s, as the standard's curve bends more sharply; "+
			"the smallest smoothness that has a match is %v", g.Smoothness, g.matchNames(), g.LeastSmoothness)
		return err
	}
	g.Reason = fmt.Sprintf("no spectrum between 0 and 100 %% matches under %s, at any smoothness", g.matchNames())
	if slices.Max(r) > 1 {
		g.Reason += "; the standard passes 100 %, so it is fluorescent or was read on the wrong scale"
	} else if slices.Min(r) < 0 {
		g.Reason += "; the standard dips below 0"
	}
	return err
}

// roundUp goes to the next number of four figures, so that a smoothness works when it is typed back in.
func roundUp(v float64) float64 {
	v += 1e-9
	scale := math.Pow10(3 - int(math.Floor(math.Log10(v))))
	return math.Ceil(v*scale) / scale
}

// whyFlat takes the number of dimensions that the match leaves open under the viewing light.
func (c Conditions) whyFlat(open int) string {
	switch {
	case open == 0 && slices.ContainsFunc(c.Match, func(i colorimetry.Illuminant) bool { return i.Name == c.View.Name }):
		return fmt.Sprintf("%s is one of the matching illuminants, so every match has the standard's colour under it", c.View)
	case open == 0:
		return fmt.Sprintf("a match under %s fixes the colour under %s too", c.matchNames(), c.View)
	case open < 3:
		return fmt.Sprintf("a match under %s leaves only %d of 3 dimensions open under %s", c.matchNames(), open, c.View)
	}
	return fmt.Sprintf("the matches have no room to differ within 0-100 %% and a smoothness of %v", c.Smoothness)
}
