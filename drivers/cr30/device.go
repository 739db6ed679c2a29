package cr30

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

var errMagnet = fmt.Errorf("%w: its cap or another magnet made it calibrate on whatever it saw, instead of measuring",
	acquisition.ErrSpoilt)

type device struct {
	*serialport.Port
	driver    *driver
	identity  acquisition.Identity
	announced bool // the button was pressed, and its spectrum has not been fetched
	last      []float64
	presses   serialport.Presses
}

func (d *device) Identity() acquisition.Identity { return d.identity }

// take parses a frame, and notes what a press tells.
func (d *device) take(data []byte) (frame, error) {
	f, err := parse(data)
	if err == nil && f.fromButton() {
		d.announced = true
		d.driver.spoilt = d.driver.spoilt || f[atMagnet] == 1
	}
	return f, err
}

// ask sends a request and waits for a frame of the wanted kind. A press may come in between.
func (d *device) ask(ctx context.Context, kind, want string, timeout time.Duration) (frame, error) {
	if err := d.Send(ctx, newFrame(kind).sealed()); err != nil {
		return frame{}, err
	}
	for deadline := time.Now().Add(timeout); ; {
		data, err := d.Read(ctx, cut, time.Until(deadline))
		if errors.Is(err, serialport.ErrSilent) {
			err = fmt.Errorf("%w; a CR30 that has gone to sleep wakes at a press of its button", err)
		}
		if err != nil {
			return frame{}, err
		}
		f, err := d.take(data)
		switch {
		case err != nil:
			return f, err
		case f.fromButton():
		case f.kind() != want:
			return f, serialport.Damaged("%X does not answer %X", f.kind(), kind)
		default:
			return f, nil
		}
	}
}

func (d *device) fetch(ctx context.Context) ([]float64, error) {
	// The sum has only 8 bits, and a press between two parts would mix two spectra.
	values, err := serialport.Agreed(d.driver.options.FetchOnce, func() (values []float64, err error) {
		for _, part := range parts {
			f, err := d.ask(ctx, part.kind, part.kind, d.Quick)
			if err != nil {
				return nil, err
			}
			values = append(values, serialport.Floats(f[atValues:][:4*part.size], 100)...)
		}
		return values, nil
	})
	d.announced = false // the instrument keeps one spectrum, and this was it
	return values, err
}

func (d *device) trigger(ctx context.Context) ([]float64, error) {
	if _, err := d.ask(ctx, measure, header, d.Slow); err != nil {
		return nil, err
	}
	return d.fetch(ctx)
}

func (d *device) Measure(ctx context.Context) (none acquisition.Reading, err error) {
	defer d.Call(traffic.Measure)()
	if err := d.presses.Keep(d.hear(ctx, 0)); err != nil {
		return none, err
	}
	values, err := d.trigger(ctx)
	if err != nil {
		return none, err
	}
	// After a request nothing flags a magnet, but its spectrum repeats bit for bit, as no real one does.
	if !d.driver.spoilt && likeTile(values) {
		again, err := d.trigger(ctx)
		if err != nil {
			return none, err
		}
		d.driver.spoilt = d.driver.spoilt || slices.Equal(values, again)
	}
	return d.reading(values)
}

// likeTile reports whether a spectrum could be a unit's stored tile: flat near 78 %, and lower at 400 nm.
func likeTile(values []float64) bool {
	plateau := values[3:]
	return slices.Min(plateau) > 0.74 && slices.Max(plateau) < 0.82 && values[0] < slices.Max(plateau)-0.003
}

func (d *device) reading(values []float64) (acquisition.Reading, error) {
	if d.driver.spoilt {
		return acquisition.Reading{}, errMagnet
	}
	if slices.Equal(values, d.last) {
		return acquisition.Reading{}, acquisition.Refuse(
			"The instrument repeated its last spectrum instead of measuring. Take its cap and any magnet away, and measure again.")
	}
	d.last = values
	return serialport.Curves(firstNM, values, acquisition.Condition{Quantity: acquisition.Reflectance})
}

func (d *device) Saved() (acquisition.Reading, bool) { return d.presses.Take() }

func (d *device) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	defer d.Call(traffic.Listen)()
	if reading, ok := d.presses.Take(); ok {
		return reading, true, nil
	}
	reading, ok, err := d.hear(ctx, serialport.ListenFor)
	if !ok && err == nil && d.ProbeDue() {
		_, err = d.ask(ctx, identify, identify, d.Quick)
	}
	return reading, ok, err
}

// hear waits for a press. Any other frame is a late answer, and is dropped.
func (d *device) hear(ctx context.Context, wait time.Duration) (none acquisition.Reading, ok bool, err error) {
	for deadline := time.Now().Add(wait); !d.announced; {
		data, err := d.Poll(ctx, cut, time.Until(deadline))
		if data == nil {
			return none, false, err
		}
		if _, err := d.take(data); err != nil {
			return none, false, err
		}
	}
	noticed := time.Now()
	acquisition.NoticePress(ctx)
	values, err := d.fetch(ctx)
	if err != nil {
		return none, false, err
	}
	reading, err := d.reading(values)
	reading.Time = noticed
	return reading, err == nil, err
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	return []acquisition.CalibrationStep{
		{Name: "black", Prompt: "Take the cap off, and point the instrument into open air, away from any lamp."},
		{Name: "white", Prompt: "Fit the cap with its white tile facing in. Take it off again afterwards."},
	}
}

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 && step != 1 {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	if err := d.presses.Keep(d.hear(ctx, 0)); err != nil {
		return err
	}
	kind := []string{calibrateBlack, calibrateWhite}[step]
	f, err := d.ask(ctx, kind, kind, d.Slow)
	if err != nil {
		return err
	}
	if f[6] != 1 {
		return acquisition.Refuse("The instrument did not confirm the calibration. Follow the prompt, and try again.")
	}
	if kind == calibrateWhite {
		d.driver.spoilt = false
	}
	return nil
}
