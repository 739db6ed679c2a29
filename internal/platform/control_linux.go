package platform

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
)

// maxAddress is the longest path that fits a unix socket's address.
const maxAddress = 107

// ControlPath is the socket of a database, whatever links lead to that.
func ControlPath(database string) string {
	return resolved(database) + ".sock"
}

// withShortName gives use a name for path that fits an address, if need be through a descriptor.
func withShortName(path string, use func(short string) error) error {
	if len(path) <= maxAddress {
		return use(path)
	}
	fd, err := unix.Open(path, unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return &fs.PathError{Op: "open", Path: path, Err: err}
	}
	defer unix.Close(fd)
	return use("/proc/self/fd/" + strconv.Itoa(fd))
}

// ListenControl takes a database's socket, and replaces one that a killed daemon left. The caller holds the database's claim.
func ListenControl(database string) (net.Listener, error) {
	path := ControlPath(database)
	l, err := listen(path)
	if err != nil {
		return nil, fmt.Errorf("control socket %s: %w", path, err)
	}
	return listener{l, path}, nil
}

// listen binds in a private folder, so that nobody can connect before the mode is set.
func listen(path string) (*net.UnixListener, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode().Type() != fs.ModeSocket {
		return nil, errors.New("another file has that name: move it away")
	}
	private, err := os.MkdirTemp(filepath.Dir(path), ".sock")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(private)
	folder, err := os.Open(private)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	l, err := net.ListenUnix("unix", &net.UnixAddr{Name: fmt.Sprintf("/proc/self/fd/%d/s", folder.Fd())})
	if err != nil {
		return nil, err
	}
	l.SetUnlinkOnClose(false)
	bound := filepath.Join(private, "s")
	if err = os.Chmod(bound, 0o660); err == nil {
		err = os.Rename(bound, path)
	}
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

type listener struct {
	net.Listener
	path string
}

func (l listener) Close() error {
	if err := l.Listener.Close(); err != nil {
		return err
	}
	return os.Remove(l.path)
}

// DialControl connects to a database's socket. Its error is fs.ErrNotExist if nothing listens there.
func DialControl(ctx context.Context, database string) (conn net.Conn, err error) {
	err = withShortName(ControlPath(database), func(short string) error {
		conn, err = new(net.Dialer).DialContext(ctx, "unix", short)
		return err
	})
	switch {
	case errors.Is(err, unix.ECONNREFUSED): // a killed daemon has left it
		err = fs.ErrNotExist
	case errors.Is(err, fs.ErrPermission):
		err = fmt.Errorf("this user may not use %s: join the group that owns it", ControlPath(database))
	}
	return conn, err
}
