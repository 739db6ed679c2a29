package rules

import (
	"cmp"
	"fmt"
	"strings"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

// tileState words how the tile check stood, if that is the reason for which a reading was withheld.
func tileState(why reason.Reason) string {
	switch why.Code {
	case reason.TileDue:
		return "it was measured while the tile check was due"
	case reason.TileOverdue:
		return "it was measured while the tile check was overdue"
	case reason.TileFailed:
		return "it was measured while the tile check had failed (" + why.Args["problem"] + ")"
	}
	return ""
}

// TileBlock says how the tile check held a sample back. It is empty if it did not.
func TileBlock(sample store.Sample) (block string) {
	for i := range sample.Readings {
		block = cmp.Or(block, tileState(sample.Readings[i].WithheldFor))
	}
	return block
}

// Waiver words the anomaly of a sample that a person has judged in spite of its tile check. It needs who and why,
// and a check that has passed since: until then, nothing says that the instrument can be trusted at all.
func Waiver(tx *store.Tx, sample store.Sample, by store.Author) (string, error) {
	block, last := TileBlock(sample), &sample.Readings[len(sample.Readings)-1]
	switch {
	case by.Who == "" || strings.TrimSpace(by.Why) == "":
		return "", reason.NeedsWhy.With("a waiver")
	case block == "" || sample.Waiver != "":
		return "", reason.NothingToWaive.With()
	}
	check, err := tx.NextTilePass(last.Instrument, last.ID)
	if err != nil {
		return "", err
	}
	if check == nil {
		return "", reason.NoTilePass.With(last.Instrument)
	}
	checked, err := tx.Reading(check.ReadingID)
	since := fmt.Sprintf("The next check to pass was result %d, with ΔE %s", check.ID, check.Deciding)
	if checked.CalibrationID != last.CalibrationID {
		since += ", after a new calibration"
	}
	return fmt.Sprintf("%s. %s. %s waived the check: %s", block, since, by.Who, by.Why), err
}

// waive keeps a waived result from showing as a plain pass.
func waive(r *pipeline.Result, waiver string) {
	r.Notes = append(r.Notes, acquisition.Note{Code: store.NoteTileWaived, Text: waiver})
	if r.Verdict == pipeline.Pass {
		r.Verdict, r.Reasons = pipeline.Warn, []reason.Reason{reason.WithinButWaived.With()}
	} else if r.Verdict != pipeline.NotJudged {
		r.Reasons = append(r.Reasons, reason.TileWaived.With())
	}
	r.Reason = reason.Join(r.Reasons, reason.Command)
}
