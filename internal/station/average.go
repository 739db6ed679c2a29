package station

import (
	"context"
	"slices"
	"time"

	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

// Averaging says how many readings make one sample. Its zero value judges each by itself.
type Averaging struct {
	Count   int
	Within  time.Duration // the longest wait for the next reading; 0 for no limit
	AnyName bool          // for sources that name each reading, and not each sample
}

func (a Averaging) tooLong(wait time.Duration) bool { return a.Within > 0 && wait.Abs() > a.Within }

// statedGap is the least time between two readings. Exports state no zone, so a time in the hour that repeats at the end of summer time has two meanings.
func statedGap(first, second time.Time, zone *time.Location) time.Duration {
	gap := second.Sub(first).Abs()
	for _, a := range meanings(first.In(zone)) {
		for _, b := range meanings(second.In(zone)) {
			gap = min(gap, b.Sub(a).Abs())
		}
	}
	return gap
}

func meanings(t time.Time) []time.Time {
	all := []time.Time{t}
	_, own := t.Zone()
	for _, near := range []time.Time{t.Add(-3 * time.Hour), t.Add(3 * time.Hour)} {
		_, offset := near.Zone()
		if other := t.Add(time.Duration(own-offset) * time.Second); offset != own && other.Format(time.DateTime) == t.Format(time.DateTime) {
			all = append(all, other)
		}
	}
	return all
}

func (m *memory) lastWaiting() (*store.Reading, bool) {
	if n := len(m.open.Readings); n > 0 {
		return &m.open.Readings[n-1], true
	}
	return nil, false
}

// gather adds a stored reading to the open sample, and judges that once it is full.
func (l *line) gather(tx *store.Tx, sub *submission, r store.Reading, standard, batch string) error {
	readings := append(slices.Clip(l.staged.open.Readings), r)
	if len(readings) < l.Averaging.Count {
		l.staged.open = store.OpenSample{Standard: standard, Batch: batch, Size: l.Averaging.Count, Readings: readings}
		l.staged.added, sub.readingID = time.Now(), r.ID
		return nil
	}
	l.staged.open = store.OpenSample{}
	return l.conclude(tx, sub, store.Sample{Readings: readings}, true, standard, batch)
}

const (
	jobChanged       = "the job changed"
	averagingChanged = "the instrument's average was changed"
	waitedTooLong    = "the next did not come in time"
)

// whyApart says why a reading is no part of the open sample. It is empty if it is, or if none is open.
func (l *line) whyApart(r *store.Reading, standard, batch string) string {
	open := &l.staged.open
	switch last, ok := l.staged.lastWaiting(); {
	case !ok:
		return ""
	case r.Backlog != last.Backlog:
		return "colord was not running for all of them"
	case r.JobID != last.JobID:
		return jobChanged
	case standard != open.Standard || l.isTile(standard):
		return "the next was of another standard"
	case batch != open.Batch:
		return "the next was of another batch"
	case r.Name != last.Name && !l.Averaging.AnyName:
		return "the next had another sample's name"
	case open.Size != l.Averaging.Count:
		return averagingChanged
	case l.Averaging.tooLong(r.Time.Sub(last.Time)),
		!r.SourceTime.IsZero() && !last.SourceTime.IsZero() && l.Averaging.tooLong(statedGap(last.SourceTime, r.SourceTime, time.Local)):
		return waitedTooLong
	}
	return ""
}

// abandoned says why no reading can join the open sample any more, if that is so. It needs the station's lock.
func (l *line) abandoned(m *memory) string {
	switch last, ok := m.lastWaiting(); {
	case !ok:
		return ""
	case !last.Backlog && last.JobID < l.job.ID:
		return jobChanged
	case m.open.Size != l.Averaging.Count:
		return averagingChanged
	case l.Averaging.tooLong(time.Since(m.added)):
		return waitedTooLong
	}
	return ""
}

// closeShort gives the open sample a not-judged result, if there is a reason to.
func (l *line) closeShort(tx *store.Tx, sub *submission, why string) error {
	if why == "" {
		return nil
	}
	open := l.staged.open
	l.staged.open = store.OpenSample{}
	short := reason.SampleShort.With(len(open.Readings), open.Size, why)
	return l.conclude(tx, sub, store.Sample{Readings: open.Readings, WithheldFor: short}, true, open.Standard, open.Batch)
}

// sweep closes abandoned samples, so that no reading stays without a result.
func (l *line) sweep(ctx context.Context) {
	for {
		l.station.mu.Lock()
		why := l.abandoned(&l.stored)
		l.station.mu.Unlock()
		if why == "" && l.Averaging.Count <= 1 {
			return
		}
		pause := watchPeriod
		// A failure shows as the line's fault.
		if why != "" && l.station.submit(ctx, &submission{line: l, sweep: true}) != nil {
			pause = storeRetry
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

// progress is the open sample's, if there is one and it is of the present.
func (m *memory) progress(job store.Job) *store.Progress {
	if last, ok := m.lastWaiting(); !ok || last.Backlog || last.JobID < job.ID {
		return nil
	}
	return new(m.open.Progress())
}

// waiting is the answer for a reading that has no result of its own.
func (l *line) waiting(ctx context.Context, id int64) (store.Result, error) {
	l.station.mu.Lock()
	open := l.stored.open
	l.station.mu.Unlock()
	progress := store.Progress{Taken: slices.Index(store.ReadingIDs(open.Readings), id) + 1, Of: l.Averaging.Count}
	why := reason.SampleOpen.With(progress.Taken, progress.Of)
	if progress.Taken == 0 {
		why, open = reason.SampleClosed.With(), store.OpenSample{}
	}
	r, err := l.station.store.Reading(ctx, id)
	return store.Result{
		Time: r.Time, Measured: r.Time, Instrument: l.Name, Name: r.Name, Batch: open.Batch, Standard: open.Standard,
		Result: rules.Unjudged(r.Reading, why), ReadingID: id, Waiting: &progress,
	}, err
}
