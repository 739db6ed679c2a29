package scenario

import (
	"context"
	_ "embed" // for the config
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"

	"colord/config"
	"colord/drivers/sim"
	"colord/internal/app"
	"colord/internal/web"
	"colord/pipeline"
	"colord/store"
)

//go:embed demo.toml
var configFile []byte

// PrepareDemo writes the demo's config and standard into dir, unless they are there, and loads the config.
func PrepareDemo(ctx context.Context, dir string) (*config.Config, error) {
	path := filepath.Join(dir, "colord.toml")
	if err := errors.Join(os.MkdirAll(filepath.Join(dir, "exports"), 0o750), os.MkdirAll(filepath.Join(dir, tankName), 0o750)); err != nil {
		return nil, err
	}
	if _, err := os.Stat(path); err == nil {
		return config.Load(path)
	}
	cfg, err := config.Parse(path, configFile)
	if err != nil {
		return nil, err
	}
	db, err := store.Open(ctx, string(cfg.Store.Path))
	if err != nil {
		return nil, err
	}
	if err := errors.Join(addStandard(ctx, app.App{DB: db}), addTankStandard(ctx, app.App{DB: db}), db.Close()); err != nil {
		return nil, err
	}
	return cfg, os.WriteFile(path, configFile, 0o600)
}

// ChooseAddress serves the pages at listen. If that is empty and the config
// says nothing, it takes the usual address, or a free port when that is in use.
func ChooseAddress(cfg *config.Config, listen string) error {
	return chooseAddress(cfg, listen, web.DefaultListen)
}

func chooseAddress(cfg *config.Config, listen, usual string) error {
	if listen == "" {
		if !cfg.HTTP.IsEmpty() {
			return nil
		}
		if probe, err := net.Listen("tcp", usual); err == nil {
			return probe.Close()
		}
		listen = "127.0.0.1:0"
	}
	if !cfg.HTTP.IsEmpty() {
		return fmt.Errorf("%s has an [http] table: set listen there", cfg.File)
	}
	chosen, err := config.Parse("--listen", fmt.Appendf(nil, "http.listen = %q", listen))
	if err == nil {
		cfg.HTTP = chosen.HTTP
	}
	return err
}

func addStandard(ctx context.Context, a app.App) error {
	curve, err := sim.Nominal(sim.Options{Programme: sim.Demo})
	if err != nil {
		return err
	}
	_, err = a.Put(ctx, "Meadow Green", store.Author{Who: "demo"}, func(s *store.Standard) error {
		s.SetCurve(curve)
		s.Number, s.Description, s.Source = 1, "Simulated gloss enamel", "the simulated line's recipe"
		s.Tolerance.Warn = 0.7
		s.Tolerance.Tests = []pipeline.Test{{Illuminant: "A", Limit: 0.5}, {Illuminant: "FL11"}}
		return nil
	})
	return err
}
