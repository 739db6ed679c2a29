package daemon

import (
	"context"
	"log/slog"
	"os"
	"sync"

	"colord/config"
)

// Serve runs a daemon until ctx ends, reloads its config file at each hangup, and keeps systemd informed.
func Serve(ctx context.Context, d *Daemon, file string, hangups <-chan os.Signal, log *slog.Logger) error {
	n := newNotifier(d.Station, log)
	working, stopWorking := context.WithCancel(ctx)
	alive, die := context.WithCancel(context.WithoutCancel(ctx)) // the watchdog is also fed during a stop
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer die()
	defer stopWorking()

	helpers.Go(func() { n.watch(alive) })
	helpers.Go(func() {
		defer n.stopping()
		for n.ready(nil); working.Err() == nil; {
			select {
			case <-hangups:
				n.reloading()
				n.ready(reload(working, d, file, log))
			case <-working.Done():
			}
		}
	})
	return d.Run(working)
}

func reload(ctx context.Context, d *Daemon, file string, log *slog.Logger) error {
	cfg, err := config.Load(file)
	if err == nil {
		err = d.Reload(ctx, cfg)
	}
	if err != nil {
		log.Error("the config is not reloaded, and the old one stays in force", "error", err)
		return err
	}
	log.Info("the config is reloaded", "instruments", len(d.editor.Config().Instruments))
	return nil
}
