package option

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"
)

// Values is a table as TOML's decoder gives it. Its keys depend on a driver or a type, so it has no struct.
type Values map[string]any

// Get gives the value of a key, which may have a dot, or nil.
func (v Values) Get(key string) any {
	if table, inner, dotted := strings.Cut(key, "."); dotted {
		within, _ := v[table].(map[string]any)
		return within[inner]
	}
	return v[key]
}

// Text gives the value of a key, if that is a text.
func (v Values) Text(key string) string {
	text, _ := v.Get(key).(string)
	return text
}

// Set changes the value of a key, or removes it for nil. It leaves alone any inner table that v shares with a copy.
func (v Values) Set(key string, value any) {
	if table, inner, dotted := strings.Cut(key, "."); dotted {
		old, _ := v[table].(map[string]any)
		within := Values(old).Clone()
		within.Set(inner, value)
		if key, value = table, map[string]any(within); len(within) == 0 {
			value = nil
		}
	}
	if v[key] = value; value == nil {
		delete(v, key)
	}
}

// Clone gives a copy that can be Set, also of nil.
func (v Values) Clone() Values {
	clone := Values{}
	maps.Copy(clone, v)
	return clone
}

// Texts gives a list's items.
func (v Values) Texts(key string) (texts []string) {
	items, _ := v.Get(key).([]any)
	for _, item := range items {
		texts = append(texts, fmt.Sprint(item))
	}
	return texts
}

// Tables gives the tables of a list.
func (v Values) Tables(key string) (tables []Values) {
	items, _ := v[key].([]any)
	for _, item := range items {
		table, _ := item.(map[string]any)
		tables = append(tables, table)
	}
	return tables
}

// Table gives an inner table, which may be nil.
func (v Values) Table(key string) Values {
	table, _ := v[key].(map[string]any)
	return table
}

// TOML writes one value as a config file would have it.
func TOML(value any) string {
	var text strings.Builder
	_ = toml.NewEncoder(&text).SetTablesInline(true).Encode(map[string]any{"v": value}) // it came from TOML or JSON
	return strings.TrimSpace(strings.TrimPrefix(text.String(), "v = "))
}

// Format writes a value for a form's field.
func (o Option) Format(values Values) string {
	switch value := values.Get(o.Key); {
	case value == nil:
		return ""
	case o.Kind == Literal:
		return TOML(value)
	case o.Kind == List:
		return strings.Join(values.Texts(o.Key), "\n")
	default:
		return fmt.Sprint(value)
	}
}

// Parse reads what a form has sent for a field. It gives nil where the default is to hold.
func (o Option) Parse(sent []string) (any, error) {
	text := strings.Join(sent, "\n")
	if !o.Secret {
		text = strings.TrimSpace(text)
	}
	if on := text != ""; o.Kind == Switch && on != (o.Default == "true") {
		return on, nil
	}
	if text == "" || o.Kind == Switch {
		return nil, nil
	}
	switch o.Kind {
	case Whole:
		n, err := strconv.ParseInt(text, 10, 64)
		return n, o.refuse(err != nil, "type a whole number")
	case Number:
		n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		return n, o.refuse(err != nil || math.IsNaN(n) || math.IsInf(n, 0), "type a number")
	case Span:
		text = strings.NewReplacer(" ", "", ",", ".", "min", "m").Replace(text)
		span, err := time.ParseDuration(text)
		return text, o.refuse(err != nil || span < 0, "type a number and its unit, like 500ms, 30s, 15m or 8h")
	case List, Set:
		var items []any
		for line := range strings.Lines(text) {
			if line = strings.TrimSpace(line); line != "" {
				items = append(items, line)
			}
		}
		return items, nil
	case Literal:
		var one Values
		err := toml.Unmarshal([]byte("v = "+text), &one)
		return one["v"], o.refuse(err != nil || len(one) != 1, "write it like "+o.Example)
	}
	return text, nil
}

func (o Option) refuse(wrong bool, remedy string) error {
	if !wrong {
		return nil
	}
	return Error{Key: o.Key, Err: errors.New(remedy)}
}
