package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"strconv"

	"github.com/spf13/cobra"

	"colord/config"
	"colord/internal/app"
	"colord/internal/daemon"
	"colord/internal/operate"
	"colord/internal/platform"
	"colord/store"
)

// systemConfig is the Debian package's config file.
const systemConfig = "/etc/colord-qc/colord.toml"

// configFlag is the --config of every command that works on a station.
type configFlag struct {
	path   string
	loaded *config.Config
}

func (f *configFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.path, "config", "c", "", "the station's config file (default: ./colord.toml, else "+systemConfig+")")
}

// load reads the file once.
func (f *configFlag) load() (_ *config.Config, err error) {
	if f.loaded != nil {
		return f.loaded, nil
	}
	if f.loaded, err = config.Load(f.file()); err != nil {
		return nil, err
	}
	if f.loaded.Warning != "" {
		fmt.Fprintln(os.Stderr, "colord:", f.loaded.Warning)
	}
	// Other complaints, such as a key file that this user cannot read, concern the daemon alone.
	if err := daemon.Check(f.loaded); errors.Is(err, config.ErrUnknownKey) {
		return nil, err
	}
	cobra.OnFinalize(platform.Share(string(f.loaded.Store.Path)))
	return f.loaded, nil
}

func (f *configFlag) file() string {
	const local = "colord.toml"
	if f.path == "" && !exists(local) && exists(systemConfig) {
		return systemConfig
	}
	return cmp.Or(f.path, local)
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
