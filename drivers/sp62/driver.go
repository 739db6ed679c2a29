// Package sp62 drives the X-Rite SP62 and SP64 sphere instruments.
package sp62

import (
	"cmp"
	"context"
	"errors"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// Options is an instrument's config.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`       // default 9600
	Specular   string               `toml:"specular"`   // SCI, SCE or both (the default)
	Aperture   string               `toml:"aperture"`   // only recorded: the instrument cannot be asked
	FetchOnce  bool                 `toml:"fetch_once"` // do not fetch each spectrum again to compare
	Timeout    acquisition.Duration `toml:"timeout"`    // default 20 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

type driver struct {
	options   Options
	line      serialport.Config
	speculars []acquisition.Specular
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	line := serialport.Config{Path: o.Port, Baud: cmp.Or(o.Baud, 9600), Timeout: o.Timeout.Or(20 * time.Second), TrafficLog: o.TrafficLog}
	speculars, err := serialport.Speculars(o.Specular)
	if err := errors.Join(line.Check(), err); err != nil {
		return nil, err
	}
	return &driver{o, line, speculars}, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, fetchOnce: d.options.FetchOnce}
		for _, specular := range d.speculars {
			dev.conditions = append(dev.conditions,
				acquisition.Condition{Specular: specular, Quantity: acquisition.Reflectance, Aperture: d.options.Aperture})
		}
		return dev, dev.setUp(ctx)
	})
}

func (d *device) setUp(ctx context.Context) error {
	// Half a command left in the instrument spoils the first one, whose answer therefore does not count.
	if _, err := d.ask(ctx, clearErrors, d.Quick); err != nil {
		return err
	}
	// No automatic results, commas, CR LF, no emulation, no averaging.
	for _, command := range []string{"0005CF", "0107CF", "0108CF", "0040CF", "014BCF"} {
		if err := d.command(ctx, command, d.Quick); err != nil {
			return err
		}
	}
	// Waiting for data also passes over tags from before this connection.
	serial, err := d.query(ctx, serialNumber)
	if err != nil {
		return err
	}
	d.announced = nil
	d.identity = acquisition.Identity{Model: "X-Rite SP62 or SP64", Serial: serialport.Printable(serial)}
	return d.command(ctx, "0020CF", d.Quick) // the read switch on
}
