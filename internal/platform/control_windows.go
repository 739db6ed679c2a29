package platform

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"colord/internal/wait"
)

// ControlPath is a named pipe.
func ControlPath(database string) string {
	if full, err := filepath.Abs(database); err == nil {
		database = full
	}
	return fmt.Sprintf(`\\.\pipe\colord-qc-%.16x`, sha256.Sum256([]byte(strings.ToLower(resolved(database)))))
}

// pipe is one end of a connection.
type pipe struct{ *os.File }

func (p pipe) LocalAddr() net.Addr  { return &net.UnixAddr{Net: "pipe", Name: p.Name()} }
func (p pipe) RemoteAddr() net.Addr { return p.LocalAddr() }

type pipeListener struct {
	path   string
	rights *windows.SecurityAttributes
	closed windows.Handle // an event

	mu   sync.Mutex
	next windows.Handle // the instance that the next client gets; 0 once closed
}

// listened has the pipes that this process has had. After a reload, one of their connections may still be open.
var listened sync.Map

// ListenControl lets in only administrators and this process's own account, and nobody from the network.
func ListenControl(database string) (_ net.Listener, err error) {
	l := &pipeListener{path: ControlPath(database)}
	defer func() {
		if err != nil {
			err = fmt.Errorf("control pipe %s: %w", l.path, err)
		}
	}()
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return nil, err
	}
	rights, err := windows.SecurityDescriptorFromString("D:P(A;;GA;;;SY)(A;;GA;;;BA)(A;;GA;;;" + user.User.Sid.String() + ")")
	if err != nil {
		return nil, err
	}
	l.rights = &windows.SecurityAttributes{Length: uint32(unsafe.Sizeof(*l.rights)), SecurityDescriptor: rights}
	first := uint32(windows.FILE_FLAG_FIRST_PIPE_INSTANCE) // else another user's pipe of that name would decide on the rights
	if _, again := listened.Load(l.path); again {
		first = 0
	}
	if l.next, err = l.instance(first); err != nil {
		return nil, err
	}
	listened.Store(l.path, true)
	l.closed, err = windows.CreateEvent(nil, 1, 0, nil)
	return l, err
}

func (l *pipeListener) instance(flags uint32) (windows.Handle, error) {
	const buffer = 64 << 10
	return windows.CreateNamedPipe(windows.StringToUTF16Ptr(l.path), windows.PIPE_ACCESS_DUPLEX|windows.FILE_FLAG_OVERLAPPED|flags,
		windows.PIPE_REJECT_REMOTE_CLIENTS, windows.PIPE_UNLIMITED_INSTANCES, buffer, buffer, 0, l.rights)
}

func (l *pipeListener) Accept() (net.Conn, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.next == 0 {
		return nil, net.ErrClosed
	}
	if err := l.awaitClient(); err != nil {
		return nil, err
	}
	next, err := l.instance(0)
	if err != nil {
		return nil, err
	}
	conn := pipe{os.NewFile(uintptr(l.next), l.path)}
	l.next = next
	return conn, nil
}

func (l *pipeListener) awaitClient() error {
	event, err := windows.CreateEvent(nil, 1, 0, nil)
	if err != nil {
		return err
	}
	defer windows.CloseHandle(event) //nolint:errcheck // the wait is over
	waiting := &windows.Overlapped{HEvent: event}
	var pins runtime.Pinner // the system writes to it later
	pins.Pin(waiting)
	defer pins.Unpin()
	if err = windows.ConnectNamedPipe(l.next, waiting); errors.Is(err, windows.ERROR_IO_PENDING) {
		which, _ := windows.WaitForMultipleObjects([]windows.Handle{event, l.closed}, false, windows.INFINITE)
		if which != windows.WAIT_OBJECT_0 {
			_ = windows.CancelIoEx(l.next, waiting) // it may have ended meanwhile
		}
		err = windows.GetOverlappedResult(l.next, waiting, new(uint32), true)
	}
	switch {
	case errors.Is(err, windows.ERROR_OPERATION_ABORTED):
		return net.ErrClosed
	case errors.Is(err, windows.ERROR_PIPE_CONNECTED), errors.Is(err, windows.ERROR_NO_DATA): // it has come already, or has also left
		return nil
	}
	return err
}

func (l *pipeListener) Close() error {
	_ = windows.SetEvent(l.closed) // an Accept then lets go of the lock
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.next == 0 {
		return net.ErrClosed
	}
	next := l.next
	l.next = 0
	runtime.AddCleanup(l, func(event windows.Handle) { _ = windows.CloseHandle(event) }, l.closed) // a second Close still sets it
	return windows.CloseHandle(next)
}

func (l *pipeListener) Addr() net.Addr { return &net.UnixAddr{Net: "pipe", Name: l.path} }

// DialControl waits while the daemon is between two clients. The pipe's owner cannot act in this user's name.
func DialControl(ctx context.Context, database string) (net.Conn, error) {
	const flags = windows.FILE_FLAG_OVERLAPPED | windows.SECURITY_SQOS_PRESENT | windows.SECURITY_IDENTIFICATION
	for path, deadline := ControlPath(database), time.Now().Add(5*time.Second); ; {
		handle, err := createFile(path, windows.GENERIC_READ|windows.GENERIC_WRITE, 0, flags)
		switch {
		case err == nil:
			return pipe{os.NewFile(uintptr(handle), path)}, nil
		case errors.Is(err, fs.ErrPermission):
			return nil, errors.New("this user may not give the daemon commands: " + AdminRemedy)
		case !errors.Is(err, windows.ERROR_PIPE_BUSY) || time.Now().After(deadline):
			return nil, err
		}
		if err := wait.For(ctx, 5*time.Millisecond); err != nil {
			return nil, err
		}
	}
}
