package store

import (
	"context"
	"fmt"
	"strings"
	"time"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline"
)

// Decision is what a person says is to happen to the material behind a result.
type Decision string

// The decisions.
const (
	Released Decision = "released" // it passed, and may go
	Held     Decision = "held"     // it may not go, whatever the verdict
	Conceded Decision = "conceded" // it did not pass, and may go all the same
)

// Disposition is a decision, recorded beside a result's verdict. All are kept.
type Disposition struct {
	ID       int64     `json:"id"`
	ResultID int64     `json:"result_id"`
	Decision Decision  `json:"decision"`
	Time     time.Time `json:"time"`
	Author
}

func (d Disposition) String() string { return fmt.Sprintf("%s by %s: %s", d.Decision, d.Who, d.Why) }

// Ruling is a decision together with what it does to holds.
type Ruling struct {
	Disposition
	Lifts []*Hold `json:"lifts,omitempty"`
	// OnlyStandard keeps a hold to its result's standard.
	OnlyStandard bool `json:"only_standard,omitempty"`
}

// Dispose records a decision on a result. It needs who and why. A release or a concession lifts the result's own holds.
func (tx *Tx) Dispose(resultID int64, decision Decision, by Author) (Disposition, error) {
	holds, err := tx.Holds()
	if err != nil {
		return Disposition{}, err
	}
	ruling, err := tx.AddRuling(Ruling{Disposition: Disposition{ResultID: resultID, Decision: decision, Author: by}, Lifts: holds.OnResult(resultID)})
	return ruling.Disposition, err
}

// AddRuling records a decision, and returns it with its id and time.
func (tx *Tx) AddRuling(d Ruling) (Ruling, error) {
	d.Time = tx.now.UTC().Truncate(time.Microsecond)
	r, err := tx.Result(d.ResultID)
	if err != nil {
		return d, err
	}
	if err := d.check(&r); err != nil {
		return d, err
	}
	summary := fmt.Sprintf("result %d (%s) %s", r.ID, r.Verdict, d.Decision)
	if r.Batch != "" {
		summary = fmt.Sprintf("batch %q, %s", r.Batch, summary)
	}
	lifts, standard := column{name: "lifts"}, column{name: "standard"}
	if d.Decision == Held {
		d.Lifts = nil
	} else {
		ids := []int64{}
		for _, hold := range d.Lifts {
			ids, summary = append(ids, hold.ID), fmt.Sprintf("%s; lifts the hold on result %d", summary, hold.ResultID)
		}
		lifts = document("lifts", ids)
	}
	d.OnlyStandard = d.OnlyStandard && d.Decision == Held && r.Standard != ""
	if d.OnlyStandard {
		standard = text("standard", r.Standard)
	}
	tx.memo.holds, tx.memo.holdChangesTaken = nil, false
	d.ID, err = tx.insert("dispositions", d.Author, summary, integer("result_id", r.ID), text("batch", r.Batch),
		text("decision", string(d.Decision)), instant("time", d.Time), text("who", d.Who), text("why", d.Why), lifts, standard)
	return d, err
}

func (d Disposition) check(r *Result) error {
	passed := r.Verdict == pipeline.Pass || r.Verdict == pipeline.Warn
	switch {
	case d.Decision != Released && d.Decision != Held && d.Decision != Conceded:
		return invalid("unknown decision %q: use released, held or conceded", d.Decision)
	case d.Who == "" || strings.TrimSpace(d.Why) == "":
		return reason.NeedsWhy.With("a release, hold or concession")
	case r.SupersededBy != 0:
		return reason.Superseded.With(r.ID, r.SupersededBy)
	case r.TileCheck:
		return reason.NotAProduct.With(r.ID)
	case d.Decision == Released && !passed:
		return reason.NeedsConcession.With(r.ID, r.Verdict)
	case d.Decision == Conceded && passed:
		return reason.NeedsNoConcession.With(r.ID, r.Verdict)
	}
	return nil
}

const selectDisposition = `SELECT id, result_id, decision, time, who, why FROM dispositions WHERE `

func scanDisposition(row scanner) (d Disposition, err error) {
	err = row.Scan(&d.ID, &d.ResultID, &d.Decision, fromTime(&d.Time), &d.Who, &d.Why)
	return d, err
}

// Dispositions returns every decision on a result, oldest first.
func (s *Store) Dispositions(ctx context.Context, resultID int64) ([]Disposition, error) {
	return collect(ctx, s.read, scanDisposition, selectDisposition+`result_id = ? ORDER BY id`, resultID)
}

// BatchDispositions returns every decision on a batch's results, oldest first.
func (s *Store) BatchDispositions(ctx context.Context, batch string) ([]Disposition, error) {
	return batchDispositions(ctx, s.read, batch)
}

// BatchDispositions is the Store's, within the transaction.
func (tx *Tx) BatchDispositions(batch string) ([]Disposition, error) {
	return batchDispositions(context.Background(), tx.tx, batch)
}

func batchDispositions(ctx context.Context, q querier, batch string) ([]Disposition, error) {
	if batch == "" {
		return nil, nil
	}
	return collect(ctx, q, scanDisposition, selectDisposition+`batch IN `+spellings+` ORDER BY id`, batch, names.BatchKey(batch))
}

// AcceptedResults returns the newest n results that f chooses and whose latest decision is a release or a concession.
func (s *Store) AcceptedResults(ctx context.Context, f Filter, n int) ([]Result, error) {
	where, args := f.where()
	return s.results(ctx, where+
		` AND r.id IN (SELECT result_id FROM dispositions) AND p.decision != 'held' ORDER BY r.id DESC LIMIT ?`, append(args, n)...)
}
