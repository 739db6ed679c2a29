package store

import (
	"slices"
	"strings"
	"time"

	"colord/pipeline"
)

// ParseVerdicts sets the filter's verdicts from words as a user types them.
func (f *Filter) ParseVerdicts(words []string) error {
	f.Verdicts = nil
	for _, word := range words {
		verdict := pipeline.Verdict(strings.ToLower(strings.TrimSpace(word)))
		if !slices.Contains([]pipeline.Verdict{pipeline.Pass, pipeline.Warn, pipeline.Fail, pipeline.NotJudged}, verdict) {
			return invalid("unknown verdict %q: use pass, warn, fail or not-judged", word)
		}
		f.Verdicts = append(f.Verdicts, verdict)
	}
	return nil
}

// ParsePeriod sets Since and Until. Each is empty, a local date or time, a time
// with its zone, or a span back from now. A date as the end includes that day.
func (f *Filter) ParsePeriod(since, until string) (err error) {
	if f.Since, err = parseMoment(since); err != nil {
		return err
	}
	if day, err := time.ParseInLocation(time.DateOnly, until, time.Local); err == nil {
		f.Until = day.AddDate(0, 0, 1)
		return nil
	}
	f.Until, err = parseMoment(until)
	return err
}

func parseMoment(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if span, err := time.ParseDuration(text); err == nil && span >= 0 {
		return time.Now().Add(-span), nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), time.Local); err == nil {
			return t, nil
		}
	}
	return time.Time{}, invalid(`%q is not a time: write it like 2025-03-31, "2025-03-31 14:00", or 8h for the last eight hours`, text)
}

// ParseMeasuredPeriod is ParsePeriod for MeasuredSince and MeasuredUntil.
func (f *Filter) ParseMeasuredPeriod(since, until string) error {
	var period Filter
	err := period.ParsePeriod(since, until)
	f.MeasuredSince, f.MeasuredUntil = period.Since, period.Until
	return err
}
