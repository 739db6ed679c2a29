package retention

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"colord/internal/platform"
	"colord/store"
)

// resultsPerArchive bounds the memory that archiving takes.
const resultsPerArchive = 10_000

// Moved tells what a run of retention did.
type Moved struct {
	Results int      `json:"results"`
	Files   []string `json:"files"`
	Unsound int      `json:"unsound"` // results that stay, since they fail the audit check
}

// Move moves the results that have expired to archives. Whenever it is stopped, each is in the database, in an archive, or in both.
func (a Archives) Move(ctx context.Context, db *store.Store, by store.Author) (moved Moved, err error) {
	moved.Files = []string{}
	upTo, err := a.limit(ctx, db)
	if err != nil || upTo == 0 {
		return moved, err
	}
	lock, err := lockFolder(string(a.Folder))
	if err != nil {
		return moved, err
	}
	defer lock.Close()
	removePartials(string(a.Folder), "results.")
	for after := int64(0); ; {
		lot, err := db.NextLot(ctx, after, upTo, resultsPerArchive)
		if err != nil || lot.Last == 0 {
			return moved, err
		}
		after, moved.Unsound = lot.Last, moved.Unsound+lot.Unsound
		if err := moved.add(ctx, lot, string(a.Folder), by); err != nil {
			return moved, fmt.Errorf("archiving to %s: %w", a.Folder, err)
		}
	}
}

// limit is the newest result that may go.
func (a Archives) limit(ctx context.Context, db *store.Store) (int64, error) {
	expired, err := db.ExpiredUpTo(ctx, time.Duration(a.KeepDays)*day)
	if err != nil || !a.forwarded {
		return expired, err
	}
	seq, err := db.Forwarded(ctx)
	if err != nil {
		return 0, err
	}
	forwarded, err := db.LastResultAt(ctx, seq)
	return min(expired, forwarded), err
}

// add first uses the archives that there are, so that a run which was cut short archives nothing twice.
func (m *Moved) add(ctx context.Context, lot *store.Lot, folder string, by store.Author) error {
	paths, err := lot.Archives(folder)
	if err != nil {
		return err
	}
	for _, path := range paths {
		if err := m.remove(ctx, lot, path, by); err != nil {
			return err
		}
	}
	if _, _, left := lot.Span(); !left {
		return nil
	}
	path, err := lot.WriteArchive(ctx, folder)
	if err != nil {
		return err
	}
	if err := m.remove(ctx, lot, path, by); err != nil {
		return err
	}
	if _, _, left := lot.Span(); left {
		return fmt.Errorf("%s does not read back as it was written: check its disk", path)
	}
	return nil
}

func (m *Moved) remove(ctx context.Context, lot *store.Lot, path string, by store.Author) error {
	n, err := lot.Remove(ctx, path, by)
	if m.Results += n; n > 0 {
		m.Files = append(m.Files, path)
	}
	return err
}

// makeFolder makes only the last level, so that a share which is not mounted is an error.
func makeFolder(folder string) error {
	err := os.Mkdir(folder, 0o770)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("%w; the folder above it must exist, and this user must be able to write there", err)
	}
	_ = platform.SyncFolder(filepath.Dir(folder)) // some shares cannot
	return nil
}

func lockFolder(folder string) (io.Closer, error) {
	if err := makeFolder(folder); err != nil {
		return nil, err
	}
	file, err := platform.TryLock(filepath.Join(folder, ".lock"))
	switch {
	case errors.Is(err, platform.ErrLocked):
		return nil, fmt.Errorf("another colord is archiving to %s: try again when it has finished", folder)
	case errors.Is(err, errors.ErrUnsupported): // two runs at once cost only an archive too many
		return io.NopCloser(nil), nil
	}
	return file, err
}

// removePartials clears away what a killed process left half written.
func removePartials(folder, prefix string) {
	entries, _ := os.ReadDir(folder) // the work itself reports a folder that cannot be read
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, prefix) && strings.HasSuffix(strings.TrimSuffix(name, "-journal"), store.PartialSuffix) {
			_ = os.Remove(filepath.Join(folder, name)) // it is tried again next time
		}
	}
}
