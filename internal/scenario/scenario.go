// Package scenario plays a written line (standards, batches, drift and faults)
// through a simulator, the real driver, the pipeline and a scratch database,
// and compares the verdicts with those that are expected.
package scenario

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"colord/config"
	"colord/store"
)

// Scenario is a checked scenario file.
type Scenario struct {
	// Instruments are played one after another, each with a database of its own.
	Instruments []config.Instrument

	standards []store.Standard
	steps     []step
}

// Load reads a scenario. Relative paths in it start at its folder.
func Load(path string) (*Scenario, error) {
	root, err := config.ReadFile(path, "instrument", "standard", "step")
	if err != nil {
		return nil, err
	}
	s := &Scenario{}
	if s.Instruments, err = root.Instruments(); err != nil {
		return nil, err
	}
	if s.standards, err = readTables(root, "standard", readStandard); err != nil {
		return nil, err
	}
	if s.steps, err = readTables(root, "step", readStep); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(s.steps, func(s step) bool { return len(s.expect) > 0 }) {
		return nil, root.Errorf("", `no step expects anything, so nothing would be tested: add a [[step]] with expect = "pass"`)
	}
	return s, nil
}

func readTables[T any](root config.Section, key string, read func(table config.Section, earlier []T) (T, error)) (all []T, err error) {
	tables, err := root.Tables(key)
	if err != nil {
		return nil, err
	}
	for _, table := range tables {
		item, err := read(table, all)
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, nil
}

// UsePlant takes a station's instruments in place of the scenario's, and its
// standards before the scenario's. It returns a sentence for each that it overrules.
func (s *Scenario) UsePlant(ctx context.Context, cfg *config.Config) (remarks []string, err error) {
	if s.Instruments = cfg.Instruments; len(s.Instruments) == 0 {
		return nil, fmt.Errorf("%s has no instrument", cfg.File)
	}
	if _, err := os.Stat(string(cfg.Store.Path)); errors.Is(err, fs.ErrNotExist) {
		return []string{"The station has no database yet, and so no standards of its own."}, nil
	}
	db, err := store.Open(ctx, string(cfg.Store.Path))
	if err != nil {
		return nil, err
	}
	defer db.Close()
	own, err := db.Standards(ctx)
	for _, standard := range s.standards {
		if slices.ContainsFunc(own, func(other store.Standard) bool { return other.Name == standard.Name }) {
			remarks = append(remarks, fmt.Sprintf("The station's own standard %q is used, not the scenario's.", standard.Name))
		} else {
			own = append(own, standard)
		}
	}
	s.standards = own
	return remarks, err
}

// Choose narrows the instruments to the named one, and puts each of the models
// in their drivers' place. Either may be empty; with no instrument at all, every model plays.
// It returns a sentence for each instrument that is left out for want of a simulator.
func (s *Scenario) Choose(name string, models []string) (remarks []string, err error) {
	if slices.Contains(models, "all") || len(models)+len(s.Instruments) == 0 {
		models = Models()
	}
	for _, model := range models {
		if !slices.Contains(Models(), model) {
			return nil, fmt.Errorf("unknown model %q: use all, or one of %s", model, strings.Join(Models(), ", "))
		}
	}
	given, err := s.named(name)
	if err != nil {
		return nil, err
	}
	s.Instruments = nil
	for _, in := range given {
		switch {
		case len(models) > 0:
			for _, model := range models {
				s.Instruments = append(s.Instruments, withDriver(in, model))
			}
		case slices.Contains(Models(), in.Driver):
			s.Instruments = append(s.Instruments, in)
		default:
			remarks = append(remarks, fmt.Sprintf("%q is left out, as its driver %q has no simulator: --model puts another in its place.", in.Name, in.Driver))
		}
	}
	if len(s.Instruments) == 0 {
		return nil, errors.New(strings.Join(remarks, " "))
	}
	return remarks, nil
}

const plainInstrument = `[[instrument]]
name = "line"
driver = "sim"`

func (s *Scenario) named(name string) ([]config.Instrument, error) {
	if name != "" {
		in, err := (&config.Config{File: "the set-up", Instruments: s.Instruments}).Instrument(name)
		return []config.Instrument{in}, err
	}
	if len(s.Instruments) > 0 {
		return s.Instruments, nil
	}
	plain, err := config.Parse("scenario", []byte(plainInstrument))
	if err != nil {
		return nil, err
	}
	return plain.Instruments, nil
}

// withDriver keeps what all instruments have in common, and drops the options of another driver.
func withDriver(in config.Instrument, driver string) config.Instrument {
	if in.Driver != driver {
		in.Driver, in.Options = driver, in.Options.Cleared()
	}
	return in
}
