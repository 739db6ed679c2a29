package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"colord/internal/names"
)

// Job is what an instrument is measuring, from Time until its next job.
// One with neither standard nor batch ends the job before it.
type Job struct {
	ID         int64     `json:"id"`
	Instrument string    `json:"instrument"`
	Standard   string    `json:"standard"`
	Batch      string    `json:"batch"`
	Time       time.Time `json:"time"`
	Author

	// Began is Time on this process's monotonic clock, for telling a job's age.
	Began time.Time `json:"-"`
}

// Active is false for the zero Job, and for one that only ends another.
func (j Job) Active() bool { return j.Standard != "" || j.Batch != "" }

const selectJob = `SELECT id, instrument, standard, batch, time, boot, uptime, who, why FROM jobs `

const selectLatestJob = selectJob + `WHERE instrument = ? ORDER BY id DESC LIMIT 1`

func scanJob(row scanner) (Job, error) {
	var j Job
	var boot string
	var uptime time.Duration
	err := row.Scan(&j.ID, &j.Instrument, orZero(&j.Standard), orZero(&j.Batch), fromTime(&j.Time), orZero(&boot), &uptime, &j.Who, orZero(&j.Why))
	if errors.Is(err, sql.ErrNoRows) {
		return Job{}, nil
	}
	j.Began = steadyTime(j.Time, boot, uptime)
	return j, explain(err)
}

// SetJob starts a job. Its standard, if it names one, must be in use.
func (tx *Tx) SetJob(instrument, standard, batch string, by Author) (Job, error) {
	if err := names.Check("the batch", batch); err != nil {
		return Job{}, err
	}
	standard, err := tx.StandardName(standard)
	if err != nil {
		return Job{}, err
	}
	if standard != "" {
		if _, err := tx.StandardInUse(standard); err != nil {
			return Job{}, err
		}
	}
	summary := fmt.Sprintf("job on %q: standard %q, batch %q", instrument, standard, batch)
	if standard == "" && batch == "" {
		summary = fmt.Sprintf("job on %q ended", instrument)
	}
	delete(tx.memo.jobs, instrument)
	id, err := tx.insert("jobs", by, summary, append(tx.uptimeColumns(),
		text("instrument", instrument), optional("standard", standard), optional("batch", batch),
		instant("time", tx.now), text("who", by.Who), optional("why", by.Why))...)
	return Job{ID: id, Instrument: instrument, Standard: standard, Batch: batch, Time: tx.now, Began: tx.now, Author: by}, err
}

// JobAt returns the job that was active at t, a time taken in this process, or the zero Job.
func (tx *Tx) JobAt(instrument string, t time.Time) (Job, error) {
	m, err := tx.recall()
	if err != nil {
		return Job{}, err
	}
	latest, known := m.jobs[instrument]
	if !known {
		if latest, err = scanJob(tx.queryRow(selectLatestJob, instrument)); err != nil {
			return latest, err
		}
		m.jobs[instrument] = latest
	}
	if !t.Before(latest.Began) {
		return latest, nil
	}
	return scanJob(tx.queryRow(selectJob+`WHERE instrument = ?
		AND CASE WHEN boot IS NULL THEN time <= ? ELSE boot != ? OR uptime <= ? END ORDER BY id DESC LIMIT 1`,
		instrument, timeText(t), bootID(), int64(uptimeAt(t))))
}

// Job returns an instrument's latest job, or the zero Job.
func (s *Store) Job(ctx context.Context, instrument string) (Job, error) {
	return scanJob(s.read.QueryRowContext(ctx, selectLatestJob, instrument))
}

// LastJobID changes whenever any process starts a job.
func (s *Store) LastJobID(ctx context.Context) (id int64, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT max(id) FROM jobs`).Scan(orZero(&id))
	return id, explain(err)
}
