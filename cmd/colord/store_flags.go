package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"colord/config"
	"colord/internal/app"
	"colord/internal/daemon"
	"colord/internal/operate"
	"colord/internal/platform"
	"colord/internal/settings"
	"colord/store"
)

// configFlag is the --config of every command that works on a station.
type configFlag struct {
	path   string
	loaded *config.Config
}

const configName = "colord.toml"

func (f *configFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.path, "config", "c", "", "the station's config file (default: ./"+configName+", else "+platform.SystemConfig()+", else your own station's)")
}

// load gives the config together with what the pages have set. It reads them once.
func (f *configFlag) load() (*config.Config, error) {
	if f.loaded != nil {
		return f.loaded, nil
	}
	cfg, err := f.loadAlone()
	if err == nil {
		f.loaded, err = settings.Overlay(cfg)
	}
	return f.loaded, err
}

// loadAlone leaves out what the pages have set.
func (f *configFlag) loadAlone() (*config.Config, error) {
	cfg, err := config.Load(f.file())
	if err != nil {
		return nil, err
	}
	if cfg.Warning != "" {
		fmt.Fprintln(os.Stderr, "colord:", cfg.Warning)
	}
	// Other complaints, such as a key file that this user cannot read, concern the daemon alone.
	if err := daemon.Check(cfg); errors.Is(err, config.ErrUnknownKey) {
		return nil, err
	}
	cobra.OnFinalize(platform.Share(string(cfg.Store.Path)))
	return cfg, nil
}

func (f *configFlag) file() string {
	if f.path != "" {
		return f.path
	}
	own, _ := ownConfig() // without a home there is none
	for _, path := range []string{configName, platform.SystemConfig(), own} {
		if path != "" && exists(path) {
			return path
		}
	}
	return configName
}

// ownConfig is the config of the station that 'colord run' starts when it finds no other.
func ownConfig() (string, error) {
	folder, err := platform.UserFolder()
	if err != nil {
		return "", fmt.Errorf("there is no config, and no folder for a new station (%w): name a config with --config", err)
	}
	return filepath.Join(folder, configName), nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, os.ErrNotExist)
}

// withStore opens the station's database for the length of work.
func (f *configFlag) withStore(cmd *cobra.Command, work func(*store.Store) error) error {
	cfg, err := f.load()
	if err != nil {
		return err
	}
	platform.CreateShared(string(cfg.Store.Path))
	db, err := store.Open(cmd.Context(), string(cfg.Store.Path))
	if err != nil {
		return err
	}
	return errors.Join(work(db), db.Close())
}

// app makes changes to the station's database, which withStore has opened.
func (f *configFlag) app(db *store.Store) app.App {
	changed := func(ctx context.Context) { operate.AwaitDaemon(ctx, db.Path()) }
	return app.App{DB: db, Changed: changed, BatchesPerStandard: f.loaded.Holds.BatchesPerStandard}
}

// authorFlags say who makes a change, and why, for the audit trail.
type authorFlags struct {
	who, why string
}

func (f *authorFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.who, "who", "", "your name, for the audit trail (default: your login)")
	cmd.Flags().StringVar(&f.why, "why", "", "the reason, for the audit trail")
}

func (f *authorFlags) author() store.Author {
	return store.Author{Who: cmp.Or(f.who, login()), Why: f.why}
}

// login is the person at the keyboard, also under sudo.
func login() string {
	if name := os.Getenv("SUDO_USER"); name != "" {
		return name
	}
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return "uid " + strconv.Itoa(os.Getuid())
}

// parseID reads a result's id from the command line.
func parseID(text string) (int64, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id < 1 {
		return 0, errors.New(strconv.Quote(text) + " is not a result's id: see 'colord results'")
	}
	return id, nil
}
