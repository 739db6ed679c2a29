package datacolor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

// answerWait bounds the wait for the "?" that an acknowledgement is only inferred to draw.
const answerWait = time.Second

type device struct {
	*serialport.Port
	identity     acquisition.Identity
	optics       *optics
	pause        time.Duration
	flashes      int
	acknowledged bool // the answer to an acknowledgement has yet to be read
}

func (d *device) Identity() acquisition.Identity { return d.identity }

func (d *device) Voided() (why string) {
	why, d.optics.voided = d.optics.voided, ""
	return why
}

// exchange does the waiting that the last reply left over, so that no reading is held up by it.
func (d *device) exchange(ctx context.Context, command string, timeout time.Duration) ([]byte, error) {
	if err := d.settle(ctx); err != nil {
		return nil, err
	}
	if err := d.Pause(ctx, d.pause-d.Quiet()); err != nil {
		return nil, err
	}
	return d.Ask(ctx, seal(fmt.Sprintf("%-4s", command)), cut, timeout)
}

func (d *device) settle(ctx context.Context) error {
	if !d.acknowledged {
		return nil
	}
	_, err := d.Poll(ctx, cut, answerWait-d.Quiet())
	d.acknowledged = err != nil && ctx.Err() != nil // left unread, it would reject the next connection's first command
	return err
}

func (d *device) command(ctx context.Context, command string, timeout time.Duration) (status, string, error) {
	frame, err := d.exchange(ctx, command, timeout)
	if err != nil {
		return "", "", err
	}
	if rejected(frame) {
		return "", "", fmt.Errorf("the instrument rejected the command %s: check the cable, and that this model has the configured settings", command)
	}
	s, data, err := parse(frame)
	if err == nil {
		d.optics.note(s)
	}
	if data != "" || err != nil {
		// Unacknowledged data leaves the instrument stuck. If this fails so does the next command, and the data is good.
		d.acknowledged = d.Send(context.WithoutCancel(ctx), []byte("*"+terminator)) == nil
	}
	return s, data, err
}

func (d *device) Ping(ctx context.Context) error {
	defer d.Call(traffic.Ping)()
	_, _, err := d.command(ctx, "S", d.Quick)
	return err
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer d.Call(traffic.Measure)()
	s, data, err := d.command(ctx, fmt.Sprintf("M%d@", d.flashes), d.Slow)
	if err != nil {
		return acquisition.Reading{}, err
	}
	return decode(s, data)
}

func decode(s status, data string) (acquisition.Reading, error) {
	if s.uncalibrated() {
		return acquisition.Reading{}, acquisition.ErrUncalibrated
	}
	if err := s.fault(); err != nil {
		return acquisition.Reading{}, err
	}
	values, err := serialport.Decimals(data, bands, 100)
	if err != nil {
		return acquisition.Reading{}, err
	}
	cutOff, _ := strconv.Atoi(s.name(atFilter, filters)) // 0 without a cut-off filter
	first, values, notes := measuredBands(values, cutOff)
	reading, err := serialport.Curves(first, values, s.condition())
	reading.Notes = notes
	return reading, err
}

// measuredBands leaves out what only fills the frame: the ends that a model
// lacks, which repeat a real band, and bands that had no light.
func measuredBands(values []float64, cutOffNM int) (first int, measured []float64, notes []acquisition.Note) {
	index := func(nm int) int { return (nm - firstNM) / spectrum.StepNM }
	note := func(format string, nm int) {
		notes = append(notes, acquisition.Note{Code: acquisition.NoteInstrument, Text: fmt.Sprintf(format, nm)})
	}
	repeats := func(run []float64) bool { return slices.Min(run) == slices.Max(run) }
	low, high := index(spectrum.CoreFirstNM), index(spectrum.CoreLastNM)
	from, to := low, high
	for cutOffNM == 0 && !repeats(values[:low+1]) && from > 0 && values[from-1] != 0 {
		from--
	}
	for !repeats(values[high:]) && to < bands-1 && values[to+1] != 0 {
		to++
	}
	if cutOffNM > spectrum.CoreFirstNM {
		for i := low; i < index(cutOffNM); i++ {
			values[i] = values[index(cutOffNM)]
		}
		note("The UV filter leaves no light below %d nm; the bands there repeat that one.", cutOffNM)
	}
	for i := low; i <= high; i++ {
		if values[i] == 0 && max(values[i-1], values[i+1]) > 0.02 {
			note("The band at %d nm is exactly zero, as it is when the lamp is too weak there.", firstNM+i*spectrum.StepNM)
		}
	}
	return firstNM + from*spectrum.StepNM, values[from : to+1], notes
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
	s, _, err := d.command(ctx, []string{"B2R", "W2R"}[step], d.Slow)
	if err != nil {
		return err
	}
	if s[atCalibrationFault] != 'x' {
		err = acquisition.Refuse("The calibration failed. Clean the black trap and the white tile, and start again with the trap.")
	}
	return cmp.Or(s.fault(), err)
}

// Close lets the last acknowledgement arrive first.
func (d *device) Close() error {
	end := d.Call(traffic.Close)
	_ = d.settle(context.Background()) // a lost line needs no acknowledgement
	end()
	return d.Port.Close()
}
