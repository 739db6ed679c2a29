package cm3700d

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

// A spectrum comes in two lines.
const (
	bands     = 39
	firstPart = 30
)

// errorQuiet is how long the answer to a "&" is waited for, once its measurement has failed.
const errorQuiet = 200 * time.Millisecond

// refusals are the instrument's errors after which the connection is still good.
var refusals = map[string]string{
	"ER02": "The flash is not charged yet. Measure again.",
	"ER05": "The lamp did not flash. Measure again, and have it checked if that recurs.",
	"ER11": "The calibration was done wrongly. Start again with the zero calibration box.",
	"ER13": "The instrument's converter has failed. Have it checked.",
	"ER18": "The instrument's stored data is damaged. Have it checked.",
	"ER25": "The target mask is absent, or too small for the area. Fit the right one.",
	"ER26": "A motor of the instrument has failed. Switch it off and on.",
	"ER28": "The lamp is not ready. Measure again.",
}

type device struct {
	*serialport.Port
	identity  acquisition.Identity
	condition acquisition.Condition
	firstNM   int
	mask      string
	voided    *string
	weakLamp  bool // said the last reply
}

func (d *device) Identity() acquisition.Identity { return d.identity }

func (d *device) Voided() (why string) {
	why, *d.voided = *d.voided, ""
	return why
}

// parse reads a line such as "OK00,1,2", which must have that many fields after its code.
func parse(line string, fields int) (values []string, weakLamp bool, err error) {
	values = strings.Split(strings.TrimSuffix(line, ","), ",")
	for i := range values {
		values[i] = strings.TrimSpace(values[i])
	}
	switch code := values[0]; {
	case code == "ER07" || code == "ER24":
		return nil, false, acquisition.ErrUncalibrated
	case refusals[code] != "":
		return nil, false, acquisition.Refuse("%s", refusals[code])
	case code == "ER00":
		return nil, false, errors.New("the instrument did not know a command: check the cable, and that it is a CM-3700d")
	case code != "OK00" && code != "OK02":
		return nil, false, serialport.Damaged("it begins %.20q", line)
	case len(values)-1 != fields:
		return nil, false, serialport.Damaged("%d fields instead of %d", len(values)-1, fields)
	}
	return values[1:], values[0] == "OK02", nil
}

func (d *device) command(ctx context.Context, command string, fields int, timeout time.Duration) ([]string, error) {
	if err := d.Discard(); err != nil {
		return nil, err
	}
	if err := d.Send(ctx, []byte(command+"\r")); err != nil {
		return nil, err
	}
	return d.reply(ctx, fields, timeout)
}

func (d *device) reply(ctx context.Context, fields int, timeout time.Duration) (values []string, err error) {
	line, err := d.ReadLine(ctx, timeout)
	if err == nil {
		values, d.weakLamp, err = parse(line, fields)
	}
	return values, err
}

func (d *device) Ping(ctx context.Context) error {
	defer d.Call(traffic.Ping)()
	status, err := d.command(ctx, "STR", 4, d.Quick)
	if err == nil && status[1] != d.mask {
		return errors.New("the target mask was changed") // a new connection sets the area for it
	}
	return err
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer d.Call(traffic.Measure)()
	first, err := d.command(ctx, "MES\r&", firstPart, d.Slow)
	if errors.Is(err, acquisition.ErrUncalibrated) || errors.As(err, new(*acquisition.Refusal)) {
		_, drainErr := d.Drain(ctx, errorQuiet)
		return acquisition.Reading{}, cmp.Or(drainErr, err)
	}
	if err != nil {
		return acquisition.Reading{}, err
	}
	weakLamp := d.weakLamp
	second, err := d.reply(ctx, bands-firstPart, d.Quick)
	if err != nil {
		return acquisition.Reading{}, err
	}
	values, err := serialport.Decimals(strings.Join(append(first, second...), ","), bands, 100)
	if err != nil {
		return acquisition.Reading{}, err
	}
	reading, err := serialport.Curves(d.firstNM, values, d.condition)
	if weakLamp || d.weakLamp {
		reading.Notes = []acquisition.Note{{Code: acquisition.NoteInstrument, Text: "The instrument says that its lamp is weak."}}
	}
	return reading, err
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	return []acquisition.CalibrationStep{
		{Name: "zero", Prompt: "Put the zero calibration box on the port."},
		{Name: "white", Prompt: "Put the white calibration plate on the port."},
	}
}

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 && step != 1 {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	_, err := d.command(ctx, []string{"UZC", "CAL"}[step], 0, d.Slow)
	return err
}
