package pseudoterminal

import (
	"errors"
	"fmt"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Open makes a pseudo-terminal.
func Open() (*Pair, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, fmt.Errorf("cannot open a pseudo-terminal: %w", err)
	}
	defer master.Close()
	// The library's file blocks. A non-blocking copy goes through Go's poller.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		slave.Close()
		return nil, fmt.Errorf("cannot open a pseudo-terminal: %w", err)
	}
	_, err = term.MakeRaw(int(slave.Fd()))
	unix.CloseOnExec(int(slave.Fd()))
	err = errors.Join(err, unix.SetNonblock(fd, true))
	pair := &Pair{Instrument: os.NewFile(uintptr(fd), master.Name()), Host: slave}
	if err != nil {
		pair.Close()
		return nil, fmt.Errorf("cannot set up a pseudo-terminal: %w", err)
	}
	return pair, nil
}

// Share ends a host's exclusive mode. A real port forgets that when its owner dies, but this one is held open here.
func (p *Pair) Share() {
	if raw, err := p.Host.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TIOCNXCL, 0) })
	}
}
