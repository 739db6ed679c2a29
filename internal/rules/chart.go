package rules

import (
	"colord/pipeline"
	"colord/pipeline/drift"
)

// DeltaOf gives the part of a difference that is charted.
func DeltaOf(d pipeline.Components) drift.Delta {
	return drift.Delta{float64(d.L), float64(d.A), float64(d.B)}
}

// NewChart starts a drift chart within a judge's tolerance.
func NewChart(judge *pipeline.Judge) drift.Chart {
	region := judge.Outline().Limit
	quarter := len(region.AB) / 4 // the polygon starts on +a* and goes round by +b*
	return drift.New(
		drift.Delta{region.LMin, region.AB[2*quarter][0], region.AB[3*quarter][1]},
		drift.Delta{region.LMax, region.AB[0][0], region.AB[quarter][1]})
}
