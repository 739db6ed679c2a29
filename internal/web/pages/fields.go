package pages

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"colord/internal/option"
	"colord/internal/settings"
	"colord/internal/web/route"
)

// field is an option with its present value, for a form.
type field struct {
	option.Option
	Value     string
	Chosen    []string
	Fixed     bool // by the config
	HasSecret bool
}

// Locked reports whether the page cannot change it.
func (f field) Locked() bool { return f.Fixed || f.ConfigOnly }

// On is a switch's position.
func (f field) On() bool { return cmp.Or(f.Value, f.Default) == "true" }

// Has reports whether a choice is chosen.
func (f field) Has(choice string) bool {
	return slices.Contains(f.Chosen, choice) || strings.EqualFold(f.Value, choice)
}

type fieldGroup struct {
	Title  string
	Fields []field
	Folded bool
}

func isFixed(o option.Option, table settings.Table) bool {
	key, _, _ := strings.Cut(o.Key, ".")
	return slices.Contains(table.Fixed, key)
}

// fieldsOf fills a form. An option that only the config has is shown only if that sets it.
func (p Pages) fieldsOf(form option.Form, table settings.Table) (groups []fieldGroup) {
	for _, group := range form {
		shown := fieldGroup{Title: group.Title, Folded: group.Rare}
		for _, o := range group.Options {
			f := field{o, o.Format(table.Values), table.Values.Texts(o.Key), isFixed(o, table), slices.Contains(table.Secrets, o.Key)}
			if o.ConfigOnly && !f.Fixed {
				continue
			}
			if o.Offers == "instruments" {
				for _, line := range p.Station.Statuses() {
					f.Choices = append(f.Choices, line.Instrument)
				}
			}
			shown.Fields = append(shown.Fields, f)
			shown.Folded = shown.Folded && (f.Value == "" || o.Key == "modbus_unit")
		}
		if len(shown.Fields) > 0 {
			groups = append(groups, shown)
		}
	}
	return groups
}

// valuesOf reads back what fieldsOf has shown.
func valuesOf(sent url.Values, form option.Form, table settings.Table) (option.Values, error) {
	values := option.Values{}
	for _, o := range form.Options() {
		if isFixed(o, table) || o.ConfigOnly && !sent.Has(o.Key) {
			continue
		}
		value, err := o.Parse(sent[o.Key])
		if err != nil {
			return nil, route.Invalid(err)
		}
		if value == nil && slices.Contains(sent["clear"], o.Key) {
			value = ""
		}
		values.Set(o.Key, value)
	}
	return values, nil
}
