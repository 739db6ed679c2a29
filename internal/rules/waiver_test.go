package rules

import (
	"testing"
	"time"

	"colord/pipeline"
	"colord/store"
)

func TestEachProblemOfTheTileCanBeWaivedAndNoOther(t *testing.T) {
	tile, now := Tile{Standard: "Tile (green): old", Every: time.Hour}, time.Now()
	for want, last := range map[string]*store.Result{
		"the tile check is due":                         nil,
		"the tile check is overdue":                     {Time: now.Add(-2 * time.Hour), Result: pipeline.Result{Verdict: pipeline.Pass}},
		"the tile check failed (M_A(spectr): too high)": {Result: pipeline.Result{Verdict: pipeline.Fail, Reason: "M_A(spectr): too high"}},
	} {
		sample := store.Sample{Readings: []store.Reading{{}, {Withheld: tile.Status(last, now).Problem}}}
		if got := TileBlock(sample); got != want || withheld(sample, true) != "" {
			t.Errorf("the block is %q, want %q; a waiver leaves %q", got, want, withheld(sample, true))
		}
		const expired = "the calibration has expired"
		if sample.Readings = append(sample.Readings, store.Reading{Withheld: expired}); withheld(sample, true) != expired {
			t.Errorf("a waiver of %q lifts the calibration too", want)
		}
	}
}
