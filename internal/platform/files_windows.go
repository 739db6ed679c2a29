package platform

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/windows"
)

const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE

// wide gives a path for the system's own calls, which take a long one only in a special form.
func wide(path string) (*uint16, error) {
	if full, err := filepath.Abs(path); err == nil && len(full) >= 248 && !strings.HasPrefix(full, `\\?\`) {
		if path = `\\?\` + full; strings.HasPrefix(full, `\\`) {
			path = `\\?\UNC` + full[1:]
		}
	}
	return windows.UTF16PtrFromString(path)
}

// createFile opens a file that exists.
func createFile(path string, access, share, flags uint32) (handle windows.Handle, err error) {
	name, err := wide(path)
	if err == nil {
		handle, err = windows.CreateFile(name, access, share, nil, windows.OPEN_EXISTING, flags, 0)
	}
	if err != nil {
		return 0, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return handle, nil
}

// Rename goes on trying for a while, since a virus scanner may have either file open.
func Rename(from, to string) error { return move(from, to, windows.MOVEFILE_REPLACE_EXISTING) }

// RenameNew does likewise.
func RenameNew(from, to string) error { return move(from, to, 0) }

func move(from, to string, flags uint32) error {
	source, badSource := wide(from)
	target, badTarget := wide(to)
	err := cmp.Or(badSource, badTarget)
	for deadline := time.Now().Add(3 * time.Second); badSource == nil && badTarget == nil; time.Sleep(20 * time.Millisecond) {
		if err = windows.MoveFileEx(source, target, flags|windows.MOVEFILE_WRITE_THROUGH); err == nil {
			return nil
		}
		if !IsLocked(err) && !errors.Is(err, windows.ERROR_ACCESS_DENIED) || time.Now().After(deadline) {
			break
		}
	}
	return &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
}

// SyncFile needs the right to write.
func SyncFile(path string) error {
	handle, err := createFile(path, windows.GENERIC_WRITE, shareAll, 0)
	if err != nil {
		return err
	}
	return errors.Join(windows.FlushFileBuffers(handle), windows.CloseHandle(handle))
}

// SyncFolder has nothing to do, since Rename writes through.
func SyncFolder(string) error { return nil }

// Scratch has the system delete the file.
func Scratch(pattern string) (*os.File, error) {
	return os.OpenFile(filepath.Join(os.TempDir(), strings.TrimSuffix(pattern, "*")+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

// FreeBytes allows for the user's quota.
func FreeBytes(path string) (free uint64, known bool) {
	folder, err := wide(filepath.Dir(path) + `\`)
	known = err == nil && windows.GetDiskFreeSpaceEx(folder, &free, nil, nil) == nil
	return free, known
}

// CopyOwner has nothing to do, since a file inherits its folder's rights.
func CopyOwner(string, fs.FileInfo) error { return nil }

// FileURI puts a slash before a drive's letter.
func FileURI(path string) url.URL {
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	if path = filepath.ToSlash(path); !strings.HasPrefix(path, "/") {
		path = "/" + path
	}
	return url.URL{Scheme: "file", Path: path}
}

// IsAddressInUse goes by the sockets' own error numbers.
func IsAddressInUse(err error) bool { return errors.Is(err, windows.WSAEADDRINUSE) }

// LoadLibrary looks only beside the program and in the system's folder, where no ordinary user can write.
func LoadLibrary(name string) (find func(symbol string) (uintptr, error), err error) {
	handle, err := windows.LoadLibraryEx(name, 0, windows.LOAD_LIBRARY_SEARCH_APPLICATION_DIR|windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	return func(symbol string) (uintptr, error) { return windows.GetProcAddress(handle, symbol) }, err
}

// Share has nothing to do, since a file inherits its folder's rights.
func Share(string) (finish func()) { return func() {} }

// CreateShared has nothing to do either.
func CreateShared(string) {}
