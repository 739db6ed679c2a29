package store

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/drift"
)

// Result is a stored judgement of a reading. Its JSON is what the commands, the API and the alerts give.
type Result struct {
	ID         int64     `json:"id"`
	Time       time.Time `json:"time"`     // of the reading
	Measured   time.Time `json:"measured"` // as its export states, else Time
	Instrument string    `json:"instrument"`
	Name       string    `json:"name"`
	Batch      string    `json:"batch"`

	// Standard is the name that was asked for. Without a version, no such standard was in use.
	Standard        string `json:"standard"`
	StandardVersion int    `json:"standard_version,omitempty"`
	StandardID      int64  `json:"standard_id,omitempty"`

	pipeline.Result

	// For an average, ReadingID is the stored mean spectrum, and Readings are those that it was made from.
	ReadingID int64   `json:"reading_id"`
	Readings  []int64 `json:"readings,omitempty"`
	File      string  `json:"file,omitempty"`
	Line      int     `json:"line,omitempty"`

	// TileCheck marks a check of the instrument, which says nothing of a product.
	TileCheck bool `json:"tile_check,omitempty"`

	// Disposition is a person's latest decision. It never changes the verdict.
	Disposition *Disposition `json:"disposition,omitempty"`

	// Hold is the newest hold that covers it, wherever that was made.
	Hold *Hold `json:"hold,omitempty"`
	// History marks a record that was stored before, or is older than its instrument's others.
	History bool `json:"history,omitempty"`
	// Waiting is set, and ID is 0, in the answer for a reading whose sample is not complete yet.
	Waiting *Progress `json:"waiting,omitempty"`

	// Judging again adds a result that supersedes the last one.
	Judged       time.Time `json:"judged"`
	Supersedes   int64     `json:"supersedes,omitempty"`
	SupersededBy int64     `json:"superseded_by,omitempty"`
	Who          string    `json:"who,omitempty"`
	Why          string    `json:"why,omitempty"`
}

// AddResult stores r, and sets its ID, Judged and Hold.
func (tx *Tx) AddResult(r *Result) error { return tx.AddChartedResult(r, nil) }

// AddChartedResult is AddResult with the drift chart as r leaves it, if r is on one.
func (tx *Tx) AddChartedResult(r *Result, chart *drift.Chart) (err error) {
	var summary string
	switch {
	case r.Supersedes != 0:
		if err := names.Check("the batch", r.Batch); err != nil {
			return err
		}
		summary = fmt.Sprintf("result %d judged again, against %q: %s", r.Supersedes, r.Standard, r.Verdict)
	case r.Who != "":
		summary = fmt.Sprintf("%d stored readings averaged, against %q: %s", len(r.Readings), r.Standard, r.Verdict)
	}
	readings, tileCheck, charted := column{name: "readings"}, column{name: "tile_check"}, column{name: "chart"}
	if len(r.Readings) > 0 {
		readings = document("readings", r.Readings)
	}
	if r.TileCheck {
		tileCheck = boolean("tile_check", true)
	}
	if chart != nil {
		if charted.value, err = chart.MarshalBinary(); err != nil {
			return err
		}
	}
	// As they will read back, so that an alert and a later query agree.
	r.Time, r.Judged = r.Time.UTC().Truncate(time.Microsecond), time.Now().UTC().Truncate(time.Microsecond)
	r.Measured = cmp.Or(r.Measured, r.Time).UTC().Truncate(time.Microsecond)
	r.ID, err = tx.insert("results", Author{r.Who, r.Why}, summary,
		integer("reading_id", r.ReadingID), instant("time", r.Time), text("instrument", r.Instrument),
		text("standard", r.Standard), optional("standard_id", r.StandardID), text("batch", r.Batch),
		text("verdict", string(r.Verdict)), number("delta_e", float64(r.Deciding)),
		optional("supersedes", r.Supersedes), instant("judged", r.Judged), optional("who", r.Who), optional("why", r.Why),
		document("detail", &r.Result), readings, tileCheck, charted)
	if err != nil {
		return err
	}
	if r.Supersedes != 0 {
		tx.memo.holds = nil
	}
	holds, err := tx.Holds()
	r.Hold = holds.Over(r)
	return cmp.Or(err, tx.noteBatch(r.Batch))
}

const selectResult = `SELECT r.id, r.time, r.instrument, d.name, r.batch, r.standard, s.version, r.standard_id, r.detail,
	r.reading_id, d.file, d.line, r.judged, r.supersedes, (SELECT id FROM results WHERE supersedes = r.id), r.who, r.why,
	r.readings, r.tile_check, d.history, coalesce(d.source_time, r.time), p.id, p.decision, p.time, p.who, p.why
	FROM results r CROSS JOIN readings d ON d.id = r.reading_id LEFT JOIN standards s ON s.id = r.standard_id
	LEFT JOIN dispositions p ON p.id = (SELECT max(id) FROM dispositions WHERE result_id = r.id) `

func scanResult(row scanner) (Result, error) {
	var r Result
	var p Disposition
	err := row.Scan(&r.ID, fromTime(&r.Time), &r.Instrument, &r.Name, &r.Batch,
		&r.Standard, orZero(&r.StandardVersion), orZero(&r.StandardID), fromJSON(&r.Result),
		&r.ReadingID, orZero(&r.File), orZero(&r.Line),
		fromTime(&r.Judged), orZero(&r.Supersedes), orZero(&r.SupersededBy), orZero(&r.Who), orZero(&r.Why),
		fromJSON(&r.Readings), orZero(&r.TileCheck), orZero(&r.History), fromTime(&r.Measured),
		orZero(&p.ID), orZero(&p.Decision), fromTime(&p.Time), orZero(&p.Who), orZero(&p.Why))
	if p.ID != 0 {
		p.ResultID = r.ID
		r.Disposition = new(p)
	}
	return r, err
}

// findResults runs selectResult with a clause, and gives each result its hold.
func findResults(ctx context.Context, q querier, holds Holds, clause string, args ...any) ([]Result, error) {
	results, err := collect(ctx, q, scanResult, selectResult+clause, args...)
	for i := range results {
		results[i].Hold = holds.Over(&results[i])
	}
	return results, err
}

func (s *Store) results(ctx context.Context, clause string, args ...any) ([]Result, error) {
	holds, err := s.Holds(ctx)
	if err != nil {
		return nil, err
	}
	return findResults(ctx, s.read, holds, clause, args...)
}

func (tx *Tx) results(clause string, args ...any) ([]Result, error) {
	holds, err := tx.Holds()
	if err != nil {
		return nil, err
	}
	return findResults(context.Background(), tx.tx, holds, clause, args...)
}

// Result returns a stored result.
func (s *Store) Result(ctx context.Context, id int64) (Result, error) {
	found, err := s.results(ctx, `WHERE r.id = ?`, id)
	return theResult(id, found, err)
}

// Result is Store.Result within a transaction.
func (tx *Tx) Result(id int64) (Result, error) {
	found, err := tx.results(`WHERE r.id = ?`, id)
	return theResult(id, found, err)
}

func theResult(id int64, found []Result, err error) (Result, error) {
	if err != nil {
		return Result{}, err
	}
	if len(found) == 0 {
		return Result{}, reason.NoResult.With(id)
	}
	return found[0], nil
}
