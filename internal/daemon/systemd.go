package daemon

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"golang.org/x/time/rate"

	"colord/internal/signal"
	"colord/internal/station"
)

// notifier tells systemd how the daemon is. Without systemd it does nothing.
type notifier struct {
	station  *station.Station
	log      *slog.Logger
	complain rate.Sometimes

	mu      sync.Mutex // keeps the messages in order
	stall   string     // this and phase replace the status while they are set
	phase   string
	refusal string // why the last reload was refused
	told    string
}

const (
	statusPeriod = 2 * time.Second
	maxStatus    = 1000 // systemd drops a whole message that is longer than 4 KiB
)

func newNotifier(st *station.Station, log *slog.Logger) *notifier {
	return &notifier{station: st, log: log, complain: rate.Sometimes{Interval: time.Hour}}
}

// ready says that the daemon is at work: after its start, or after a reload that ended with refusal.
func (n *notifier) ready(refusal error) {
	n.notify(func() {
		if n.phase, n.refusal = "", ""; refusal != nil {
			n.refusal = "reload refused: " + refusal.Error() + "; "
		}
	}, systemd.SdNotifyReady)
}

// reloading says that a reload has begun.
func (n *notifier) reloading() {
	n.notify(func() { n.phase = "reloading" }, systemd.SdNotifyReloading, systemd.SdNotifyMonotonicUsec())
}

// stopping says that the daemon is finishing its measurements.
func (n *notifier) stopping() {
	n.notify(func() { n.phase = "stopping" }, systemd.SdNotifyStopping)
}

// watch keeps the status up to date until ctx ends, and feeds the watchdog while no part of the station is stalled.
func (n *notifier) watch(ctx context.Context) {
	if os.Getenv("NOTIFY_SOCKET") == "" {
		return
	}
	patience, err := systemd.SdWatchdogEnabled(false)
	if err != nil {
		n.log.Warn("the watchdog cannot be fed", "error", err)
	}
	period := statusPeriod
	if patience > 0 {
		period = min(period, patience/4)
	}
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if patience > 0 && n.healthy(patience) {
			n.notify(func() {}, systemd.SdNotifyWatchdog)
		} else {
			n.notify(func() {})
		}
	}
}

func (n *notifier) healthy(patience time.Duration) bool {
	err := n.station.Stalled(patience)
	n.mu.Lock()
	defer n.mu.Unlock()
	was := n.stall
	if n.stall = ""; err != nil {
		n.stall = "stalled: " + err.Error()
	}
	if err != nil && was == "" {
		n.log.Error("the watchdog is no longer fed, so systemd will restart colord", "error", err)
	}
	return err == nil
}

// notify makes a change, and sends lines together with the status, if that is new.
func (n *notifier) notify(change func(), lines ...string) {
	instruments := summary(n.station.Statuses())
	n.mu.Lock()
	defer n.mu.Unlock()
	change()
	status := oneLine(cmp.Or(n.stall, n.phase, n.refusal+instruments))
	if status != n.told {
		lines = append(lines, "STATUS="+status)
	}
	if len(lines) == 0 {
		return
	}
	if _, err := systemd.SdNotify(false, strings.Join(lines, "\n")); err == nil {
		n.told = status
	} else {
		n.complain.Do(func() { n.log.Warn("systemd cannot be notified", "error", err) })
	}
}

func summary(statuses []station.Status) string {
	var faults []string
	for _, s := range statuses {
		if s.State == signal.Fault {
			faults = append(faults, fmt.Sprintf("; %s: %s", s.Instrument, s.Reason))
		}
	}
	return fmt.Sprintf("%d of %d instruments working%s", len(statuses)-len(faults), len(statuses), strings.Join(faults, ""))
}

// oneLine keeps an instrument's words from being taken for further messages.
func oneLine(text string) string {
	return strings.ToValidUTF8(strings.Join(strings.FieldsFunc(text[:min(len(text), maxStatus)], unicode.IsControl), " "), "")
}
