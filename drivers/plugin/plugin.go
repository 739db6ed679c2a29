// Package plugin is the exec driver: a program in any language acts as the
// instrument, and answers requests in lines of JSON. docs/plugins.md has the protocol.
package plugin

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/traffic"
	"colord/internal/platform"
)

// Options are the settings of the exec driver.
type Options struct {
	// Program is the file to run. The PATH is not searched.
	Program acquisition.Path `toml:"program"`
	// Args go to the program as they are: no shell sees them.
	Args []string `toml:"args"`
	// Directory is where the program runs.
	Directory acquisition.Path `toml:"directory"`
	// Env adds to the daemon's environment.
	Env map[string]string `toml:"env"`

	// Timeout is how long any answer may take (30 s).
	Timeout acquisition.Duration `toml:"timeout"`
	// TrafficLog is a file to which every line is appended.
	TrafficLog acquisition.Path `toml:"traffic_log"`
}

type driver struct {
	options     Options
	environment []string
}

// New returns the exec driver. The program need not exist until it is opened.
func New(options Options) (acquisition.Driver, error) {
	if options.Program == "" {
		return nil, errors.New(`program is missing: name the file to run, like program = "instrument.py"`)
	}
	dr := &driver{options: options}
	for name, value := range options.Env {
		if name == "" || strings.ContainsAny(name, "=\x00") {
			return nil, fmt.Errorf("env: %q cannot name a variable", name)
		}
		dr.environment = append(dr.environment, name+"="+value)
	}
	return dr, nil
}

func (dr *driver) Open(ctx context.Context) (acquisition.Device, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Absolute, so that Directory does not change which file is meant.
	program, err := filepath.Abs(string(dr.options.Program))
	if err != nil {
		return nil, err
	}
	// Arguments and variables stay out of the log, since they may hold a licence key.
	log, err := traffic.Create(string(dr.options.TrafficLog), Options{Program: dr.options.Program, Timeout: dr.options.Timeout})
	if err != nil {
		return nil, err
	}
	process, err := start(append([]string{program}, dr.options.Args...), string(dr.options.Directory), dr.environment)
	if err != nil {
		log.Close()
		return nil, fmt.Errorf("the program cannot be started: %w: program must be an executable file, "+
			"named by its path and with its arguments in args; %s", err, platform.ScriptRemedy)
	}
	d := &device{process: process, log: log, name: filepath.Base(program), timeout: dr.options.Timeout.Or(30 * time.Second)}
	if err := d.identify(ctx); err != nil {
		d.Close()
		return nil, err
	}
	return d.withAbilities(), nil
}
