// Package tint says what to add to a batch of opaque paint or plastic in one white base.
// It follows Kubelka and Munk with one constant, and does no I/O.
package tint

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"colord/pipeline"
)

// Recipe is amounts of base and of colorants, all in one unit. As text it is like "base=50 07H=0.4".
type Recipe struct {
	Base      float64
	Colorants map[string]float64
}

const (
	baseName      = "base"
	maxColorants  = 64
	maxNameLength = 40
	maxAmount     = 1e9
	minAmount     = 1e-9
)

// ParseRecipe reads amounts that are parted by spaces or semicolons. An amount of 0 is left out.
func ParseRecipe(text string) (Recipe, error) {
	r, seen := Recipe{Colorants: map[string]float64{}}, map[string]bool{}
	for part := range strings.FieldsSeq(strings.ReplaceAll(text, ";", " ")) {
		name, number, _ := strings.Cut(strings.TrimSuffix(part, ","), "=")
		amount, err := pipeline.ParseNumber(number)
		switch {
		case err != nil || name == "":
			return Recipe{}, fmt.Errorf("%.60q is no amount: write a recipe like base=50 07H=0.4, in one unit that is not written, and with no space in a name", part)
		case amount != 0 && !(amount >= minAmount && amount <= maxAmount):
			return Recipe{}, fmt.Errorf("%.60q: give an amount from 0 to %.0f", part, maxAmount)
		case len(name) > maxNameLength || len(seen) > maxColorants:
			return Recipe{}, fmt.Errorf("a recipe has at most %d colorants, with names of up to %d letters", maxColorants, maxNameLength)
		case seen[strings.ToLower(name)]:
			return Recipe{}, fmt.Errorf("%q is named twice: give its whole amount once", name)
		case strings.EqualFold(name, baseName):
			r.Base = amount
		case amount > 0:
			r.Colorants[name] = amount
		}
		seen[strings.ToLower(name)] = true
	}
	return r, nil
}

// IsZero is true if it has no amounts.
func (r Recipe) IsZero() bool { return r.Base == 0 && len(r.Colorants) == 0 }

// Names lists the colorants in order.
func (r Recipe) Names() []string { return slices.Sorted(maps.Keys(r.Colorants)) }

// CheckWhole says why r cannot be the whole recipe of a sample.
func (r Recipe) CheckWhole() error {
	if r.Base <= 0 {
		return errors.New("the recipe has no base: write it like base=50 07H=0.4, and keep each base in a set of its own")
	}
	return nil
}

// load is all colorant for each unit of base.
func (r Recipe) load() (sum float64) {
	for _, name := range r.Names() {
		sum += r.Colorants[name] / r.Base
	}
	return sum
}

func (r Recipe) String() string {
	var parts []string
	if r.Base > 0 {
		parts = append(parts, baseName+"="+strconv.FormatFloat(r.Base, 'f', -1, 64))
	}
	for _, name := range r.Names() {
		parts = append(parts, name+"="+strconv.FormatFloat(r.Colorants[name], 'f', -1, 64))
	}
	return strings.Join(parts, " ")
}

// MarshalText gives String.
func (r Recipe) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText is ParseRecipe.
func (r *Recipe) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRecipe(string(text))
	return err
}
