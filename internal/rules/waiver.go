package rules

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"colord/acquisition"
	"colord/pipeline"
	"colord/store"
)

// tileProblem matches a TileStatus.Problem, and takes it without its remedy.
// Readings keep that text for ever, so this must go on matching every wording that was released.
var tileProblem = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)^(the tile check (?:is due|is overdue|failed \(.*\))): (?:measure|clean)`)
})

// tileBlock gives the state of the tile check, if that is the reason for which a reading was withheld.
func tileBlock(reason string) string {
	if reason == "" {
		return ""
	}
	if match := tileProblem().FindStringSubmatch(reason); match != nil {
		return match[1]
	}
	return ""
}

// TileBlock says how the tile check held a sample back. It is empty if it did not.
func TileBlock(sample store.Sample) (block string) {
	for i := range sample.Readings {
		block = cmp.Or(block, tileBlock(sample.Readings[i].Withheld))
	}
	return block
}

func measuredWhile(block string) string {
	return "it was measured while " + strings.NewReplacer("check is ", "check was ", "check failed", "check had failed").Replace(block)
}

// Waiver words the anomaly of a sample that a person has judged in spite of its tile check. It needs who and why,
// and a check that has passed since: until then, nothing says that the instrument can be trusted at all.
func Waiver(tx *store.Tx, sample store.Sample, by store.Author) (string, error) {
	block, last := TileBlock(sample), &sample.Readings[len(sample.Readings)-1]
	switch {
	case by.Who == "" || strings.TrimSpace(by.Why) == "":
		return "", fmt.Errorf("%w request: a waiver must say who decided, and why", store.ErrInvalid)
	case block == "" || sample.Waiver != "":
		return "", fmt.Errorf("%w request: no tile check holds it back", store.ErrInvalid)
	}
	check, err := tx.NextTilePass(last.Instrument, last.ID)
	if err != nil {
		return "", err
	}
	if check == nil {
		return "", fmt.Errorf("%w request: %q has passed no tile check since; measure its tile first", store.ErrInvalid, last.Instrument)
	}
	checked, err := tx.Reading(check.ReadingID)
	since := fmt.Sprintf("The next check to pass was result %d, with ΔE %s", check.ID, check.Deciding)
	if checked.CalibrationID != last.CalibrationID {
		since += ", after a new calibration"
	}
	return fmt.Sprintf("%s. %s. %s waived the check: %s", measuredWhile(block), since, by.Who, by.Why), err
}

// waive keeps a waived result from showing as a plain pass.
func waive(r *pipeline.Result, waiver string) {
	const reason = "the tile check was waived"
	r.Notes = append(r.Notes, acquisition.Note{Code: store.NoteTileWaived, Text: waiver})
	if r.Verdict == pipeline.Pass {
		r.Verdict, r.Reason = pipeline.Warn, "within tolerance, but "+reason
	} else if r.Verdict != pipeline.NotJudged {
		r.Reason += "; " + reason
	}
}
