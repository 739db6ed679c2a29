package winservice

import (
	"log/slog"
	"strings"

	"golang.org/x/sys/windows/svc/eventlog"
)

// eventWriter takes the lines of a text handler, each of which begins with its level.
type eventWriter struct{ events *eventlog.Log }

func newLog(events *eventlog.Log) *slog.Logger {
	return slog.New(slog.NewTextHandler(eventWriter{events}, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey { // the event has its own
			return slog.Attr{}
		}
		return a
	}}))
}

func (w eventWriter) Write(line []byte) (int, error) {
	const id, longest = 1, 30_000
	level, text, _ := strings.Cut(strings.TrimSpace(string(line[:min(len(line), longest)])), " ")
	report := w.events.Info
	switch level {
	case "level=WARN":
		report = w.events.Warning
	case "level=ERROR":
		report = w.events.Error
	}
	return len(line), report(id, text)
}
