package plugin

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/traffic"
)

type device struct {
	process *process
	name    string
	timeout time.Duration
	closed  bool

	log   *traffic.Log
	heard [][]byte // since the last request

	instrument instrument
	lastID     int
}

// The supervisor tells what an instrument can do from its methods.
type (
	button      struct{ d *device }
	calibration struct{ d *device }
)

func (d *device) withAbilities() acquisition.Device {
	switch calibrates := len(d.instrument.Calibration) > 0; {
	case calibrates && d.instrument.Button:
		return struct {
			*device
			button
			calibration
		}{d, button{d}, calibration{d}}
	case calibrates:
		return struct {
			*device
			calibration
		}{d, calibration{d}}
	case d.instrument.Button:
		return struct {
			*device
			button
		}{d, button{d}}
	}
	return d
}

func (d *device) identify(ctx context.Context) error {
	a, err := d.ask(ctx, traffic.Open, request{Request: "identify", Protocol: protocolVersion})
	if err != nil {
		return err
	}
	if err := a.Instrument.check(); err != nil {
		return d.fault(err)
	}
	d.instrument = *a.Instrument
	return nil
}

func (d *device) Identity() acquisition.Identity {
	i := d.instrument
	return acquisition.Identity{Model: oneLine(i.Model), Serial: oneLine(i.Serial), Firmware: oneLine(i.Firmware), Uncalibrated: i.Uncalibrated}
}

func (d *device) Close() error {
	if !d.closed {
		d.closed = true
		d.process.stop()
		d.log.Close()
	}
	return nil
}

func (d *device) Ping(ctx context.Context) error {
	_, err := d.ask(ctx, traffic.Ping, request{Request: "ping"})
	return err
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	a, err := d.ask(ctx, traffic.Measure, request{Request: "measure"})
	if err != nil {
		return acquisition.Reading{}, err
	}
	reading, err := a.Reading.convert()
	return reading, d.fault(err)
}

// Listen does the waiting itself, so that a program may answer at once.
func (b button) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	paced := time.After(250 * time.Millisecond)
	a, err := b.d.ask(ctx, traffic.Listen, request{Request: "listen"})
	if err != nil {
		return acquisition.Reading{}, false, err
	}
	if a.Reading != nil {
		reading, err := a.Reading.convert()
		reading.Time = time.Now() // the answer is the first news of the press
		return reading, err == nil, b.d.fault(err)
	}
	select {
	case <-paced:
	case <-ctx.Done():
	}
	return acquisition.Reading{}, false, ctx.Err()
}

func (c calibration) CalibrationSteps() []acquisition.CalibrationStep {
	return c.d.instrument.Calibration
}

func (c calibration) Calibrate(ctx context.Context, step int) error {
	if step < 0 || step >= len(c.CalibrationSteps()) {
		return acquisition.Refuse("There is no calibration step %d.", step+1)
	}
	_, err := c.d.ask(ctx, fmt.Sprint(traffic.Calibrate, " ", step), request{Request: "calibrate", Step: c.CalibrationSteps()[step].Name})
	return err
}

// ask makes one request, and turns an error in its answer into the supervisor's terms.
func (d *device) ask(ctx context.Context, call string, r request) (answer, error) {
	if err := ctx.Err(); err != nil {
		return answer{}, err
	}
	d.lastID++
	r.ID = d.lastID
	line, err := json.Marshal(r)
	if err != nil {
		return answer{}, err
	}
	line = append(line, '\n')
	deadline := time.Now().Add(d.timeout)
	if err := d.send(line, deadline); err != nil {
		return answer{}, d.fault(err)
	}
	a, err := d.await(ctx, r, deadline)
	// Idle exchanges differ in their ids, so the log itself would keep them all.
	if idle := call == traffic.Listen || call == traffic.Ping; !idle || err != nil || a != (answer{ID: r.ID}) {
		d.record(call, line)
	}
	if err != nil || a.Error == nil {
		return a, d.fault(err)
	}
	err = a.Error.err()
	if _, refused := errors.AsType[*acquisition.Refusal](err); refused || errors.Is(err, acquisition.ErrUncalibrated) {
		return answer{}, err
	}
	return answer{}, d.fault(err)
}

func (d *device) record(call string, sent []byte) {
	defer d.log.Call(call)()
	d.log.Sent(0, sent)
	for _, line := range d.heard {
		d.log.Received(0, line)
	}
}

func (d *device) send(line []byte, deadline time.Time) error {
	d.heard = nil
	// Not every system's pipes have deadlines.
	defer time.AfterFunc(time.Until(deadline), func() { d.process.stdin.Close() }).Stop()
	if _, err := d.process.stdin.Write(line); err != nil {
		return d.process.gone("it does not read its standard input")
	}
	return nil
}

func (d *device) await(ctx context.Context, r request, deadline time.Time) (answer, error) {
	expired := time.After(time.Until(deadline))
	exited, outputLingers := d.process.exited, (<-chan time.Time)(nil)
	for {
		select {
		case <-ctx.Done():
			return answer{}, ctx.Err()
		case <-expired:
			return answer{}, fmt.Errorf("it did not answer %s within %v: it must flush each line, and a slow instrument needs a longer timeout", r.Request, d.timeout)
		case <-exited: // its last answer may still be in the pipe, which a child may keep open
			exited, outputLingers = nil, time.After(grace)
		case <-outputLingers:
			return answer{}, d.process.gone("it ended")
		case line, open := <-d.process.lines:
			if !open {
				return answer{}, d.process.ended()
			}
			const mostLogged = 8
			d.heard = append(d.heard[max(0, len(d.heard)-mostLogged+1):], line)
			if len(bytes.TrimSpace(line)) == 0 {
				continue
			}
			a, err := parseAnswer(line)
			if err == nil && a.ID > r.ID {
				err = fmt.Errorf("it answered request %d, which was never made", a.ID)
			}
			if err != nil || a.ID == r.ID {
				return a, err
			}
			// A late or repeated answer is never taken for this one.
		}
	}
}

// fault names the program, and quotes the last that it said on standard error.
func (d *device) fault(err error) error {
	if err == nil {
		return nil
	}
	if said := d.process.stderr.String(); said != "" {
		return fmt.Errorf("%s: %w; its standard error ends: %s", d.name, err, said)
	}
	return fmt.Errorf("%s: %w", d.name, err)
}
