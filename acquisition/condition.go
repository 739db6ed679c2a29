package acquisition

import (
	"fmt"
	"strings"
)

// Condition is how a curve was measured. An empty field is not stated.
type Condition struct {
	Specular Specular `json:"specular,omitempty"`
	Mode     Mode     `json:"mode,omitempty"`
	Quantity Quantity `json:"quantity,omitempty"`

	// Aperture and UV are in the instrument's own words. Fits compares the filter that UV names.
	Aperture string `json:"aperture,omitempty"`
	UV       string `json:"uv,omitempty"`
}

// Specular says whether a sphere instrument includes the gloss.
type Specular string

// The specular settings.
const (
	SCI Specular = "SCI"
	SCE Specular = "SCE"
)

// Mode is a measurement condition of ISO 13655.
type Mode string

// The measurement conditions.
const (
	M0 Mode = "M0"
	M1 Mode = "M1"
	M2 Mode = "M2"
	M3 Mode = "M3"
)

// Quantity is what a curve's factors are of.
type Quantity string

// The quantities.
const (
	Reflectance   Quantity = "reflectance"
	Transmittance Quantity = "transmittance"
)

// ParseCondition reads SCI, SCE or M0-M3, as a user types it. An empty word states nothing.
func ParseCondition(word string) (Condition, error) {
	switch upper := strings.ToUpper(word); upper {
	case "", string(SCI), string(SCE):
		return Condition{Specular: Specular(upper)}, nil
	case string(M0), string(M1), string(M2), string(M3):
		return Condition{Mode: Mode(upper)}, nil
	}
	return Condition{}, fmt.Errorf("unknown condition %q: use SCI, SCE, M0, M1, M2 or M3", word)
}

// Fits reports whether curves measured under c and other may be compared.
// What either leaves unstated fits anything.
func (c Condition) Fits(other Condition) bool {
	return fits(c.Specular, other.Specular) && fits(c.Mode, other.Mode) && fits(c.Quantity, other.Quantity) &&
		(c.UV == other.UV || fits(uvFilter(c.UV), uvFilter(other.UV)))
}

func fits[T ~string](a, b T) bool { return a == "" || b == "" || a == b }

// String gives what is stated, such as "SCI reflectance LAV".
func (c Condition) String() string {
	words := []string{string(c.Specular), string(c.Mode), string(c.Quantity), c.Aperture, c.UV}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}
