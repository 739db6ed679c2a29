package config

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"colord/internal/option"

	"github.com/pelletier/go-toml/v2"
)

// Section is a table of the file that is not decoded yet, because its keys
// depend on a driver or a type. Its errors name the file and the line.
type Section struct {
	doc    *document
	path   string         // such as "instrument.2"
	values map[string]any // as TOML's decoder gives them
	taken  []string       // the keys that an earlier Split knew
	added  *Section       // the table of an overlay that some of the values come from
}

// Has reports whether the table sets key.
func (s Section) Has(key string) bool {
	_, ok := s.values[key]
	return ok
}

// IsEmpty reports whether the table is absent, or sets nothing.
func (s Section) IsEmpty() bool { return len(s.values) == 0 }

// Equal reports whether two sections set the same values.
func (s Section) Equal(other Section) bool { return reflect.DeepEqual(s.values, other.values) }

// Digest is the same for sections that are Equal. It can be stored, as it shows no value.
func (s Section) Digest() string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%#v", s.values)))
}

// Errorf returns an error at key's line, or at the table's if key is empty or not set.
func (s Section) Errorf(key, format string, args ...any) error {
	if s.added != nil && !s.writes(key) && (s.added.writes(key) || !s.writes("")) {
		return s.added.Errorf(key, format, args...)
	}
	return option.Error{Place: s.doc.place(join(s.path, key)), Key: key, Err: fmt.Errorf(format, args...)}
}

// writes reports whether the section's own file has the key, or the table itself for "".
func (s Section) writes(key string) bool { return s.doc.lines[join(s.path, key)] > 0 }

// Locate places err at the line of the first key of this table that it mentions.
func (s Section) Locate(err error) error {
	words := strings.FieldsFunc(err.Error(), func(r rune) bool { return r != '_' && (r < 'a' || r > 'z') })
	isKey := func(word string) bool { return s.writes(word) || s.added != nil && s.added.writes(word) }
	if i := slices.IndexFunc(words, isKey); i >= 0 {
		return s.Errorf(words[i], "%w", err)
	}
	return s.Errorf("", "%w", err)
}

// Decode fills the struct that into points to, over the defaults that it holds.
// A key that it has no field for is an error.
func (s Section) Decode(into any) error {
	if err := s.allow(keysOf(reflect.TypeOf(into).Elem())...); err != nil {
		return err
	}
	_, err := s.Split(into)
	return err
}

// Split is Decode for a struct that knows only some of the keys. It returns the others.
func (s Section) Split(into any) (Section, error) {
	known := keysOf(reflect.TypeOf(into).Elem())
	rest := Section{s.doc, s.path, maps.Clone(s.values), slices.Concat(s.taken, known), s.added}
	for _, key := range known {
		if !s.Has(key) {
			continue
		}
		if err := s.decodeKey(key, into); err != nil {
			return rest, err
		}
		delete(rest.values, key)
	}
	resolvePaths(reflect.ValueOf(into), s.doc.folder)
	return rest, nil
}

// decodeKey goes one key at a time, so that any error has its line.
func (s Section) decodeKey(key string, into any) error {
	field := fieldOf(reflect.TypeOf(into).Elem(), key)
	if want, ok := expects(field, s.values[key]); !ok {
		return s.Errorf(key, "%s must be %s", key, want)
	}
	// The decoder's errors do not say which table of a list they are about.
	if tables, err := s.Tables(key); err == nil && len(keysOf(field)) > 0 {
		for _, table := range tables {
			if err := table.Decode(reflect.New(field.Elem()).Interface()); err != nil {
				return err
			}
		}
	}
	text, err := toml.Marshal(map[string]any{key: s.values[key]})
	if err != nil {
		return s.Errorf(key, "%s: %w", key, err)
	}
	err = toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(into)
	var unknown *toml.StrictMissingError
	if errors.As(err, &unknown) {
		path := unknown.Errors[0].Key()
		return s.Errorf(strings.Join(path, "."), "%w", unknownKey(path[len(path)-1], keysOf(field)))
	}
	if err != nil {
		return s.Errorf(key, "%s: %s", key, strings.TrimPrefix(err.Error(), "toml: "))
	}
	return nil
}

// allow refuses the first key, by line, that is not among known.
func (s Section) allow(known ...string) error {
	line := func(key string) int { return s.doc.lines[join(s.path, key)] }
	keys := slices.SortedFunc(maps.Keys(s.values), func(a, b string) int { return line(a) - line(b) })
	for _, key := range keys {
		if !slices.Contains(known, key) {
			return s.Errorf(key, "%w", unknownKey(key, slices.Concat(s.taken, known)))
		}
	}
	return nil
}

// table returns the [key] table, which is empty if the file has none.
func (s Section) table(key string) (Section, error) {
	values, ok := s.values[key].(map[string]any)
	if !ok && s.Has(key) {
		return Section{}, s.Errorf(key, "%s must be one table, headed [%s]", key, key)
	}
	return Section{doc: s.doc, path: join(s.path, key), values: values}, nil
}

func (s Section) decodeTable(key string, into any) error {
	table, err := s.table(key)
	if err != nil {
		return err
	}
	return table.Decode(into)
}

// Tables returns the [[key]] tables.
func (s Section) Tables(key string) ([]Section, error) {
	wrong := s.Errorf(key, "each %s is a table headed [[%s]], with double brackets", key, key)
	list, ok := s.values[key].([]any)
	if !ok && s.Has(key) {
		return nil, wrong
	}
	var all []Section
	for i, item := range list {
		values, ok := item.(map[string]any)
		if !ok {
			return nil, wrong
		}
		all = append(all, Section{doc: s.doc, path: join(join(s.path, key), strconv.Itoa(i)), values: values})
	}
	return all, nil
}
