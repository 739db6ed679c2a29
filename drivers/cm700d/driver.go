// Package cm700d drives the Konica Minolta CM-700d and CM-600d sphere instruments.
package cm700d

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

// Options is an instrument's config.
type Options struct {
	Port         acquisition.Path     `toml:"port"`
	Baud         int                  `toml:"baud"`          // default 115200
	Specular     string               `toml:"specular"`      // SCI, SCE or both (the default)
	Aperture     string               `toml:"aperture"`      // MAV or SAV: where the slider must be; default either
	Flashes      int                  `toml:"flashes"`       // averaged in a reading; default 1
	IgnoreButton bool                 `toml:"ignore_button"` // do not poll for readings taken by the button
	FetchOnce    bool                 `toml:"fetch_once"`    // do not fetch each spectrum again to compare
	Timeout      acquisition.Duration `toml:"timeout"`       // default 60 s
	TrafficLog   acquisition.Path     `toml:"traffic_log"`
}

type driver struct {
	options   Options
	line      serialport.Config
	speculars []acquisition.Specular
	aperture  string
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	line := serialport.Config{Path: o.Port, Baud: cmp.Or(o.Baud, 115200), Timeout: o.Timeout.Or(time.Minute), TrafficLog: o.TrafficLog}
	speculars, specularErr := serialport.Speculars(o.Specular)
	aperture, apertureErr := serialport.Choice("aperture", o.Aperture, "MAV", "SAV")
	if err := errors.Join(line.Check(), specularErr, apertureErr, serialport.Flashes(o.Flashes, 10)); err != nil {
		return nil, err
	}
	return &driver{o, line, speculars, aperture}, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, fetchOnce: d.options.FetchOnce}
		if err := dev.identify(ctx); err != nil {
			return nil, err
		}
		if err := d.setConditions(ctx, dev); err != nil {
			return nil, err
		}
		if err := dev.readCalibration(ctx); err != nil {
			return nil, err
		}
		if d.options.IgnoreButton {
			return dev, nil
		}
		return withButton(ctx, dev)
	})
}

func (d *device) identify(ctx context.Context) error {
	id, err := d.command(ctx, "IDR", 7, d.Quick)
	if err != nil {
		return err
	}
	if !id.is(4, "400") || !id.is(5, "700") || !id.is(6, "10") {
		return fmt.Errorf("this is no CM-700d or CM-600d (it answers %.60q): check driver and port", strings.Join(id.fields, ","))
	}
	model := "CM-700d"
	if !id.is(0, "100") {
		model = "model " + serialport.Printable(id.fields[0])
	}
	d.identity = acquisition.Identity{
		Model:    "Konica Minolta " + model,
		Firmware: serialport.Printable(id.fields[1]),
		Serial:   serialport.Printable(id.fields[2]),
	}
	return nil
}

// readCalibration comes after the mode is set, as the instrument may keep a calibration for each.
func (d *device) readCalibration(ctx context.Context) error {
	status, err := d.command(ctx, "STR", 8, d.Quick)
	if err == nil {
		d.mayBeUser, d.identity.Uncalibrated = status.is(2, "2") || status.is(6, "1"), !status.is(2, "3")
	}
	return err
}

func (d *driver) setConditions(ctx context.Context, dev *device) error {
	now, err := dev.command(ctx, "CPR", 5, dev.Quick)
	if err != nil {
		return err
	}
	area := serialport.Printable(now.fields[0])
	aperture := "area " + area
	if now.is(0, "1") {
		aperture = "SAV"
	} else if now.is(0, "2") {
		aperture = "MAV"
	}
	if d.aperture != "" && d.aperture != aperture {
		return fmt.Errorf("the aperture slider is at %s: move it to %s, or change aperture in the config", aperture, d.aperture)
	}
	// Where SCE alone is to be fetched from is disputed, so it is measured together with SCI.
	mode := 1
	for _, specular := range d.speculars {
		index := 1
		if specular == acquisition.SCE {
			mode, index = 3, 2
		}
		dev.indices = append(dev.indices, index)
		dev.conditions = append(dev.conditions, acquisition.Condition{Specular: specular, Quantity: acquisition.Reflectance, Aperture: aperture})
	}
	_, err = dev.command(ctx, fmt.Sprintf("CPS,%s,%d,00,%02d,01", area, mode, cmp.Or(d.options.Flashes, 1)), 0, dev.Slow)
	return err
}
