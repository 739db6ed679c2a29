// Package datacolor drives the Datacolor Spectraflash, Microflash and Dataflash sphere instruments.
package datacolor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// Options is an instrument's config. Specular, Aperture and UV stay as the instrument has them unless given.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`       // default 19200
	Specular   string               `toml:"specular"`   // SCI or SCE
	Aperture   string               `toml:"aperture"`   // LAV, SAV or USAV
	UV         string               `toml:"uv"`         // included, or the cut-off: 400, 420 or 460
	Flashes    int                  `toml:"flashes"`    // averaged in a reading; default 1
	AskSerial  bool                 `toml:"ask_serial"` // ask an SF600 or 800 for its name and serial number
	Pause      acquisition.Duration `toml:"pause"`      // between commands; default 300 ms
	Timeout    acquisition.Duration `toml:"timeout"`    // default 15 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

type driver struct {
	options Options
	line    serialport.Config
	changes []change
	optics  optics
}

// optics follows the lens and the UV filter across connections, as a calibration holds for one position of each.
type optics struct {
	seen   status
	voided string
}

func (o *optics) note(s status) {
	switch was := o.seen; {
	case was == "":
	case s[atAperture] != was[atAperture]:
		o.voided = "the lens was moved"
	case s[atFilter:atFilter+3] != was[atFilter:atFilter+3]:
		o.voided = "the UV filter was moved"
	}
	o.seen = s
}

// change is a command that sets a condition, and the place where the status shows it.
type change struct {
	command, code string
	at            int
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	d := &driver{options: o, line: serialport.Config{
		Path: o.Port, Baud: cmp.Or(o.Baud, 19200), Timeout: o.Timeout.Or(15 * time.Second), TrafficLog: o.TrafficLog,
	}}
	err := errors.Join(d.line.Check(), serialport.Flashes(o.Flashes, 9),
		d.want("specular", o.Specular, "G", atSpecular, speculars),
		d.want("aperture", o.Aperture, "A", atAperture, apertures[:3]),
		d.want("uv", o.UV, "F", atFilter, filters))
	if err != nil {
		return nil, err
	}
	return d, nil
}

func (d *driver) want(key, value, command string, at int, settings []setting) error {
	var names []string
	for _, s := range settings {
		if strings.EqualFold(s.name, value) {
			d.changes = append(d.changes, change{command, s.code, at})
		}
		names = append(names, s.name)
	}
	_, err := serialport.Choice(key, value, names...)
	return err
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, optics: &d.optics, pause: d.options.Pause.Or(300 * time.Millisecond), flashes: cmp.Or(d.options.Flashes, 1)}
		s, err := d.setUp(ctx, dev)
		if err != nil {
			return nil, err
		}
		dev.identity = acquisition.Identity{
			Model:        "Datacolor " + cmp.Or(s.name(atModel, models), "instrument"),
			Firmware:     serialport.Printable(string(s[atFirmware:])),
			Uncalibrated: s.uncalibrated(),
		}
		if d.options.AskSerial && s[atModel] == 's' {
			err = dev.askSerial(ctx)
		}
		return dev, err
	})
}

func (d *driver) setUp(ctx context.Context, dev *device) (status, error) {
	// An empty command ends any half of one, and draws a "?". The reply to an earlier connection may come first.
	frame, err := dev.Ask(ctx, terminator, cut, dev.Quick)
	if err == nil && !rejected(frame) {
		frame, err = dev.Read(ctx, cut, dev.Quick)
	}
	if err != nil {
		return "", err
	}
	if !rejected(frame) {
		return "", errors.New("this is no Datacolor instrument: check driver, port and baud")
	}
	s, _, err := dev.command(ctx, "S", dev.Quick)
	if err != nil {
		return "", err
	}
	for _, c := range d.changes {
		if strings.HasPrefix(string(s[c.at:]), c.code) {
			continue
		}
		if s, _, err = dev.command(ctx, c.command+c.code, dev.Slow); err != nil {
			return "", err
		}
		if !strings.HasPrefix(string(s[c.at:]), c.code) {
			return "", cmp.Or(s.fault(), fmt.Errorf("the instrument stayed at %v: set it by hand, or change the config", s.condition()))
		}
	}
	return s, nil
}

// askSerial reads the undocumented block that holds the name and the serial number.
func (d *device) askSerial(ctx context.Context) error {
	frame, err := d.exchange(ctx, "TY", d.Quick)
	if _, block, _ := strings.Cut(string(frame), "\r\n"); len(block) >= 50 {
		d.identity.Model = "Datacolor " + serialport.Printable(block[:20])
		d.identity.Serial = serialport.Printable(block[40:50])
	}
	return err
}
