package daemon

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"reflect"
	"slices"

	"colord/config"
	"colord/internal/option"
	"colord/internal/platform"
	"colord/internal/plc"
	"colord/internal/station"
	"colord/internal/web"
)

// Reload changes a running daemon over to cfg and the pages' file, and leaves alone what is the same in them.
// After an error the old config is still in force.
func (d *Daemon) Reload(ctx context.Context, cfg *config.Config) error {
	return d.editor.Reload(ctx, cfg, func(old, next *config.Config) error {
		if filepath.Clean(string(next.Store.Path)) != filepath.Clean(string(old.Store.Path)) {
			return fmt.Errorf("%s: store.path has changed from %s: that takes a restart", cfg.File, old.Store.Path)
		}
		if len(next.Instruments) == 0 && len(old.Instruments) > 0 {
			return fmt.Errorf("%s has lost all its instruments: put them back or, if that is meant, restart", cfg.File)
		}
		return nil
	})
}

// Apply is for the editor of the settings, through which every change comes.
func (d *Daemon) Apply(ctx context.Context, cfg *config.Config) error {
	done := make(chan error, 1)
	select {
	case d.reloads <- func() { done <- d.reload(ctx, cfg) }:
		return <-done
	case <-d.stopped:
		return errors.New("colord is stopping")
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (d *Daemon) reload(ctx context.Context, cfg *config.Config) error {
	old := d.config
	if err := Check(cfg); err != nil {
		return err
	}
	if err := d.checkUnits(cfg); err != nil {
		return err
	}
	if err := tryAddresses(old, cfg); err != nil {
		return err
	}
	err := d.changeTo(ctx, cfg)
	if err == nil || d.config == old {
		return err
	}
	if failure := d.changeTo(ctx, old); failure != nil {
		return fmt.Errorf("%w; and the old config is only partly back, so restart: %w", err, failure)
	}
	return err
}

// changeTo has changed nothing if d.config is as it was.
func (d *Daemon) changeTo(ctx context.Context, cfg *config.Config) (err error) {
	updates, err := updatesFor(d.config, cfg)
	if err != nil {
		return err
	}
	stale := slices.DeleteFunc(slices.Clone(d.parts), func(p *part) bool { return p.made != nil && p.made.equal(p.madeFrom(cfg)) })
	if err := d.Station.Reconfigure(ctx, updates, func() error { return d.adopt(cfg, stale) }); err != nil {
		return err
	}
	for _, p := range d.parts {
		if p.made == nil {
			err = errors.Join(err, d.build(p))
		}
		if p.made != nil && p.cancel == nil {
			p.start(d.failed)
		}
	}
	return err
}

// adopt makes cfg the daemon's and stops the stale parts. New alerts are built first, since they need the database.
func (d *Daemon) adopt(cfg *config.Config, stale []*part) error {
	old, alerts := d.config, d.parts[0]
	d.config = cfg
	if slices.Contains(stale, alerts) {
		alerts = &part{add: alerts.add, madeFrom: alerts.madeFrom}
		err := d.Station.ChangeOutbox(func() (station.Outbox, error) {
			err := d.build(alerts)
			return d.outbox, err
		})
		if err != nil {
			d.config = old
			return err
		}
	}
	if err := stopParts(stale); err != nil {
		d.log.Warn("a part of the daemon did not close cleanly", "error", err)
	}
	d.parts[0] = alerts
	return nil
}

func updatesFor(old, cfg *config.Config) ([]station.Update, error) {
	instruments, err := Instruments(cfg)
	if err != nil {
		return nil, err
	}
	updates := make([]station.Update, len(instruments))
	for i, now := range cfg.Instruments {
		was, err := old.Instrument(now.Name)
		sameDriver := err == nil && was.Driver == now.Driver && was.Options.Equal(now.Options)
		was.Options, now.Options, was.ModbusUnit = config.Section{}, config.Section{}, now.ModbusUnit
		updates[i] = station.Update{Instrument: instruments[i], SameDriver: sameDriver, Same: sameDriver && reflect.DeepEqual(was, now)}
	}
	return updates, nil
}

// tryAddresses finds a new address that cannot be had, before anything is disturbed.
func tryAddresses(old, cfg *config.Config) error {
	held := addresses(old)
	for _, a := range addresses(cfg) {
		if slices.ContainsFunc(held, func(h address) bool { return h.listen == a.listen }) {
			continue
		}
		listener, err := net.Listen("tcp", a.listen)
		switch {
		case err == nil:
			listener.Close()
		case platform.IsAddressInUse(err) && slices.ContainsFunc(held, func(h address) bool { return h.port == a.port }):
			// It may be this daemon that has it.
		default:
			return option.Error{Place: cfg.File, Key: "listen", Err: fmt.Errorf("%s cannot be used: %w; choose another address", a.key, err)}
		}
	}
	return nil
}

type address struct{ key, listen, port string }

// addresses lists where a checked config listens.
func addresses(cfg *config.Config) (all []address) {
	pages, _ := web.ReadSettings(cfg.HTTP)
	modbus, _ := plc.ReadSettings(cfg.Modbus)
	for _, a := range []address{{key: "http.listen", listen: pages.Listen}, {key: "modbus.listen", listen: modbus.Listen}} {
		var off error
		if _, a.port, off = net.SplitHostPort(a.listen); off == nil {
			all = append(all, a)
		}
	}
	return all
}
