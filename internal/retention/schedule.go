package retention

import (
	"context"
	"log/slog"
	"time"

	"colord/internal/wait"
	"colord/store"
)

// retryInterval follows a failure, unless the schedule is quicker.
const retryInterval = 15 * time.Minute

// Run makes backups until ctx ends. A failure is logged and tried again, as it is no reason to stop judging.
func (b Backups) Run(ctx context.Context, db *store.Store, log *slog.Logger, report func(error)) {
	repeat(ctx, b.due(db.Path()), time.Duration(b.Every), func() bool {
		made, err := b.rotate(ctx, db, log)
		if ctx.Err() != nil {
			return false
		}
		switch report(err); {
		case err != nil:
			log.Error("the scheduled backup failed", "error", err)
		case made.Faults() > 0:
			log.Error("the database was backed up, but its audit chain has faults: run 'colord audit verify'", "file", made.File, "faults", made.Faults())
		default:
			log.Info("the database was backed up", "file", made.File, "results", made.Results)
		}
		return err == nil
	})
}

// Run archives at once and then daily, until ctx ends.
func (a Archives) Run(ctx context.Context, db *store.Store, log *slog.Logger) {
	repeat(ctx, 0, day, func() bool {
		moved, err := a.Move(ctx, db, store.Author{Who: "colord", Why: "retention"})
		if moved.Results > 0 {
			log.Info("old results were archived", "results", moved.Results, "folder", a.Folder)
		}
		if moved.Unsound > 0 {
			log.Error("old results fail the audit check, and were not archived: run 'colord audit verify'", "results", moved.Unsound)
		}
		if err != nil && ctx.Err() == nil {
			log.Error("archiving failed; nothing is removed that is not in an archive", "error", err)
		}
		return err == nil
	})
}

// repeat goes by timers, which no change of the date affects.
func repeat(ctx context.Context, pause, every time.Duration, work func() (ok bool)) {
	for wait.For(ctx, pause) == nil {
		if pause = every; !work() {
			pause = min(every, retryInterval)
		}
	}
}
