package rules

import (
	"colord/acquisition"
	"colord/pipeline"
	"colord/store"
)

// Judge judges a stored sample. What was withheld when it was measured stays withheld, but for a waived tile check.
func Judge(judge *pipeline.Judge, sample store.Sample) pipeline.Result {
	result := judge.JudgeAverage(Readings(sample))
	if reason := withheld(sample, sample.Waiver != ""); reason != "" {
		result.Withhold(reason)
	}
	if sample.Waiver != "" {
		waive(&result, sample.Waiver)
	}
	return result
}

// Withheld says why a sample could not be judged when it was measured, or is empty.
func Withheld(sample store.Sample) string { return withheld(sample, false) }

func withheld(sample store.Sample, tileWaived bool) string {
	stands := func(reason string) bool { return reason != "" && (!tileWaived || tileBlock(reason) == "") }
	if stands(sample.Withheld) {
		return sample.Withheld
	}
	for i := range sample.Readings {
		if reason := sample.Readings[i].Withheld; stands(reason) {
			return reason
		}
	}
	return ""
}

// Readings gives a sample's readings as the pipeline takes them.
func Readings(sample store.Sample) []acquisition.Reading {
	readings := make([]acquisition.Reading, len(sample.Readings))
	for i := range readings {
		readings[i] = sample.Readings[i].Reading
	}
	return readings
}

// Passed reports whether a verdict lets the material go.
func Passed(v pipeline.Verdict) bool { return v == pipeline.Pass || v == pipeline.Warn }
