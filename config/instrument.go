package config

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"colord/acquisition"
)

// Instrument is an [[instrument]] table.
type Instrument struct {
	Name   string `toml:"name"`
	Driver string `toml:"driver"`

	// Standard is judged against when neither the export, the pattern nor a job names one.
	Standard string `toml:"standard"`
	// Pattern finds the standard and the batch in a sample's or a file's name.
	Pattern *regexp.Regexp `toml:"pattern"`

	Interval          acquisition.Duration `toml:"interval"`
	CalibrationExpiry acquisition.Duration `toml:"calibration_expiry"`
	StaleAfter        acquisition.Duration `toml:"stale_after"`
	SilentAfter       acquisition.Duration `toml:"silent_after"`

	// Average readings make one sample, if each follows the last within AverageWithin.
	Average        int                  `toml:"average"`
	AverageWithin  acquisition.Duration `toml:"average_within"`
	AverageAnyName bool                 `toml:"average_any_name"`

	DriftAlert bool `toml:"drift_alert"`

	// TileStandard is the standard whose readings check the instrument.
	TileStandard string               `toml:"tile_standard"`
	TileEvery    acquisition.Duration `toml:"tile_every"`
	TileBlocks   bool                 `toml:"tile_blocks"`

	// StuckBlocks ends the green while the instrument gives one and the same spectrum again and again.
	StuckBlocks bool `toml:"stuck_blocks"`

	// ModbusUnit is the unit by which a PLC reads it. If the file names none, it is the table's place, from 1.
	ModbusUnit int `toml:"modbus_unit"`

	// Options holds the other keys, which are the driver's to decode.
	Options Section `toml:"-"`
}

const (
	defaultCalibrationExpiry = 8 * time.Hour
	defaultStaleAfter        = 15 * time.Minute
	defaultAverageWithin     = 5 * time.Minute
	defaultTileEvery         = 24 * time.Hour

	maxInstruments    = 247 // the Modbus unit numbers
	maxInstrumentName = 64
	maxAverage        = 100
)

// Instrument finds an instrument by its name.
func (c *Config) Instrument(name string) (Instrument, error) {
	var names []string
	for _, in := range c.Instruments {
		if in.Name == name {
			return in, nil
		}
		names = append(names, in.Name)
	}
	return Instrument{}, fmt.Errorf("%s has no instrument named %q; it has %q", c.File, name, names)
}

// Instruments reads the [[instrument]] tables.
func (s Section) Instruments() ([]Instrument, error) {
	tables, err := s.Tables("instrument")
	if err != nil {
		return nil, err
	}
	return readInstruments(tables, nil)
}

// readInstruments gives an instrument without a unit its place, or the next number after it that is free and not reserved.
func readInstruments(tables []Section, reserved []int) (_ []Instrument, err error) {
	if len(tables) > maxInstruments {
		return nil, tables[maxInstruments].Errorf("", "a station has at most %d instruments: run a second one", maxInstruments)
	}
	var all []Instrument
	for _, table := range tables {
		in := Instrument{
			CalibrationExpiry: acquisition.Duration(defaultCalibrationExpiry),
			Average:           1, DriftAlert: true, TileEvery: acquisition.Duration(defaultTileEvery),
			ModbusUnit: len(all) + 1,
		}
		for len(reserved) > 0 && (slices.Contains(reserved, in.ModbusUnit) || slices.ContainsFunc(all, func(other Instrument) bool { return other.ModbusUnit == in.ModbusUnit })) {
			in.ModbusUnit++
		}
		if in.Options, err = table.Split(&in); err != nil {
			return nil, err
		}
		if !table.Has("stale_after") {
			in.StaleAfter = max(acquisition.Duration(defaultStaleAfter), 2*in.Interval)
		}
		if !table.Has("average_within") {
			in.AverageWithin = max(acquisition.Duration(defaultAverageWithin), 2*in.Interval)
		}
		if err := cmp.Or(in.check(all), in.checkLab(table)); err != nil {
			return nil, err
		}
		all = append(all, in)
	}
	return all, nil
}

func (in Instrument) check(earlier []Instrument) error {
	at := in.Options.Errorf
	switch {
	case strings.TrimSpace(in.Name) == "":
		return at("name", `this instrument has no name: add one, like name = "bench"`)
	case utf8.RuneCountInString(in.Name) > maxInstrumentName || in.Name != strings.TrimSpace(in.Name) || strings.ContainsFunc(in.Name, unicode.IsControl):
		return at("name", "an instrument's name has at most %d characters, on one line, with no space at its ends", maxInstrumentName)
	case slices.ContainsFunc(earlier, func(other Instrument) bool { return other.Name == in.Name }):
		return at("name", "two instruments are named %q: give each its own name", in.Name)
	case in.ModbusUnit < 1 || in.ModbusUnit > maxInstruments:
		return at("modbus_unit", "modbus_unit is %d: choose one from 1 to %d", in.ModbusUnit, maxInstruments)
	case slices.ContainsFunc(earlier, func(other Instrument) bool { return other.ModbusUnit == in.ModbusUnit }):
		return at("modbus_unit", "two instruments would be Modbus unit %d: give each its own modbus_unit", in.ModbusUnit)
	case in.Driver == "":
		return at("driver", `instrument %q has no driver: add one, like driver = "folder"`, in.Name)
	case in.Pattern != nil && in.Pattern.NumSubexp() == 0:
		return at("pattern", `pattern has no group: put the standard's name in one, like '^(?P<standard>[^_]+)_(?P<batch>\d+)'`)
	}
	if in.Pattern != nil {
		for _, group := range in.Pattern.SubexpNames() {
			if group != "" && group != "standard" && group != "batch" {
				return at("pattern", "pattern has a group named %q: only standard and batch have a meaning", group)
			}
		}
	}
	return nil
}

func (in Instrument) checkLab(table Section) error {
	at := table.Errorf
	switch {
	case in.Average < 1 || in.Average > maxAverage:
		return at("average", "average is %d: a sample has 1 to %d readings", in.Average, maxAverage)
	case in.AverageWithin <= in.Interval:
		return at("average_within", "average_within must be longer than the time between two readings, or no sample is ever complete")
	case in.TileStandard != "" && in.TileStandard == in.Standard:
		return at("tile_standard", "tile_standard is the instrument's fixed standard, so no product would be judged: store the tile under a name of its own")
	}
	for _, key := range []string{"tile_every", "tile_blocks"} {
		if in.TileStandard == "" && table.Has(key) {
			return at(key, `%s needs the tile's standard: add one, like tile_standard = "Green tile"`, key)
		}
	}
	return nil
}
