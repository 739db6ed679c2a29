package main

import (
	"errors"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"colord/internal/daemon"
	"colord/internal/platform"
)

func newRunCommand() *cobra.Command {
	var station configFlag
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the daemon: take readings, judge them and store them",
		Long: `Run the daemon: take readings, judge them and store them.

SIGHUP reloads the config; one that is refused leaves the old one running.
SIGTERM or Ctrl-C stops it, once the measurements in flight are stored.`,
		Example: "  colord run --config colord.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// First, or a reload during a slow start would kill the process.
			hangups := make(chan os.Signal, 1)
			signal.Notify(hangups, syscall.SIGHUP)
			cfg, err := station.load()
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
			return errors.Join(daemon.Serve(ctx, d, cfg.File, hangups, log), d.Close())
		},
	}
	station.register(cmd)
	return cmd
}
