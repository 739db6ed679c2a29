package config

import (
	"maps"
	"path/filepath"
	"reflect"
	"slices"
)

// Values gives what the file itself sets, as TOML's decoder gives it. The caller must not change it.
func (c *Config) Values() map[string]any { return c.root.values }

// Overlay gives the config together with the settings that were made on the pages, which file holds as data.
// Whatever the config sets stays as it is. It does not check which keys the pages may set.
func (c *Config) Overlay(file string, data []byte) (*Config, error) {
	pages, err := parseText(file, data)
	if err != nil || pages.IsEmpty() {
		return c, err
	}
	both := *c
	for key, section := range map[string]*Section{"http": &both.HTTP, "modbus": &both.Modbus, "backup": &both.Backup} {
		table, err := pages.table(key)
		if err != nil {
			return nil, err
		}
		*section = section.with(table)
	}
	alerts, err := pages.Tables("alert")
	if err != nil {
		return nil, err
	}
	both.Alerts = slices.Concat(c.Alerts, slices.DeleteFunc(alerts, func(a Section) bool { return slices.ContainsFunc(c.Alerts, a.sameName) }))

	instruments, _ := c.root.Tables("instrument") // they have been read before
	added, err := pages.Tables("instrument")
	if err != nil {
		return nil, err
	}
	var units []int // a PLC may rely on them, so an instrument that the config gains later must leave them alone
	for _, table := range added {
		if unit, ok := table.values["modbus_unit"].(int64); ok {
			units = append(units, int(unit))
		}
		if at := slices.IndexFunc(instruments[:len(c.Instruments)], table.sameName); at >= 0 {
			instruments[at] = instruments[at].with(table)
		} else if table.Has("driver") { // else it only added to an instrument that the config no longer has
			instruments = append(instruments, table)
		}
	}
	both.Instruments, err = readInstruments(instruments, units)
	return &both, err
}

func (s Section) sameName(other Section) bool {
	return reflect.DeepEqual(s.values["name"], other.values["name"])
}

// with adds the keys of another table that this one does not set.
func (s Section) with(other Section) Section {
	if driver, set := other.values["driver"]; other.IsEmpty() || set && driver != s.values["driver"] {
		return s // the keys of another driver would mean nothing
	}
	values := maps.Clone(other.values)
	if folder, ok := values["folder"].(string); ok && folder != "" && !filepath.IsAbs(folder) {
		values["folder"] = filepath.Join(other.doc.folder, folder)
	}
	own, _ := s.Tables("user")
	added, _ := other.Tables("user")
	maps.Copy(values, s.values)
	if len(own) > 0 {
		var users []any
		for _, user := range slices.Concat(own, slices.DeleteFunc(added, func(u Section) bool { return slices.ContainsFunc(own, u.sameName) })) {
			users = append(users, user.values)
		}
		values["user"] = users
	}
	s.values, s.added = values, &other
	return s
}
