package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// Tolerance says how far a sample may be from its standard. Formula, Illuminant,
// Observer and Tests have their defaults when left empty.
type Tolerance struct {
	Formula difference.Formula `json:"formula"`
	Limit   float64            `json:"limit"`          // a ΔE above it fails
	Warn    float64            `json:"warn,omitempty"` // a ΔE above it warns; 0 for no warning

	Illuminant string               `json:"illuminant"` // the reference illuminant
	Observer   colorimetry.Observer `json:"observer"`
	Tests      []Test               `json:"tests"`

	// Lamps are the user's own, which may be named wherever an illuminant may.
	Lamps []colorimetry.Illuminant `json:"lamps,omitempty"`

	Limits []Limit `json:"limits,omitempty"`

	// WarnUncertain turns an average's pass into a warning when it is nearer a limit than its own uncertainty.
	WarnUncertain bool `json:"warn_uncertain,omitempty"`
}

// Test is a test illuminant for metamerism, with the limit on its index.
type Test struct {
	Illuminant string                `json:"illuminant"`
	Limit      float64               `json:"limit,omitempty"` // 0 only reports the index
	Correction metamerism.Correction `json:"correction,omitempty"`
}

const (
	maxTests  = 24
	maxLimits = 64
)

// DefaultTolerance is CIEDE2000 up to 1 under D65/10°, with metamerism reported for A and FL11.
func DefaultTolerance() Tolerance { return Tolerance{Limit: 1}.WithDefaults() }

// WithDefaults fills in what was left empty.
func (t Tolerance) WithDefaults() Tolerance {
	t.Formula.Name = cmp.Or(t.Formula.Name, difference.CIEDE2000)
	t.Illuminant = cmp.Or(t.Illuminant, colorimetry.D65.Name)
	t.Observer = cmp.Or(t.Observer, colorimetry.Observer10)
	if len(t.Tests) == 0 {
		t.Tests = []Test{{Illuminant: colorimetry.A.Name}, {Illuminant: colorimetry.FL11.Name}}
	}
	return t
}

// Validate checks that samples can be judged by the tolerance.
func (t Tolerance) Validate() error {
	p, err := newPlan(t)
	if err != nil {
		return err
	}
	for _, r := range p.rules {
		if r.undefined != "" {
			return errors.New(r.undefined)
		}
	}
	return nil
}

// checkNumbers checks what needs no illuminant looked up.
func (t Tolerance) checkNumbers() error {
	switch {
	case !(t.Limit > 0 && Number(t.Limit).Finite()):
		return fmt.Errorf("the limit is %g, but must be a number above 0", t.Limit)
	case !(t.Warn >= 0 && t.Warn <= t.Limit):
		return fmt.Errorf("the warning level is %g, but must lie between 0 (none) and the limit, %g: change the two together", t.Warn, t.Limit)
	case len(t.Tests) > maxTests || len(t.Lamps) > maxTests || len(t.Limits) > maxLimits:
		return fmt.Errorf("a tolerance has at most %d test illuminants, %[1]d lamps and %d further limits", maxTests, maxLimits)
	}
	for i, lamp := range t.Lamps {
		if len(lamp.Power) == 0 {
			return fmt.Errorf("lamp %q has no spectrum", lamp.Name)
		}
		if err := lamp.Validate(); err != nil {
			return err
		}
		if slices.ContainsFunc(t.Lamps[:i], func(other colorimetry.Illuminant) bool { return strings.EqualFold(other.Name, lamp.Name) }) {
			return fmt.Errorf("two lamps are named %q", lamp.Name)
		}
	}
	return t.Formula.Validate()
}

// Test gives the tolerance's test under an illuminant, or a new one without a limit.
func (t Tolerance) Test(illuminant string) Test {
	if i := t.findTest(illuminant); i >= 0 {
		return t.Tests[i]
	}
	return Test{Illuminant: illuminant}
}

func (t Tolerance) findTest(illuminant string) int {
	return slices.IndexFunc(t.Tests, func(test Test) bool {
		own, _ := t.TestName(test.Illuminant)
		return own == illuminant
	})
}

// SetMetamerismLimit reads "0.5" for every test illuminant, "A=0.5" for one,
// which is added if need be, or "A(add)=0.5" with its correction. 0 removes a limit.
func (t *Tolerance) SetMetamerismLimit(text string) error {
	target, number := "", text
	if before, after, found := strings.Cut(text, "="); found {
		target, number = strings.TrimPrefix(strings.TrimSpace(before), "M_"), after
	}
	limit, err := ParseNumber(number)
	name, correctionText, hasCorrection := strings.Cut(strings.TrimSuffix(target, ")"), "(")
	var correction metamerism.Correction
	if err == nil && hasCorrection {
		correction, err = metamerism.ParseCorrection(correctionText)
	}
	if err == nil && name != "" {
		name, err = t.TestName(name)
	}
	if err != nil {
		return fmt.Errorf("metamerism limit %q: %w", text, err)
	}
	t.Tests = slices.Clone(t.WithDefaults().Tests)
	if name != "" && t.findTest(name) < 0 {
		t.Tests = append(t.Tests, Test{Illuminant: name})
	}
	for i := range t.Tests {
		if name == "" || i == t.findTest(name) {
			t.Tests[i].Limit, t.Tests[i].Correction = limit, correction
		}
	}
	return nil
}

// limit gives the test as a Limit, which is open if the index is only reported.
func (t Test) limit() Limit {
	l := Limit{Quantity: MetamerismQuantity, Illuminant: t.Illuminant, Correction: t.Correction}
	if t.Limit != 0 {
		l.Max = &t.Limit
	}
	return l
}

// String sums the tolerance up in one line, such as "CIEDE2000 ≤ 1 (warn over 0.8), D65/10°; M_A(spectr) ≤ 0.5".
func (t Tolerance) String() string {
	t = t.WithDefaults()
	text := fmt.Sprintf("%s ≤ %g", t.Formula.Title(), t.Limit)
	if t.Warn > 0 {
		text += fmt.Sprintf(" (warn over %g)", t.Warn)
	}
	text += ", " + t.Illuminant + "/" + t.Observer.String()
	for _, test := range t.Tests {
		if test.Limit > 0 {
			text += fmt.Sprintf("; %s ≤ %g", metamerism.Notation(test.Illuminant, test.Correction), test.Limit)
		}
	}
	for _, l := range t.Limits {
		text += "; " + l.String()
	}
	if t.WarnUncertain {
		text += "; an uncertain pass warns"
	}
	return text
}
