// Package cr30 drives the CHNSpec CR30.
package cr30

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// Options is an instrument's config.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`       // default 115200; the instrument ignores it
	FetchOnce  bool                 `toml:"fetch_once"` // do not fetch each spectrum again to compare
	Timeout    acquisition.Duration `toml:"timeout"`    // default 10 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

type driver struct {
	options Options
	line    serialport.Config

	// spoilt outlasts a connection: a magnet may have calibrated the instrument on a wrong surface.
	spoilt bool
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	line := serialport.Config{Path: o.Port, Baud: cmp.Or(o.Baud, 115200), Timeout: o.Timeout.Or(10 * time.Second), TrafficLog: o.TrafficLog}
	if err := line.Check(); err != nil {
		return nil, err
	}
	return &driver{options: o, line: line}, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, driver: d}
		id, err := dev.ask(ctx, identify, identify, port.Quick)
		if err != nil {
			return nil, err
		}
		if model := serialport.Printable(string(id[39:atMarker])); model != "CR30" {
			return nil, fmt.Errorf("this is %q, not a CR30: check driver and port", model)
		}
		dev.announced = false
		dev.identity = acquisition.Identity{Model: "CHNSpec CR30", Serial: serialport.Printable(string(id[9:39])), Uncalibrated: d.spoilt}
		return dev, nil
	})
}
