// Package winservice runs the daemon as a Windows service.
package winservice

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/eventlog"

	"colord/config"
	"colord/internal/daemon"
	"colord/internal/platform"
	"colord/internal/station"
	"colord/internal/wait"
)

const (
	stopWait = time.Minute // allows for a measurement in flight
	patience = time.Minute // before a station that has stalled is started again
)

// Run answers Windows until the service is stopped.
func Run(configFile string) error {
	events, err := eventlog.Open(platform.ServiceName)
	if err != nil {
		return err
	}
	defer events.Close()
	err = svc.Run(platform.ServiceName, service{configFile, newLog(events)})
	if errors.Is(err, windows.ERROR_FAILED_SERVICE_CONTROLLER_CONNECT) {
		return errors.New("only Windows can run this: start the service colord-qc, or use 'colord run'")
	}
	return err
}

type service struct {
	configFile string
	log        *slog.Logger
}

// Execute says at once that the service runs, since Windows would not wait for the migration of a large database.
func (s service) Execute(_ []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (ownCode bool, code uint32) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	reloads, ended := make(chan os.Signal, 1), make(chan error, 1)
	go func() { ended <- s.serve(ctx, reloads) }()
	status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown | svc.AcceptPreShutdown | svc.AcceptParamChange}
	for {
		select {
		case err := <-ended:
			if err != nil && ctx.Err() == nil {
				s.log.Error("colord has stopped, and Windows will start it again", "error", err)
				return true, 2
			}
			s.log.Info("colord has stopped")
			return false, 0
		case request := <-requests:
			switch request.Cmd {
			case svc.Interrogate:
				status <- request.CurrentStatus
			case svc.ParamChange:
				select {
				case reloads <- syscall.SIGHUP:
				default: // one is waiting already
				}
			case svc.Stop, svc.Shutdown, svc.PreShutdown:
				status <- svc.Status{State: svc.StopPending, WaitHint: uint32(stopWait.Milliseconds())}
				stop()
			}
		}
	}
}

func (s service) serve(ctx context.Context, reloads <-chan os.Signal) error {
	// A service has no standard error.
	if file, err := os.OpenFile(filepath.Join(filepath.Dir(s.configFile), "crash.log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
		_ = debug.SetCrashOutput(file, debug.CrashOptions{}) // the service runs without it too
		file.Close()
	}
	cfg, err := config.Load(s.configFile)
	if err != nil {
		return err
	}
	d, err := daemon.New(ctx, cfg, s.log)
	if err != nil {
		return err
	}
	watching, stopWatching := context.WithCancel(ctx)
	defer stopWatching()
	go s.watch(watching, d.Station)
	return errors.Join(daemon.Serve(ctx, d, cfg.File, reloads, s.log), d.Close())
}

// watch does the work of systemd's watchdog. It asks twice, since a PC that wakes from sleep seems stalled for a moment.
func (s service) watch(ctx context.Context, st *station.Station) {
	var before error
	for wait.For(ctx, patience/4) == nil {
		err := st.Stalled(patience)
		if err != nil && before != nil {
			s.log.Error("colord has stalled, and ends so that Windows starts it again", "error", err)
			debug.SetTraceback("all")
			panic(err)
		}
		before = err
	}
}
