// Package argyll measures with ArgyllCMS's spotread, and so with the spectrophotometers
// that it supports, such as the i1Pro and the ColorMunki.
package argyll

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"colord/acquisition"
)

// Options is an instrument's config.
type Options struct {
	// Port is the instrument's number in spotread's list, its device file, or a part of its
	// name there, such as "i1 Pro". The default is the list's only USB instrument, or its only entry.
	Port    Port                 `toml:"port"`
	Mode    string               `toml:"mode"`    // M0, M1, M2 or M3, on an i1Pro 3 or a Spectrolino; default the instrument's own, not stated
	Program string               `toml:"program"` // default spotread, on the PATH
	Timeout acquisition.Duration `toml:"timeout"` // for one run of spotread; default 60 s
}

// Port picks an entry of spotread's list.
type Port string

// UnmarshalText lets a config give a number without quotes.
func (p *Port) UnmarshalText(text []byte) error {
	*p = Port(text)
	return nil
}

var filters = map[acquisition.Mode]string{acquisition.M0: "n", acquisition.M1: "5", acquisition.M2: "u", acquisition.M3: "p"}

type driver struct {
	port    Port
	mode    acquisition.Mode
	program program
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	mode := acquisition.Mode(strings.ToUpper(o.Mode))
	if mode != "" && filters[mode] == "" {
		return nil, fmt.Errorf("mode = %q is not known: use M0, M1, M2 or M3", o.Mode)
	}
	return &driver{o.Port, mode, program{cmp.Or(o.Program, "spotread"), o.Timeout.Or(time.Minute)}}, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	if _, err := exec.LookPath(d.program.name); err != nil {
		return nil, fmt.Errorf("install ArgyllCMS (Debian package argyll), or set program to its spotread: %w", err)
	}
	usage, err := d.program.run(ctx, []string{"-?"}, looking)
	if err != nil {
		return nil, err
	}
	entry, err := usage.choose(d.port)
	if err != nil {
		return nil, err
	}
	dev := &device{driver: d, file: entry.file(), args: []string{"-v", "-s", "-c", entry.number}}
	if d.mode != "" {
		dev.args = append(dev.args, "-F", filters[d.mode])
	}
	out, err := dev.run(ctx, looking, "-N")
	if errors.Is(err, acquisition.ErrSpoilt) {
		dev.voided, err = "spotread calibrated unasked while it connected", nil
	}
	if err != nil {
		return nil, err
	}
	if out.has("filter not supported") {
		return nil, fmt.Errorf("%s cannot be set to mode = %q: remove mode from the config. Only an i1Pro 3 or a Spectrolino takes it", entry.name, d.mode)
	}
	if !out.has(measurePrompt) && !out.has(calibratePrompt) {
		return nil, fmt.Errorf("spotread cannot use %s: %s", entry.name, out.lastWords())
	}
	dev.identity = out.identity()
	dev.identity.Model = cmp.Or(dev.identity.Model, entry.name)
	return dev, nil
}

// device holds nothing open: each call is one bounded run of spotread.
type device struct {
	*driver
	file     string
	args     []string
	identity acquisition.Identity
	voided   string
}

func (d *device) Voided() (why string) {
	why, d.voided = d.voided, ""
	return why
}

func (d *device) Identity() acquisition.Identity { return d.identity }

func (d *device) Close() error { return nil }

// Ping looks only for the device file, since starting spotread takes seconds.
func (d *device) Ping(context.Context) error {
	if _, err := os.Stat(d.file); d.file != "" && err != nil {
		return fmt.Errorf("the instrument is gone; check its cable (%w)", err)
	}
	return nil
}

func (d *device) run(ctx context.Context, why purpose, args ...string) (output, error) {
	if err := d.Ping(ctx); err != nil {
		return "", err
	}
	args = append(args, d.args...)
	out, err := d.program.run(ctx, args, why)
	// spotread waits only briefly for a first answer, which a busy machine can miss. Nothing was measured yet.
	if err == nil && out.has("Failed to initialise communications") {
		out, err = d.program.run(ctx, args, why)
	}
	// The list is numbered anew whenever something is plugged in.
	if serial := out.identity().Serial; err == nil && d.identity.Serial != "" && serial != "" && serial != d.identity.Serial {
		err = fmt.Errorf("spotread reached the instrument with serial number %s instead of %s", serial, d.identity.Serial)
	}
	return out, err
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	// -N keeps the stored calibration, while it lasts. -O would take one reading with no
	// key, but once the calibration has run out it also calibrates with no key, on the sample.
	out, err := d.run(ctx, measuring, "-N")
	if err != nil {
		return acquisition.Reading{}, err
	}
	if err := out.failure(); err != nil {
		return acquisition.Reading{}, err
	}
	measured, err := out.spectrum()
	if err != nil {
		return acquisition.Reading{}, err
	}
	curve, err := acquisition.NewCurve(measured, acquisition.Condition{Mode: d.mode, Quantity: acquisition.Reflectance})
	if err != nil {
		return acquisition.Reading{}, acquisition.Refuse("The instrument's spectrum cannot be used: %v.", err)
	}
	return acquisition.Reading{Curves: []acquisition.Curve{curve}}, nil
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	return []acquisition.CalibrationStep{{
		Name:   "white",
		Prompt: "Put the instrument on its white reference. On a ColorMunki, turn the dial to the calibration position, and back afterwards.",
	}}
}

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 {
		return acquisition.Refuse("This instrument has no calibration step %d.", step)
	}
	out, err := d.run(ctx, calibrating)
	switch {
	case err != nil:
		return err
	case out.has("Calibration complete"):
		return nil
	case out.has("Init instrument success"):
		return acquisition.Refuse("The calibration did not succeed. spotread says: %s", out.lastWords())
	}
	return errors.New("spotread did not reach the instrument: " + out.lastWords())
}
