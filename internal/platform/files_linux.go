package platform

import (
	"errors"
	"io/fs"
	"net/url"
	"os"
	"syscall"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// Rename puts a file in the place of another.
func Rename(from, to string) error { return os.Rename(from, to) }

// RenameNew is Rename, but its error is fs.ErrExist if the name is taken.
func RenameNew(from, to string) error {
	err := unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE)
	if !errors.Is(err, unix.EINVAL) && !errors.Is(err, unix.ENOSYS) {
		return err
	}
	// NFS does not know the flag.
	if _, err := os.Lstat(to); err == nil {
		return fs.ErrExist
	}
	return os.Rename(from, to)
}

// SyncFile returns once a closed file is on the disk.
func SyncFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	if err = file.Sync(); errors.Is(err, unix.EINVAL) {
		err = nil // some shares cannot sync a folder
	}
	return errors.Join(err, file.Close())
}

// SyncFolder returns once the names in a folder are on the disk.
func SyncFolder(path string) error { return SyncFile(path) }

// Scratch makes a temporary file that is gone once it is closed, or the process has ended.
func Scratch(pattern string) (*os.File, error) {
	file, err := os.CreateTemp("", pattern)
	if err != nil {
		return nil, err
	}
	return file, os.Remove(file.Name())
}

// FreeBytes is the room that this user has on a file's disk, if that is known.
func FreeBytes(path string) (uint64, bool) {
	var disk unix.Statfs_t
	if unix.Statfs(path, &disk) != nil || disk.Blocks == 0 {
		return 0, false
	}
	if os.Geteuid() == 0 {
		disk.Bavail = disk.Bfree
	}
	return disk.Bavail * uint64(disk.Bsize), true
}

// CopyOwner lets a file that root has made belong to the owner of another.
func CopyOwner(path string, like fs.FileInfo) error {
	owner, ok := like.Sys().(*syscall.Stat_t)
	if !ok || os.Geteuid() != 0 {
		return nil
	}
	return os.Chown(path, int(owner.Uid), int(owner.Gid))
}

// FileURI gives a file's name as SQLite takes it.
func FileURI(path string) url.URL { return url.URL{Scheme: "file", Path: path} }

// IsAddressInUse knows the error of listening where another already does.
func IsAddressInUse(err error) bool { return errors.Is(err, unix.EADDRINUSE) }

// LoadLibrary loads a shared library, and gives the means to find its functions.
func LoadLibrary(name string) (find func(symbol string) (uintptr, error), err error) {
	handle, err := purego.Dlopen(name, purego.RTLD_NOW)
	return func(symbol string) (uintptr, error) { return purego.Dlsym(handle, symbol) }, err
}
