package station

import (
	"cmp"
	"fmt"
	"time"

	"colord/acquisition"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// State is the one signal that a line shows.
type State string

// The states.
const (
	StateNone      State = "none" // nothing is current
	StatePass            = State(pipeline.Pass)
	StateWarn            = State(pipeline.Warn)
	StateFail            = State(pipeline.Fail)
	StateNotJudged       = State(pipeline.NotJudged)
	StateFault     State = "fault"
)

// Alarming reports whether the state wants a person's attention.
func (s State) Alarming() bool { return s == StateFail || s == StateNotJudged || s == StateFault }

// Status is what an instrument's line should be showing now.
type Status struct {
	Instrument string `json:"instrument"`
	Unit       int    `json:"unit"` // its place in the config, from 1
	Driver     string `json:"driver"`

	State        State  `json:"state"`
	Reason       string `json:"reason"`
	Acknowledged bool   `json:"acknowledged"`
	Silent       bool   `json:"silent"`

	// Standard is the job's, else the instrument's fixed one.
	Standard string     `json:"standard"`
	Job      *store.Job `json:"job"`

	// Result is the one on show, if there is one.
	// Last is the same, but stays when it goes stale or a fault hides it.
	Result *store.Result `json:"result"`
	Last   *store.Result `json:"last"`

	// Hold is on Result's material, else on the job's batch. It turns a pass or a warning into StateNone.
	Hold *store.Disposition `json:"hold,omitempty"`

	// Sample is set while some of an average's readings have been taken.
	Sample *store.Progress `json:"sample,omitempty"`
	// Drift is the way that the line is drifting, such as "darker", if it is.
	Drift string `json:"drift,omitempty"`
	// Tile is set if the instrument has a tile check.
	Tile *rules.TileStatus `json:"tile,omitempty"`

	// Results counts this instrument's results since the daemon started.
	Results uint64 `json:"results"`

	Health acquisition.Health `json:"health"`
}

// Statuses returns every instrument's status, in the config's order.
func (s *Station) Statuses() []Status {
	lines := s.allLines()
	all := make([]Status, len(lines))
	for i, l := range lines {
		all[i] = l.status()
	}
	return all
}

// Status returns one instrument's status.
func (s *Station) Status(instrument string) (Status, error) {
	l, err := s.line(instrument)
	if err != nil {
		return Status{}, err
	}
	return l.status(), nil
}

func (l *line) status() Status {
	lastSuccess := l.supervisor.Health().LastSuccess
	l.station.mu.Lock()
	defer l.station.mu.Unlock()
	status := l.present()
	status.Health.LastSuccess = lastSuccess
	return status
}

// byPresentClock is the date on which a timer will end, if the clock was set after it began.
func byPresentClock(end time.Time) time.Time {
	now := time.Now()
	if dated := now.Add(end.Sub(now)); !end.IsZero() && dated.Round(0).Sub(end.Round(0)).Abs() > time.Minute {
		return dated
	}
	return end
}

// present needs the station's lock.
func (l *line) present() Status {
	l.review()
	status := Status{
		Instrument: l.Name, Unit: l.unit, Driver: l.DriverName, Acknowledged: l.acknowledged, Silent: l.silent,
		Standard: cmp.Or(l.job.Standard, l.Standard), Last: l.last, Results: l.results, Health: l.health, Drift: l.drift,
	}
	status.Health.CalibrationExpires = byPresentClock(l.health.CalibrationExpires)
	if job := l.job; job.Active() {
		status.Job = &job
	}
	if progress, waiting := l.progress(); waiting {
		status.Sample = &progress
	}
	if l.Tile.Standard != "" {
		status.Tile = new(l.Tile.Status(l.stored.tile, time.Now()))
		status.Tile.Checked, status.Tile.Due = status.Tile.Checked.UTC(), status.Tile.Due.UTC()
	}
	problem := l.health.CalibrationProblem(time.Now())
	switch {
	case l.fault != "":
		status.State, status.Reason = StateFault, l.fault
	case l.health.Calibrating:
		status.State, status.Reason = StateNone, "being calibrated"
	case l.current != nil:
		status.State, status.Reason, status.Result = l.current.state, l.current.reason, l.last
	case problem != nil:
		status.State, status.Reason = StateNotJudged, problem.Error()
	case status.Tile != nil && status.Tile.Blocking:
		status.State, status.Reason = StateNotJudged, status.Tile.Problem
	case status.Sample != nil:
		status.State, status.Reason = StateNone, waitingReason(*status.Sample)
	case l.isOffJob(l.last):
		status.State, status.Reason = StateNone, fmt.Sprintf("the last reading was judged against %q, but the job is for %q", l.last.Standard, l.job.Standard)
	case l.last != nil:
		status.State, status.Reason = StateNone, "the last reading is no longer current"
	default:
		status.State, status.Reason = StateNone, "waiting for a reading"
	}
	l.applyHold(&status)
	return status
}
