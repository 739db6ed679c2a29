package serialport

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"colord/internal/platform"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// examplePort is for the error about a port that is not named.
const examplePort = "/dev/serial/by-id/usb-…"

// device is a port of this machine.
type device struct {
	serial.Port
	out *os.File
}

// read reports a timeout as no bytes and no error, as the library does.
func (d device) read(buffer []byte, wait time.Duration) (int, error) {
	if err := d.SetReadTimeout(wait); err != nil {
		return 0, err
	}
	return d.Read(buffer)
}

func (d device) write(data []byte, deadline time.Time) error {
	if err := d.out.SetWriteDeadline(deadline); err != nil {
		return err
	}
	_, err := d.out.Write(data)
	return err
}

func (d device) setBaud(baud int) error { return d.SetMode(&serial.Mode{BaudRate: baud}) }

func (d device) close() error {
	_ = d.ResetOutputBuffer() // or the kernel waits half a minute for a stuck line to drain
	return errors.Join(d.Close(), d.out.Close())
}

// openDevice opens only the configured name. Ports are never listed, which can hang.
func openDevice(path string, baud int) (wire, error) {
	if !platform.CouldBePort(path) {
		return nil, fmt.Errorf("cannot use %s as a serial port: it is a file or a folder", path)
	}
	// The library's writes cannot be interrupted, and its exclusive mode does
	// not keep root out. This second descriptor has deadlines, and holds a lock.
	out, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, explainOpen(path, err)
	}
	if err := lock(out); err != nil {
		out.Close()
		return nil, explainOpen(path, err)
	}
	line, err := serial.Open(path, &serial.Mode{BaudRate: baud})
	if err != nil {
		out.Close()
		return nil, explainOpen(path, err)
	}
	_ = line.ResetInputBuffer() // a dead line shows at the first request
	return device{line, out}, nil
}

func lock(file *os.File) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	var lockErr error
	err = raw.Control(func(fd uintptr) { lockErr = unix.Flock(int(fd), unix.LOCK_EX|unix.LOCK_NB) })
	return errors.Join(err, lockErr)
}

func explainOpen(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no port %s: plug the instrument in, or look for its name in /dev/serial/by-id", path)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("no permission to use %s: add colord's user to the group dialout", path)
	case errors.Is(err, unix.EBUSY), errors.Is(err, unix.EWOULDBLOCK):
		return fmt.Errorf("the port %s is in use: stop the other program, or remove the other instrument that names it", path)
	}
	return fmt.Errorf("cannot use %s as a serial port: %w", path, err)
}
