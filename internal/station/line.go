package station

import (
	"context"
	"fmt"
	"time"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/signal"
	"colord/store"
)

// line is an instrument at work. Its methods here need the station's lock held.
type line struct {
	Instrument
	station    *Station
	supervisor *acquisition.Supervisor
	cancel     context.CancelFunc
	stopped    chan struct{}

	// Only the writer changes these. staged is its draft within a transaction, and needs no lock.
	stored, staged memory

	course
	health   acquisition.Health
	pressed  bool                  // its button, and the reading is not stored yet
	requests map[*Request]struct{} // that wait for their readings
	kept     *store.Result         // of the last measurement, to spare Measure the database

	lastAlive time.Time // the supervisor's last sign of life
	probing   bool      // it has been asked for one
	unstored  bool      // it holds a reading that the database has refused
	offline   bool      // it has been disconnected and has not caught up since

	// What has been raised, so that each is raised once.
	calibrationProblem bool
	tile               rules.TileStatus
	shown              signal.Answer
}

// course is what a line hands on when a reload replaces it.
type course struct {
	past       signal.Past
	job        store.Job
	source     store.Source
	watchedJob int64 // the last that began while its folder was being watched, which the database learns a moment later
	product    product
	seen       *signal.Answer // what was acknowledged, for as long as that lasts
	results    uint64
	drift      trend

	quietSince time.Time // the last reading, changeover or start
	silent     bool
	fault      string // that has been raised
}

// facts gathers what the signal depends on.
func (l *line) facts(m *memory) signal.Facts {
	s := l.station
	f := signal.Facts{
		Past: l.past, Now: time.Now(), StaleAfter: l.StaleAfter, Job: l.job, Holds: s.holds,
		Fault: s.storeFault, Unchecked: s.unchecked, Calibrating: l.health.Calibrating,
		Refused: l.product.refused, ChangingOver: l.product.selecting,
		Measuring: l.pressed || len(l.requests) > 0, Unread: m.more || m.missing, Open: m.progress(l.job),
	}
	f.Calibration = reason.Of(l.health.CalibrationProblem(f.Now))
	if f.Fault.IsZero() {
		f.Fault = l.instrumentFault()
	}
	if l.Tile.Standard != "" {
		if tile := l.Tile.Status(m.tile, f.Now); tile.Blocking || tile.State == rules.TileFailed {
			f.Tile, f.TileBlocks = tile.Why, tile.Blocking
		}
	}
	if l.StuckBlocks && m.equal >= stuckCount {
		f.Stuck = reason.Stuck.With(stuckCount)
	}
	return f
}

func (l *line) instrumentFault() reason.Reason {
	if l.health.Fault == "" {
		return reason.Reason{}
	}
	return reason.InstrumentFault.With(l.health.Fault)
}

func (l *line) answer() signal.Answer {
	facts := l.facts(&l.stored)
	return signal.Decide(&facts)
}

// interrupt notes that something has come between the readings so far and the line.
func (l *line) interrupt() { l.past.Interrupt(time.Now(), reason.NotCurrent.With()) }

// endAlarm is for a change in the instrument's own state, after which no alarm or acknowledgement from before holds.
func (l *line) endAlarm() { l.past.AlarmEnded, l.seen = true, nil }

// covers reports whether acknowledging seen has acknowledged now: it lasts as long as its alarm, and covers no graver one.
func covers(seen *signal.Answer, now signal.Answer) bool {
	switch {
	case seen == nil:
		return false
	case now.Is(reason.Measuring), now.Is(reason.Unread), seen.State == signal.Fail && now.State == signal.NotJudged:
		return true
	}
	return now.State == seen.State && (now.Last == seen.Last || now.State == signal.Warn || now.State.Alarming())
}

// announce shows a submission that has been stored.
func (l *line) announce(sub *submission) {
	l.stored, l.source = sub.memory, sub.source
	if sub.drift != nil {
		l.drift = *sub.drift
	}
	if sub.measured {
		l.pressed = false
		delete(l.requests, sub.request)
		if sub.readings[0].IsStandard { // the last sample is no longer on the instrument
			l.interrupt()
		}
	}
	l.changeOver(sub.job)
	l.reviewTile()
	facts := l.facts(&l.stored)
	facts.Arrive(sub.samples)
	l.past = facts.Past
	if len(sub.readings)+len(sub.Rejected) > 0 && !sub.Backlog {
		l.quietSince, l.silent = time.Now(), false
	}

	told := false
	for _, event := range sub.events {
		if event.Kind == EventResult {
			l.results++
		} else {
			l.station.logEvent(event)
		}
		if event.Kind == EventTileCheck {
			l.past.Interrupt(event.Time, reason.NotCurrent.With())
		}
		told = told || !event.Backlog && (event.Kind == EventResult || event.Kind == EventRejected)
		l.station.broadcast(event)
	}
	if changed := l.noteAnswer(); !told && (changed || len(sub.readings) > 0 && !sub.Backlog) {
		l.statusChanged()
	}
}

// changeOver adopts a job, unless a later one is already known.
func (l *line) changeOver(job store.Job) {
	if job.ID <= l.job.ID {
		return
	}
	l.job, l.product.refused, l.seen, l.drift = job, reason.Reason{}, nil, trend{}
	l.quietSince, l.silent = time.Now(), false
	if l.isWatching() {
		l.watchedJob = job.ID
		l.station.wakeWriter()
	}
	message := fmt.Sprintf("new job: standard %q, batch %q", job.Standard, job.Batch)
	if !job.Active() {
		message = "the job has ended"
	}
	l.raise(EventJob, message)
}

// review records and raises what has changed with the instrument's health or with time.
func (l *line) review() {
	now := time.Now()
	l.reviewFault()
	problem := l.health.CalibrationProblem(now)
	if problem != nil && !l.calibrationProblem && !l.health.Calibrating {
		l.calibrationProblem = true
		l.interrupt()
		l.endAlarm()
		l.station.raise(eventFor(EventCalibrationExpired, l.Name, reason.Of(problem)))
	}
	l.calibrationProblem = l.calibrationProblem && problem != nil
	if l.health.Calibrating {
		l.interrupt()
	}
	l.reviewTile()
	if !l.silent && l.SilentAfter > 0 && now.Sub(l.quietSince) > l.SilentAfter {
		l.silent = true
		if l.seen != nil && !l.seen.State.Alarming() {
			l.seen = nil
		}
		l.raise(EventSilence, fmt.Sprintf("no reading for %s", l.SilentAfter))
	}
	if l.noteAnswer() {
		l.statusChanged()
	}
}

// noteAnswer reports whether the signal is another than when it was last called.
func (l *line) noteAnswer() bool {
	was := l.shown
	l.shown = l.answer()
	if !covers(l.seen, l.shown) {
		l.seen = nil
	}
	return !l.shown.Equal(was)
}

func (l *line) reviewFault() {
	why := l.station.storeFault
	if why.IsZero() {
		why = l.instrumentFault()
	}
	was := l.fault
	l.fault = why.Error()
	switch {
	case was == "" && l.fault != "":
		l.interrupt()
		l.endAlarm()
		l.station.raise(eventFor(EventFault, l.Name, why))
	case was != "" && l.fault == "":
		l.raise(EventFaultCleared, "working again")
	}
}

func (l *line) reviewTile() {
	if l.Tile.Standard == "" {
		return
	}
	status, was := l.Tile.Status(l.stored.tile, time.Now()), l.tile
	l.tile = status
	if status.State == was.State && status.ResultID == was.ResultID {
		return
	}
	if status.Blocking {
		l.interrupt()
	}
	if status.Blocking || was.Blocking {
		l.endAlarm()
	}
	if status.State == rules.TileDue { // a check that is taken raises its own event
		l.station.raise(eventFor(EventTileCheck, l.Name, status.Why))
	}
}
