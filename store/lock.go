package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"colord/internal/platform"
)

// ErrClaimed is wrapped by the error of a second Claim on one database.
var ErrClaimed = errors.New("another colord is already running on it")

// Lock is a claim on a database.
type Lock struct {
	path   string
	folder io.Closer // the lock that cannot be deleted
	file   *os.File  // the only lock that older colords know
}

// Claim makes the caller the one daemon of the database at path, until it
// closes the claim or its process ends in any way. Commands need no claim.
func Claim(path string) (*Lock, error) {
	lock, err := claimInTurn(path)
	if errors.Is(err, ErrClaimed) {
		err = fmt.Errorf("%w: stop that one, or give this one another store.path", err)
	}
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", path, err)
	}
	return lock, nil
}

// claimInTurn waits for a migration or a restore, which hold the claim only for a while.
func claimInTurn(path string) (*Lock, error) {
	path, err := resolve(path)
	if err != nil {
		return nil, err
	}
	folder, err := lockFolder(path)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	return claim(path)
}

// claim needs the caller to hold lockFolder.
func claim(path string) (*Lock, error) {
	folder, err := platform.Claim(path)
	if errors.Is(err, platform.ErrClaimed) {
		return nil, ErrClaimed
	}
	if err != nil {
		return nil, fmt.Errorf("%w; keep the database on a local disk", err)
	}
	file, err := lockFile(path)
	if err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	return &Lock{path, folder, file}, nil
}

func lockFile(path string) (*os.File, error) {
	// Not the database itself: closing any descriptor of that would drop SQLite's locks.
	file, err := platform.TryLock(path + ".lock")
	switch {
	case errors.Is(err, platform.ErrLocked):
		return nil, ErrClaimed
	case err != nil && !errors.Is(err, errors.ErrUnsupported):
		err = fmt.Errorf("%w; this user must be able to write to its folder", err)
	}
	return file, err
}

// Open opens the claimed database. The package's Open does not migrate one that is claimed.
func (l *Lock) Open(ctx context.Context) (*Store, error) {
	if err := l.upgrade(ctx); err != nil {
		return nil, fmt.Errorf("database %s: %w", l.path, explain(err))
	}
	return Open(ctx, l.path)
}

func (l *Lock) upgrade(ctx context.Context) error {
	folder, err := lockFolder(l.path)
	if err != nil {
		return err
	}
	defer folder.Close()
	found, err := inspectInPlace(ctx, l.path)
	if err != nil {
		return err
	}
	if found.archive {
		return errors.New("it is an archive, which takes no new readings: set store.path to the station's database")
	}
	return upgrade(ctx, l.path, found)
}

// Close gives up the claim.
func (l *Lock) Close() error { return errors.Join(l.file.Close(), l.folder.Close()) }

// lockFolder makes those who open, migrate or restore the database at path take turns.
func lockFolder(path string) (io.Closer, error) { return platform.LockFolder(filepath.Dir(path)) }
