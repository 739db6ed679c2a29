package spectrolino

import (
	"context"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
)

type device struct {
	*serialport.Port
	identity  acquisition.Identity
	tile      string
	fetchOnce bool
	presses   serialport.Presses
}

func (d *device) Identity() acquisition.Identity { return d.identity }

func (d *device) ask(ctx context.Context, m message, timeout time.Duration) ([]byte, error) {
	frame, err := d.Ask(ctx, ";"+m.request+"\r\n", serialport.Until("\n"), timeout)
	if err != nil {
		return nil, err
	}
	return m.parse(frame)
}

// act sends a message that is answered with a status.
func (d *device) act(ctx context.Context, m message, good byte) error {
	status, err := d.ask(ctx, m, d.Slow)
	if err != nil {
		return err
	}
	// Either way, the result must not be taken for a press of the button.
	if _, err := d.ask(ctx, anythingNew, d.Quick); err != nil || status[0] == good {
		return err
	}
	return statusError(status[0])
}

func (d *device) Measure(ctx context.Context) (acquisition.Reading, error) {
	defer d.Call(traffic.Measure)()
	if err := d.presses.Keep(d.poll(ctx)); err != nil {
		return acquisition.Reading{}, err
	}
	if err := d.act(ctx, measure, success); err != nil {
		return acquisition.Reading{}, err
	}
	return d.fetch(ctx)
}

func (d *device) Saved() (acquisition.Reading, bool) { return d.presses.Take() }

func (d *device) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	defer d.Call(traffic.Listen)()
	if reading, ok := d.presses.Take(); ok {
		return reading, true, nil
	}
	reading, ok, err := d.poll(ctx)
	if !ok && err == nil {
		err = d.Pause(ctx, serialport.ListenFor)
	}
	return reading, ok, err
}

func (d *device) poll(ctx context.Context) (acquisition.Reading, bool, error) {
	news, err := d.ask(ctx, anythingNew, d.Quick)
	if err != nil || news[0] != 1 {
		return acquisition.Reading{}, false, err
	}
	noticed := time.Now()
	acquisition.NoticePress(ctx)
	reading, err := d.fetch(ctx)
	reading.Time = noticed
	return reading, err == nil, err
}

func (d *device) fetch(ctx context.Context) (acquisition.Reading, error) {
	var conditions []acquisition.Condition
	values, err := serialport.Agreed(d.fetchOnce, func() ([]float64, error) {
		data, err := d.ask(ctx, readSpectrum, d.Quick)
		if err != nil {
			return nil, err
		}
		values, condition, err := decode(data)
		if conditions = append(conditions, condition); err == nil && condition != conditions[0] {
			err = serialport.Damaged("two fetches name different filters")
		}
		return values, err
	})
	if err != nil {
		return acquisition.Reading{}, err
	}
	return serialport.Curves(firstNM, values, conditions[0])
}

func (d *device) CalibrationSteps() []acquisition.CalibrationStep {
	prompt := strings.TrimSpace("Put the instrument on its white tile "+d.tile) + "."
	return []acquisition.CalibrationStep{{Name: "white", Prompt: prompt}}
}

func (d *device) Calibrate(ctx context.Context, step int) error {
	if step != 0 {
		return serialport.NoStep(step)
	}
	defer d.CallStep(step)()
	if err := d.presses.Keep(d.poll(ctx)); err != nil {
		return err
	}
	return d.act(ctx, calibrate, whiteGood)
}
