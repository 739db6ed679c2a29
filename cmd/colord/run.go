package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"colord/internal/daemon"
	"colord/internal/platform"
	"colord/internal/settings"
	"colord/internal/web"
)

func newRunCommand() *cobra.Command {
	var station configFlag
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the daemon: take readings, judge them and store them",
		Long: `Run the daemon: take readings, judge them and store them.

Without any config it starts a new station in your data folder. Open the address
that it prints, and a guide leads you to the first verdict.

SIGHUP reloads the config; one that is refused leaves the old one running.
SIGTERM or Ctrl-C stops it, once the measurements in flight are stored.`,
		Example: "  colord run\n  colord run --config colord.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// First, or a reload during a slow start would kill the process.
			hangups := make(chan os.Signal, 1)
			signal.Notify(hangups, syscall.SIGHUP)
			if station.path == "" && !exists(station.file()) {
				if err := createOwnConfig(); err != nil {
					return err
				}
			}
			cfg, err := station.loadAlone()
			if err != nil {
				return err
			}
			ctx, stop := untilInterrupted(cmd)
			defer stop()
			log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
			platform.CreateShared(string(cfg.Store.Path))
			d, err := daemon.New(ctx, cfg, log)
			if err != nil {
				return err
			}
			if own, _ := ownConfig(); cfg.File == own {
				if d.URL == "" && len(d.Station.Statuses()) == 0 {
					return errors.Join(fmt.Errorf("another program has %s: stop it, or set listen under [http] in %s", web.DefaultListen, own), d.Close())
				}
				fmt.Fprintf(cmd.OutOrStdout(), "The station's files are in %s\nOpen %s\n", filepath.Dir(own), d.URL)
			}
			return errors.Join(daemon.Serve(ctx, d, cfg.File, hangups, log), d.Close())
		},
	}
	station.register(cmd)
	return cmd
}

func createOwnConfig() error {
	path, err := ownConfig()
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err != nil {
		return err
	}
	return platform.ReplaceFile(path, []byte(settings.EmptyConfig), 0o600)
}
