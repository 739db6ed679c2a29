package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/ce7000"
	"colord/drivers/cm3700d"
	"colord/drivers/cm700d"
	"colord/drivers/cr30"
	"colord/drivers/datacolor"
	"colord/drivers/hunterlab"
	"colord/drivers/ocean"
	"colord/drivers/simulator"
	"colord/drivers/sp62"
	"colord/drivers/spectrolino"
	"colord/drivers/text"
	"colord/internal/options"
)

// Simulated is a real driver with a simulator at its other end.
type Simulated struct {
	Driver   acquisition.Driver
	Controls simulator.Controls
	Close    func() error
}

type model struct {
	serial func(...simulator.Sample) *simulator.Serial // nil for USB
	join   func(from options.Table, link string) (Simulated, error)
}

// A simulator answers at once, so a silent one need not be given the minute that a real flash may take.
const simulatedTimeout = acquisition.Duration(3 * time.Second)

// Each model takes the options that lead to real things out of a plant's own.
var models = map[string]model{
	"datacolor": serial(datacolor.NewSimulator, func(o datacolor.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog, o.Pause = link, simulatedTimeout, "", acquisition.Duration(time.Millisecond)
		return datacolor.New(o)
	}),
	"cm700d": serial(cm700d.NewSimulator, func(o cm700d.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		if strings.EqualFold(o.Aperture, "SAV") {
			o.Aperture = "" // the simulator has no slider to move
		}
		return cm700d.New(o)
	}),
	"spectrolino": serial(spectrolino.NewSimulator, func(o spectrolino.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		return spectrolino.New(o)
	}),
	"sp62": serial(sp62.NewSimulator, func(o sp62.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		return sp62.New(o)
	}),
	"cr30": serial(cr30.NewSimulator, func(o cr30.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		return cr30.New(o)
	}),
	"cm3700d": serial(cm3700d.NewSimulator, func(o cm3700d.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		return cm3700d.New(o)
	}),
	"ce7000": serial(ce7000.NewSimulator, func(o ce7000.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		return ce7000.New(o)
	}),
	"hunterlab-xe": serial(hunterlab.NewSimulator, func(o hunterlab.Options, link acquisition.Path) (acquisition.Driver, error) {
		o.Port, o.Timeout, o.TrafficLog = link, simulatedTimeout, ""
		return hunterlab.New(o)
	}),
	"text": serial(text.NewSimulator, func(_ text.Options, link acquisition.Path) (acquisition.Driver, error) {
		o := text.Simulated(link) // the plant's own description is of another instrument
		o.Timeout = simulatedTimeout
		return text.New(o)
	}),
	"usb2000": usb(ocean.NewUSB2000Simulator),
	"sts":     usb(ocean.NewSTSSimulator),
}

func serial[Options any](simulate func(...simulator.Sample) *simulator.Serial, create func(Options, acquisition.Path) (acquisition.Driver, error)) model {
	return model{simulate, func(from options.Table, link string) (Simulated, error) {
		instrument := simulate()
		if err := instrument.Serve(link); err != nil {
			return Simulated{}, err
		}
		driver, err := options.Build(from, func(o Options) (acquisition.Driver, error) { return create(o, acquisition.Path(instrument.Port())) })
		if err != nil {
			return Simulated{}, errors.Join(err, instrument.Close())
		}
		return Simulated{driver, instrument, instrument.Close}, nil
	}}
}

func usb(simulate func(...simulator.Sample) *ocean.Simulator) model {
	return model{join: func(from options.Table, _ string) (Simulated, error) {
		instrument := simulate()
		driver, err := options.Build(from, func(o ocean.Options) (acquisition.Driver, error) {
			o.SerialNumber, o.Timeout, o.TrafficLog = "", simulatedTimeout, ""
			return instrument.Driver(o)
		})
		return Simulated{driver, instrument, func() error { return nil }}, err
	}}
}

// Models lists the drivers that have a simulator.
func Models() []string { return slices.Sorted(maps.Keys(models)) }

// Join connects a driver to its simulator, through a pseudo-terminal at link
// if it is a serial one. The port and the traffic log in its table stay untouched.
func Join(name string, from options.Table, link string) (Simulated, error) {
	m, ok := models[name]
	if !ok {
		return Simulated{}, fmt.Errorf("there is no simulator of %q: use one of %s", name, strings.Join(Models(), ", "))
	}
	return m.join(from, link)
}

// NewSerial returns a serial instrument that measures the samples in turn, once it is served.
func NewSerial(name string, samples ...simulator.Sample) (*simulator.Serial, error) {
	m, ok := models[name]
	switch {
	case m.serial != nil:
		return m.serial(samples...), nil
	case ok:
		return nil, fmt.Errorf("%s is a USB instrument, and has no port to serve: try it with 'colord scenario --model %[1]s'", name)
	}
	names := slices.DeleteFunc(Models(), func(name string) bool { return models[name].serial == nil })
	return nil, fmt.Errorf("unknown model %q: use one of %s", name, strings.Join(names, ", "))
}
