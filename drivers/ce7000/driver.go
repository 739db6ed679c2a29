// Package ce7000 drives the GretagMacbeth Color-Eye 7000 benchtop sphere.
package ce7000

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

// Options is an instrument's config. Lens and UV filter stay as the instrument has them.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`     // default 9600
	Specular   string               `toml:"specular"` // SCI or SCE; default SCI
	Timeout    acquisition.Duration `toml:"timeout"`  // default 15 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

const (
	firstNM = 360
	bands   = 40
	// No mark ends a reply, so it has ended when the line has been quiet this long.
	quiet = 60 * time.Millisecond
)

type driver struct {
	options Options
	line    serialport.Config
	gloss   byte // as the command E and the status have it

	// A calibration holds for one position of lens and UV filter, so they are followed across connections.
	seen   status
	voided string
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	d := &driver{options: o, gloss: '0', line: serialport.Config{
		Path: o.Port, Baud: cmp.Or(o.Baud, 9600), Timeout: o.Timeout.Or(15 * time.Second), TrafficLog: o.TrafficLog,
	}}
	specular, err := serialport.Choice("specular", o.Specular, "SCI", "SCE")
	if specular == "SCE" {
		d.gloss = '1'
	}
	if err := errors.Join(d.line.Check(), err); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, driver: d}
		s, err := dev.setSpecular(ctx, dev.Slow)
		if err == nil && s[atMode] != '0' {
			s, err = dev.command(ctx, "T0", dev.Slow)
		}
		if err != nil {
			return nil, err
		}
		dev.identity = acquisition.Identity{Model: "GretagMacbeth Color-Eye 7000", Uncalibrated: s.uncalibrated()}
		return dev, nil
	})
}

type device struct {
	*serialport.Port
	*driver
	identity acquisition.Identity
	sum      byte // of the reply so far
}

func (d *device) Identity() acquisition.Identity { return d.identity }

func (d *device) Voided() (why string) {
	why, d.voided = d.voided, ""
	return why
}

// readLine is the port's, but keeps the sum for the check character.
func (d *device) readLine(ctx context.Context, timeout time.Duration) (string, error) {
	for range 4 {
		frame, err := d.Read(ctx, serialport.Line, timeout)
		d.sum += sum(frame)
		if text := serialport.TrimLine(frame); text != "" || err != nil {
			return text, err
		}
	}
	return "", serialport.Damaged("only empty lines came")
}

func (d *device) command(ctx context.Context, command string, timeout time.Duration) (status, error) {
	if _, err := d.Drain(ctx, max(quiet-d.Quiet(), 0)); err != nil {
		return "", err
	}
	if err := d.Send(ctx, []byte(command+"\r")); err != nil {
		return "", err
	}
	d.sum = 0
	line, err := d.readLine(ctx, timeout)
	if err != nil {
		return "", err
	}
	s, err := parseStatus(line)
	if err != nil {
		return "", err
	}
	if was := d.seen; was != "" && (s[atLens] != was[atLens] || s[atFilter] != was[atFilter]) {
		d.voided = "the lens or the UV filter was moved"
	}
	d.seen = s
	return s, nil
}

// setSpecular is also the sign of life, as it is the one harmless command that both sources use.
func (d *device) setSpecular(ctx context.Context, timeout time.Duration) (status, error) {
	s, err := d.command(ctx, "E"+string(d.gloss), timeout)
	if err == nil && s[atSpecular] != d.gloss {
		err = errors.New("the specular port did not move: switch the instrument off and on")
	}
	return s, err
}

func (d *device) Ping(ctx context.Context) error {
	defer d.Call(traffic.Ping)()
	_, err := d.setSpecular(ctx, d.Quick)
	return err
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer d.Call(traffic.Measure)()
	s, err := d.command(ctx, "M", d.Slow)
	if err != nil {
		return acquisition.Reading{}, err
	}
	if fault := s.fault(); fault != nil {
		_, err := d.Drain(ctx, 4*quiet) // data may follow all the same
		return acquisition.Reading{}, cmp.Or(err, fault)
	}
	var data string
	for len(strings.FieldsFunc(data, isSeparator)) < bands {
		line, err := d.readLine(ctx, d.Quick)
		if err != nil {
			return acquisition.Reading{}, err
		}
		data += line + ","
	}
	rest, err := d.Drain(ctx, quiet)
	if err != nil {
		return acquisition.Reading{}, err
	}
	return decode(s, data, d.sum, rest)
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	return []acquisition.CalibrationStep{
		{Name: "black", Prompt: "Put the black trap on the port."},
		{Name: "white", Prompt: "Put the white tile on the port."},
	}
}

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 && step != 1 {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	s, err := d.command(ctx, []string{"I", "C"}[step], d.Slow)
	if err == nil && (s[atBlack] != '1' || s[atZero] != '0' || step == 1 && (s[atWhite] != '1' || s[atRatio] == '1')) {
		return acquisition.Refuse("The calibration failed. Clean the black trap and the white tile, and start again with the trap.")
	}
	return err
}
