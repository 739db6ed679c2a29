package colorimetry

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
)

// Observer is a CIE standard observer, by its field of view in degrees.
type Observer int

// The observers of 1931 and 1964.
const (
	Observer2  Observer = 2
	Observer10 Observer = 10
)

// ParseObserver reads "2" or "10", with or without a degree sign.
func ParseObserver(text string) (Observer, error) {
	switch strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(text), "°"), "deg") {
	case "2", "1931":
		return Observer2, nil
	case "10", "1964":
		return Observer10, nil
	}
	return 0, fmt.Errorf("unknown observer %q: use 2 or 10", text)
}

func (o Observer) String() string { return fmt.Sprintf("%d°", int(o)) }

// Illuminant is one of the CIE's illuminants, or a lamp of the user's own.
type Illuminant struct {
	Name string `json:"name"`

	// Power is a lamp's relative power over 360-780 nm at 5 nm. The CIE's illuminants leave it empty.
	Power []float64 `json:"power,omitempty"`

	// Fine is the power gathered to every nanometre over the same range, for a lamp that was measured
	// between those bands. Colours are summed from it. It holds weights, some of which may be negative.
	Fine []float64 `json:"power_1nm,omitempty"`
}

// The illuminants that are the defaults.
var (
	D65  = Illuminant{Name: "D65"}
	A    = Illuminant{Name: "A"}
	FL11 = Illuminant{Name: "FL11"}
)

func (i Illuminant) String() string { return i.Name }

// IlluminantNames lists the CIE's illuminants that are built in.
func IlluminantNames() []string {
	return slices.Clone(builtInNames())
}

// builtInNames puts each family's lamps together, in the order of their numbers.
var builtInNames = sync.OnceValue(func() []string {
	lamps := slices.Concat(fluorescent().names, leds().names, further().names)
	family := func(name string) string { return strings.TrimRight(name, "0123456789") }
	slices.SortFunc(lamps, func(a, b string) int {
		return cmp.Or(cmp.Compare(family(a), family(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	})
	return slices.Concat([]string{"A"}, daylight().names, lamps)
})

var builtInKeys = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	for _, name := range builtInNames() {
		names[nameKey(name)] = name
	}
	return names
})

// ParseIlluminant finds an illuminant by its name or a trade name such as TL84,
// in any letter case, among the user's own lamps and the CIE's.
func ParseIlluminant(name string, lamps ...Illuminant) (Illuminant, error) {
	for _, lamp := range lamps {
		if strings.EqualFold(lamp.Name, strings.TrimSpace(name)) {
			return lamp, nil
		}
	}
	if proper, ok := builtInKeys()[nameKey(name)]; ok {
		return Illuminant{Name: proper}, nil
	}
	known := IlluminantNames()
	for _, lamp := range lamps {
		known = append(known, lamp.Name)
	}
	return Illuminant{}, fmt.Errorf("unknown illuminant %q: use one of %s", name, strings.Join(known, ", "))
}

// nameKey is the same for all spellings of an illuminant.
func nameKey(name string) string {
	key := strings.ToUpper(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" -_", r) }), ""))
	switch key {
	case "CWF":
		return "F2"
	case "TL84":
		return "F11"
	case "U30":
		return "F12"
	}
	return strings.Replace(strings.Replace(key, "FL", "F", 1), "F0", "F", 1)
}

// Validate checks an illuminant that was stored or sent.
func (i Illuminant) Validate() error {
	known, err := ParseIlluminant(i.Name)
	switch {
	case len(i.Power) == 0 && known.Name != i.Name && err == nil:
		return fmt.Errorf("illuminant %q goes by the name %s", i.Name, known.Name)
	case len(i.Fine) > 0 && (len(i.Fine) != fineBands || len(i.Power) == 0):
		return fmt.Errorf("lamp %q: power_1nm must have %d values for 360-780 nm, and goes with power", i.Name, fineBands)
	case len(i.Power) == 0:
		return err
	case isReserved(i.Name):
		return fmt.Errorf("lamp %q has the name of a CIE illuminant: give it another", i.Name)
	case i.Name != LampName(i.Name):
		return fmt.Errorf("lamp %q: a name has 1 to 40 letters, digits, dots, hyphens and underscores", i.Name)
	case len(i.Power) != lampBands:
		return fmt.Errorf("lamp %q has %d values, not %d for 360-780 nm at 5 nm", i.Name, len(i.Power), lampBands)
	case slices.ContainsFunc(i.Power, func(p float64) bool { return !(p >= 0 && p < 1e100) }),
		slices.ContainsFunc(i.Fine, func(p float64) bool { return !(math.Abs(p) < 1e100) }):
		return fmt.Errorf("lamp %q has a value that is negative or not a number", i.Name)
	}
	if white := sum(fineWeights(i, Observer10)); !(min(white.X, white.Y, white.Z) > 1e-3*max(white.X, white.Y, white.Z)) {
		return fmt.Errorf("lamp %q gives no light in much of the visible range, so colours cannot be judged under it", i.Name)
	}
	return nil
}
