package station

import (
	"slices"
	"time"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

const (
	shortAbsence    = 10 * time.Minute
	heartbeatPeriod = time.Minute // how often the database learns that a folder is still watched
	historyAge      = 24 * time.Hour
	stuckCount      = 5
)

// place decides whether records that came while colord was away keep the job, or are a backlog.
func (l *line) place(sub *submission, source store.Source) {
	if !sub.Backlog && !sub.Missed {
		return
	}
	known := !source.Watched.IsZero() && (source.Settings == l.Settings || source.Settings == "") // format 6 kept none
	restarted := !l.staged.hasCaughtUp && known && time.Since(source.Watched) <= shortAbsence
	l.station.mu.Lock()
	sameJob := max(source.JobID, l.watchedJob) == sub.job.ID
	l.station.mu.Unlock()
	sub.Missed = (sub.Missed || restarted) && sameJob
	sub.Backlog, sub.counted, l.staged.caughtUp = !sub.Missed, known && !sub.Missed, false
}

// noteSource keeps count of a backlog's records that did not pass, and raises its one event at its end.
func (l *line) noteSource(tx *store.Tx, sub *submission) error {
	m := &l.staged
	if sub.CaughtUp {
		m.caughtUp, m.hasCaughtUp, m.missing = true, true, false
	}
	if !sub.sweep {
		m.more, m.missing = sub.More, m.missing || sub.Missed && !m.caughtUp
	}
	return tx.ChangeSource(l.Name, func(source *store.Source) {
		for _, e := range sub.events {
			if sub.counted && (e.Kind == EventRejected || e.Kind == EventResult && !e.Result.History && !rules.Passed(e.Result.Verdict)) {
				source.Unannounced++
			}
		}
		if sub.CaughtUp {
			if source.Unannounced > 0 {
				sub.events = append(sub.events, eventFor(EventBacklog, l.Name, reason.Backlog.With(source.Unannounced)))
			}
			source.Unacknowledged, source.Unannounced = source.Unacknowledged+source.Unannounced, 0
			source.Watched, source.Settings, source.JobID = time.Now(), l.Settings, sub.job.ID
		}
		sub.source = *source
	})
}

func (l *line) isWatching() bool { return l.stored.caughtUp && !l.offline && l.health.Fault == "" }

// heartbeat tells the database that a folder is being watched, if that is so and due. It needs the station's lock.
func (l *line) heartbeat(stopping bool) *submission {
	due := stopping || l.source.JobID != l.job.ID || time.Since(l.source.Watched) > heartbeatPeriod
	if !due || !l.isWatching() || l.stored.more {
		return nil
	}
	return &submission{line: l, sweep: true, Delivery: acquisition.Delivery{CaughtUp: true}, done: make(chan error, 1)}
}

// whyHistory says why an exported record is not news, if it is not, and remembers the time that it states.
func (l *line) whyHistory(tx *store.Tx, r *acquisition.Reading) (why reason.Reason, err error) {
	stated := r.SourceTime
	if stated.IsZero() {
		return why, nil
	}
	repeat, err := tx.HasRecord(r)
	if err != nil {
		return why, err
	}
	date := func() string { return stated.Local().Format("2006-01-02 15:04") }
	err = tx.ChangeSource(l.Name, func(source *store.Source) {
		switch {
		case repeat:
			why = reason.Repeat.With(date())
		case stated.After(source.NewestStated):
			source.NewestStated = stated
		case stated.Before(source.NewestStated) && time.Since(stated) > historyAge:
			why = reason.OldRecord.With(date())
		}
	})
	return why, err
}

// countEqual notices an instrument that has stopped measuring, since real readings always differ in some digit.
func (l *line) countEqual(sub *submission, r *acquisition.Reading) {
	m := &l.staged
	if !slices.EqualFunc(m.lastCurves, r.Curves, func(a, b acquisition.Curve) bool { return slices.Equal(a.Raster.R, b.Raster.R) }) {
		m.equal = 0
	}
	m.lastCurves = r.Curves
	m.equal++
	if m.equal == stuckCount {
		sub.events = append(sub.events, eventFor(EventStuck, l.Name, reason.Stuck.With(stuckCount)))
	}
}
