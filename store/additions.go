package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/tint"
)

// Addition is what went into a batch's tank after a result. With no amounts it only states the tank's size and room.
type Addition struct {
	ID        int64  `json:"id"`
	ResultID  int64  `json:"result_id"`
	ReadingID int64  `json:"reading_id"`
	Batch     string `json:"batch"`
	Standard  string `json:"standard"`

	// Size and Room are the tank's before the addition.
	Size  float64     `json:"size"`
	Room  float64     `json:"room"`
	Added tint.Recipe `json:"added"`
	Unit  string      `json:"unit,omitempty"`

	// SetID is the version of the standard's colorant set then, and Predicted what that made of the addition.
	SetID     int64            `json:"colorant_set_id,omitempty"`
	Predicted *tint.Prediction `json:"predicted,omitempty"`

	Time time.Time `json:"time"`
	Author
}

// AddAddition records an addition after r. It takes the place of one that was recorded there before.
func (tx *Tx) AddAddition(r *Result, a Addition) (_ Addition, err error) {
	if r.Batch == "" || r.Verdict == pipeline.NotJudged || r.TileCheck || r.SupersededBy != 0 {
		return a, reason.NotTintable.With(r.ID)
	}
	if err := (tint.Tank{Size: a.Size, Room: a.Room}).Validate(); err != nil {
		return a, invalid("%v", err)
	}
	a.ResultID, a.ReadingID, a.Batch, a.Standard, a.Time = r.ID, r.ReadingID, r.Batch, r.Standard, tx.now.UTC().Truncate(time.Microsecond)
	predicted := column{name: "predicted"}
	if a.Predicted != nil {
		predicted = document("predicted", a.Predicted)
	}
	summary := fmt.Sprintf("batch %q, after result %d: %s added to %g of base", a.Batch, r.ID, cmp.Or(a.Added.String(), "nothing"), a.Size)
	a.ID, err = tx.insert("additions", a.Author, summary, integer("result_id", r.ID), integer("reading_id", r.ReadingID),
		text("batch", a.Batch), text("batch_key", names.BatchKey(a.Batch)), text("standard", a.Standard), number("size", a.Size), number("room", a.Room),
		text("added", a.Added.String()), optional("unit", a.Unit), optional("colorant_set", a.SetID), predicted,
		instant("time", a.Time), text("who", a.Who), optional("why", a.Why))
	return a, err
}

// selectAdditions leaves out those that were corrected.
const selectAdditions = `SELECT id, result_id, reading_id, batch, standard, size, room, added, unit, colorant_set, predicted, time, who, why
	FROM additions a WHERE id = (SELECT max(id) FROM additions WHERE reading_id = a.reading_id) AND `

func scanAddition(row scanner) (a Addition, err error) {
	added := fromText(func(text string) error { return a.Added.UnmarshalText([]byte(text)) })
	err = row.Scan(&a.ID, &a.ResultID, &a.ReadingID, &a.Batch, &a.Standard, &a.Size, &a.Room, added, orZero(&a.Unit), orZero(&a.SetID),
		fromJSON(&a.Predicted), fromTime(&a.Time), &a.Who, orZero(&a.Why))
	return a, err
}

// Additions returns a batch's additions, oldest first.
func (s *Store) Additions(ctx context.Context, batch string) ([]Addition, error) {
	return collect(ctx, s.read, scanAddition, selectAdditions+`batch_key = ? ORDER BY id`, names.BatchKey(batch))
}

// SetAdditions returns the last n additions to batches whose standard had a colorant set, oldest first.
func (s *Store) SetAdditions(ctx context.Context, set string, n int) ([]Addition, error) {
	additions, err := collect(ctx, s.read, scanAddition,
		selectAdditions+`colorant_set IN (SELECT id FROM colorant_sets WHERE name = ?) ORDER BY id DESC LIMIT ?`, set, n)
	slices.Reverse(additions)
	return additions, err
}

// AttemptID names an attempt. Its reading stays the same when it is judged again.
type AttemptID struct{ Result, Reading int64 }

// JudgedAttempts returns a batch's attempts at one standard that have a verdict, in the order of Attempts.
func (s *Store) JudgedAttempts(ctx context.Context, batch, standard string) ([]AttemptID, error) {
	return collect(ctx, s.read, func(row scanner) (a AttemptID, err error) {
		err = row.Scan(&a.Result, &a.Reading)
		return a, err
	}, fmt.Sprintf(`SELECT r.id, r.reading_id FROM `+attempts+` AND +r.standard = ? AND +r.verdict != 'not-judged' ORDER BY `+attemptOrder, "ASC"),
		batch, names.BatchKey(batch), standard)
}
