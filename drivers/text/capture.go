package text

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// A capture is a file with the bytes that an instrument sent, and a form feed on a line of its own for each pause.
const pauseMark = "\f\n"

// Capture writes what an instrument sends until ctx ends. It first sends OnOpen and then lines, and needs no more than Port.
func Capture(ctx context.Context, o Options, lines []string, out io.Writer) error {
	if err := o.line().Check(); err != nil {
		return err
	}
	opened, err := serialport.Connect(ctx, o.line(), o, func(port *serialport.Port) (acquisition.Device, error) {
		return &device{Port: port, driver: &driver{options: o}}, nil
	})
	if err != nil {
		return err
	}
	defer opened.Close()
	d, silence := opened.(*device), o.Silence.Or(300*time.Millisecond)
	lines = slices.Concat(o.OnOpen, lines)
	for paused := true; err == nil; {
		if paused && len(lines) > 0 {
			err, lines = d.send(ctx, lines[0]), lines[1:]
		}
		data, pollErr := d.Poll(ctx, serialport.Everything, silence)
		if data == nil && !paused {
			data = []byte(pauseMark)
		}
		paused = data == nil || string(data) == pauseMark
		_, writeErr := out.Write(data)
		err = cmp.Or(err, writeErr, pollErr)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// Try reads a capture as the driver would read the instrument, and yields each record's reading or fault, with its last line's number.
func Try(o Options, capture string, yield func(line int, reading acquisition.Reading, fault error)) error {
	l, err := o.layout()
	if err != nil {
		return err
	}
	number := 0
	for burst := range strings.SplitSeq(capture, pauseMark) {
		r := record{layout: l}
		finish := func(ended bool, rest string) {
			reading, err := r.finish(ended, rest)
			yield(number, reading, err)
			r = record{layout: l}
		}
		lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(burst), "\n")
		for _, line := range lines[:len(lines)-1] {
			number++
			if line = serialport.TrimLine([]byte(line)); line != "" && r.add(line) {
				finish(true, "")
			}
		}
		if ended, rest := r.addUnended(serialport.TrimLine([]byte(lines[len(lines)-1]))); r.begun {
			finish(ended, rest)
		}
		number++
	}
	return nil
}
