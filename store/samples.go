package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"colord/acquisition"
	"colord/internal/reason"
)

// Progress is how many of a sample's readings have been taken.
type Progress struct {
	Taken int `json:"taken"`
	Of    int `json:"of"`
}

func (p Progress) String() string { return fmt.Sprintf("%d of %d", p.Taken, p.Of) }

// OpenSample is an instrument's readings that wait to be averaged. It has none if nothing waits.
type OpenSample struct {
	Standard, Batch string
	Size            int
	Readings        []Reading
}

// Progress counts its readings.
func (o OpenSample) Progress() Progress { return Progress{len(o.Readings), o.Size} }

// ReadingIDs lists the ids of readings.
func ReadingIDs(readings []Reading) []int64 {
	ids := make([]int64, len(readings))
	for i := range readings {
		ids[i] = readings[i].ID
	}
	return ids
}

// SetOpenSample replaces what waits on an instrument.
func (tx *Tx) SetOpenSample(instrument string, o OpenSample) (err error) {
	if len(o.Readings) == 0 {
		_, err = tx.exec(`DELETE FROM open_samples WHERE instrument = ?`, instrument)
		return err
	}
	_, err = tx.exec(`REPLACE INTO open_samples (instrument, standard, batch, size, readings) VALUES (?, ?, ?, ?, ?)`,
		instrument, o.Standard, o.Batch, o.Size, document("readings", ReadingIDs(o.Readings)).value)
	return err
}

// OpenSample returns what waits on an instrument.
func (s *Store) OpenSample(ctx context.Context, instrument string) (OpenSample, error) {
	var o OpenSample
	var ids []int64
	err := s.read.QueryRowContext(ctx, `SELECT standard, batch, size, readings FROM open_samples WHERE instrument = ?`, instrument).
		Scan(&o.Standard, &o.Batch, &o.Size, fromJSON(&ids))
	if errors.Is(err, sql.ErrNoRows) {
		return o, nil
	}
	if err == nil {
		o.Readings, err = findReadings(ctx, s.read, ids)
	}
	return o, explain(err)
}

// Sample is what a result was judged from.
type Sample struct {
	// Readings are as they were taken: one, or those of an average.
	Readings []Reading
	// Withheld says why they may never be judged together, such as that some are missing.
	Withheld string
	// WithheldFor says the same as a code.
	WithheldFor reason.Reason
	// Waiver is the anomaly of a sample that is judged although its tile check held it back.
	Waiver string
}

// NoteTileWaived is the code of the note in which a result keeps its sample's Waiver.
const NoteTileWaived acquisition.NoteCode = "tile-waived"

// Sample returns what r was judged from.
func (s *Store) Sample(ctx context.Context, r *Result) (Sample, error) {
	return findSample(ctx, s.read, r)
}

// Sample is Store.Sample within a transaction.
func (tx *Tx) Sample(r *Result) (Sample, error) { return findSample(context.Background(), tx.tx, r) }

func findSample(ctx context.Context, q querier, r *Result) (Sample, error) {
	own, err := findReading(ctx, q, r.ReadingID)
	sample := Sample{Readings: []Reading{own}, Withheld: own.Withheld, WithheldFor: own.WithheldFor}
	for _, note := range r.Notes {
		if note.Code == NoteTileWaived {
			sample.Waiver = note.Text
		}
	}
	if err == nil && len(r.Readings) > 0 {
		sample.Readings, err = findReadings(ctx, q, r.Readings)
	}
	return sample, err
}

func findReadings(ctx context.Context, q querier, ids []int64) (readings []Reading, err error) {
	readings = make([]Reading, len(ids))
	for i, id := range ids {
		if readings[i], err = findReading(ctx, q, id); err != nil {
			return nil, err
		}
	}
	return readings, nil
}
