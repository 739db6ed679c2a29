package settings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"colord/config"
	"colord/internal/option"
	"colord/internal/platform"
	"colord/internal/reason"
	"colord/internal/station"
	"colord/store"
)

// Daemon is what an Editor needs of the running colord.
type Daemon interface {
	// Apply changes over to a config. After an error, the old one is still in force.
	Apply(context.Context, *config.Config) error
	// LastUnit is the highest Modbus unit that a PLC may have read.
	LastUnit() int
	Running() *station.Station
}

// Editor changes a running station's settings, one change at a time.
type Editor struct {
	daemon Daemon
	turn   chan struct{} // is full during a change
	state  atomic.Pointer[state]
}

// Open reads the pages' file that goes with a config.
func Open(cfg *config.Config, daemon Daemon) (*Editor, error) {
	s, err := load(cfg)
	if err != nil {
		return nil, err
	}
	e := &Editor{daemon: daemon, turn: make(chan struct{}, 1)}
	e.state.Store(s)
	return e, nil
}

// Config is the config together with what the pages have set.
func (e *Editor) Config() *config.Config { return e.state.Load().both }

// Changing reports whether a change is under way.
func (e *Editor) Changing() bool { return len(e.turn) > 0 }

// InTurn runs work while no change is under way.
func (e *Editor) InTurn(ctx context.Context, work func() error) error {
	select {
	case e.turn <- struct{}{}:
		defer func() { <-e.turn }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Reload takes up a new config, and reads the pages' file again. vet may refuse the two together.
func (e *Editor) Reload(ctx context.Context, cfg *config.Config, vet func(old, next *config.Config) error) error {
	return e.InTurn(ctx, func() error {
		next, err := load(cfg)
		if err == nil {
			err = vet(e.Config(), next.both)
		}
		if err == nil {
			err = e.daemon.Apply(ctx, next.both)
		}
		if err == nil {
			e.state.Store(next)
		}
		return err
	})
}

// change is a new pages' file, and the words for it in the audit trail.
type change struct {
	own     file
	summary string
	form    option.Form // at whose fields a refusal is shown
}

// save puts a change in force, audits it and writes it, in that order: a kill never leaves
// a file that cannot be run, or one that the audit trail does not know.
func (e *Editor) save(ctx context.Context, by Author, plan func(*state) (change, error)) error {
	if err := by.Check(); err != nil {
		return err
	}
	return e.InTurn(ctx, func() error {
		ctx := context.WithoutCancel(ctx) // the change may stop the very server that has asked for it
		old := e.state.Load()
		c, err := plan(old)
		if err != nil || c.summary == "" {
			return err
		}
		next, err := newState(old.config, c.own)
		if err != nil {
			return atField(err, c.form)
		}
		if err := by.keepsAccess(old, next); err != nil {
			return err
		}
		if err := e.daemon.Apply(ctx, next.both); err != nil {
			return atField(err, c.form)
		}
		if err := e.record(ctx, by.Author, next, c.summary); err != nil {
			return errors.Join(fmt.Errorf("the change could not be saved, and is undone: %w", err), e.daemon.Apply(ctx, old.both))
		}
		e.state.Store(next)
		return nil
	})
}

func (e *Editor) record(ctx context.Context, by store.Author, next *state, summary string) error {
	db := e.daemon.Running().Store()
	audit := func(summary string) error {
		return db.Write(ctx, func(tx *store.Tx) error { return tx.Audit("setting", by, summary) })
	}
	text, err := next.own.encode()
	if err == nil {
		err = audit(summary)
	}
	if err != nil {
		return err
	}
	if err := platform.ReplaceFile(pathOf(next.config), text, platform.PrivateMode(db.Path())); err != nil {
		return errors.Join(err, audit("the last change of the settings could not be saved, and is undone"))
	}
	return nil
}

// Put sets one table. name is empty for a part that has only one. A secret that values leave out is kept.
func (e *Editor) Put(ctx context.Context, by Author, part Part, name string, values option.Values) error {
	return e.save(ctx, by, func(s *state) (c change, err error) {
		table, form, err := e.prepare(s, part, name, values)
		if err != nil {
			return c, err
		}
		old, what := s.own.table(part, name), "changed"
		changes := differences(form, old, table)
		if variant := table.Text(part.Selector()); variant != old.Text(part.Selector()) {
			changes = slices.Insert(changes, 0, fmt.Sprintf("%s = %s", part.Selector(), option.TOML(variant)))
		}
		if name != "" && old == nil && s.fixed.table(part, name) == nil {
			what = "added"
		}
		if len(changes) > 0 {
			c.summary = fmt.Sprintf("%s %s: %s", subject(part, name), what, strings.Join(changes, ", "))
		}
		c.own, c.form = s.own.with(part, name, table), form
		return c, makeOwnFolder(s, table)
	})
}

// prepare makes of what was sent the table for the pages' file.
func (e *Editor) prepare(s *state, part Part, name string, values option.Values) (table option.Values, form option.Form, err error) {
	table, old, fixed := values.Clone(), s.own.table(part, name), s.fixed.table(part, name)
	if _, sent := table[usersKey]; sent {
		return nil, nil, invalid(usersKey, "users are set one at a time, by their own route")
	}
	if part == Alert && (fixed != nil || old == nil && slices.Contains(s.receiverNames(), name)) {
		return nil, nil, s.isFixed(subject(part, name), "")
	}
	if other := table["name"]; other != nil && table.Text("name") != name {
		return nil, nil, invalid("name", "the name cannot be changed: add another, and remove this one")
	}
	if form, err = part.Form(cmp.Or(table.Text(part.Selector()), fixed.Text(part.Selector()))); err != nil {
		return nil, nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(fixed)) {
		if value, sent := table[key]; sent && !reflect.DeepEqual(value, fixed[key]) {
			return nil, nil, s.isFixed(key, key)
		}
		delete(table, key)
	}
	if part.Selector() != "" {
		table["name"] = name
	}
	if part == HTTP {
		table.Set(usersKey, old[usersKey])
	}
	if part == Instrument && fixed == nil && table["modbus_unit"] == nil {
		table["modbus_unit"] = int64(e.unitFor(s, name))
	}
	for _, other := range s.both.Instruments {
		if other.Name != name && table["modbus_unit"] == int64(other.ModbusUnit) {
			return nil, nil, invalid("modbus_unit", "the instrument %q has this unit: choose another", other.Name)
		}
	}
	keepSecrets(form, table, old)
	return table, form, cmp.Or(checkKeys(part, table, fixed), checkValues(form, table, fixed))
}

func (s *state) isFixed(what, key string) error {
	return refuse(reason.ErrConflict, key, "%s is set in %s, and can be changed only there", what, s.config.File)
}

// unitFor gives each instrument a unit of its own from the start, so that removing one moves no other.
func (e *Editor) unitFor(s *state, name string) int {
	last := e.daemon.LastUnit()
	for _, in := range s.both.Instruments {
		if in.Name == name {
			return in.ModbusUnit
		}
		last = max(last, in.ModbusUnit)
	}
	return last + 1
}

// makeOwnFolder makes the export folder that the pages suggest. Any other is somebody else's to make.
func makeOwnFolder(s *state, table option.Values) error {
	path := table.Text("path")
	if !strings.EqualFold(path, platform.DefaultExports()) {
		return nil
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(pathOf(s.config)), path)
	}
	return os.MkdirAll(path, 0o770)
}

// Remove takes away an instrument or an alert. Its results stay.
func (e *Editor) Remove(ctx context.Context, by Author, part Part, name string) error {
	return e.save(ctx, by, func(s *state) (change, error) {
		switch own := s.own.table(part, name); {
		case s.fixed.table(part, name) != nil || part == Alert && own == nil && slices.Contains(s.receiverNames(), name):
			return change{}, s.isFixed(subject(part, name), "")
		case own == nil:
			return change{}, notFound(part, name)
		}
		return change{own: s.own.with(part, name, nil), summary: subject(part, name) + " removed"}, nil
	})
}

func notFound(part Part, name string) error {
	return refuse(reason.ErrNotFound, "", "there is no %s", subject(part, name))
}
