package platform

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A folder that is set-group-id and writable by its group, like /var/lib/colord-qc, is shared: the service, root
// and the group's members all work in it. What they make there has the folder's group, and here gets that group's
// rights too. Failures are left for whoever then uses the file, who can say what they mean.

const groupRights = 0o070

func sharedGroup(folder string) (gid uint32, ok bool) {
	var st unix.Stat_t
	const shared = unix.S_ISGID | unix.S_IWGRP
	ok = unix.Stat(folder, &st) == nil && st.Mode&shared == shared
	return st.Gid, ok
}

// Share prepares this process for work beside a database. Call finish when that work is done.
func Share(database string) (finish func()) {
	folder := filepath.Dir(database)
	gid, ok := sharedGroup(folder)
	if !ok {
		return func() {}
	}
	unix.Umask(unix.Umask(0o077) &^ groupRights)
	began := time.Now().Add(-2 * time.Second) // file times are coarse
	return func() {
		_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || path == folder {
				return nil
			}
			info, err := entry.Info()
			if err == nil && !time.Unix(info.Sys().(*syscall.Stat_t).Ctim.Unix()).Before(began) {
				shareFile(path, gid)
			} else if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		})
	}
}

// CreateShared makes an empty database in a shared folder, if there is none. SQLite
// would not let the group write to one, and gives its log the database's mode.
func CreateShared(database string) {
	if gid, ok := sharedGroup(filepath.Dir(database)); ok {
		// Closing a descriptor drops SQLite's locks, so none is opened.
		if unix.Mknod(database, unix.S_IFREG|0o660, 0) != nil {
			shareFile(database, gid)
		}
	}
}

// shareFile gives the group the owner's rights to a file of this user's. Others
// write to the folder, so it follows no link, and changes the very file that it looked at.
func shareFile(path string, gid uint32) {
	fd, err := unix.Open(path, unix.O_PATH|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	if err != nil {
		return
	}
	defer unix.Close(fd)
	var st unix.Stat_t
	if unix.Fstat(fd, &st) != nil || int(st.Uid) != os.Geteuid() || st.Gid != gid {
		return
	}
	kind, missing := st.Mode&unix.S_IFMT, st.Mode>>3&groupRights&^st.Mode
	if missing != 0 && (kind == unix.S_IFDIR || kind == unix.S_IFREG && st.Nlink == 1) {
		_ = unix.Chmod("/proc/self/fd/"+strconv.Itoa(fd), st.Mode&^unix.S_IFMT|missing)
	}
}
