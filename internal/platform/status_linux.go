package platform

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

// Stat looks at a file, or with follow at what a link leads to.
func Stat(path string, follow bool) (Status, error) { return statAt(unix.AT_FDCWD, path, follow) }

// StatIn is Stat for a name in an open folder.
func StatIn(folder *os.File, name string, follow bool) (Status, error) {
	return statAt(int(folder.Fd()), name, follow)
}

func statAt(dir int, name string, follow bool) (Status, error) {
	flags := unix.AT_EMPTY_PATH
	if !follow {
		flags |= unix.AT_SYMLINK_NOFOLLOW
	}
	var x unix.Statx_t
	var err error = unix.EINTR
	for err == unix.EINTR {
		err = unix.Statx(dir, name, flags, unix.STATX_BASIC_STATS|unix.STATX_BTIME, &x)
	}
	if err != nil {
		return Status{}, err
	}
	return statusOf(&x), nil
}

func statusOf(x *unix.Statx_t) Status {
	kind := x.Mode & unix.S_IFMT
	s := Status{
		Size: int64(x.Size), Modified: nanoseconds(x.Mtime), Changed: nanoseconds(x.Ctime),
		Device: unix.Mkdev(x.Dev_major, x.Dev_minor), ID: x.Ino,
		Regular: kind == unix.S_IFREG, Dir: kind == unix.S_IFDIR, Link: kind == unix.S_IFLNK,
		Coarse: x.Ctime.Nsec%1e7 == 0,
	}
	// Samba may make a birth time up from times that change. A file there is on no block device, and its times count in steps of 100 ns.
	if x.Mask&unix.STATX_BTIME != 0 && x.Btime.Sec != 0 && (x.Dev_major != 0 || x.Btime.Nsec%100 != 0) {
		s.Born = nanoseconds(x.Btime)
	}
	return s
}

func nanoseconds(t unix.StatxTimestamp) int64 { return t.Sec*1e9 + int64(t.Nsec) }

// IsLocal reports whether a path is on a file system that is known to take its times from this machine.
func IsLocal(path string) bool {
	var fs unix.Statfs_t
	local := []uint32{unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC}
	return unix.Statfs(path, &fs) == nil && slices.Contains(local, uint32(fs.Type))
}

// IsSpelt is false where a path within root finds a file only because letter case does not count.
func IsSpelt(_, _ string) bool { return true }

// IsLocked knows the error for a file that another program keeps to itself for now.
func IsLocked(error) bool { return false }

// WatchesHinder is true where a watch on a folder keeps the folder above it from being renamed.
const WatchesHinder = false

// OpenFolder opens a folder for listing.
func OpenFolder(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDONLY|unix.O_DIRECTORY, 0)
}

// FolderRemedy says what to do about a folder that cannot be opened.
func FolderRemedy(_ string, err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "create it, or mount its share"
	}
	return "check its share, and that colord's user may read it"
}

type export struct{ *os.File }

// OpenExport does not wait for a writer, should the file have become a named pipe.
func OpenExport(path string) (Export, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	return export{file}, nil
}

func (e export) Status() (Status, error) { return StatIn(e.File, "", true) }

// ErrNoFolder is OpenFolder's error for another kind of file.
var ErrNoFolder error = unix.ENOTDIR
