package platform

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/windows"
)

// A folder cannot be locked here. But an open file cannot be deleted, so lock files serve.

// The bytes that are locked lie beyond any content, since nobody else could read them.
const (
	lockByte  = 1 << 30
	claimByte = lockByte + 1
)

func lockAt(path string, create int, at, flags uint32) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|create, 0o644)
	if err != nil {
		return nil, err
	}
	switch err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, &windows.Overlapped{Offset: at}); {
	case errors.Is(err, windows.ERROR_LOCK_VIOLATION):
		return nil, errors.Join(ErrLocked, file.Close())
	case err != nil:
		return nil, errors.Join(errors.ErrUnsupported, err, file.Close())
	}
	return file, nil
}

const aloneAndAtOnce = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY

// Claim tries for a moment, since Claimed may be looking.
func Claim(database string) (io.Closer, error) {
	for range 10 {
		if file, err := lockAt(resolved(database)+".lock", os.O_CREATE, claimByte, aloneAndAtOnce); !errors.Is(err, ErrLocked) {
			return file, err
		}
		time.Sleep(10 * time.Millisecond)
	}
	return nil, ErrClaimed
}

// Claimed takes a shared lock for a moment.
func Claimed(database string) bool {
	file, err := lockAt(resolved(database)+".lock", 0, claimByte, windows.LOCKFILE_FAIL_IMMEDIATELY)
	if err == nil {
		file.Close()
	}
	return errors.Is(err, ErrLocked)
}

// TryLock locks one byte.
func TryLock(path string) (*os.File, error) {
	return lockAt(path, os.O_CREATE, lockByte, aloneAndAtOnce)
}

// LockFolder takes no lock for a user who can only read the folder, and so can change nothing in it.
func LockFolder(path string) (io.Closer, error) {
	file, err := lockAt(filepath.Join(path, ".colord.lock"), os.O_CREATE, lockByte, windows.LOCKFILE_EXCLUSIVE_LOCK)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, windows.ERROR_WRITE_PROTECT) {
		return io.NopCloser(nil), nil
	}
	return file, err
}

// CheckUnused opens the database without sharing it.
func CheckUnused(database string) error {
	handle, err := createFile(database, windows.GENERIC_READ, 0, 0)
	switch {
	case err == nil:
		return windows.CloseHandle(handle)
	case IsLocked(err):
		return errors.New("another program has it open: end that first")
	case errors.Is(err, fs.ErrNotExist):
		return nil
	}
	return err
}
