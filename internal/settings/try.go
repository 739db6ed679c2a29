package settings

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/drivers"
	"colord/internal/alert"
	"colord/internal/option"
	"colord/internal/reason"
)

const tryPatience = time.Minute

// TryInstrument connects to an instrument as values describe it, and gives its identity. It saves nothing.
// With nil values it tries the instrument as it is saved.
func (e *Editor) TryInstrument(ctx context.Context, name string, values option.Values) (acquisition.Identity, error) {
	s, form := e.state.Load(), option.Form(nil)
	tried := s
	if values != nil {
		table, own, err := e.prepare(s, Instrument, name, values)
		if err != nil {
			return acquisition.Identity{}, err
		}
		form = own
		if tried, err = newState(s.config, s.own.with(Instrument, name, table)); err != nil {
			return acquisition.Identity{}, atField(err, form)
		}
	}
	in, err := tried.both.Instrument(name)
	if err != nil {
		return acquisition.Identity{}, notFound(Instrument, name)
	}
	driver, err := drivers.New(in.Driver, in.Options)
	if err != nil {
		return acquisition.Identity{}, atField(err, form)
	}
	for _, running := range s.both.Instruments {
		if device := deviceOf(running); device != "" && device == deviceOf(in) {
			return e.askRunning(running, in)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, tryPatience)
	defer cancel()
	device, err := driver.Open(ctx)
	if err != nil {
		return acquisition.Identity{}, refuse(reason.ErrConflict, "", "%w", err)
	}
	return device.Identity(), device.Close()
}

// deviceOf is the same for two instruments that cannot be open at once. It is empty if they always can.
func deviceOf(in config.Instrument) string {
	var at struct {
		Port   acquisition.Path `toml:"port"`
		Serial string           `toml:"serial_number"`
	}
	switch _, _ = in.Options.Split(&at); in.Driver { // the driver reports a wrong value
	case "folder", "sim":
		return ""
	case "exec":
		return "exec " + in.Name
	case "usb2000", "sts", "argyll":
		return in.Driver + " " + at.Serial + string(at.Port)
	}
	target, _ := filepath.EvalSymlinks(string(at.Port))
	return cmp.Or(target, string(at.Port))
}

// askRunning does not disturb an instrument that is at work.
func (e *Editor) askRunning(running, tried config.Instrument) (acquisition.Identity, error) {
	status, err := e.daemon.Running().Status(running.Name)
	switch health := status.Health; {
	case err != nil:
	case running.Name != tried.Name:
		err = refuse(reason.ErrConflict, "port", "the instrument %q uses this port: choose another", running.Name)
	case running.Driver != tried.Driver || !running.Options.Equal(tried.Options):
		err = refuse(reason.ErrConflict, "", "the instrument is at work with its saved settings: save these first, and then test again")
	case !health.Connected:
		err = refuse(reason.ErrConflict, "", "%s", cmp.Or(health.Fault, "it is still connecting: test again in a moment"))
	}
	return status.Health.Identity, err
}

// TryAlert sends a receiver a test message, and says what was done.
func (e *Editor) TryAlert(ctx context.Context, name string) (string, error) {
	receivers, err := alert.Load(e.Config())
	if err != nil {
		return "", err
	}
	at := slices.IndexFunc(receivers, func(r *alert.Receiver) bool { return r.Name == name })
	switch {
	case at < 0:
		return "", notFound(Alert, name)
	case receivers[at].Type == "command":
		return "", refuse(reason.ErrForbidden, "", "no page runs a program: try this one with 'colord alert test'")
	}
	done, err := receivers[at].Test(ctx)
	if err != nil {
		return "", refuse(reason.ErrConflict, "", "%w", err)
	}
	return done, nil
}
