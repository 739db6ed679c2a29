package signal

import (
	"slices"
	"time"

	"colord/internal/reason"
	"colord/store"
)

// Past is what has happened on a line since colord started.
type Past struct {
	Newest   *Sample        // the one that counts
	Standing store.Standing // what has become of its result since
	Latest   time.Time      // when the latest sample was measured, which may be after a graver Newest

	Break      Break // no reading up to then is green
	AlarmEnded bool  // Newest's, by a change in the instrument's own state
}

// Break is something that came between a reading and now.
type Break struct {
	At  time.Time
	Why reason.Reason
}

// Sample is a result, or an export that could not be read.
type Sample struct {
	Result   *store.Result
	Readings []store.Reading
	Problem  reason.Reason // why it has no Result, or why it is History
	History  bool

	Measured, Arrived time.Time
	JobID             int64
	WhileAway         bool // it was measured at some time during a stop or an outage
}

func (s *Sample) state() State {
	if s.Result == nil {
		return NotJudged
	}
	return State(s.Result.Verdict)
}

// Interrupt notes a break. Only the latest matters.
func (p *Past) Interrupt(at time.Time, why reason.Reason) {
	if !at.Before(p.Break.At) {
		p.Break = Break{at, why}
	}
}

// The ranks of samples, from the best.
const (
	rankPass = iota
	rankWarn
	rankHeld
	rankOffJob
	rankNotJudged
	rankFail
)

func (f *Facts) rank(s *Sample) int {
	switch state := s.state(); {
	case state == Fail:
		return rankFail
	case !state.Green():
		return rankNotJudged
	case f.isOffJob(s):
		return rankOffJob
	case f.Holds.Over(s.Result) != nil:
		return rankHeld
	case state == Warn:
		return rankWarn
	}
	return rankPass
}

// Arrive adds samples that came together. The worst counts, or a fail would never be seen.
func (f *Facts) Arrive(samples []Sample) {
	var worst *Sample
	var history []*Sample // since the last sample that was news
	latest := f.Latest
	for i := range samples {
		s := &samples[i]
		if s.History {
			history = append(history, s)
			continue
		}
		f.noteHistory(history)
		history = nil
		if s.JobID < f.Job.ID {
			continue
		}
		if f.mayReplace(s) && (worst == nil || f.rank(s) >= f.rank(worst)) {
			worst = s
		}
		if s.Measured.After(latest) {
			latest = s.Measured
		}
	}
	f.Latest = latest
	if worst != nil {
		f.Newest, f.Standing, f.AlarmEnded = new(*worst), store.Standing{}, false
	}
	f.noteHistory(history)
}

// mayReplace keeps a late row, such as the rest of a long file, from hiding a graver
// one, and another product's pass from ending an alarm of the job's.
func (f *Facts) mayReplace(s *Sample) bool {
	shown, rank := f.sample(), f.rank(s)
	switch {
	case shown == nil:
		return true
	case rank == rankOffJob && f.alarmStands() && !f.isOffJob(shown):
		return false
	case s.Measured.After(f.Latest):
		return true
	case s.Measured.Equal(f.Latest) || rank >= rankNotJudged:
		return rank >= f.rank(shown)
	}
	return rank > f.rank(shown)
}

// noteHistory ends the green of what came before the records, but not that of a later row of their file.
func (f *Facts) noteHistory(records []*Sample) {
	for _, s := range records {
		at := s.Measured.Add(-time.Nanosecond)
		if shown := f.Newest; shown != nil {
			if slices.ContainsFunc(shown.Readings, func(r store.Reading) bool { return store.SameRecord(&r.Reading, &s.Readings[0].Reading) }) {
				continue // software that exports two formats
			}
			if shown.Measured.After(at) {
				at = shown.Measured
			}
		}
		f.Interrupt(at, s.Problem)
	}
}
