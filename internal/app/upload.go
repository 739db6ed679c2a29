package app

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"colord/drivers/folder/format"
	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/station"
	"colord/store"
)

// maxUploaded keeps an upload's one transaction from holding up the line.
const maxUploaded = 1000

// Upload is a file that a person hands in. Standard and Batch are for the records that name none themselves.
type Upload struct {
	File            string
	Standard, Batch string
	Read            func(yield func(format.Record) error) error
}

// Upload judges and stores all of a file's samples, or none. They join no job, and the line never shows them.
func (a App) Upload(ctx context.Context, u Upload, by store.Author) ([]store.Result, error) {
	u.File, u.Batch = names.Clean(u.File), names.Clean(u.Batch)
	if err := cmp.Or(names.CheckLength("the batch", u.Batch), names.CheckLength("the file's name", u.File)); err != nil {
		return nil, err
	}
	readings, err := u.samples()
	if err != nil {
		return nil, err
	}
	return write(ctx, a, func(tx *store.Tx) (results []store.Result, err error) {
		given := store.Job{Batch: u.Batch}
		if given.Standard, err = tx.StandardName(strings.TrimSpace(u.Standard)); given.Standard != "" && err == nil {
			_, err = tx.StandardInUse(given.Standard)
		}
		var judges station.Judges
		for i := 0; i < len(readings) && err == nil; i++ {
			var result store.Result
			result, err = addUploaded(tx, &judges, readings[i], given)
			results = append(results, result)
		}
		if err != nil {
			return nil, err
		}
		return results, tx.Audit("upload", by, fmt.Sprintf("%q uploaded, as results %d to %d", u.File, results[0].ID, results[len(results)-1].ID))
	})
}

func (u Upload) samples() (readings []store.Reading, err error) {
	now := time.Now()
	err = u.Read(func(record format.Record) error {
		if record.Err != nil || record.Reading.IsStandard {
			return record.Err
		}
		if len(readings) == maxUploaded {
			return reason.UploadTooLong.With(u.File, maxUploaded)
		}
		r := store.Reading{Reading: record.Reading, Instrument: names.Upload, Backlog: true}
		r.Time, r.File, r.Name = now, u.File, names.Clean(r.Name)
		readings = append(readings, r)
		return nil
	})
	if err == nil && len(readings) == 0 {
		return nil, reason.OnlyStandards.With(u.File)
	}
	if err != nil {
		return nil, reason.UploadUnread.With(reason.Text(err, reason.Page))
	}
	return readings, nil
}

func addUploaded(tx *store.Tx, judges *station.Judges, r store.Reading, given store.Job) (result store.Result, err error) {
	if r.History, err = tx.HasRecord(&r.Reading); err != nil {
		return result, err
	}
	// An old export must not become the last attempt of a batch that has been measured since.
	r.History = r.History || !r.SourceTime.IsZero() && time.Since(r.SourceTime) > 24*time.Hour
	standard, batch, err := rules.Choose(&r.Reading, nil, given, "", tx.StandardName)
	if err == nil {
		err = tx.AddReading(&r)
	}
	if err == nil {
		result, err = judges.Judge(tx, store.Sample{Readings: []store.Reading{r}}, false, standard, batch)
	}
	if err != nil {
		return result, err
	}
	return added(tx, result)
}
