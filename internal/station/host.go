package station

import (
	"cmp"
	"context"
	"time"

	"colord/acquisition"
	"colord/store"
)

// A line is its supervisor's acquisition.Host.

func (l *line) Deliver(ctx context.Context, d acquisition.Delivery) error {
	sub := &submission{line: l, Delivery: d}
	for _, reading := range d.Readings {
		sub.readings = append(sub.readings, store.Reading{Reading: reading})
	}
	return l.station.submit(ctx, sub)
}

func (l *line) Ledger() acquisition.Ledger { return l.station.store.Ledger(l.Name) }

func (l *line) Keep(ctx context.Context, m acquisition.Measurement) (int64, error) {
	sub := &submission{line: l, measured: true, readings: []store.Reading{{
		Reading: m.Reading, Identity: m.Identity, CalibrationID: m.CalibrationID, Withheld: m.Withheld, WithheldFor: m.WithheldFor,
	}}}
	sub.request, _ = ctx.Value(requestKey{}).(*Request)
	sub.readings[0].IsStandard = sub.request != nil && sub.request.ForStandard
	err := l.station.submit(ctx, sub)
	l.station.mu.Lock()
	defer l.station.mu.Unlock()
	l.unstored = err != nil
	if err != nil {
		return 0, err
	}
	for _, event := range sub.events {
		if event.Result != nil {
			l.kept = event.Result
		}
	}
	return sub.readingID, nil
}

func (l *line) LastCalibration(ctx context.Context, serial string) (acquisition.Calibration, bool, error) {
	return l.station.store.LastCalibration(ctx, l.Name, serial)
}

func (l *line) RecordCalibration(ctx context.Context, c acquisition.Calibration) (acquisition.Calibration, error) {
	c.Who = cmp.Or(c.Who, "colord")
	err := l.station.store.Write(ctx, func(tx *store.Tx) (err error) {
		c, err = tx.AddCalibration(l.Name, c)
		return err
	})
	if err == nil && (c.Kind == acquisition.Calibrated || c.Kind == acquisition.Confirmed) {
		l.station.mu.Lock()
		defer l.station.mu.Unlock()
		l.interrupt()
		l.raise(EventCalibrated, "calibrated by "+c.Who)
	}
	return c, err
}

func (l *line) HealthChanged(health acquisition.Health) {
	l.station.mu.Lock()
	defer l.station.mu.Unlock()
	if health.Pressed != l.health.Pressed {
		l.pressed = health.Pressed
	}
	l.health, l.lastAlive, l.offline = health, time.Now(), l.offline || !health.Connected
	l.review()
	l.statusChanged()
}
