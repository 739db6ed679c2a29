package rules

import (
	"testing"
	"time"

	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

func TestEachProblemOfTheTileCanBeWaivedAndNoOther(t *testing.T) {
	tile, now := Tile{Standard: "Tile (green): old", Every: time.Hour}, time.Now()
	for want, last := range map[string]*store.Result{
		"it was measured while the tile check was due":                            nil,
		"it was measured while the tile check was overdue":                        {Time: now.Add(-2 * time.Hour), Result: pipeline.Result{Verdict: pipeline.Pass}},
		"it was measured while the tile check had failed (M_A(spectr): too high)": {Result: pipeline.Result{Verdict: pipeline.Fail, Reason: "M_A(spectr): too high"}},
	} {
		sample := store.Sample{Readings: []store.Reading{{}, {WithheldFor: tile.Status(last, now).Why}}}
		if got := TileBlock(sample); got != want || !withheld(sample, true).IsZero() {
			t.Errorf("the block is %q, want %q; a waiver leaves %q", got, want, withheld(sample, true))
		}
		expired := reason.CalibrationExpired.With("noon")
		if sample.Readings = append(sample.Readings, store.Reading{WithheldFor: expired}); withheld(sample, true).Code != expired.Code {
			t.Errorf("a waiver of %q lifts the calibration too", want)
		}
	}
}
