// Package signal works out what a line shows. Green is never remembered: Decide
// takes the facts and the time, and gives green or the first condition that is not met.
package signal

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

// State is the one signal that a line shows.
type State string

// The states.
const (
	None      State = "none" // nothing is current
	Pass            = State(pipeline.Pass)
	Warn            = State(pipeline.Warn)
	Fail            = State(pipeline.Fail)
	NotJudged       = State(pipeline.NotJudged)
	Fault     State = "fault"
)

// Green reports whether the state lets material go.
func (s State) Green() bool { return s == Pass || s == Warn }

// Alarming reports whether the state wants a person's attention.
func (s State) Alarming() bool { return s == Fail || s == NotJudged || s == Fault }

// Facts are all that a line's signal depends on. A zero Reason says that there is no such problem.
type Facts struct {
	Past
	Now        time.Time
	StaleAfter time.Duration // 0 for never
	Job        store.Job
	Holds      store.Holds

	Fault       reason.Reason // of the instrument, or of the database that takes its readings
	Unchecked   reason.Reason // why the job, the holds and the Standing could not be looked up
	Calibrating bool
	Calibration reason.Reason
	Tile        reason.Reason // its check has failed, or it is due and blocks
	TileBlocks  bool
	Stuck       reason.Reason // only where that is to end the green

	Refused      reason.Reason // the PLC's last product number
	ChangingOver bool
	Measuring    bool            // somebody waits for a reading
	Unread       bool            // part of an export
	Open         *store.Progress // an average that needs more readings
}

// Answer is what every output shows.
type Answer struct {
	State   State
	Reasons []reason.Reason // none for a plain pass

	// Result is the one that the state is about, if any. Last is the job's newest, current or not.
	Result, Last *store.Result
	// Hold is on Result's material, else on the job's batch.
	Hold *store.Hold
}

// Is reports whether the answer's first reason has that code.
func (a Answer) Is(code reason.Code) bool { return len(a.Reasons) > 0 && a.Reasons[0].Code == code }

// Equal reports whether two answers show the same.
func (a Answer) Equal(b Answer) bool {
	return a.State == b.State && a.Result == b.Result && a.Last == b.Last &&
		(a.Hold == b.Hold || a.Hold != nil && b.Hold != nil && a.Hold.ID == b.Hold.ID) &&
		slices.EqualFunc(a.Reasons, b.Reasons, func(x, y reason.Reason) bool { return x.Code == y.Code && maps.Equal(x.Args, y.Args) })
}

// Decide gives the line's signal.
func Decide(f *Facts) Answer {
	sample := f.sample()
	a := Answer{State: None, Hold: store.NewestHold(f.Holds.OnBatch(f.Job.Batch, f.Job.Standard))}
	if sample != nil {
		a.Last = sample.Result
	}
	because := func(state State, why reason.Reason) Answer {
		a.State, a.Reasons = state, []reason.Reason{why}
		return a
	}
	switch {
	case !f.Fault.IsZero():
		return because(Fault, f.Fault)
	case f.Calibrating:
		return because(None, reason.Calibrating.With())
	case !f.Refused.IsZero():
		return because(NotJudged, f.Refused)
	case f.ChangingOver:
		return because(None, reason.ChangingOver.With())
	case f.alarmStands():
	case !f.Calibration.IsZero():
		return because(NotJudged, f.Calibration)
	case f.TileBlocks:
		return because(NotJudged, f.Tile)
	default:
		if why := f.whyNotGreen(sample); !why.IsZero() {
			return because(None, why)
		}
	}
	a.Result = sample.Result
	if a.Result == nil {
		return because(NotJudged, sample.Problem)
	}
	a.State, a.Reasons, a.Hold = sample.state(), a.Result.Reasons, cmp.Or(f.Holds.Over(a.Result), a.Hold)
	if a.Hold != nil && a.State.Green() {
		return because(None, reason.OnHold.With(a.Hold.Who, a.Hold.Why))
	}
	return a
}

// longestWay is more than any reading takes from the start of its measurement into a working database.
const longestWay = 5 * time.Minute

// whyNotGreen gives the first condition that is not met, leaving the holds aside.
func (f *Facts) whyNotGreen(s *Sample) reason.Reason {
	switch {
	case f.Measuring:
		return reason.Measuring.With()
	case f.Unread && s != nil:
		return reason.Unread.With()
	case f.Open != nil:
		return reason.SampleOpen.With(f.Open.Taken, f.Open.Of)
	case !f.Tile.IsZero():
		return f.Tile
	case s == nil && f.Break.At.After(f.Job.Began) && f.Break.Why.Code != reason.NotCurrent:
		return f.Break.Why
	case s == nil:
		return reason.NoReading.With()
	case !s.Measured.After(f.Break.At):
		return f.Break.Why
	case !s.state().Green(), f.isStale(s), f.StaleAfter > 0 && s.Arrived.Sub(s.Measured) > max(f.StaleAfter, longestWay):
		return reason.NotCurrent.With()
	case s.WhileAway:
		return reason.WhileAway.With()
	case f.isOffJob(s):
		return reason.OtherProduct.With(s.Result.Standard, f.Job.Standard)
	case f.Standing.Superseded:
		return reason.JudgedAgain.With()
	case f.Standing.StandardChanged:
		return reason.StandardChanged.With(s.Result.Standard)
	case f.Standing.SealBroken:
		return reason.BrokenSeal.With(s.Result.Standard)
	case !f.Stuck.IsZero():
		return f.Stuck
	}
	return f.Unchecked
}

// sample is the one that counts, unless it is of an earlier job.
func (f *Facts) sample() *Sample {
	if f.Newest == nil || f.Newest.JobID < f.Job.ID {
		return nil
	}
	return f.Newest
}

func (f *Facts) alarmStands() bool {
	s := f.sample()
	return s != nil && s.state().Alarming() && !f.AlarmEnded && !f.isStale(s)
}

func (f *Facts) isStale(s *Sample) bool {
	return f.StaleAfter > 0 && f.Now.Sub(s.Arrived) > f.StaleAfter
}

func (f *Facts) isOffJob(s *Sample) bool {
	return s.Result != nil && f.Job.Standard != "" && s.Result.Standard != f.Job.Standard
}
