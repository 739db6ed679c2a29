package main

import (
	"fmt"
	"strings"

	"colord/internal/chart"
	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
)

func (r gamutReport) text() string {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "  %-12s %s\n", label, fmt.Sprintf(format, args...))
	}
	fmt.Fprintf(&b, "%s: %s, smoothness %s\n", present.Text(strings.TrimSpace(r.name+" "+r.condition)), r.Conditions, r.SmoothnessName())
	if r.Shape == gamut.Solid {
		line("volume", "%s cubic CIELAB units", chart.GamutVolume(r.Volume))
	} else {
		line("volume", "0 (%s): %s", r.Shape, r.Reason)
	}
	if r.Shape != gamut.Empty {
		own := r.Standard.Lab
		step := func(to colorimetry.Lab) (l, a, b string) {
			return pipeline.Number(to.L - own.L).Signed(), pipeline.Number(to.A - own.A).Signed(), pipeline.Number(to.B - own.B).Signed()
		}
		line("standard", "L* %s, a* %s, b* %s under %s", pipeline.Number(own.L), pipeline.Number(own.A), pipeline.Number(own.B), r.View)
		lowL, lowA, lowB := step(r.Min)
		highL, highA, highB := step(r.Max)
		line("extent", "ΔL* %s to %s, Δa* %s to %s, Δb* %s to %s", lowL, highL, lowA, highA, lowB, highB)
		if at, err := r.Locate(own); err == nil && !at.Inside() {
			line("note", "the standard's own colour is outside, as its curve bends more sharply than the smoothness allows: try --smoothness own")
		}
		if w := r.Worst; w != nil && w.DeltaE > 1e-3 {
			l, a, b := step(w.Lab)
			line("worst match", "ΔE %.2f in %s, at ΔL* %s, Δa* %s, Δb* %s", w.DeltaE, w.Formula.Title(), l, a, b)
			line("  nm", "%s", gamutBands("%6.0f", func(i int) float64 { return float64(gamut.FirstNM + i*gamut.StepNM) }))
			line("  match %", "%s", gamutBands("%6.1f", func(i int) float64 { return 100 * w.Spectrum[i] }))
			line("  standard %", "%s", gamutBands("%6.1f", func(i int) float64 { return 100 * r.Standard.Spectrum[i] }))
		}
	}
	if r.sample != nil {
		line("sample", "%s", r.sample)
	}
	if r.caveat != "" {
		line("note", "%s", r.caveat)
	}
	if best := r.best; best != nil {
		line("second light", "a match under %s too leaves least: a volume of %s, and a worst match of ΔE %.2f", best.Illuminant, chart.GamutVolume(best.Volume), best.WorstDeltaE)
	}
	if r.picture != "" {
		line("picture", "%s", r.picture)
	}
	return b.String()
}

// gamutBands prints a spectrum at every 20 nm, which fits a line.
func gamutBands(format string, value func(band int) float64) string {
	var b strings.Builder
	for nm := gamut.FirstNM; nm <= 700; nm += 20 {
		fmt.Fprintf(&b, format, value((nm-gamut.FirstNM)/gamut.StepNM))
	}
	return b.String()
}
