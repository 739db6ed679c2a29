// Package app has each use case once, for the commands, the API and the pages alike.
// A change is checked and written in one transaction, and then the station is told of it.
package app

import (
	"context"

	"colord/internal/language"
	"colord/internal/station"
	"colord/store"
)

// App makes the changes that people and programs ask for. Questions need only the database.
type App struct {
	DB *store.Store
	// Station is nil in a command that only works on the database.
	Station *station.Station
	// Changed, if set, tells a daemon in another process, and returns when its outputs follow.
	Changed func(context.Context)

	BatchesPerStandard bool
	Languages          language.Library
}

// Of gives the App of a station in this process.
func Of(s *station.Station) App { return App{DB: s.Store(), Station: s} }

// write runs change in one transaction. When it returns, no output shows a green that the change has ended.
func write[T any](ctx context.Context, a App, change func(*store.Tx) (T, error)) (made T, err error) {
	err = a.DB.Write(ctx, func(tx *store.Tx) (err error) {
		made, err = change(tx)
		return err
	})
	switch {
	case err != nil:
	case a.Station != nil:
		a.Station.Settle(ctx)
	case a.Changed != nil:
		a.Changed(ctx)
	}
	return made, err
}

// RetryAlerts queues alerts again, for another receiver if to names one, and counts them.
func (a App) RetryAlerts(ctx context.Context, chosen store.AlertFilter, to string, by store.Author) (int64, error) {
	return write(ctx, a, func(tx *store.Tx) (int64, error) { return tx.RetryAlerts(chosen, to, by) })
}

// DiscardAlerts gives up on alerts, and counts them.
func (a App) DiscardAlerts(ctx context.Context, chosen store.AlertFilter, by store.Author) (int64, error) {
	return write(ctx, a, func(tx *store.Tx) (int64, error) { return tx.DiscardAlerts(chosen, by) })
}
