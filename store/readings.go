package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/internal/reason"
)

// Reading is a reading as it was taken, with what was known of its instrument then.
type Reading struct {
	acquisition.Reading

	ID            int64
	Instrument    string
	Identity      acquisition.Identity
	JobID         int64
	CalibrationID int64
	Backlog       bool   // it was already in its folder at start-up
	History       bool   // it was stored before, or is older than its instrument's others; Backlog is then set too
	Withheld      string // why it may never be judged, such as an expired calibration
	// WithheldFor says the same as a code. Withhold sets both.
	WithheldFor reason.Reason
}

// Withhold keeps the reading from being judged, unless something else does already.
func (r *Reading) Withhold(why reason.Reason) {
	if r.Withheld == "" {
		r.Withheld, r.WithheldFor = why.Error(), why
	}
}

// reasonOfFormat6 gives the code of a sentence that was stored without one. Those sentences can no longer change.
func reasonOfFormat6(sentence string) reason.Reason {
	state, isTile := strings.CutPrefix(sentence, "the tile check ")
	const before = "measure the tile "
	at := strings.LastIndex(state, before)
	if !isTile || at < 0 {
		return reason.Other.With(sentence)
	}
	tile, _ := strconv.Unquote(strings.TrimSuffix(state[at+len(before):], " again")) // it only words the remedy
	switch state = state[:at]; state {
	case "is due: ":
		return reason.TileDue.With(tile)
	case "is overdue: ":
		return reason.TileOverdue.With(tile)
	}
	return reason.TileFailed.With(strings.TrimSuffix(strings.TrimPrefix(state, "failed ("), "): clean and calibrate, then "), tile)
}

// AddReading stores r, and sets its ID.
func (tx *Tx) AddReading(r *Reading) (err error) {
	curves := make([]storedCurve, len(r.Curves))
	for i, curve := range r.Curves {
		curves[i] = packCurve(curve)
	}
	notes := column{name: "notes"}
	if len(r.Notes) > 0 {
		notes = document("notes", r.Notes)
	}
	withheldFor, history := column{name: "withheld_for"}, column{name: "history"}
	if !r.WithheldFor.IsZero() {
		withheldFor = document("withheld_for", r.WithheldFor)
	}
	if r.History {
		history = boolean("history", true)
	}
	r.ID, err = tx.insert("readings", Author{}, "",
		instant("time", r.Time), text("instrument", r.Instrument), text("name", r.Name),
		optional("batch", r.Batch), optional("standard", r.Standard),
		boolean("is_standard", r.IsStandard), boolean("backlog", r.Backlog),
		instant("source_time", r.SourceTime), optional("file", r.File), optional("line", int64(r.Line)),
		optional("model", r.Identity.Model), optional("serial", r.Identity.Serial), optional("firmware", r.Identity.Firmware),
		optional("job_id", r.JobID), optional("calibration_id", r.CalibrationID), optional("withheld", r.Withheld),
		withheldFor, history, notes, document("curves", curves))
	return err
}

// Reading returns a stored reading.
func (s *Store) Reading(ctx context.Context, id int64) (Reading, error) {
	return findReading(ctx, s.read, id)
}

// Reading is Store.Reading within a transaction.
func (tx *Tx) Reading(id int64) (Reading, error) { return findReading(context.Background(), tx.tx, id) }

const selectReading = `SELECT id, time, instrument, name, batch, standard, is_standard, backlog, source_time, file, line,
	model, serial, firmware, job_id, calibration_id, withheld, withheld_for, history, notes, curves FROM readings `

func findReading(ctx context.Context, q querier, id int64) (Reading, error) {
	r, err := scanReading(q.QueryRowContext(ctx, selectReading+`WHERE id = ?`, id))
	if errors.Is(err, sql.ErrNoRows) {
		return r, notFound("there is no reading %d", id)
	}
	return r, explain(err)
}

func scanReading(row scanner) (r Reading, err error) {
	var curves []storedCurve
	err = row.Scan(&r.ID, fromTime(&r.Time), &r.Instrument, &r.Name, orZero(&r.Batch), orZero(&r.Standard), &r.IsStandard, &r.Backlog,
		fromTime(&r.SourceTime), orZero(&r.File), orZero(&r.Line),
		orZero(&r.Identity.Model), orZero(&r.Identity.Serial), orZero(&r.Identity.Firmware),
		orZero(&r.JobID), orZero(&r.CalibrationID), orZero(&r.Withheld), fromJSON(&r.WithheldFor), orZero(&r.History),
		fromJSON(&r.Notes), fromJSON(&curves))
	if r.Withheld != "" && r.WithheldFor.IsZero() {
		r.WithheldFor = reasonOfFormat6(r.Withheld)
	}
	for _, curve := range curves {
		r.Curves = append(r.Curves, curve.unpack())
	}
	return r, err
}

// Judged is a result with the reading that it judged.
type Judged struct {
	Result  Result
	Reading Reading
}

// WithReadings looks up the results' readings in one query.
func (s *Store) WithReadings(ctx context.Context, results []Result) ([]Judged, error) {
	ids, all := make([]int64, len(results)), make([]Judged, len(results))
	for i := range results {
		ids[i] = results[i].ReadingID
	}
	readings, err := collect(ctx, s.read, scanReading, selectReading+`WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id`, idList(ids))
	for i := 0; i < len(results) && err == nil; i++ {
		at, found := slices.BinarySearchFunc(readings, ids[i], func(r Reading, id int64) int { return cmp.Compare(r.ID, id) })
		if !found {
			return nil, notFound("there is no reading %d", ids[i])
		}
		all[i] = Judged{results[i], readings[at]}
	}
	return all, err
}
