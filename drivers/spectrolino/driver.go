// Package spectrolino drives the GretagMacbeth Spectrolino.
package spectrolino

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// Options is an instrument's config.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`       // default: search for it
	FetchOnce  bool                 `toml:"fetch_once"` // do not fetch each spectrum again to compare
	Timeout    acquisition.Duration `toml:"timeout"`    // default 18 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

const probeTimeout = 500 * time.Millisecond

type driver struct {
	options Options
	line    serialport.Config
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	line := serialport.Config{Path: o.Port, Baud: cmp.Or(o.Baud, 9600), Timeout: o.Timeout.Or(18 * time.Second), TrafficLog: o.TrafficLog}
	if err := line.Check(); err != nil {
		return nil, err
	}
	return &driver{o, line}, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, fetchOnce: d.options.FetchOnce}
		if err := d.find(ctx, dev); err != nil {
			return nil, err
		}
		if err := dev.identify(ctx); err != nil {
			return nil, err
		}
		// The factory's tile data is not restored: that would erase the values of a replacement tile.
		// anythingNew forgets a press from before this connection.
		for _, m := range []message{reset, absoluteWhite, reflectance, keyOn, anythingNew} {
			if _, err := dev.ask(ctx, m, dev.Slow); err != nil {
				return nil, err
			}
		}
		return dev, nil
	})
}

// find searches for the instrument's speed, which is not known at power-on.
func (d *driver) find(ctx context.Context, dev *device) (err error) {
	if d.options.Baud != 0 {
		_, err = dev.ask(ctx, readParameters, dev.Quick)
		return err
	}
	// The likeliest comes again last, in case noise or an old reply spoilt its first try.
	for _, baud := range []int{9600, 19200, 57600, 2400, 1200, 600, 300, 9600} {
		if err = dev.SetBaud(baud); err != nil {
			return err
		}
		if _, err = dev.ask(ctx, readParameters, probeTimeout); err == nil || ctx.Err() != nil {
			break
		}
	}
	return err
}

func (d *device) identify(ctx context.Context) error {
	id, err := d.ask(ctx, identify, d.Quick)
	if err != nil {
		return err
	}
	name, layout := serialport.Printable(string(id[:nameSize])), id[nameSize+15:]
	if !strings.HasPrefix(name, "Spectrolino") || id[nameSize+14] != 2 {
		return fmt.Errorf("this is %q, not a Spectrolino: check driver and port", name)
	}
	word := binary.LittleEndian.Uint16
	if word(layout) != firstNM || word(layout[2:]) != bands || word(layout[4:]) != 10 {
		return errors.New("this Spectrolino does not measure 380-730 nm in steps of 10, which is all that the driver knows")
	}
	data, err := d.ask(ctx, deviceData, d.Quick)
	if err != nil {
		return err
	}
	d.identity = acquisition.Identity{
		Model:    "GretagMacbeth " + name,
		Serial:   strconv.FormatUint(uint64(binary.LittleEndian.Uint32(data[nameSize+9:])), 10),
		Firmware: serialport.Printable(string(data[nameSize+13:][:12])),
	}
	tile, err := d.ask(ctx, tileData, d.Quick)
	if err == nil {
		d.tile = serialport.Printable(string(tile[len(tile)-nameSize:]))
	}
	return err
}
