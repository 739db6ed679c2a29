package serialport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"colord/drivers/internal/traffic"
)

const (
	// ListenFor is how long one call of Listen waits for the button.
	ListenFor = 200 * time.Millisecond

	quickTimeout = 5 * time.Second
	probeAfter   = 3 * time.Second
	maxFrame     = 1 << 14               // a spectrum of 1 nm steps fits on one line
	readSlice    = 50 * time.Millisecond // how soon an ended context is noticed
)

// ErrSilent is in the error for a reply that did not come, or did not end, in time.
var ErrSilent = errors.New("check that the instrument is switched on and connected, and that the baud rate is its own")

// Port is an open serial line. One goroutine uses it.
type Port struct {
	// Slow is the time allowed for whatever moves or flashes, and Quick for any other reply.
	Slow, Quick time.Duration

	path  string
	baud  int
	line  wire
	log   *traffic.Log
	input []byte
	heard time.Time
	chunk [512]byte
}

// Cut is the length of the first whole frame in input, or 0 if there is none yet.
type Cut func(input []byte) int

// Until cuts frames that end with a terminator.
func Until(terminator string) Cut {
	return func(input []byte) int {
		if i := bytes.Index(input, []byte(terminator)); i >= 0 {
			return i + len(terminator)
		}
		return 0
	}
}

// Call marks a call of the driver in the traffic log: defer port.Call(traffic.Measure)().
func (p *Port) Call(name string) (end func()) { return p.log.Call(name) }

// CallStep is Call for a step of a calibration.
func (p *Port) CallStep(step int) (end func()) {
	return p.Call(traffic.Calibrate + " " + strconv.Itoa(step))
}

// Ask drops whatever came unasked, sends a request and reads one frame.
func (p *Port) Ask(ctx context.Context, request string, cut Cut, timeout time.Duration) ([]byte, error) {
	if err := p.Discard(); err != nil {
		return nil, err
	}
	if err := p.Send(ctx, []byte(request)); err != nil {
		return nil, err
	}
	return p.Read(ctx, cut, timeout)
}

// Send writes a request in one piece.
func (p *Port) Send(ctx context.Context, request []byte) error {
	if err := ctx.Err(); err != nil {
		p.log.CutOff()
		return err
	}
	p.log.Sent(0, request)
	if err := p.line.write(request, time.Now().Add(min(p.Quick, time.Second))); err != nil {
		return p.lost(err)
	}
	return nil
}

// Read returns the next frame, which must come within the timeout.
func (p *Port) Read(ctx context.Context, cut Cut, timeout time.Duration) ([]byte, error) {
	frame, err := p.Poll(ctx, cut, timeout)
	switch {
	case frame != nil || err != nil:
		return frame, err
	case len(bytes.TrimSpace(p.input)) > 0:
		return nil, fmt.Errorf("the reply on %s broke off after %d bytes: %w", p.path, len(p.input), ErrSilent)
	}
	return nil, fmt.Errorf("no answer on %s within %v: %w", p.path, timeout.Round(100*time.Millisecond), ErrSilent)
}

// Poll returns the next frame, or nil if none is whole within the wait. A part of one is kept.
func (p *Port) Poll(ctx context.Context, cut Cut, wait time.Duration) ([]byte, error) {
	deadline := time.Now().Add(wait)
	for {
		if n := cut(p.input); n > 0 {
			frame := p.input[:n:n]
			p.input = p.input[n:]
			return frame, nil
		}
		if len(p.input) > maxFrame {
			return nil, Damaged("%d bytes came without the end of a reply", len(p.input))
		}
		if err := ctx.Err(); err != nil {
			p.log.CutOff()
			return nil, err
		}
		left := time.Until(deadline)
		n, err := p.fill(min(max(left, 0), readSlice))
		if err != nil || n == 0 && left <= 0 {
			return nil, err
		}
		// The time on the wire is not the instrument's delay: a spectrum takes 10 s at 300 baud.
		deadline = deadline.Add(time.Duration(n) * 10 * time.Second / time.Duration(p.baud))
	}
}

// fill reads once.
func (p *Port) fill(wait time.Duration) (int, error) {
	n, err := p.line.read(p.chunk[:], wait)
	if err != nil {
		return 0, p.lost(err)
	}
	if n > 0 {
		p.log.Received(0, p.chunk[:n])
		p.input, p.heard = append(p.input, p.chunk[:n]...), time.Now()
	}
	return n, nil
}

// Discard drops all that has arrived, so that it cannot pass for the answer to the next request.
func (p *Port) Discard() error {
	_, err := p.Poll(context.Background(), func([]byte) int { return 0 }, 0)
	p.input = nil
	return err
}

// Pause waits, and notices a hang-up meanwhile.
func (p *Port) Pause(ctx context.Context, span time.Duration) error {
	_, err := p.Poll(ctx, func([]byte) int { return 0 }, span)
	return err
}

// Quiet is how long nothing has been heard.
func (p *Port) Quiet() time.Duration { return time.Since(p.heard) }

// ProbeDue reports that an instrument which is silent when idle should be asked for a sign of life.
func (p *Port) ProbeDue() bool { return p.Quiet() > probeAfter }

// SetBaud changes the speed.
func (p *Port) SetBaud(baud int) error {
	p.baud = baud
	if err := p.line.setBaud(baud); err != nil {
		return fmt.Errorf("cannot set %s to %d baud: %w", p.path, baud, err)
	}
	return nil
}

// Close releases the port.
func (p *Port) Close() error {
	p.log.Close()
	return p.line.close()
}

// lost words a failure of the line. The library calls a hang-up "port closed",
// but the one owner never reads after closing, so it is always the other end.
func (p *Port) lost(err error) error {
	p.log.CutOff()
	return fmt.Errorf("the connection on %s was lost; check the cable (%w)", p.path, err)
}

// Line cuts lines that end with CR, LF or both. The LF of a CR LF is a line of its own, which is empty.
func Line(input []byte) int { return bytes.IndexAny(input, "\r\n") + 1 }

// ReadLine returns the next line that is not empty, without its end and without XON and XOFF.
func (p *Port) ReadLine(ctx context.Context, timeout time.Duration) (string, error) {
	for deadline := time.Now().Add(timeout); ; {
		frame, err := p.Read(ctx, Line, time.Until(deadline))
		if text := TrimLine(frame); text != "" || err != nil {
			return text, err
		}
		if time.Now().After(deadline) {
			return "", Damaged("only empty lines came")
		}
	}
}

// TrimLine takes a line's end, outer spaces and flow control away.
func TrimLine(frame []byte) string {
	return strings.Trim(strings.NewReplacer("\x11", "", "\x13", "").Replace(string(frame)), " \t\r\n\x00")
}

// Everything cuts whatever has arrived.
func Everything(input []byte) int { return len(input) }

// Drain returns all that comes until the line has been quiet for a while.
func (p *Port) Drain(ctx context.Context, quiet time.Duration) (all []byte, err error) {
	for len(all) <= maxFrame {
		more, err := p.Poll(ctx, Everything, quiet)
		if more == nil {
			return all, err
		}
		all = append(all, more...)
	}
	return nil, Damaged("%d bytes came without a pause", len(all))
}

// HasInput reports whether bytes have arrived that no frame has taken.
func (p *Port) HasInput() bool { return len(p.input) > 0 }

// AwaitInput waits for any byte, and leaves it to the next read.
func (p *Port) AwaitInput(ctx context.Context, timeout time.Duration) error {
	for deadline := time.Now().Add(timeout); !p.HasInput(); {
		if time.Now().After(deadline) {
			return fmt.Errorf("no answer on %s within %v: %w", p.path, timeout, ErrSilent)
		}
		if err := p.Pause(ctx, readSlice); err != nil {
			return err
		}
	}
	return nil
}
