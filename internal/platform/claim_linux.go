package platform

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// A claim on a database is a lock on one byte of its folder, which nobody can delete while the database is in it.
// The database itself will not do: closing any descriptor of that would drop SQLite's locks.

// Claim marks a database as in use, until the caller closes the claim or its process ends.
// A folder takes only shared locks, so callers must take turns.
func Claim(database string) (io.Closer, error) {
	folder, lock, err := openClaim(database)
	if err != nil {
		return nil, err
	}
	if isLocked(folder, lock) {
		return nil, errors.Join(ErrClaimed, folder.Close())
	}
	lock.Type = unix.F_RDLCK
	err = unix.FcntlFlock(folder.Fd(), unix.F_OFD_SETLK, &lock)
	// A file system without such locks is left to the caller's lock file.
	if err != nil && !errors.Is(err, unix.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return nil, errors.Join(os.NewSyscallError("locking its folder", err), folder.Close())
	}
	return folder, nil
}

// Claimed reports whether any process, this one included, has claimed a database. It takes no lock.
func Claimed(databasePath string) bool {
	folder, lock, err := openClaim(databasePath)
	if err != nil {
		return false
	}
	defer folder.Close()
	return isLocked(folder, lock)
}

// openClaim gives the database's folder and its byte there, whatever links lead to it.
// Every release must choose the same byte.
func openClaim(database string) (*os.File, unix.Flock_t, error) {
	database = resolved(database)
	hash := fnv.New64a()
	hash.Write([]byte(filepath.Base(database)))
	folder, err := os.Open(filepath.Dir(database))
	return folder, unix.Flock_t{Start: int64(hash.Sum64() >> 2), Len: 1}, err
}

func isLocked(folder *os.File, lock unix.Flock_t) bool {
	lock.Type = unix.F_WRLCK // which any other lock would stand in the way of
	return unix.FcntlFlock(folder.Fd(), unix.F_OFD_GETLK, &lock) == nil && lock.Type != unix.F_UNLCK
}

// TryLock locks a file, which it makes if need be, until that is closed or the process ends.
func TryLock(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|os.O_CREATE, 0o644)
	if err != nil {
		return nil, err
	}
	switch err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); {
	case errors.Is(err, unix.EWOULDBLOCK):
		return nil, errors.Join(ErrLocked, file.Close())
	case err != nil:
		return nil, errors.Join(errors.ErrUnsupported, err, file.Close())
	}
	return file, nil
}

// LockFolder waits until no other caller has the folder's lock, and takes it.
func LockFolder(path string) (io.Closer, error) {
	folder, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(folder.Fd()), unix.LOCK_EX); err != nil {
		return nil, errors.Join(fmt.Errorf("locking its folder: %w; keep the database on a local disk", err), folder.Close())
	}
	return folder, nil
}

// CheckUnused fails while any process has a database open. It looks for the lock that each of SQLite's connections holds.
func CheckUnused(database string) error {
	file, err := os.Open(database)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	lock := unix.Flock_t{Type: unix.F_WRLCK}
	if err := unix.FcntlFlock(file.Fd(), unix.F_OFD_GETLK, &lock); err != nil || lock.Type == unix.F_UNLCK {
		return err
	}
	return fmt.Errorf("process %d has it open: end that first", lock.Pid)
}
