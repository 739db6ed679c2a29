package retention

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"colord/store"
)

// A scheduled backup is named like colord-000042-20270131T020000Z.db. Its serial
// number says which are the oldest, since the date may have been wrong.
const backupTime = "20060102T150405Z"

type backupFile struct {
	name   string
	serial int
	time   time.Time
}

func backupPrefix(database string) string {
	return strings.TrimSuffix(filepath.Base(database), filepath.Ext(database)) + "-"
}

// list returns the scheduled backups of a database, oldest first.
func (b Backups) list(database string) (files []backupFile, err error) {
	entries, err := os.ReadDir(string(b.Folder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		rest, ours := strings.CutPrefix(entry.Name(), backupPrefix(database))
		number, date, _ := strings.Cut(rest, "-")
		serial, serialErr := strconv.Atoi(number)
		made, dateErr := time.Parse(backupTime+".db", date)
		if ours && serialErr == nil && dateErr == nil {
			files = append(files, backupFile{entry.Name(), serial, made})
		}
	}
	slices.SortFunc(files, func(a, b backupFile) int { return cmp.Compare(a.serial, b.serial) })
	return files, err
}

// due is the time until the next backup. If the last one lies in the future, that is now.
func (b Backups) due(database string) time.Duration {
	files, _ := b.list(database) // the backup itself reports a folder that cannot be read
	if len(files) == 0 {
		return 0
	}
	age := time.Since(files[len(files)-1].time)
	if age < 0 {
		return 0
	}
	return max(time.Duration(b.Every)-age, 0)
}

// rotating keeps a backup on request apart from one on the schedule.
var rotating sync.Mutex

// rotate makes a backup, and only then removes the oldest.
func (b Backups) rotate(ctx context.Context, db *store.Store, log *slog.Logger) (store.Copy, error) {
	rotating.Lock()
	defer rotating.Unlock()
	folder, database := string(b.Folder), db.Path()
	if err := makeFolder(folder); err != nil {
		return store.Copy{}, err
	}
	removePartials(folder, backupPrefix(database))
	files, err := b.list(database)
	if err != nil {
		return store.Copy{}, err
	}
	serial := 1
	if len(files) > 0 {
		serial = files[len(files)-1].serial + 1
	}
	name := fmt.Sprintf("%s%06d-%s.db", backupPrefix(database), serial, time.Now().UTC().Format(backupTime))
	made, err := store.Backup(ctx, database, filepath.Join(folder, name), false)
	if err != nil {
		return made, err
	}
	// This is no failure of the backup: trying again soon would push out the older ones within hours.
	if err := b.prune(ctx, db, files, made.Faults() == 0); err != nil && ctx.Err() == nil {
		log.Warn("an old backup stays, since it cannot be read or removed", "error", err)
	}
	return made, nil
}

// prune makes room among the earlier files for a new one.
func (b Backups) prune(ctx context.Context, db *store.Store, files []backupFile, sound bool) (err error) {
	folder := string(b.Folder)
	// Else the backups of a database that was begun anew would push out those of the one that was lost.
	files = slices.DeleteFunc(files, func(file backupFile) bool {
		lacks, failure := db.Lacks(ctx, filepath.Join(folder, file.name))
		err = errors.Join(err, failure)
		return lacks || failure != nil
	})
	if !sound {
		files = b.withoutLastSound(ctx, files)
	}
	for _, file := range files[:max(len(files)+1-b.Keep, 0)] {
		err = errors.Join(err, os.Remove(filepath.Join(folder, file.name)))
	}
	return err
}

// withoutLastSound spares the backup that one would restore, and any later one that cannot be checked.
func (b Backups) withoutLastSound(ctx context.Context, files []backupFile) []backupFile {
	for i := len(files) - 1; i >= 0; i-- {
		checked, err := store.CheckBackup(ctx, filepath.Join(string(b.Folder), files[i].name))
		if checked.Faults() > 0 {
			continue
		}
		if files = slices.Delete(files, i, i+1); err == nil {
			break
		}
	}
	return files
}
