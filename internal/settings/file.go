// Package settings keeps what is set on the pages, in a file of its own beside the database.
// The administrator's config is never written, and what it sets is fixed.
package settings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/pelletier/go-toml/v2"

	"colord/config"
	"colord/internal/option"
	"colord/internal/sidecar"
	"colord/internal/textenc"
)

// Part is a kind of table that the pages can set, by its name in the file.
type Part string

// The parts. The first two are lists of named tables.
const (
	Instrument Part = "instrument"
	Alert      Part = "alert"
	HTTP       Part = "http"
	Modbus     Part = "modbus"
	Backup     Part = "backup"
)

// EmptyConfig is the config of a new station that is set up on its pages.
const EmptyConfig = "# This station is set up in the browser, under Settings. Whatever you set here is fixed there.\n# 'colord config sample' shows what a config can have.\n"

const usersKey = "user" // within HTTP

// Selector is the key that chooses a table's other keys. It is empty for a part that is a single table.
func (p Part) Selector() string { return map[Part]string{Instrument: "driver", Alert: "type"}[p] }

// Variants lists what the selector chooses from.
func (p Part) Variants() []option.Variant {
	if p == Alert {
		return option.AlertTypes()
	}
	return option.Drivers()
}

// Form gives the options of a table. variant is its selector's value, if it has one.
func (p Part) Form(variant string) (option.Form, error) {
	switch p {
	case HTTP:
		return option.HTTP(), nil
	case Modbus:
		return option.Modbus(), nil
	case Backup:
		return option.Backup(), nil
	}
	v, known := option.Find(p.Variants(), variant)
	switch {
	case !known:
		var names []string
		for _, v := range p.Variants() {
			names = append(names, v.Name)
		}
		return nil, invalid(p.Selector(), "unknown %s %.40q: use one of %s", p.Selector(), variant, strings.Join(names, ", "))
	case p == Alert:
		return option.Alert(v), nil
	}
	return option.Instrument(v), nil
}

// file is the content of the pages' file, or of the config.
type file struct{ option.Values }

// table gives one table, or nil.
func (f file) table(part Part, name string) option.Values {
	if part.Selector() == "" {
		return f.Table(string(part))
	}
	return named(f.Tables(string(part)), name)
}

func named(tables []option.Values, name string) option.Values {
	for _, table := range tables {
		if table.Text("name") == name && name != "" {
			return table
		}
	}
	return nil
}

// with gives a copy that has another table in the place of one, or lacks it for nil.
func (f file) with(part Part, name string, table option.Values) file {
	next := file{f.Clone()}
	switch {
	case part.Selector() != "":
		replace(next.Values, string(part), name, table)
	case len(table) == 0:
		delete(next.Values, string(part))
	default:
		next.Values[string(part)] = map[string]any(table)
	}
	return next
}

// replace changes, adds or removes one named table of a list, and keeps their order.
func replace(in option.Values, key, name string, table option.Values) {
	var list []any
	for _, old := range in.Tables(key) {
		if old.Text("name") == name {
			old, table = table, nil
		}
		if old != nil {
			list = append(list, map[string]any(old))
		}
	}
	if table != nil {
		list = append(list, map[string]any(table))
	}
	if in[key] = list; list == nil {
		delete(in, key)
	}
}

const (
	heading = "# colord's settings pages write this file. To change something, use them, or set it in the config.\n"
	maxFile = 1 << 20
)

func (f file) encode() ([]byte, error) {
	text, err := toml.Marshal(f.Values)
	return append([]byte(heading), text...), err
}

func decode(path string, text []byte) (f file, err error) {
	if len(text) > maxFile {
		return f, fmt.Errorf("%s is larger than 1 MiB: move it away, and make the settings again", path)
	}
	if text, err = textenc.Decode(text); err == nil {
		err = toml.Unmarshal(bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), &f.Values)
	}
	if at, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := at.Position()
		path += ":" + strconv.Itoa(line)
	}
	if err != nil {
		return f, fmt.Errorf("%s: %w; mend it, or restore a backup", path, err)
	}
	return f, nil
}

// read gives the pages' file of a config's database. Without one, it is empty.
func read(cfg *config.Config) (file, error) {
	path := pathOf(cfg)
	source, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return file{}, nil
	}
	if err != nil {
		return file{}, fmt.Errorf("the settings of the pages: %w; this user must be able to read them", err)
	}
	defer source.Close()
	text, err := io.ReadAll(io.LimitReader(source, maxFile+1))
	if err != nil {
		return file{}, err
	}
	return decode(path, text)
}

func pathOf(cfg *config.Config) string { return sidecar.Settings(string(cfg.Store.Path)) }

// Overlay gives a config together with what its station's pages have set.
func Overlay(cfg *config.Config) (*config.Config, error) {
	s, err := load(cfg)
	if err != nil {
		return nil, err
	}
	return s.both, nil
}

// state is the settings at one moment. It is never changed.
type state struct {
	config, both *config.Config
	fixed, own   file
}

func load(cfg *config.Config) (*state, error) {
	own, err := read(cfg)
	if err != nil {
		return nil, err
	}
	if err := own.check(file{cfg.Values()}); err != nil {
		return nil, fmt.Errorf("%s is refused: %s; remove that from the file", pathOf(cfg), err.Error())
	}
	return newState(cfg, own)
}

func newState(cfg *config.Config, own file) (*state, error) {
	text, err := own.encode()
	if err != nil {
		return nil, err
	}
	both, err := cfg.Overlay(pathOf(cfg), text)
	return &state{cfg, both, file{cfg.Values()}, own}, err
}
