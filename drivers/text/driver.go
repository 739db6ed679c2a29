package text

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

type driver struct {
	options Options
	line    serialport.Config
	layout  *layout
}

func (o Options) line() serialport.Config {
	return serialport.Config{Path: o.Port, Baud: cmp.Or(o.Baud, 9600), Timeout: o.Timeout.Or(15 * time.Second), TrafficLog: o.TrafficLog}
}

// New checks the options, and returns a driver.
func New(o Options) (acquisition.Driver, error) {
	layout, err := o.layout()
	if slices.ContainsFunc(o.Calibrate, func(s Step) bool { return s.Name == "" || s.Prompt == "" || len(s.Send) == 0 }) {
		err = errors.Join(err, errors.New("each step of calibrate needs a name, a prompt and lines to send"))
	}
	if err := errors.Join(o.line().Check(), err); err != nil {
		return nil, err
	}
	return &driver{o, o.line(), layout}, nil
}

// Open gives a device that can do only what the options describe.
func (d *driver) Open(ctx context.Context) (acquisition.Device, error) {
	return serialport.Connect(ctx, d.line, d.options, func(port *serialport.Port) (acquisition.Device, error) {
		dev := &device{Port: port, driver: d}
		if d.options.Ping != "" {
			if err := dev.ping(ctx); err != nil {
				return nil, err
			}
		}
		// A record that is on its way already would lack its beginning, or answer an earlier request.
		if _, err := dev.Drain(ctx, min(d.layout.silence, serialport.ListenFor)); err != nil {
			return nil, err
		}
		if err := dev.commands(ctx, d.options.OnOpen, dev.Quick); err != nil {
			return nil, err
		}
		type both struct {
			*device
			measurer
			calibrator
		}
		type measuring struct {
			*device
			measurer
		}
		type calibrating struct {
			*device
			calibrator
		}
		switch measures, calibrates := len(d.options.Measure) > 0, len(d.options.Calibrate) > 0; {
		case measures && calibrates:
			return both{dev, measurer{dev}, calibrator{dev}}, nil
		case measures:
			return measuring{dev, measurer{dev}}, nil
		case calibrates:
			return calibrating{dev, calibrator{dev}}, nil
		}
		return dev, nil
	})
}

type device struct {
	*serialport.Port
	*driver
	presses serialport.Presses
}

func (d *device) Identity() acquisition.Identity {
	return acquisition.Identity{Model: cmp.Or(d.options.Model, "text instrument")}
}

func (d *device) send(ctx context.Context, lines ...string) error {
	end := cmp.Or(d.options.LineEnd, "\r")
	return d.Send(ctx, []byte(strings.Join(lines, end)+end))
}

// commands sends lines one by one, and checks what each is answered.
func (d *device) commands(ctx context.Context, lines []string, timeout time.Duration) error {
	for _, line := range lines {
		if err := d.send(ctx, line); err != nil {
			return err
		}
		for deadline := time.Now().Add(timeout); d.layout.ok != nil; {
			answer, err := d.ReadLine(ctx, time.Until(deadline))
			if err = cmp.Or(err, d.layout.failure(answer)); err != nil {
				return fmt.Errorf("after %q: %w", line, err)
			}
			if d.layout.ok.MatchString(answer) {
				break
			}
			if time.Now().After(deadline) {
				return fmt.Errorf("no answer to %q fits the pattern ok; the last was %.40q", line, answer)
			}
		}
		rest, err := d.Drain(ctx, d.layout.silence)
		for answer := range strings.FieldsFuncSeq(string(rest), func(c rune) bool { return c == '\r' || c == '\n' }) {
			err = cmp.Or(err, d.layout.failure(serialport.TrimLine([]byte(answer))))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// maxRecordTime ends a record of an instrument that never falls silent.
const maxRecordTime = 2 * time.Minute

// receive reads a record, if one begins within the wait. The reading's Time is when it did.
func (d *device) receive(ctx context.Context, wait time.Duration) (reading acquisition.Reading, ok bool, err error) {
	r, deadline := record{layout: d.layout}, time.Now().Add(wait)
	var began time.Time
	for ended := false; ; {
		patience := max(time.Until(deadline), 0)
		if r.begun || d.HasInput() {
			patience = d.layout.silence
		}
		frame, err := d.Poll(ctx, serialport.Line, patience)
		if err != nil {
			return reading, false, err
		}
		if line := serialport.TrimLine(frame); line != "" {
			ended = r.add(line)
		}
		if r.begun && began.IsZero() {
			began = time.Now()
			acquisition.NoticePress(ctx)
		}
		var rest string
		switch {
		case ended:
		case r.begun && time.Since(began) > maxRecordTime:
			return reading, false, serialport.Damaged("a record did not end")
		case frame != nil && (r.begun || time.Since(deadline) < d.Quick), frame == nil && d.HasInput() && d.Quiet() < d.layout.silence:
			continue
		case frame == nil && d.HasInput():
			unended, _ := d.Poll(ctx, serialport.Everything, 0) // it is there already
			ended, rest = r.addUnended(serialport.TrimLine(unended))
			if !r.begun {
				continue
			}
		case !r.begun:
			return reading, false, nil
		}
		reading, err = r.finish(ended, rest)
		reading.Time = began
		return reading, err == nil, err
	}
}

func (d *device) Saved() (acquisition.Reading, bool) { return d.presses.Take() }

func (d *device) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	defer d.Call(traffic.Listen)()
	if reading, ok := d.presses.Take(); ok {
		return reading, true, nil
	}
	reading, ok, err := d.receive(ctx, serialport.ListenFor)
	if ok || err != nil || d.options.Ping == "" || !d.ProbeDue() {
		return reading, ok, err
	}
	// The answer is left to receive, since a record may come before it. strip must take the answer away.
	return reading, false, d.ping(ctx)
}

func (d *device) ping(ctx context.Context) error {
	if err := d.send(ctx, d.options.Ping); err != nil {
		return err
	}
	return d.AwaitInput(ctx, d.Quick)
}

// savePresses takes the records that have come unasked, or one of them would pass for the answer to a request.
func (d *device) savePresses(ctx context.Context) error {
	for range 64 {
		reading, ok, err := d.receive(ctx, 0)
		if err := d.presses.Keep(reading, ok, err); err != nil {
			return err
		}
		if !ok && err == nil {
			return nil
		}
	}
	return errors.New("the instrument prints without a pause: remove measure from the config, or switch its automatic sending off")
}

type measurer struct{ of *device }

func (m measurer) Measure(ctx context.Context) (acquisition.Reading, error) {
	d := m.of
	defer d.Call(traffic.Measure)()
	if err := d.savePresses(ctx); err != nil {
		return acquisition.Reading{}, err
	}
	if err := d.send(ctx, d.options.Measure...); err != nil {
		return acquisition.Reading{}, err
	}
	reading, ok, err := d.receive(ctx, d.Slow)
	if !ok && err == nil {
		err = fmt.Errorf("no record came within %v: %w", d.Slow, serialport.ErrSilent)
	}
	return reading, err
}

type calibrator struct{ of *device }

func (c calibrator) CalibrationSteps() (steps []acquisition.CalibrationStep) {
	for _, step := range c.of.options.Calibrate {
		steps = append(steps, acquisition.CalibrationStep{Name: step.Name, Prompt: step.Prompt})
	}
	return steps
}

func (c calibrator) Calibrate(ctx context.Context, step int) error {
	d := c.of
	if step < 0 || step >= len(d.options.Calibrate) {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	if err := d.savePresses(ctx); err != nil {
		return err
	}
	return d.commands(ctx, d.options.Calibrate[step].Send, d.Slow)
}
