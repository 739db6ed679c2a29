package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"colord/internal/option"
	"colord/internal/platform"
	"colord/internal/reason"
)

// refusal is an error with a kind, such as reason.ErrInvalid, that is not part of its words.
type refusal struct {
	kind error
	error
}

func (r refusal) Unwrap() []error { return []error{r.kind, r.error} }

func refuse(kind error, key, format string, args ...any) error {
	return refusal{kind, option.Error{Key: key, Err: fmt.Errorf(format, args...)}}
}

func invalid(key, format string, args ...any) error {
	return refuse(reason.ErrInvalid, key, format, args...)
}

// atField words the daemon's refusal for a form: without the place in a file, and at the field that it is about.
func atField(err error, form option.Form) error {
	wrong, ok := errors.AsType[option.Error](err)
	if !ok {
		wrong.Err = err
	}
	words := strings.FieldsFunc(wrong.Err.Error(), func(r rune) bool { return r != '_' && !unicode.IsLower(r) })
	for _, key := range append([]string{wrong.Key}, words[:min(len(words), 1)]...) {
		if _, known := form.Find(key); known || key == "name" {
			return invalid(key, "%w", wrong.Err)
		}
	}
	return invalid("", "%w", wrong.Err)
}

// check refuses a file that has anything but what a page may set.
func (f file) check(fixed file) error {
	for _, key := range slices.Sorted(maps.Keys(f.Values)) {
		part, tables := Part(key), []option.Values{f.Table(key)}
		if part.Selector() != "" {
			tables = f.Tables(key)
		}
		if !slices.Contains([]Part{Instrument, Alert, HTTP, Modbus, Backup}, part) {
			return fmt.Errorf("[%s] can be set only in the config", key)
		}
		for _, table := range tables {
			name := table.Text("name")
			if err := checkKeys(part, table, fixed.table(part, name)); err != nil {
				return fmt.Errorf("in %s, %w", subject(part, name), err)
			}
		}
	}
	return nil
}

// checkKeys goes by a list of what is allowed, so that a new key that runs a program is refused without more ado.
func checkKeys(part Part, table, fixed option.Values) error {
	form, own, err := allowed(part, table, fixed)
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		at := slices.IndexFunc(form, func(o option.Option) bool { return o.Key == key || strings.HasPrefix(o.Key, key+".") })
		switch {
		case slices.Contains(own, key):
		case at < 0:
			return invalid(key, "unknown key %.60q: the manual's list of settings has the keys", key)
		case form[at].ConfigOnly:
			return invalid(key, "%s can be set only in the config", key)
		}
	}
	return nil
}

// allowed gives a table's options, and its keys that are none.
func allowed(part Part, table, fixed option.Values) (_ []option.Option, own []string, _ error) {
	selector := part.Selector()
	if selector == "" {
		form, err := part.Form("")
		return form.Options(), map[Part][]string{HTTP: {usersKey}}[part], err
	}
	own = []string{"name", selector}
	if table.Text("name") == "" {
		return nil, nil, invalid("name", "give it a name")
	}
	if v, _ := option.Find(part.Variants(), table.Text(selector)); v.ConfigOnly {
		return nil, nil, invalid(selector, "the %s %q runs a program, so it can be set only in the config", selector, v.Name)
	}
	if part == Instrument && table[selector] == nil && fixed == nil {
		// It added to an instrument that the config no longer has. It is not in force, and is checked again if that returns.
		var all []option.Option
		for _, driver := range option.Drivers() {
			all = append(all, option.Instrument(driver).Options()...)
		}
		return all, own, nil
	}
	form, err := part.Form(cmp.Or(table.Text(selector), fixed.Text(selector)))
	return form.Options(), own, err
}

// checkValues refuses what the daemon would take, but a form should not.
func checkValues(form option.Form, table, fixed option.Values) error {
	for _, o := range form.Options() {
		switch value := table.Text(o.Key); {
		case o.Required && table.Get(o.Key) == nil && fixed.Get(o.Key) == nil:
			return invalid(o.Key, "%s is needed", o.Key)
		case o.Kind == option.Port && value != "" && !strings.HasPrefix(value, "tcp://") && !platform.CouldBePort(value):
			return invalid(o.Key, "%q is no serial port: choose one from the list", value)
		}
	}
	return nil
}

func subject(part Part, name string) string {
	if name == "" {
		return "[" + string(part) + "]"
	}
	return fmt.Sprintf("%s %q", part, name)
}
