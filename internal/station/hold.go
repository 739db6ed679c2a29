package station

import (
	"context"

	"colord/internal/rules"
	"colord/store"
)

// reviewHold learns of a hold, or of its end, which another process may have recorded.
// A new result brings its batch's hold along, so held material is never green meanwhile.
func (l *line) reviewHold(ctx context.Context) {
	s := l.station
	s.mu.Lock()
	current, last, job := l.current, l.last, l.job
	s.mu.Unlock()

	var ofResult *store.Disposition
	ofJob, err := rules.HoldOnBatch(ctx, s.store, job.Batch)
	if err == nil && current != nil && last != nil {
		ofResult, err = rules.HoldOn(ctx, s.store, last.ID)
	}
	if err != nil {
		return // the writer shows the database's faults
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if l.current != current || l.job.ID != job.ID {
		return
	}
	changed := replace(&l.jobHold, ofJob)
	if current != nil && replace(&current.hold, ofResult) || changed {
		l.raise(EventStatus, "")
	}
}

// replace reports whether the hold is another than the known one.
func replace(known **store.Disposition, hold *store.Disposition) bool {
	was := *known
	*known = hold
	return (was == nil) != (hold == nil) || was != nil && was.ID != hold.ID
}

// applyHold takes the green light from held material. The verdict stays in Result, and an alarm stays too.
func (l *line) applyHold(status *Status) {
	if status.Result == nil {
		status.Hold = l.jobHold
	} else if status.Hold = l.current.hold; status.Hold != nil && !status.State.Alarming() {
		status.State, status.Reason = StateNone, "the colour is within its limits, but the material is "+status.Hold.String()
	}
}

// OnHold reports whether a hold has taken the place of a pass or a warning.
func (s Status) OnHold() bool { return s.Hold != nil && s.Result != nil && s.State == StateNone }
