package config

import (
	"encoding"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/internal/platform"
)

// fields lists the fields that keys can set, those of embedded structs too.
func fields(t reflect.Type) []reflect.StructField {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		return keyOf(f) == "" || keyOf(f) == "-"
	})
}

func keyOf(field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
	return key
}

func keysOf(t reflect.Type) []string {
	var keys []string
	for _, field := range fields(t) {
		keys = append(keys, keyOf(field))
	}
	return keys
}

func fieldOf(t reflect.Type, key string) reflect.Type {
	return fields(t)[slices.Index(keysOf(t), key)].Type
}

// expects says in a user's words what a field takes, and whether value is that.
func expects(field reflect.Type, value any) (want string, ok bool) {
	if field.Kind() == reflect.Pointer {
		field = field.Elem()
	}
	kind := reflect.TypeOf(value).Kind()
	scalar := kind != reflect.Map && kind != reflect.Slice
	switch zero := reflect.Zero(field); {
	case field == reflect.TypeFor[acquisition.Duration]():
		return `a time span in quotes, like "30s" or "8h"`, kind == reflect.String
	case reflect.PointerTo(field).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return "text in quotes", kind == reflect.String || scalar && (zero.CanInt() || zero.CanUint() || zero.CanFloat())
	case field.Kind() == reflect.String:
		return "text in quotes", kind == reflect.String
	case field.Kind() == reflect.Bool:
		return "true or false, without quotes", kind == reflect.Bool
	case zero.CanInt() || zero.CanUint():
		return "a whole number, without quotes", kind == reflect.Int64
	case zero.CanFloat():
		return "a number, without quotes", kind == reflect.Int64 || kind == reflect.Float64
	case field.Kind() == reflect.Slice:
		return "a list in square brackets", kind == reflect.Slice
	}
	return "a table", kind == reflect.Map
}

// ErrUnknownKey is wrapped by the error for a key that has no meaning where it stands.
var ErrUnknownKey = errors.New("unknown key")

func unknownKey(key string, known []string) error {
	for _, candidate := range known {
		if resembles(strings.ToLower(key), candidate) {
			return fmt.Errorf("%w %q: did you mean %q?", ErrUnknownKey, key, candidate)
		}
	}
	return fmt.Errorf("%w %q: the keys here are %s", ErrUnknownKey, key, strings.Join(known, ", "))
}

// resembles reports whether two words differ only by a slip of one or two letters in one place.
func resembles(a, b string) bool {
	shortest := min(len(a), len(b))
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return swapped || max(len(a), len(b)) <= min(shortest/3, 2)
}

// resolvePaths makes every relative acquisition.Path in v start at folder.
func resolvePaths(v reflect.Value, folder string) {
	switch v.Kind() {
	case reflect.Pointer:
		resolvePaths(v.Elem(), folder)
	case reflect.Slice:
		for i := range v.Len() {
			resolvePaths(v.Index(i), folder)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() || field.Anonymous {
				resolvePaths(v.Field(i), folder)
			}
		}
	case reflect.String:
		if v.Type() == reflect.TypeFor[acquisition.Path]() && v.Len() > 0 && !filepath.IsAbs(v.String()) && !strings.HasPrefix(v.String(), "tcp://") && !platform.IsPortName(v.String()) {
			v.SetString(filepath.Join(folder, v.String()))
		}
	}
}
