// Package drivers is the table of instrument drivers, by the word that a config file uses.
package drivers

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"colord/drivers/ce7000"
	"colord/drivers/cm3700d"
	"colord/drivers/hunterlab"
	"colord/drivers/text"

	"colord/acquisition"
	"colord/drivers/argyll"
	"colord/drivers/cm700d"
	"colord/drivers/cr30"
	"colord/drivers/datacolor"
	"colord/drivers/folder"
	"colord/drivers/ocean"
	"colord/drivers/plugin"
	"colord/drivers/sim"
	"colord/drivers/sp62"
	"colord/drivers/spectrolino"
	"colord/internal/options"
)

// Decoder fills a driver's options from a config's table.
type Decoder interface {
	Decode(options any) error
	// Locate adds the place in the config to an error about those options.
	Locate(err error) error
}

type builder func(Decoder) (acquisition.Driver, error)

var table = map[string]builder{
	"folder": with(folder.New),
	"sim":    with(sim.New),

	"datacolor":    with(datacolor.New),
	"cm700d":       with(cm700d.New),
	"spectrolino":  with(spectrolino.New),
	"sp62":         with(sp62.New),
	"cr30":         with(cr30.New),
	"cm3700d":      with(cm3700d.New),
	"ce7000":       with(ce7000.New),
	"hunterlab-xe": with(hunterlab.New),
	"text":         with(text.New),

	"usb2000": with(ocean.NewUSB2000),
	"sts":     with(ocean.NewSTS),

	"exec":   with(plugin.New),
	"argyll": with(argyll.New),
}

func with[Options any](create func(Options) (acquisition.Driver, error)) builder {
	return func(from Decoder) (acquisition.Driver, error) { return options.Build(from, create) }
}

// New checks a driver's options and returns the driver. It connects to nothing.
func New(name string, from Decoder) (acquisition.Driver, error) {
	build, ok := table[name]
	if !ok {
		names := slices.Sorted(maps.Keys(table))
		return nil, from.Locate(fmt.Errorf("unknown driver %q: use one of %s", name, strings.Join(names, ", ")))
	}
	return build(from)
}
