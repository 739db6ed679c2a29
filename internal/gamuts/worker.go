package gamuts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"time"

	"colord/internal/wait"
	"colord/store"
)

// The worker polls, since other processes add standards too.
const (
	pollInterval  = 2 * time.Second
	retryInterval = time.Minute
)

// Run computes and stores the gamuts of each version in use that has none, until ctx ends, and then returns nil.
// It outlasts a failing database, as gamuts are never a reason to stop judging.
func Run(ctx context.Context, db *store.Store, log *slog.Logger) error {
	w := worker{db: db, log: log, between: runtime.Gosched}
	for failing := false; ; {
		err, pause := w.catchUp(ctx), pollInterval
		switch {
		case ctx.Err() != nil:
			return nil
		case err != nil && !failing:
			log.Warn("gamuts cannot be stored for now; verdicts do not depend on them", "error", err)
		case err == nil && failing:
			log.Info("gamuts are being stored again")
		}
		if failing = err != nil; failing {
			pause = retryInterval
		}
		if wait.For(ctx, pause) != nil {
			return nil
		}
	}
}

type worker struct {
	db      *store.Store
	log     *slog.Logger
	between giveWay
	done    int64 // the standards up to this id need no other look
}

func (w *worker) catchUp(ctx context.Context) error {
	ids, last, err := w.db.StandardsWithoutGamuts(ctx, w.done)
	for _, id := range ids {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		// One damaged row must not hold up the others.
		if failure := w.add(ctx, id); failure != nil && err == nil {
			err = fmt.Errorf("the standard with id %d: %w", id, failure)
		}
	}
	if len(ids) > 0 {
		debug.FreeOSMemory() // an idle daemon would hold the tableaus' garbage for minutes
	}
	if err == nil {
		w.done = last
	}
	return err
}

// add rests for as long as it worked.
func (w *worker) add(ctx context.Context, id int64) error {
	if g, err := w.db.Gamuts(ctx, id); err == nil && len(g.Views) > 0 && !g.Outdated() { // somebody has opened it meanwhile
		return nil
	}
	standard, err := w.db.StandardByID(ctx, id)
	if err != nil {
		return err
	}
	began := time.Now()
	g, err := compute(ctx, standard, w.between)
	if err != nil {
		return err
	}
	if g.Failure != "" {
		w.log.Warn("a standard has no gamuts", "standard", standard.Name, "version", standard.Version, "error", g.Failure)
	}
	return cmp.Or(w.db.AddGamuts(ctx, id, g), wait.For(ctx, time.Since(began)))
}

// Load gives the gamuts of a version of a standard. If Run has not reached it, they are computed now, and kept.
func Load(ctx context.Context, db *store.Store, standard store.Standard) (store.Gamuts, error) {
	g, err := db.Gamuts(ctx, standard.ID)
	if !errors.Is(err, store.ErrNotFound) && !g.Outdated() {
		return g, err
	}
	if g, err = compute(ctx, standard, runtime.Gosched); err == nil {
		_ = db.AddGamuts(ctx, standard.ID, g) // if that fails, they are computed again next time
	}
	return g, err
}
