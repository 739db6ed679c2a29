package station

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"colord/acquisition"
	"colord/internal/rules"
	"colord/store"
)

// line is an instrument at work. Its methods here need the station's lock held.
type line struct {
	Instrument
	station    *Station
	supervisor *acquisition.Supervisor
	unit       int
	cancel     context.CancelFunc
	stopped    chan struct{}

	// Only the writer changes these. staged is its draft within a transaction, and needs no lock.
	stored, staged memory

	health       acquisition.Health
	job          store.Job
	jobHold      *store.Disposition // on the job's batch
	current      *signal            // nil while nothing is current
	frontier     frontier
	last         *store.Result // kept on show after it has gone stale
	kept         *store.Result // of the last measurement, to spare Measure the database
	results      uint64
	acknowledged bool
	seen         State     // the state that was acknowledged
	drift        string    // the direction of the last result's excursion
	heard        time.Time // the last reading, changeover or start

	stirred  time.Time // the supervisor's last sign of life
	probing  bool      // it has been asked for one
	unstored bool      // it holds a reading that the database has refused

	// What has been raised, so that each is raised once.
	fault              string
	calibrationProblem bool
	silent             bool
	tile               rules.TileStatus
}

// announce shows a submission that has been stored.
func (l *line) announce(sub *submission) {
	l.stored = sub.memory
	if sub.drift != nil {
		l.drift = *sub.drift
	}
	l.reviewTile()

	for _, event := range sub.events {
		if event.Kind == EventResult {
			l.results++
		} else {
			l.station.logEvent(event)
		}
	}
	shown := l.tell(sub.events)
	_, waiting := l.progress()
	if waiting {
		l.endGreen() // it was the last sample's
	}
	if len(sub.readings) > 0 && !sub.backlog {
		l.heard, l.silent = time.Now(), false
	}
	for _, event := range sub.events {
		l.station.broadcast(event)
	}
	if !shown && (waiting || len(sub.events) > 0) && !sub.backlog {
		l.raise(EventStatus, "")
	}
}

// changeOver adopts a job, unless a later one is already known.
func (l *line) changeOver(job store.Job) {
	if job.ID <= l.job.ID {
		return
	}
	l.job, l.jobHold, l.heard, l.silent, l.drift = job, nil, time.Now(), false, ""
	if l.current == nil || l.current.at.Before(job.Began) {
		l.current, l.last, l.acknowledged = nil, nil, false
	}
	message := fmt.Sprintf("new job: standard %q, batch %q", job.Standard, job.Batch)
	if !job.Active() {
		message = "the job has ended"
	}
	l.raise(EventJob, message)
}

// review raises what has changed with the instrument's health or with time.
func (l *line) review() {
	now := time.Now()
	fault := cmp.Or(l.station.storeFault, l.health.Fault)
	switch was := l.fault; {
	case fault == was:
	case was == "":
		// A verdict from before a fault must not come back after it.
		l.fault, l.current, l.acknowledged = fault, nil, false
		l.raise(EventFault, fault)
	case fault == "":
		l.fault, l.acknowledged = "", false
		l.raise(EventFaultCleared, "working again")
	default:
		l.fault = fault
		l.raise(EventStatus, "")
	}

	problem := l.health.CalibrationProblem(now)
	if problem != nil && !l.calibrationProblem && !l.health.Calibrating {
		l.calibrationProblem, l.current, l.acknowledged = true, nil, false
		l.raise(EventCalibrationExpired, problem.Error())
	}
	l.calibrationProblem = l.calibrationProblem && problem != nil
	if problem != nil || l.health.Calibrating {
		l.endGreen() // also that of a measurement which was under way
	}
	l.reviewTile()

	if l.current != nil && l.StaleAfter > 0 && now.Sub(l.current.shown) > l.StaleAfter {
		l.current, l.acknowledged = nil, false
		l.raise(EventStatus, "")
	}
	if !l.silent && l.SilentAfter > 0 && now.Sub(l.heard) > l.SilentAfter {
		l.silent, l.acknowledged = true, l.acknowledged && l.seen.Alarming()
		l.raise(EventSilence, fmt.Sprintf("no reading for %s", l.SilentAfter))
	}
}

// watchPeriod bounds how late a stale verdict, or a job set by another process, is noticed.
const watchPeriod = 200 * time.Millisecond

// recordTicks is how many periods pass between two looks at the record of what is on show.
const recordTicks = 5

func (s *Station) watch(ctx context.Context) {
	ticker := time.NewTicker(watchPeriod)
	defer ticker.Stop()
	var lastJob int64
	var known []*line
	for tick := 1; ; tick++ {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// A database that cannot be read is the writer's to show.
		lines := s.allLines()
		id, err := s.store.LastJobID(context.Background())
		if err == nil && (id != lastJob || !slices.Equal(lines, known)) && s.reloadJobs(ctx, lines) == nil {
			lastJob, known = id, lines
		}
		if tick%recordTicks == 0 {
			for _, l := range lines {
				l.reviewGreen(ctx)
				l.reviewHold(ctx)
			}
		}
		s.mu.Lock()
		s.watched = time.Now()
		s.reviewCommit()
		for _, l := range s.lines {
			l.review()
		}
		s.mu.Unlock()
	}
}

func (s *Station) reloadJobs(ctx context.Context, lines []*line) error {
	for _, l := range lines {
		job, err := s.store.Job(ctx, l.Name)
		if err != nil {
			return err
		}
		s.mu.Lock()
		l.changeOver(job)
		s.mu.Unlock()
	}
	return nil
}
