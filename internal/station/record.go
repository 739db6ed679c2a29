package station

import (
	"context"
	"time"

	"colord/internal/rules"
	"colord/store"
)

// memory is what a line needs from the database for each reading. It is a value, so a rollback only drops a copy.
type memory struct {
	open  store.OpenSample
	added time.Time     // when open last grew
	tile  *store.Result // the last check
}

func (l *line) recall(ctx context.Context) (err error) {
	if l.stored.open, err = l.station.store.OpenSample(ctx, l.Name); err != nil {
		return err
	}
	if last, ok := l.stored.lastWaiting(); ok {
		l.stored.added = time.Now().Add(-time.Since(last.Time).Abs())
	}
	check, err := l.Tile.Last(ctx, l.station.store, l.Name)
	if now := time.Now(); check != nil {
		l.stored.tile = timed(*check, now.Add(check.Time.Sub(now)))
	}
	return err
}

// recordAll stores a submission's readings, and the results of the samples that they complete or end.
func (l *line) recordAll(tx *store.Tx, sub *submission) error {
	wasOpen := len(l.staged.open.Readings) > 0
	if sub.sweep {
		l.station.mu.Lock()
		why := l.abandoned(&l.staged)
		l.station.mu.Unlock()
		if err := l.closeShort(tx, sub, why); err != nil {
			return err
		}
	}
	for _, reading := range sub.readings {
		if err := l.record(tx, sub, reading); err != nil {
			return err
		}
	}
	if sub.memory = l.staged; wasOpen || len(l.staged.open.Readings) > 0 {
		return tx.SetOpenSample(l.Name, l.staged.open)
	}
	return nil
}

func (l *line) record(tx *store.Tx, sub *submission, r store.Reading) (err error) {
	var job store.Job
	if !r.Backlog {
		if job, err = tx.JobAt(l.Name, r.Time); err != nil {
			return err
		}
	}
	r.Instrument, r.JobID = l.Name, job.ID
	if r.IsStandard {
		return l.recordStandard(tx, r)
	}
	standard, batch := l.choose(r.Reading, job)
	size := l.Averaging.Count
	if l.isTile(standard) {
		size, batch = 1, ""
	} else if l.Tile.Standard != "" {
		l.Tile.Status(l.staged.tile, time.Now()).Mark(&r)
	}
	if err := l.closeShort(tx, sub, l.stranger(&r, standard, batch)); err != nil {
		return err
	}
	if err := tx.AddReading(&r); err != nil {
		return err
	}
	if size > 1 {
		return l.gather(tx, sub, r, standard, batch)
	}
	return l.conclude(tx, sub, store.Sample{Readings: []store.Reading{r}}, false, standard, batch)
}

// recordStandard raises nothing: against itself the record would pass, and turn the line green.
func (l *line) recordStandard(tx *store.Tx, r store.Reading) error {
	if err := tx.AddReading(&r); err != nil {
		return err
	}
	result, err := l.station.judges.Judge(tx, store.Sample{Readings: []store.Reading{r}}, false, "", "")
	if err != nil {
		return err
	}
	result.Reason = "the export lists it as a standard, not as a sample: 'colord standard import' stores it as one"
	return tx.AddResult(&result)
}

// conclude judges a sample, and stores its result.
func (l *line) conclude(tx *store.Tx, sub *submission, sample store.Sample, averaged bool, standard, batch string) error {
	result, err := l.station.judges.Judge(tx, sample, averaged, standard, batch)
	if err != nil {
		return err
	}
	last := &sample.Readings[len(sample.Readings)-1]
	result.TileCheck = l.isTile(standard)
	chart, drifting, err := l.chart(tx, &result, last.JobID)
	if err != nil {
		return err
	}
	if err := tx.AddChartedResult(&result, chart); err != nil {
		return err
	}
	decisions, err := tx.BatchDispositions(batch)
	if err != nil {
		return err
	}
	sub.readingID = result.ReadingID
	tell := func(kind EventKind, message string) {
		sub.events = append(sub.events, Event{
			Kind: kind, Time: last.Time, Instrument: l.Name, Message: message, Result: &result, Backlog: last.Backlog,
			hold: rules.StandingHold(decisions),
		})
	}
	switch {
	case !result.TileCheck:
		tell(EventResult, result.Reason)
		if chart != nil && !last.Backlog {
			sub.drift = new(chart.Direction())
		}
	case !rules.Passed(result.Verdict):
		l.staged.tile = timed(result, last.Time)
		tell(EventTileCheck, l.Tile.Status(&result, time.Now()).Problem)
	case !last.Backlog: // nobody knows how old a backlog's pass is
		l.staged.tile = timed(result, last.Time)
		tell(EventTilePassed, "the tile check passed, with ΔE "+result.Deciding.String())
	}
	if drifting && !l.MuteDrift {
		tell(EventDrift, driftMessage(&result, chart))
	}
	return nil
}
