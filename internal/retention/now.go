package retention

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"time"

	"colord/acquisition"
	"colord/store"
)

// BackupFile is one of a station's backups.
type BackupFile struct {
	Name string    `json:"name"`
	Time time.Time `json:"time"`
	Size int64     `json:"size"`
}

// OrBeside gives the settings for a backup on request: without a folder, one beside the database.
func (b Backups) OrBeside(database string) Backups {
	b.Folder = cmp.Or(b.Folder, acquisition.Path(filepath.Join(filepath.Dir(database), "backups")))
	return b
}

// Now makes a backup as the schedule would.
func (b Backups) Now(ctx context.Context, db *store.Store) (store.Copy, error) {
	return b.rotate(ctx, db, slog.New(slog.DiscardHandler))
}

// Files lists a database's backups, newest first.
func (b Backups) Files(database string) ([]BackupFile, error) {
	found, err := b.list(database)
	files := []BackupFile{}
	for _, file := range slices.Backward(found) {
		if info, err := os.Stat(filepath.Join(string(b.Folder), file.name)); err == nil {
			files = append(files, BackupFile{file.name, file.time, info.Size()})
		}
	}
	return files, err
}
