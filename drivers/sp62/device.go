package sp62

import (
	"context"
	"errors"
	"slices"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

const (
	clearErrors  = "CE"
	serialNumber = "00SN"
)

var cut = serialport.Until(">")

type device struct {
	*serialport.Port
	identity   acquisition.Identity
	conditions []acquisition.Condition
	fetchOnce  bool
	announced  *reply // a press whose tag came while data was awaited
	failed     bool   // an error may be latched
	presses    serialport.Presses

	last        []float64 // the spectra fetched last
	calibrating bool      // nothing has been fetched since a calibration began
}

func (d *device) Identity() acquisition.Identity { return d.identity }

// ask sends a command and reads a reply. Nothing is discarded first: it may be a press.
func (d *device) ask(ctx context.Context, command string, timeout time.Duration) (reply, error) {
	if err := d.Send(ctx, []byte(command+"\r")); err != nil {
		return reply{}, err
	}
	return d.await(ctx, command, time.Now().Add(timeout))
}

// await passes over notices that answer nothing, such as "key pressed".
func (d *device) await(ctx context.Context, command string, deadline time.Time) (reply, error) {
	for {
		frame, err := d.Read(ctx, cut, time.Until(deadline))
		if err != nil {
			return reply{}, err
		}
		r, err := parse(frame)
		if err != nil || r.code <= calibrated || r.code > lastNotice {
			d.failed = d.failed || r.code > lastNotice
			return r.withoutEcho(command), err
		}
	}
}

// command is for those that a bare tag answers.
func (d *device) command(ctx context.Context, command string, timeout time.Duration) error {
	r, err := d.ask(ctx, command, timeout)
	if err != nil {
		return err
	}
	return r.err()
}

// query is for those that data answers, which cannot be confused with a press.
func (d *device) query(ctx context.Context, command string) (string, error) {
	deadline := time.Now().Add(d.Quick)
	r, err := d.ask(ctx, command, d.Quick)
	for err == nil && r.data == "" && time.Now().Before(deadline) {
		switch {
		case r.code == busy:
			if err = d.Pause(ctx, serialport.ListenFor); err == nil {
				r, err = d.ask(ctx, command, d.Quick)
			}
			continue
		case r.err() != nil:
			return "", r.err()
		case r.announces():
			d.announced = new(r)
		}
		r, err = d.await(ctx, command, deadline)
	}
	if err != nil {
		return "", err
	}
	return r.data, r.err()
}

// prepare saves a press that has not been heard yet, whose tag would pass for the next answer, and clears errors.
func (d *device) prepare(ctx context.Context) error {
	if err := d.presses.Keep(d.hear(ctx, 0)); err != nil || !d.failed {
		return err
	}
	d.failed = false
	return d.command(ctx, clearErrors, d.Quick)
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer d.Call(traffic.Measure)()
	if err := d.prepare(ctx); err != nil {
		return acquisition.Reading{}, err
	}
	before := d.last
	d.last = nil // unknown, unless the fetch works
	if err := d.command(ctx, "RM", d.Slow); err != nil {
		return acquisition.Reading{}, err
	}
	return d.fetchNew(ctx, before)
}

// fetchNew allows for RM being answered before the measurement has ended, when a fetch would give the spectrum before.
// If that one is not known, only waiting helps.
func (d *device) fetchNew(ctx context.Context, before []float64) (acquisition.Reading, error) {
	longestMeasurement := d.Slow / 6 // over 3 s by default
	if before == nil {
		if err := d.Pause(ctx, longestMeasurement); err != nil {
			return acquisition.Reading{}, err
		}
	}
	for deadline := time.Now().Add(longestMeasurement); ; {
		reading, err := d.fetch(ctx)
		if err != nil || !slices.Equal(d.last, before) {
			return reading, err
		}
		if time.Now().After(deadline) {
			reading.Notes = append(reading.Notes, acquisition.Note{
				Code: acquisition.NoteInstrument, Text: "The spectrum equals the one before, digit for digit, so the instrument may not have measured.",
			})
			return reading, nil
		}
		if err := d.Pause(ctx, serialport.ListenFor); err != nil {
			return acquisition.Reading{}, err
		}
	}
}

func (d *device) fetch(ctx context.Context) (acquisition.Reading, error) {
	values, err := d.spectra(ctx)
	d.announced = nil // the instrument keeps one reading, and this was it
	if err != nil {
		return acquisition.Reading{}, err
	}
	d.last, d.calibrating = values, false
	return serialport.Curves(firstNM, values, d.conditions...)
}

func (d *device) spectra(ctx context.Context) ([]float64, error) {
	return serialport.Agreed(d.fetchOnce, func() (values []float64, err error) {
		for _, condition := range d.conditions {
			command := "0001GM"
			if condition.Specular == acquisition.SCE {
				command = "0101GM"
			}
			data, err := d.query(ctx, command)
			if err != nil {
				return nil, err
			}
			spectrum, err := serialport.Decimals(data, bands, 100)
			if err != nil {
				return nil, err
			}
			values = append(values, spectrum...)
		}
		return values, nil
	})
}

func (d *device) Saved() (acquisition.Reading, bool) { return d.presses.Take() }

func (d *device) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	defer d.Call(traffic.Listen)()
	if reading, ok := d.presses.Take(); ok {
		return reading, true, nil
	}
	reading, ok, err := d.hear(ctx, serialport.ListenFor)
	if !ok && err == nil && d.ProbeDue() {
		var refusal *acquisition.Refusal
		if _, err = d.query(ctx, serialNumber); errors.As(err, &refusal) {
			err = nil // any answer is a sign of life
		}
	}
	return reading, ok, err
}

// hear takes all tags that came unasked. The last that tells of a reading decides, since only one is kept.
func (d *device) hear(ctx context.Context, wait time.Duration) (none acquisition.Reading, ok bool, err error) {
	for range 64 {
		if d.announced != nil {
			wait = 0
		}
		frame, err := d.Poll(ctx, cut, wait)
		if err != nil {
			return none, false, err
		}
		if frame == nil {
			break
		}
		r, err := parse(frame)
		if err != nil || r.data != "" {
			return none, false, serialport.Damaged("%.20q came unasked", frame)
		}
		if wait = 0; r.announces() || r.err() != nil {
			d.announced = &r
		}
	}
	if d.announced == nil {
		return none, false, nil
	}
	if err := d.announced.err(); err != nil {
		d.announced, d.failed = nil, true
		return none, false, err
	}
	// A calibration may be answered as it starts, and then end with a tag that looks like a press.
	last, calibrating, noticed := d.last, d.calibrating, time.Now()
	acquisition.NoticePress(ctx)
	reading, err := d.fetch(ctx)
	if err != nil || calibrating && slices.Equal(last, d.last) {
		return none, false, err
	}
	reading.Time = noticed
	return reading, true, nil
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	return []acquisition.CalibrationStep{{
		Name:   "white and black",
		Prompt: "Put the instrument on its white reference. When its display asks, move it to the black one.",
	}}
}

// operatorTime is how many timeouts a calibration may take, as the operator has to move the instrument during it.
const operatorTime = 6

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	if err := d.prepare(ctx); err != nil {
		return err
	}
	d.calibrating = true
	return d.command(ctx, "10XD", operatorTime*d.Slow)
}
