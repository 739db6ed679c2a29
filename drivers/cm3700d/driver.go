// Package cm3700d drives the Konica Minolta CM-3700d benchtop sphere.
package cm3700d

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/serialport"
)

// Options is an instrument's config.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`     // default 9600
	Specular   string               `toml:"specular"` // SCI or SCE; default SCI
	Aperture   string               `toml:"aperture"` // LAV, MAV or SAV; default that of the mask
	Flashes    int                  `toml:"flashes"`  // averaged in a reading; default 1
	Timeout    acquisition.Duration `toml:"timeout"`  // default 15 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

// apertures are in the order of their codes, for the area and the mask alike.
var apertures = []string{"LAV", "MAV", "SAV"}

type driver struct {
	options  Options
	line     serialport.Config
	specular acquisition.Specular
	aperture string
	mask     string // at the last connection
	voided   string
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	specular, specularErr := serialport.Choice("specular", o.Specular, "SCI", "SCE")
	aperture, apertureErr := serialport.Choice("aperture", o.Aperture, apertures...)
	d := &driver{options: o, specular: acquisition.Specular(cmp.Or(specular, "SCI")), aperture: aperture, line: serialport.Config{
		Path: o.Port, Baud: cmp.Or(o.Baud, 9600), Timeout: o.Timeout.Or(15 * time.Second), TrafficLog: o.TrafficLog,
	}}
	if err := errors.Join(d.line.Check(), specularErr, apertureErr, serialport.Flashes(o.Flashes, 9)); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, voided: &d.voided}
		id, err := dev.command(ctx, "IDR", 7, dev.Quick)
		if err != nil {
			return nil, err
		}
		// The sources disagree on where the 39 values start, so the instrument's own word decides.
		var steps [3]int
		for i := range steps {
			steps[i], _ = strconv.Atoi(id[4+i]) // 0 fails below
		}
		if dev.firstNM = steps[0]; steps[2] != spectrum.StepNM || steps[1]-steps[0] != (bands-1)*spectrum.StepNM {
			return nil, fmt.Errorf("this is no CM-3700d (it answers %.60q): check driver and port", strings.Join(id, ","))
		}
		status, err := dev.command(ctx, "STR", 4, dev.Quick)
		if err != nil {
			return nil, err
		}
		dev.identity = acquisition.Identity{
			Model: "Konica Minolta CM-3700d", Firmware: serialport.Printable(id[1]), Serial: serialport.Printable(id[2]),
			Uncalibrated: status[2] != "1" || status[3] != "1",
		}
		if d.mask != "" && d.mask != status[1] {
			d.voided = "the target mask was changed"
		}
		d.mask, dev.mask = status[1], status[1]
		return dev, d.setConditions(ctx, dev)
	})
}

func (d *driver) setConditions(ctx context.Context, dev *device) error {
	area, err := strconv.Atoi(dev.mask)
	if err != nil || area < 0 || area >= len(apertures) {
		return errors.New("the instrument has no target mask: fit one")
	}
	if wanted := slices.Index(apertures, d.aperture); wanted >= area {
		area = wanted
	} else if d.aperture != "" {
		return fmt.Errorf("the target mask is %s, which is too small for %s: change the mask, or aperture in the config", apertures[area], d.aperture)
	}
	dev.condition = acquisition.Condition{Specular: d.specular, Quantity: acquisition.Reflectance, Aperture: apertures[area]}
	gloss := slices.Index([]acquisition.Specular{acquisition.SCI, acquisition.SCE}, d.specular)
	_, err = dev.command(ctx, fmt.Sprintf("CPS,%02d,%d,%d,999,0", cmp.Or(d.options.Flashes, 1), gloss, area), 0, dev.Slow)
	return err
}
