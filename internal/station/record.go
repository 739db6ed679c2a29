package station

import (
	"context"
	"time"

	"colord/acquisition"
	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/signal"
	"colord/store"
)

// memory is what a line needs from the database for each reading. It is a value, so a rollback only drops a copy.
type memory struct {
	open  store.OpenSample
	added time.Time     // when open last grew
	tile  *store.Result // the last check

	more        bool // records that came with the last ones are still to come
	missing     bool // or some that came during a short absence
	caughtUp    bool // with all that came while colord was away
	hasCaughtUp bool // once, since the line started
	oldRecord   bool // the last record was history by its date

	lastCurves []acquisition.Curve
	equal      int // how many readings in a row have had them
}

func (l *line) isTile(standard string) bool {
	return standard != "" && l.Tile.Standard != "" && names.Same(standard, l.Tile.Standard)
}

// timed gives a check a time with a monotonic reading, which storing drops, so that setting the clock leaves its age alone.
func timed(check store.Result, at time.Time) *store.Result {
	check.Time = at
	return &check
}

// simulatedLine is a driver that makes up batches, for as long as nobody names one.
type simulatedLine interface{ DefaultBatch(sample string) string }

func (l *line) recall(ctx context.Context) (err error) {
	known, err := l.lookUp(ctx)
	if err != nil {
		return err
	}
	l.job, l.source = known.job, known.source
	// After a short stop, a fail that was exported meanwhile may still be on its way.
	l.stored.missing = l.source.Settings == l.Settings && time.Since(l.source.Watched) <= shortAbsence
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
	for _, text := range sub.Rejected {
		event := eventFor(EventRejected, l.Name, reason.Unreadable.With(text))
		event.Backlog = sub.Backlog
		sub.events = append(sub.events, event)
		if !sub.Backlog {
			sub.samples = append(sub.samples, signal.Sample{Problem: event.Reasons[0], Measured: event.Time, Arrived: event.Time, JobID: sub.job.ID})
		}
	}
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
	if wasOpen || len(l.staged.open.Readings) > 0 {
		return tx.SetOpenSample(l.Name, l.staged.open)
	}
	return nil
}

func (l *line) record(tx *store.Tx, sub *submission, r store.Reading) (err error) {
	var history reason.Reason
	if !sub.measured && !r.IsStandard {
		if history, err = l.whyHistory(tx, &r.Reading); err != nil {
			return err
		}
	}
	r.Instrument, r.Name, r.History = l.Name, names.Clean(r.Name), !history.IsZero()
	var job store.Job
	r.Backlog = sub.Backlog || r.History
	if !r.Backlog {
		if job, err = tx.JobAt(l.Name, r.Time); err != nil {
			return err
		}
	}
	r.JobID = job.ID
	if r.IsStandard {
		return l.recordStandard(tx, sub, r)
	}
	if !sub.Backlog {
		l.staged.oldRecord = history.Code == reason.OldRecord
	}
	if !r.Backlog {
		l.countEqual(sub, &r.Reading)
	}
	standard, batch, err := rules.Choose(&r.Reading, l.Pattern, job, l.Standard, tx.StandardName)
	if err != nil {
		return err
	}
	if simulated, ok := l.Driver.(simulatedLine); ok && batch == "" {
		batch = simulated.DefaultBatch(r.Name)
	}
	alone := l.Averaging.Count <= 1 || r.History
	if l.isTile(standard) {
		alone, batch = true, ""
	} else if l.Tile.Standard != "" {
		l.Tile.Status(l.staged.tile, time.Now()).Mark(&r)
	}
	if !r.History {
		if err := l.closeShort(tx, sub, l.whyApart(&r, standard, batch)); err != nil {
			return err
		}
	} else if !sub.Backlog {
		sub.samples = append(sub.samples, signal.Sample{History: true, Problem: history, Readings: []store.Reading{r}, Measured: r.Time})
	}
	if err := tx.AddReading(&r); err != nil {
		return err
	}
	if alone {
		return l.conclude(tx, sub, store.Sample{Readings: []store.Reading{r}}, false, standard, batch)
	}
	return l.gather(tx, sub, r, standard, batch)
}

// recordStandard raises nothing: against itself the record would pass, and turn the line green.
func (l *line) recordStandard(tx *store.Tx, sub *submission, r store.Reading) error {
	if err := tx.AddReading(&r); err != nil {
		return err
	}
	result, err := l.station.judges.Judge(tx, store.Sample{Readings: []store.Reading{r}}, false, "", "")
	if err != nil {
		return err
	}
	why := reason.ListedAsStandard
	if sub.measured {
		why, sub.readingID = reason.MeasuredAsStandard, r.ID
	}
	result.Result = rules.Unjudged(r.Reading, why.With())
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
	chart, drifts, err := l.chart(tx, &result, sample.Readings)
	if err != nil {
		return err
	}
	if err := tx.AddChartedResult(&result, chart); err != nil {
		return err
	}
	holds, err := tx.Holds()
	if err != nil {
		return err
	}
	result.Hold, sub.readingID = holds.Over(&result), result.ReadingID
	addEvent := func(kind EventKind, message string, reasons ...reason.Reason) {
		sub.events = append(sub.events, Event{
			Kind: kind, Time: last.Time, Instrument: l.Name, Message: message, Reasons: reasons, Result: &result, Backlog: last.Backlog,
		})
	}
	switch {
	case !result.TileCheck:
		addEvent(EventResult, result.Reason, result.Reasons...)
		if last.Backlog {
			break
		}
		// Counted back from now, a stored date gets a monotonic reading, and cannot lie ahead.
		now := time.Now()
		news := signal.Sample{
			Result: &result, Readings: sample.Readings, JobID: last.JobID, WhileAway: sub.Missed,
			Measured: now.Add(-max(now.Sub(last.Time), 0)), Arrived: now,
		}
		sub.samples, sub.events[len(sub.events)-1].sample = append(sub.samples, news), &news
		if chart != nil {
			sub.drift = &trend{chart.Direction(), chart.ShapeChanged()}
		}
	case !rules.Passed(result.Verdict):
		l.staged.tile = timed(result, last.Time)
		why := l.Tile.Status(&result, time.Now()).Why
		addEvent(EventTileCheck, why.Error(), why)
	case !last.Backlog: // nobody knows how old a backlog's pass is
		l.staged.tile = timed(result, last.Time)
		addEvent(EventTilePassed, "the tile check passed, with ΔE "+result.Deciding.String())
	}
	for _, message := range drifts {
		if !l.MuteDrift {
			addEvent(EventDrift, message)
		}
	}
	return nil
}
