package app

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"colord/acquisition"
	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/station"
	"colord/store"
)

// SetJob starts a job, which ends the current verdict. With neither standard nor batch it ends the job.
func (a App) SetJob(ctx context.Context, instrument, standard, batch string, by store.Author) (store.Job, error) {
	if err := a.checkInstrument(instrument); err != nil {
		return store.Job{}, err
	}
	return write(ctx, a, func(tx *store.Tx) (store.Job, error) {
		return tx.SetJob(instrument, strings.TrimSpace(standard), names.Clean(batch), by)
	})
}

// checkInstrument leaves it to a command to look the name up in its config, which a daemon may not have loaded yet.
func (a App) checkInstrument(name string) (err error) {
	if a.Station != nil {
		_, err = a.Station.Status(name)
	}
	return err
}

// Measure takes a reading now.
func (a App) Measure(ctx context.Context, instrument string, label acquisition.Label) (store.Result, error) {
	label = acquisition.Label{Name: names.Clean(label.Name), Batch: names.Clean(label.Batch), Standard: strings.TrimSpace(label.Standard), Remark: strings.TrimSpace(label.Remark)}
	err := cmp.Or(names.CheckRemark("the remark", label.Remark), names.CheckLength("the sample's name", label.Name), names.CheckLength("the batch", label.Batch), names.CheckLength("the standard", label.Standard))
	if err != nil {
		return store.Result{}, err
	}
	return a.Station.Measure(ctx, instrument, label)
}

// MeasureStandard takes a reading from which a standard can be made. It is stored, but not judged.
func (a App) MeasureStandard(ctx context.Context, instrument, name string) (store.Result, error) {
	if err := names.CheckLength("the standard", name); err != nil {
		return store.Result{}, err
	}
	request, err := a.Station.Request(instrument)
	if err != nil {
		return store.Result{}, err
	}
	request.ForStandard = true
	result, err := request.Measure(ctx, acquisition.Label{Name: names.Clean(name)})
	if err != nil {
		return result, err
	}
	reading, err := a.DB.Reading(ctx, result.ReadingID)
	if err == nil && reading.Withheld != "" {
		err = acquisition.Refuse("This reading cannot become a standard, since %s.", reading.Withheld)
	}
	return result, err
}

// Trigger measures for a machine, whose request goes into the audit trail first.
func (a App) Trigger(ctx context.Context, request *station.Request, instrument string, by store.Author) (store.Result, error) {
	defer request.Abandon()
	err := a.DB.Write(ctx, func(tx *store.Tx) error {
		return tx.Audit("trigger", by, fmt.Sprintf("measurement on %q triggered", instrument))
	})
	if err != nil {
		return store.Result{}, err
	}
	return request.Measure(ctx, acquisition.Label{})
}

// CheckTile measures an instrument's tile.
func (a App) CheckTile(ctx context.Context, instrument string) (store.Result, error) {
	status, err := a.Station.Status(instrument)
	if err != nil {
		return store.Result{}, err
	}
	if status.Tile == nil {
		return store.Result{}, reason.NoTileCheck.With(instrument)
	}
	return a.Measure(ctx, instrument, acquisition.Label{Name: status.Tile.Standard, Standard: status.Tile.Standard})
}

// Acknowledge records that a person has seen an instrument's alarm, and its backlog. It changes no verdict.
func (a App) Acknowledge(ctx context.Context, instrument string, by store.Author) error {
	seen, err := a.Station.Status(instrument) // before the write, during which another alarm may begin
	if err = cmp.Or(err, by.Check()); err != nil {
		return err
	}
	summary := fmt.Sprintf("alarm of %q acknowledged", instrument)
	record := func(tx *store.Tx) error {
		return cmp.Or(tx.Audit("acknowledgement", by, summary),
			tx.ChangeSource(instrument, func(s *store.Source) { s.Unacknowledged = max(s.Unacknowledged-seen.Backlog, 0) }))
	}
	// A fault of the database is itself an alarm, and must not keep its own horn sounding.
	if asked := time.Now(); a.DB.Write(ctx, record) != nil {
		summary += " at " + asked.UTC().Format(time.RFC3339) + ", when that could not be stored"
		a.Station.WriteLater(record)
	} else if seen.Backlog > 0 {
		a.Station.Refresh(ctx)
	}
	return a.Station.Acknowledged(seen, by.Who)
}

// ResetClock forgets the times that an instrument has stated, so that its exports are news again after its clock has jumped back.
func (a App) ResetClock(ctx context.Context, instrument string, by store.Author) error {
	if err := a.checkInstrument(instrument); err != nil {
		return err
	}
	_, err := write(ctx, a, func(tx *store.Tx) (none struct{}, err error) {
		return none, cmp.Or(tx.Audit("clock-reset", by, fmt.Sprintf("the clock of %q was reset", instrument)),
			tx.ChangeSource(instrument, func(s *store.Source) { s.NewestStated = time.Time{} }))
	})
	return err
}
