package store

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// Source is what is remembered of where an instrument's records come from.
type Source struct {
	// NewestStated is the latest time that a record has stated, since its clock was last reset.
	NewestStated time.Time

	// Watched is when its folder was last known to be read to the end, on this process's monotonic clock.
	// It is zero until then. Settings and JobID are those of that moment.
	Watched  time.Time
	Settings string
	JobID    int64

	// These count a backlog's records that did not pass: before its event, and after it.
	Unannounced, Unacknowledged int64
}

func findSource(ctx context.Context, q querier, instrument string) (s Source, err error) {
	var boot string
	var uptime time.Duration
	err = q.QueryRowContext(ctx, `SELECT newest_stated, watched, boot, uptime, settings, job_id, unannounced, unacknowledged
		FROM sources WHERE instrument = ?`, instrument).Scan(fromTime(&s.NewestStated), fromTime(&s.Watched), orZero(&boot), orZero(&uptime),
		orZero(&s.Settings), orZero(&s.JobID), &s.Unannounced, &s.Unacknowledged)
	if errors.Is(err, sql.ErrNoRows) {
		return s, nil
	}
	if !s.Watched.IsZero() {
		s.Watched = steadyTime(s.Watched, boot, uptime)
	}
	return s, explain(err)
}

// Source returns what was last saved, or the zero Source.
func (s *Store) Source(ctx context.Context, instrument string) (Source, error) {
	return findSource(ctx, s.read, instrument)
}

// Source is Store.Source within a transaction.
func (tx *Tx) Source(instrument string) (Source, error) {
	m, err := tx.recall()
	if err != nil {
		return Source{}, err
	}
	source, known := m.sources[instrument]
	if !known {
		if source, err = findSource(context.Background(), tx.tx, instrument); err == nil {
			m.sources[instrument] = source
		}
	}
	return source, err
}

// ChangeSource saves what change makes of an instrument's Source.
func (tx *Tx) ChangeSource(instrument string, change func(*Source)) error {
	was, err := tx.Source(instrument)
	s := was
	if change(&s); err != nil || s == was {
		return err
	}
	tx.memo.sources[instrument] = s
	// A time before this boot has no uptime, and is known by its date alone.
	boot, uptime := bootID(), uptimeAt(s.Watched)
	if s.Watched.IsZero() || uptime <= 0 {
		boot, uptime = "", 0
	}
	_, err = tx.exec(`REPLACE INTO sources VALUES (?, ?, ?, ?, nullif(?, ''), ?, ?, ?, ?)`, instrument, instant("", s.NewestStated).value,
		s.Settings, instant("", s.Watched).value, boot, int64(uptime), s.JobID, s.Unannounced, s.Unacknowledged)
	return err
}
