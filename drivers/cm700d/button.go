package cm700d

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

// buttonDevice also polls for readings taken by the button. No announcement
// of a press is known, so a press is a spectrum that differs from the last.
type buttonDevice struct {
	*device
	pressed   []float64 // the first spectrum of the last press
	requested []float64 // and of the last request, in case it shows in the same place
	code      string    // of the last poll, so that one failed press is reported once
	presses   serialport.Presses
}

func withButton(ctx context.Context, d *device) (acquisition.Device, error) {
	if _, err := d.command(ctx, "SWS,1", 0, d.Quick); err != nil {
		return nil, err
	}
	// What the instrument holds already is from before this connection.
	b := &buttonDevice{device: d}
	var old serialport.Presses
	return b, old.Keep(b.poll(ctx))
}

func (b *buttonDevice) Saved() (acquisition.Reading, bool) { return b.presses.Take() }

func (b *buttonDevice) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	defer b.Call(traffic.Listen)()
	if reading, ok := b.presses.Take(); ok {
		return reading, true, nil
	}
	reading, ok, err := b.poll(ctx)
	if !ok && err == nil {
		err = b.Pause(ctx, serialport.ListenFor)
	}
	return reading, ok, err
}

func (b *buttonDevice) poll(ctx context.Context) (none acquisition.Reading, ok bool, err error) {
	b.notes = nil
	noticed := time.Now()
	r, err := b.ask(ctx, fmt.Sprintf("RDR,%d", b.indices[0]), b.Quick)
	if err != nil {
		return none, false, err
	}
	repeated := r.code == b.code
	b.code = r.code
	switch err := r.err(); {
	case errors.Is(err, serialport.ErrGone):
		b.pressed = nil
		return none, false, nil
	case r.code == measuring || r.code == notReady || err != nil && repeated:
		return none, false, nil
	case err != nil:
		return none, false, err
	}
	first, err := r.spectrum()
	if err != nil || slices.Equal(first, b.pressed) {
		return none, false, err
	}
	if !slices.Equal(first, b.requested) {
		acquisition.NoticePress(ctx)
	}
	values, err := b.fetch(ctx, "RDR", first)
	if err != nil {
		return none, false, err
	}
	old := slices.Equal(values[:bands], b.pressed) || slices.Equal(values[:bands], b.requested)
	if b.pressed = values[:bands]; old {
		return none, false, nil
	}
	reading, err := b.reading(values)
	reading.Time = noticed
	return reading, err == nil, err
}

func (b *buttonDevice) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer b.Call(traffic.Measure)()
	if err := b.presses.Keep(b.poll(ctx)); err != nil {
		return acquisition.Reading{}, err
	}
	values, err := b.measure(ctx)
	if err != nil {
		return acquisition.Reading{}, err
	}
	b.requested = values[:bands]
	return b.reading(values)
}
