package station

import (
	"cmp"
	"time"

	"colord/acquisition"
	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/signal"
	"colord/store"
)

// Status is what an instrument's line should be showing now.
type Status struct {
	Instrument string `json:"instrument"`
	Unit       int    `json:"unit"` // on Modbus
	Driver     string `json:"driver"`

	State        signal.State    `json:"state"`
	Reason       string          `json:"reason"`
	Reasons      []reason.Reason `json:"reasons,omitempty"` // the same, as codes
	Acknowledged bool            `json:"acknowledged"`
	Silent       bool            `json:"silent"`

	// Standard is the job's, else the instrument's fixed one.
	Standard string     `json:"standard"`
	Job      *store.Job `json:"job"`

	// Result is the one on show, if there is one.
	// Last is the same, but stays when it goes stale or a fault hides it.
	Result *store.Result `json:"result"`
	Last   *store.Result `json:"last"`

	// Hold is on Result's material, else on the job's batch. It turns a pass or a warning into the state none.
	Hold *store.Hold `json:"hold,omitempty"`

	// Sample is set while some of an average's readings have been taken.
	Sample *store.Progress `json:"sample,omitempty"`
	// Drift is the way that the line is drifting, such as "darker", if it is.
	Drift string `json:"drift,omitempty"`
	// ShapeChanged is set while the curve is not of its usual shape, as after a change of pigment.
	ShapeChanged bool `json:"shape_changed,omitempty"`
	// Tile is set if the instrument has a tile check.
	Tile *rules.TileStatus `json:"tile,omitempty"`

	// Measuring is set from a request, a trigger or a press of the button until its result.
	Measuring bool `json:"measuring,omitempty"`
	// Refused is set while the PLC's last product number stands refused.
	Refused bool `json:"product_refused,omitempty"`
	// Backlog counts the records that came while colord was away and did not pass, until that is acknowledged.
	Backlog int64 `json:"backlog,omitempty"`
	// Stuck is set while the instrument gives the same reading again and again.
	Stuck bool `json:"stuck,omitempty"`
	// OldRecords is set while the exports are history by their dates, as after a jump of the instrument's clock.
	OldRecords bool `json:"old_records,omitempty"`
	// Troubles are the whole station's.
	Troubles []Trouble `json:"troubles,omitempty"`

	// Results counts this instrument's results since the daemon started.
	Results uint64 `json:"results"`

	Health acquisition.Health `json:"health"`

	answer signal.Answer
}

// OnHold reports whether a hold has taken the place of a pass or a warning.
func (s Status) OnHold() bool { return s.answer.Is(reason.OnHold) }

// ForPLC hides a pass against another standard than the line's, since a PLC cannot see which one it was.
func (s Status) ForPLC() Status {
	if s.State.Green() && s.Standard != "" && !names.Same(s.Result.Standard, s.Standard) {
		s.State, s.Result = signal.None, nil
	}
	return s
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
	facts := l.facts(&l.stored)
	a := signal.Decide(&facts)
	status := Status{
		Instrument: l.Name, Unit: l.Unit, Driver: l.DriverName, Standard: cmp.Or(l.job.Standard, l.Standard),
		State: a.State, Reason: reason.Join(a.Reasons, reason.Command), Reasons: a.Reasons, answer: a,
		Result: withHold(a.Result, facts.Holds), Last: withHold(a.Last, facts.Holds), Hold: a.Hold,
		Acknowledged: covers(l.seen, a), Silent: l.silent, Sample: facts.Open, Drift: l.drift.direction, ShapeChanged: l.drift.shapeChanged,
		Measuring: facts.Measuring, Refused: !facts.Refused.IsZero(), Backlog: l.source.Unacknowledged,
		Stuck: l.stored.equal >= stuckCount, OldRecords: l.stored.oldRecord && !l.source.NewestStated.IsZero(),
		Troubles: l.station.troubles, Results: l.results, Health: l.health,
	}
	status.Health.CalibrationExpires = byPresentClock(l.health.CalibrationExpires)
	if l.job.Active() {
		status.Job = new(l.job)
	}
	if l.Tile.Standard != "" {
		status.Tile = new(l.Tile.Status(l.stored.tile, facts.Now))
		status.Tile.Checked, status.Tile.Due = status.Tile.Checked.UTC(), status.Tile.Due.UTC()
	}
	return status
}

// withHold gives a result with the hold that covers it now.
func withHold(r *store.Result, holds store.Holds) *store.Result {
	if r == nil {
		return nil
	}
	if hold := holds.Over(r); hold != r.Hold {
		r = new(*r)
		r.Hold = hold
	}
	return r
}
