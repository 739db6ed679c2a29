package scenario

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"sync"

	"colord/config"
	"colord/internal/daemon"
	"colord/internal/operate"
	"colord/internal/platform"
	"colord/internal/station"
	"colord/store"
)

var author = store.Author{Who: "scenario"}

// Play runs the steps on one of the instruments, and reports each sample.
// A verdict that is not the expected one is no error, but is in its Report.
func (s *Scenario) Play(ctx context.Context, in config.Instrument, report func(Report) error) (err error) {
	folder, err := os.MkdirTemp("", "colord-scenario-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	link := "tcp://127.0.0.1:0"
	if platform.HasTerminals {
		link = filepath.Join(folder, "port")
	}
	joined, err := Join(in.Driver, in.Options, link)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, joined.Close()) }()
	db, err := store.Open(ctx, filepath.Join(folder, "scratch.db"))
	if err != nil {
		return err
	}
	defer db.Close()
	line, err := s.newStation(ctx, db, in, joined)
	if err != nil {
		return err
	}

	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { line.Run(ctx) })
	defer running.Wait()
	defer stop()
	p := &player{in: in, station: line, bench: joined.Controls, report: report, guide: operate.Guide{
		Station: operate.Local{Running: line}, Instrument: in.Name, By: author, Prompter: &operate.Prompter{Out: io.Discard, Yes: true},
	}}
	return p.play(ctx, s.steps)
}

func (s *Scenario) newStation(ctx context.Context, db *store.Store, in config.Instrument, joined Simulated) (*station.Station, error) {
	// The steps alone say when to measure. sim stands in for a driver that would want its real port.
	in.Interval, in.SilentAfter = 0, 0
	instruments, err := daemon.Instruments(&config.Config{Instruments: []config.Instrument{withDriver(in, "sim")}})
	if err != nil {
		return nil, err
	}
	instruments[0].DriverName, instruments[0].Driver = in.Driver, joined.Driver
	err = db.Write(ctx, func(tx *store.Tx) (err error) {
		for _, standard := range s.standards {
			_, addErr := tx.AddStandard(standard, author)
			err = errors.Join(err, addErr)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return station.New(ctx, station.Options{Store: db, Instruments: instruments, Log: slog.New(slog.DiscardHandler)})
}
