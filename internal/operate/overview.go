package operate

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/internal/present"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/store"
)

// stateStopped is every instrument's state while no daemon runs.
const stateStopped signal.State = "stopped"

// Overview is what is known of an instrument.
type Overview struct {
	Instrument string       `json:"instrument"`
	Driver     string       `json:"driver"`
	State      signal.State `json:"state"`
	Reason     string       `json:"reason"`
	Standard   string       `json:"standard"`
	acquisition.Health
	// LastReading is what people are shown. A folder that has been looked at has a last success, and yet no reading.
	LastReading time.Time `json:"last_reading,omitzero"`
}

// OverviewOf sums up a daemon's status.
func OverviewOf(s station.Status, lastReading time.Time) Overview {
	return Overview{s.Instrument, s.Driver, s.State, s.Reason, s.Standard, s.Health, lastReading}
}

// Recall gives what the store knows of an instrument. Its last success is that of its last result.
func Recall(ctx context.Context, db *store.Store, in config.Instrument) (Overview, error) {
	o := Overview{Instrument: in.Name, Driver: in.Driver, State: stateStopped, Reason: "no daemon is running", Standard: in.Standard}
	job, err := db.Job(ctx, in.Name)
	if err != nil {
		return o, err
	}
	if job.Standard != "" {
		o.Standard = job.Standard
	}
	if err := o.recallReading(ctx, db); err != nil {
		return o, err
	}
	calibration, found, err := db.NewestCalibration(ctx, in.Name)
	if found {
		o.SetCalibration(calibration, time.Duration(in.CalibrationExpiry))
		if o.Identity.Serial != calibration.Serial {
			o.Identity = acquisition.Identity{Serial: calibration.Serial}
		}
	}
	return o, err
}

func (o *Overview) recallReading(ctx context.Context, db *store.Store) error {
	last, err := db.LastResults(ctx, store.Filter{Instrument: o.Instrument}, 1)
	if err != nil || len(last) == 0 {
		return err
	}
	reading, err := db.Reading(ctx, last[0].ReadingID)
	o.LastSuccess, o.LastReading, o.Identity = last[0].Time, last[0].Time, reading.Identity
	return err
}

// WriteOverviews writes a table for people.
func WriteOverviews(w io.Writer, all []Overview) error {
	table := present.NewTable(w, "Instrument", "Driver", "State", "Last reading", "Identity", "Calibration", "Remark")
	for _, o := range all {
		success := "never"
		if !o.LastReading.IsZero() {
			success = present.Time(o.LastReading)
		}
		identity := strings.Join(strings.Fields(o.Identity.Model+" "+o.Identity.Serial), " ")
		table.Row(o.Instrument, o.Driver, string(o.State), success, identity, describeCalibration(o.Health, time.Now()), o.Reason)
	}
	return table.Flush()
}

func describeCalibration(h acquisition.Health, now time.Time) string {
	const minute = "2006-01-02 15:04"
	switch {
	case h.Calibrating:
		return "under way"
	case h.Uncalibrated:
		return "needed"
	case h.Calibration == nil:
		return ""
	case h.Calibration.Kind == acquisition.Unfinished:
		return "unfinished"
	case h.CalibrationExpires.IsZero():
		return fmt.Sprintf("%s %s", h.Calibration.Kind, h.Calibration.Time.Local().Format(minute))
	case now.After(h.CalibrationExpires):
		return "expired " + h.CalibrationExpires.Local().Format(minute)
	}
	return fmt.Sprintf("%s, valid until %s", h.Calibration.Kind, h.CalibrationExpires.Local().Format(minute))
}
