package rules

import (
	"context"
	"slices"
	"time"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/store"
)

// Tile is an instrument's routine check of a stable tile against its stored values.
type Tile struct {
	Standard string        // empty if the instrument has no check
	Every    time.Duration // how long a pass holds; 0 for ever
	Blocks   bool          // whether nothing is judged while the check is failed or due
}

// TileState is where an instrument's check stands.
type TileState string

// The states.
const (
	TilePassed TileState = "passed"
	TileFailed TileState = "failed" // also for a check that could not be judged
	TileDue    TileState = "due"
)

// TileStatus is an instrument's check at one moment.
type TileStatus struct {
	Standard string    `json:"standard"`
	State    TileState `json:"state"`
	Problem  string    `json:"problem,omitempty"` // unless it passed
	Blocking bool      `json:"blocking"`
	ResultID int64     `json:"result_id,omitempty"` // of the last check
	Checked  time.Time `json:"checked,omitzero"`
	Due      time.Time `json:"due,omitzero"`

	Why reason.Reason `json:"-"` // Problem as a code
}

// clockSlack is how far in the future a check may lie before its age counts as unknown.
const clockSlack = time.Minute

// Status tells where the check stands at a time. last is nil if there has been none.
func (t Tile) Status(last *store.Result, now time.Time) TileStatus {
	s := TileStatus{Standard: t.Standard, State: TileDue}
	if last != nil {
		s.ResultID, s.Checked = last.ID, last.Time
	}
	if last != nil && Passed(last.Verdict) && t.Every > 0 {
		s.Due = last.Time.Add(t.Every)
	}
	switch {
	case last == nil:
		s.Why = reason.TileDue.With(t.Standard)
	case !Passed(last.Verdict):
		s.State, s.Why = TileFailed, reason.TileFailed.With(last.Reason, t.Standard)
	case t.Every > 0 && (now.After(s.Due) || last.Time.Sub(now) > clockSlack):
		s.Why = reason.TileOverdue.With(t.Standard)
	default:
		s.State = TilePassed
	}
	s.Problem, s.Blocking = s.Why.Error(), t.Blocks && s.State != TilePassed
	return s
}

// Mark withholds a product's reading while the check blocks. A problem that does not block is noted as an anomaly.
func (s TileStatus) Mark(r *store.Reading) {
	if s.Blocking {
		r.Withhold(s.Why)
	} else if s.Problem != "" && !r.Backlog { // nobody knows when a backlog was measured
		r.Notes = append(slices.Clip(r.Notes), acquisition.Note{Code: noteTileCheck, Text: tileState(s.Why)})
	}
}

const noteTileCheck acquisition.NoteCode = "tile-check"

// Last returns an instrument's last check, or nil.
func (t Tile) Last(ctx context.Context, db *store.Store, instrument string) (*store.Result, error) {
	if t.Standard == "" {
		return nil, nil
	}
	checks, err := db.TileChecks(ctx, instrument, t.Standard, 1)
	if len(checks) == 0 {
		return nil, err
	}
	return &checks[0], nil
}
