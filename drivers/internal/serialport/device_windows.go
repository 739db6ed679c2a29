package serialport

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"go.bug.st/serial"

	"colord/internal/platform"
)

// examplePort is for the error about a port that is not named.
const examplePort = "COM3"

// device is a COM port.
type device struct {
	*inbox
	port serial.Port
}

// write needs no deadline: without flow control, nothing holds a write up.
func (d device) write(data []byte, _ time.Time) error {
	_, err := d.port.Write(data)
	return err
}

func (d device) setBaud(baud int) error { return d.port.SetMode(&serial.Mode{BaudRate: baud}) }

func (d device) close() error {
	go d.drain() // a driver that hangs must not hold up the next connection
	return d.port.Close()
}

func openDevice(name string, baud int) (wire, error) {
	if !platform.IsPortName(name) {
		return nil, fmt.Errorf("cannot use %s as a serial port: name one like %s", name, examplePort)
	}
	port, err := serial.Open(strings.TrimPrefix(name, `\\.\`), &serial.Mode{BaudRate: baud})
	cause, known := errors.AsType[*serial.PortError](err)
	switch {
	case known && cause.Code() == serial.PortNotFound, errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no port %s: plug the instrument in, or look for its port in the Device Manager", name)
	case known && cause.Code() == serial.PortBusy:
		return nil, fmt.Errorf("the port %s is in use: close the maker's software, or remove the other instrument that names it", name)
	case err != nil:
		return nil, fmt.Errorf("cannot use %s as a serial port: %w", name, err)
	}
	_ = port.ResetInputBuffer() // a dead line shows at the first request
	// One byte at a time, since some drivers answer a read only when its buffer is full.
	return device{newInbox(port, 1), port}, nil
}
