// Package serialport is the serial line that the drivers share: one owner for
// a port, a deadline and a size limit for each frame, and the traffic log.
package serialport

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/traffic"
)

// Config is what all serial drivers' options have in common.
type Config struct {
	Path       acquisition.Path
	Baud       int
	Timeout    time.Duration // for a measurement, a calibration, or anything else that moves or flashes
	TrafficLog acquisition.Path
}

var bauds = []int{300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200}

// Check validates the settings without touching the port.
func (c Config) Check() error {
	if c.Path == "" {
		return fmt.Errorf("port is missing: name the serial port, like port = %q", examplePort)
	}
	if address, remote := strings.CutPrefix(string(c.Path), tcpScheme); remote {
		host, port, err := net.SplitHostPort(address)
		if number, _ := strconv.Atoi(port); err != nil || host == "" || number < 1 || number > math.MaxUint16 {
			return fmt.Errorf(`port = %q lacks a host or a port number: write it like "tcp://192.0.2.20:4001"`, c.Path)
		}
	}
	if !slices.Contains(bauds, c.Baud) {
		return fmt.Errorf("baud = %d is not a serial speed: use one of %v", c.Baud, bauds)
	}
	if c.Timeout <= 0 {
		return errors.New("timeout must be more than zero")
	}
	return nil
}

// Connect opens the port and has greet make a device of it. options is the driver's, for the traffic log.
func Connect[Options any](ctx context.Context, c Config, options Options, greet func(*Port) (acquisition.Device, error)) (acquisition.Device, error) {
	port, err := open(ctx, c)
	if err != nil {
		return nil, err
	}
	if port.log, err = traffic.Create(string(c.TrafficLog), options); err != nil {
		port.Close()
		return nil, err
	}
	end := port.Call(traffic.Open)
	device, err := greet(port)
	end()
	if err != nil {
		port.Close()
		return nil, err
	}
	return device, nil
}

// wire carries a port's bytes.
type wire interface {
	// read gives no bytes and no error if none come within the wait.
	read(buffer []byte, wait time.Duration) (int, error)
	write(data []byte, deadline time.Time) error
	setBaud(baud int) error
	close() error
}

func open(ctx context.Context, c Config) (*Port, error) {
	p := &Port{Slow: c.Timeout, Quick: min(c.Timeout, quickTimeout), path: string(c.Path), baud: c.Baud}
	var err error
	if address, remote := strings.CutPrefix(p.path, tcpScheme); remote {
		p.line, err = dial(ctx, address)
	} else {
		p.line, err = openDevice(p.path, c.Baud)
	}
	return p, err
}
