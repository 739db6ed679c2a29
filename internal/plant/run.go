package plant

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/cenkalti/backoff/v5"

	"colord/internal/wait"
	"colord/store"
)

// maxRetry is the longest pause after a failure, in intervals. Pauses are random, so that stations do not return all at once.
const maxRetry = 15

// Run keeps a station and the plant in step until ctx ends. It shares nothing with
// the judging but the database, and holds no transaction there while it waits for the server.
func Run(ctx context.Context, settings Settings, db *store.Store, log *slog.Logger, report func(error)) {
	interval := time.Duration(settings.Interval)
	retry := backoff.NewExponentialBackOff()
	retry.InitialInterval, retry.MaxInterval = interval, maxRetry*interval
	w := worker{settings: settings, store: db, log: log, warned: map[string]map[string]bool{}}
	defer w.disconnect()
	for {
		err, pause := w.round(ctx), interval
		if ctx.Err() != nil {
			return
		}
		report(err)
		if w.report(err); err == nil {
			retry.Reset()
		} else {
			w.disconnect()
			pause = retry.NextBackOff()
		}
		if wait.For(ctx, pause) != nil {
			return
		}
	}
}

type worker struct {
	settings Settings
	store    *store.Store
	log      *slog.Logger

	link      *Link
	standards *standardsStamp // when they were last compared
	inStep    bool
	complaint time.Time
	warned    map[string]map[string]bool // by topic
}

func (w *worker) disconnect() {
	if w.link != nil {
		w.link.Close()
	}
	w.link, w.standards = nil, nil
}

// report logs a recovery once, and a failure once an hour.
func (w *worker) report(err error) {
	switch {
	case err == nil && !w.inStep:
		w.log.Info("in step with the plant", "station", w.settings.Station)
	case err != nil && (w.inStep || time.Since(w.complaint) > time.Hour):
		w.log.Warn("out of step with the plant; judging goes on, and results are sent later", "error", err)
		w.complaint = time.Now()
	}
	w.inStep = err == nil
}

// round takes standards first, since verdicts depend on them.
func (w *worker) round(ctx context.Context) (err error) {
	if w.link == nil {
		if w.link, err = Connect(ctx, w.settings, w.store); err != nil {
			return err
		}
	}
	if err := w.takeStandards(ctx); err != nil {
		return err
	}
	greeted := w.link.greeted
	done, err := w.link.Forward(ctx)
	if done.Rewound {
		w.log.Warn("the plant's server lacked results that it once had, so they are sent again")
	}
	if done.Cut {
		w.log.Error(CutWarning)
	}
	if done.Absent > 0 {
		w.log.Warn("records were not sent to the plant, since they are archived or fail 'colord audit verify'", "rows", done.Absent)
	}
	if err != nil || w.link.greeted.Equal(greeted) {
		return err
	}
	namesakes, err := w.link.namesakes(ctx)
	if err == nil {
		warnOnce(w, "name", namesakes)
	}
	return err
}

func (w *worker) takeStandards(ctx context.Context) error {
	stamp, err := w.link.standardsStamp(ctx)
	if err != nil || w.standards != nil && stamp == *w.standards {
		return err
	}
	added, differences, err := w.link.TakeStandards(ctx)
	if err != nil {
		return err
	}
	w.standards = &stamp
	for _, name := range added {
		w.log.Info("took a standard from the plant", "standard", name)
	}
	warnOnce(w, "standards", differences)
	return nil
}

// warnOnce logs the problems of a topic that it did not have last time.
func warnOnce[T fmt.Stringer](w *worker, topic string, problems []T) {
	present := map[string]bool{}
	for _, problem := range problems {
		if present[problem.String()] = true; !w.warned[topic][problem.String()] {
			w.log.Warn("this station disagrees with the plant", "problem", problem.String())
		}
	}
	w.warned[topic] = present
}
