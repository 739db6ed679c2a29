package daemon

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"colord/acquisition"
	"colord/config"
	"colord/internal/gamuts"
)

// part is a piece of the daemon around the station. A reload makes it anew only if what it is made from has changed.
type part struct {
	add      func() error
	madeFrom func(*config.Config) inputs

	made     *inputs // nil while it is not built
	services []service
	closers  []func() error
	cancel   context.CancelFunc
	running  sync.WaitGroup
}

// newParts lists the alerts first, since the station needs their outbox and the others need the station.
func (d *Daemon) newParts(ctx context.Context) []*part {
	addAlerts := func() error {
		outbox, err := d.addAlerts(ctx)
		if err == nil {
			d.outbox = outbox
		}
		return err
	}
	addGamuts := func() error {
		d.services = append(d.services, func(ctx context.Context) error { return gamuts.Run(ctx, d.store, d.log) })
		return nil
	}
	return []*part{
		{add: addAlerts, madeFrom: func(c *config.Config) inputs { return inputsOf(c.Instruments, c.Alerts...) }},
		{add: addGamuts, madeFrom: func(*config.Config) inputs { return inputs{} }},
		{add: d.addModbus, madeFrom: func(c *config.Config) inputs {
			in := inputsOf(c.Instruments, c.Modbus)
			for _, instrument := range c.Instruments {
				in.values += fmt.Sprintln(instrument.ModbusUnit)
			}
			return in
		}},
		{add: d.addPlant, madeFrom: func(c *config.Config) inputs { return inputsOf(nil, c.Plant) }},
		{add: d.addRetention, madeFrom: func(c *config.Config) inputs { return inputsOf(nil, c.Backup, c.Retention, c.Plant) }},
		{add: d.addWeb, madeFrom: func(c *config.Config) inputs {
			in := inputsOf(nil, c.HTTP)
			in.values = fmt.Sprint(c.Holds.BatchesPerStandard, c.Language)
			return in
		}},
	}
}

// build makes a part from the daemon's config. The part must not be running.
func (d *Daemon) build(p *part) error {
	made, own := p.madeFrom(d.config), len(d.closers)
	err := p.add()
	p.services, p.closers = d.services, slices.Clone(d.closers[own:])
	d.services, d.closers = nil, d.closers[:own]
	if err != nil {
		return errors.Join(err, stopParts([]*part{p}))
	}
	p.made = &made
	return nil
}

func (p *part) start(failed chan<- error) {
	var ctx context.Context
	ctx, p.cancel = context.WithCancel(context.Background())
	for _, run := range p.services {
		p.running.Go(func() {
			if err := run(ctx); err != nil && ctx.Err() == nil {
				select {
				case failed <- err:
				default:
				}
			}
		})
	}
}

// stopParts stops and closes parts, in whatever state they are.
func stopParts(parts []*part) (err error) {
	for _, p := range parts {
		if p.cancel != nil {
			p.cancel()
		}
	}
	for _, p := range parts {
		p.running.Wait()
		err = errors.Join(err, closeAll(p.closers))
		p.made, p.services, p.closers, p.cancel = nil, nil, nil, nil
	}
	return err
}

// inputs are what a part is made from.
type inputs struct {
	instruments []string
	sections    []config.Section
	values      string              // from elsewhere in the config
	secrets     [][sha256.Size]byte // of the files that the sections name, so that a reload takes up a new password
}

func inputsOf(instruments []config.Instrument, sections ...config.Section) inputs {
	in := inputs{sections: sections}
	for _, instrument := range instruments {
		in.instruments = append(in.instruments, instrument.Name)
	}
	for _, section := range sections {
		for _, path := range secretFiles(section) {
			content, _ := os.ReadFile(string(path)) // Check reports one that cannot be read
			in.secrets = append(in.secrets, sha256.Sum256(content))
		}
	}
	return in
}

func secretFiles(section config.Section) []acquisition.Path {
	var f struct {
		URL      acquisition.Path `toml:"url_file"`
		Secret   acquisition.Path `toml:"secret_file"`
		Token    acquisition.Path `toml:"token_file"`
		Password acquisition.Path `toml:"password_file"`
		CA       acquisition.Path `toml:"ca_file"`
		Cert     acquisition.Path `toml:"cert_file"`
		Key      acquisition.Path `toml:"key_file"`
	}
	if section.IsEmpty() {
		return nil
	}
	_, _ = section.Split(&f) // Check reports a value of the wrong type
	return []acquisition.Path{f.URL, f.Secret, f.Token, f.Password, f.CA, f.Cert, f.Key}
}

func (in inputs) equal(other inputs) bool {
	return in.values == other.values && slices.Equal(in.instruments, other.instruments) && slices.Equal(in.secrets, other.secrets) &&
		slices.EqualFunc(in.sections, other.sections, config.Section.Equal)
}
