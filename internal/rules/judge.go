package rules

import (
	"colord/acquisition"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

// Judge judges a stored sample. What was withheld when it was measured stays withheld, but for a waived tile check.
func Judge(judge *pipeline.Judge, sample store.Sample) pipeline.Result {
	result := judge.JudgeAverage(Readings(sample))
	if why := withheld(sample, sample.Waiver != ""); !why.IsZero() {
		Withhold(&result, why)
	}
	if sample.Waiver != "" {
		waive(&result, sample.Waiver)
	}
	return result
}

// Withhold makes a result not-judged, with why as its first reason.
func Withhold(r *pipeline.Result, why reason.Reason) {
	r.Withhold(why.Error())
	r.Reasons[0] = why
}

// Unjudged gives what can be said of a reading without a standard.
func Unjudged(r acquisition.Reading, why reason.Reason) pipeline.Result {
	result := pipeline.Unjudged(r, why.Error())
	result.Reasons[0] = why
	return result
}

// Withheld says why a sample could not be judged when it was measured, if anything did.
func Withheld(sample store.Sample) reason.Reason { return withheld(sample, false) }

func withheld(sample store.Sample, tileWaived bool) reason.Reason {
	stands := func(why reason.Reason) bool { return !why.IsZero() && (!tileWaived || tileState(why) == "") }
	if stands(sample.WithheldFor) {
		return sample.WithheldFor
	}
	for i := range sample.Readings {
		if why := sample.Readings[i].WithheldFor; stands(why) {
			return why
		}
	}
	return reason.Reason{}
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
