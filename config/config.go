// Package config reads colord's TOML file. It is strict: an unknown key is an
// error that names its line.
package config

import (
	"colord/internal/platform"

	_ "embed"
	"errors"
	"fmt"
	"io/fs"

	"colord/acquisition"
)

// for the sample

// Sample is a commented config file to start from.
//
//go:embed sample.toml
var Sample string

// maxSize is far above any real config file.
const maxSize = 1 << 20

// Config is a station's settings.
type Config struct {
	// File is the name that it was loaded from.
	File string
	// Warning is a doubt about the file that its user should see, if there is one.
	Warning string

	Store       Store
	Instruments []Instrument
	Holds       Holds
	Language    Language

	// Each of these is decoded by the part of the daemon that it sets up.
	HTTP   Section
	Modbus Section
	Alerts []Section

	Plant, Backup, Retention Section

	root Section
}

// Store is the [store] table.
type Store struct {
	Path acquisition.Path `toml:"path"`
}

// Holds is the [holds] table.
type Holds struct {
	// BatchesPerStandard keeps a new hold to the batch of one standard, where products share lot numbers.
	BatchesPerStandard bool `toml:"batches_per_standard"`
}

// Language is the [language] table.
type Language struct {
	Default  string           `toml:"default"`
	Folder   acquisition.Path `toml:"folder"`    // of the plant's own catalogues
	FontFile acquisition.Path `toml:"font_file"` // for letters that the PDFs' own font lacks
}

// Load reads and checks the file at path. Relative paths in it start at its folder.
func Load(path string) (*Config, error) {
	data, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no config file %s: name one with --config, or start from 'colord config sample > colord.toml'", path)
	}
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w: %s", err, platform.AdminRemedy)
	}
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Load for a file whose content is at hand.
func Parse(path string, data []byte) (*Config, error) {
	root, err := parseText(path, data)
	if err != nil {
		return nil, err
	}
	c := &Config{File: path, Warning: root.doc.doubt, root: root}
	if err := c.read(root); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Config) read(root Section) error {
	if err := root.allow("store", "instrument", "http", "modbus", "alert", "plant", "backup", "retention", "holds", "language"); err != nil {
		return err
	}
	c.Store = Store{Path: "colord.db"}
	if err := root.decodeTable("store", &c.Store); err != nil {
		return err
	}
	if c.Store.Path == "" {
		return root.Errorf("store.path", "path is empty: name the database file, or leave the key out")
	}
	if err := root.decodeTable("holds", &c.Holds); err != nil {
		return err
	}
	if err := root.decodeTable("language", &c.Language); err != nil {
		return err
	}
	var err error
	for key, section := range map[string]*Section{"http": &c.HTTP, "modbus": &c.Modbus, "plant": &c.Plant, "backup": &c.Backup, "retention": &c.Retention} {
		if *section, err = root.table(key); err != nil {
			return err
		}
	}
	if c.Alerts, err = root.Tables("alert"); err != nil {
		return err
	}
	c.Instruments, err = root.Instruments()
	return err
}
