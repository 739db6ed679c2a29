// Package hunterlab drives the HunterLab ColorQuest XE and LabScan XE benchtops.
package hunterlab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

// Options is an instrument's config.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`       // default 9600
	Model      string               `toml:"model"`      // ColorQuest or LabScan; default ColorQuest
	Specular   string               `toml:"specular"`   // SCI or SCE, on a ColorQuest; default SCI
	UV         string               `toml:"uv"`         // nominal, excluded or calibrated, on a ColorQuest; default nominal
	PortPlate  int                  `toml:"port_plate"` // its diameter in thousandths of an inch; default the largest
	Timeout    acquisition.Duration `toml:"timeout"`    // default 60 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
}

const (
	colorQuest, labScan = "ColorQuest", "LabScan"
	firstNM, bands      = 400, 31
)

var portPlates = map[string][]int{colorQuest: {1000, 375}, labScan: {1750, 1000, 500, 250, 125}}

type driver struct {
	options   Options
	line      serialport.Config
	model     string
	plate     string // as a reply has it
	mode      string // the command that selects it
	condition acquisition.Condition

	// full is the value of 100 %, once the white tile has shown it on the instrument with that serial number.
	full   float64
	serial string
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	model, modelErr := serialport.Choice("model", o.Model, colorQuest, labScan)
	specular, specularErr := serialport.Choice("specular", o.Specular, "SCI", "SCE")
	uv, uvErr := serialport.Choice("uv", o.UV, "excluded", "nominal", "calibrated")
	d := &driver{options: o, model: cmp.Or(model, colorQuest), line: serialport.Config{
		Path: o.Port, Baud: cmp.Or(o.Baud, 9600), Timeout: o.Timeout.Or(time.Minute), TrafficLog: o.TrafficLog,
	}}
	if err := errors.Join(d.line.Check(), modelErr, specularErr, uvErr); err != nil {
		return nil, err
	}
	plates := portPlates[d.model]
	plate := cmp.Or(o.PortPlate, plates[0])
	d.plate = fmt.Sprintf("%04X", plate)
	d.condition = acquisition.Condition{Quantity: acquisition.Reflectance, Aperture: fmt.Sprintf("%g in", float64(plate)/1000)}
	switch {
	case !slices.Contains(plates, plate):
		return nil, fmt.Errorf("port_plate = %d is none of a %s's: use one of %v", plate, d.model, plates)
	case d.model == labScan && specular+uv != "":
		return nil, errors.New("a LabScan has no settings specular and uv: leave them out")
	case d.model == labScan:
		d.mode = "F00000" + "0000" + d.plate + d.plate
		return d, nil
	}
	specular, uv = cmp.Or(specular, "SCI"), cmp.Or(uv, "nominal")
	filter := slices.Index([]string{"excluded", "nominal", "calibrated"}, uv)
	lens, gloss := 1+slices.Index(plates, plate), 1+slices.Index([]string{"SCI", "SCE"}, specular)
	d.mode = fmt.Sprintf("F000000%04X0000%04X%04X%s%[4]s", filter, lens, gloss, d.plate)
	d.condition.Specular, d.condition.UV = acquisition.Specular(specular), []string{"UV Exc", "UV Inc", "UV Cal"}[filter]
	return d, nil
}

func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, driver: d}
		var serial string
		if d.model == colorQuest {
			const beforeText = 4 + 3 // the request's number, and the text's length
			reply, err := dev.command(ctx, askSerial, dev.Quick)
			if err != nil {
				return nil, err
			}
			serial = serialport.Printable(reply[min(beforeText, len(reply)):])
		}
		if serial != d.serial {
			d.serial, d.full = serial, 0
		}
		// The reply's layout is in doubt, so nothing depends on it.
		_, err := dev.command(ctx, d.mode, dev.Slow)
		return dev, err
	})
}

const askSerial = "#0001"

type device struct {
	*serialport.Port
	*driver
}

// Identity asks for a calibration while the scale is unknown.
func (d *device) Identity() acquisition.Identity {
	return acquisition.Identity{Model: "HunterLab " + d.model + " XE", Serial: d.serial, Uncalibrated: d.full == 0}
}

// command gives the reply's body after its first character.
func (d *device) command(ctx context.Context, body string, timeout time.Duration) (string, error) {
	frame, err := d.Ask(ctx, seal(fromHost, body), cut, timeout)
	if err != nil {
		return "", err
	}
	reply, err := parse(frame)
	switch {
	case err != nil:
		return "", err
	case reply[0] == 'Z':
		return "", fault(reply[1:])
	case reply[0] != body[0]:
		return "", serialport.Damaged("it answers %q, not %q", reply[0], body[0])
	}
	return reply[1:], nil
}

// act is for a command whose reply begins with a flag and the port plate. It gives the rest.
func (d *device) act(ctx context.Context, body, failure string) (plate, rest string, err error) {
	reply, err := d.command(ctx, body, d.Slow)
	switch {
	case err != nil:
		return "", "", err
	case strings.HasPrefix(reply, "0"):
		return "", "", acquisition.Refuse("%s", failure)
	case len(reply) < 5:
		return "", "", serialport.Damaged("it is too short")
	}
	return reply[1:5], reply[5:], nil
}

// Ping takes any answer as a sign of life, as a LabScan may not know the request.
func (d *device) Ping(ctx context.Context) error {
	defer d.Call(traffic.Ping)()
	frame, err := d.Ask(ctx, seal(fromHost, askSerial), cut, d.Quick)
	if err == nil {
		_, err = parse(frame)
	}
	return err
}

func (d *device) read(ctx context.Context) ([]float64, error) {
	_, data, err := d.act(ctx, "H", "The instrument could not measure. Measure again, and calibrate if that recurs.")
	if err != nil {
		return nil, err
	}
	return reals(data, bands)
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer d.Call(traffic.Measure)()
	if d.full == 0 {
		return acquisition.Reading{}, fmt.Errorf("%w: colord learns its scale from the white tile", acquisition.ErrUncalibrated)
	}
	values, err := d.read(ctx)
	if err != nil {
		return acquisition.Reading{}, err
	}
	floats.Scale(1/d.full, values)
	return serialport.Curves(firstNM, values, d.condition)
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	return []acquisition.CalibrationStep{
		{Name: "black", Prompt: "Put the light trap or the black glass on the port."},
		{Name: "white", Prompt: "Put the white tile on the port."},
	}
}

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 && step != 1 {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	plate, _, err := d.act(ctx, fmt.Sprint("I", step), "The calibration failed. Clean the black and the white tile, and start again with the black.")
	switch {
	case err != nil:
		return err
	case !strings.EqualFold(plate, d.plate):
		return acquisition.Refuse("The port plate is not the one in the config. Fit that one, or change port_plate.")
	case step == 0:
		return nil
	}
	white, err := d.read(ctx)
	if err == nil {
		d.full, err = scaleOf(white)
	}
	return err
}

// scaleOf finds the value of 100 % from the white tile's own spectrum. No source says whether it is 1 or 100.
func scaleOf(white []float64) (float64, error) {
	mean := floats.Sum(white) / float64(len(white))
	for _, full := range []float64{1, 100} {
		if mean > 0.7*full && mean < 1.05*full {
			return full, nil
		}
	}
	return 0, acquisition.Refuse("The white tile reads %.3g, which is neither about 90 nor about 0.9, so the scale is unknown. Calibrate again.", mean)
}
