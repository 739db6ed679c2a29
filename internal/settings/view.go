package settings

import (
	"maps"
	"path/filepath"
	"slices"

	"colord/internal/alert"
	"colord/internal/option"
)

// Table is one table as it may be shown.
type Table struct {
	Name    string        `json:"name,omitempty"`
	Variant string        `json:"-"`       // its driver or its type
	Values  option.Values `json:"values"`  // without secrets
	Secrets []string      `json:"secrets"` // the keys of those that are set
	Fixed   []string      `json:"fixed"`   // the keys that the config sets

	// Folder is the full path of an export folder.
	Folder string `json:"folder,omitempty"`
	// InConfig marks an instrument or an alert that the pages cannot remove.
	InConfig bool `json:"in_config,omitempty"`
}

// Own gives the values that the config does not set.
func (t Table) Own() option.Values {
	own := t.Values.Clone()
	for _, key := range t.Fixed {
		delete(own, key)
	}
	return own
}

// View is all the settings.
type View struct {
	Instruments []Table `json:"instruments"`
	Alerts      []Table `json:"alerts"`
	Users       []User  `json:"users"`
	HTTP        Table   `json:"http"`
	Modbus      Table   `json:"modbus"`
	Backup      Table   `json:"backup"`

	ConfigFile string `json:"config_file"`
	// Home is the folder at which the pages' relative paths start.
	Home string `json:"home"`
}

// View gives the present settings.
func (e *Editor) View() View {
	s := e.state.Load()
	single := func(part Part) Table { return show(part, "", s.fixed.table(part, ""), s.own.table(part, "")) }
	v := View{
		Instruments: []Table{}, Alerts: []Table{}, Users: s.users(), HTTP: single(HTTP), Modbus: single(Modbus), Backup: single(Backup),
		ConfigFile: s.config.File, Home: filepath.Dir(pathOf(s.config)),
	}
	for _, in := range s.both.Instruments {
		table := show(Instrument, in.Name, s.fixed.table(Instrument, in.Name), s.own.table(Instrument, in.Name))
		if reading, err := s.folder(in.Name); err == nil {
			table.Folder = string(reading.Path)
		}
		v.Instruments = append(v.Instruments, table)
	}
	fixed := s.fixed.Tables(string(Alert))
	for i, name := range s.receiverNames() {
		if i < len(fixed) {
			v.Alerts = append(v.Alerts, show(Alert, name, fixed[i], nil))
		} else {
			v.Alerts = append(v.Alerts, show(Alert, name, nil, s.own.table(Alert, name)))
		}
	}
	return v
}

// Table finds one table.
func (v View) Table(part Part, name string) (Table, error) {
	tables := map[Part][]Table{Instrument: v.Instruments, Alert: v.Alerts, HTTP: {v.HTTP}, Modbus: {v.Modbus}, Backup: {v.Backup}}[part]
	if at := slices.IndexFunc(tables, func(t Table) bool { return t.Name == name }); at >= 0 {
		return tables[at], nil
	}
	return Table{}, notFound(part, name)
}

func show(part Part, name string, fixed, own option.Values) Table {
	both := own.Clone()
	if selector := part.Selector(); fixed != nil && own[selector] != nil && own.Text(selector) != fixed.Text(selector) {
		clear(both)
	}
	maps.Copy(both, fixed)
	t := Table{Name: name, Variant: both.Text(part.Selector()), InConfig: name != "" && fixed != nil}
	form, _ := part.Form(t.Variant) // it is in force
	t.Values, t.Secrets = withoutSecrets(form, both)
	t.Secrets = append([]string{}, t.Secrets...)
	t.Fixed = slices.DeleteFunc(slices.AppendSeq([]string{}, maps.Keys(fixed)), func(key string) bool { return key == usersKey })
	slices.Sort(t.Fixed)
	return t
}

// receiverNames gives the names of the alerts in their order, also those that colord has made up.
func (s *state) receiverNames() (names []string) {
	receivers, _ := alert.Load(s.both) // they are in force
	for _, r := range receivers {
		names = append(names, r.Name)
	}
	return names
}
