// Package pipeline judges a reading against a standard and its tolerance. It does no I/O.
package pipeline

import (
	"fmt"
	"math"
	"strings"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// Verdict is what a result tells the line.
type Verdict string

// The verdicts.
const (
	Pass      Verdict = "pass"
	Warn      Verdict = "warn"
	Fail      Verdict = "fail"
	NotJudged Verdict = "not-judged"
)

// Result is a verdict with the numbers behind it. Differences are sample minus
// standard, under the reference illuminant, over the range that both were measured in.
type Result struct {
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason"` // why it was not judged, or which limits failed or warned
	// Reasons say the same as codes with arguments. A result that an earlier release stored has none.
	Reasons []reason.Reason `json:"reasons,omitempty"`
	Curve   int             `json:"curve,omitempty"` // which of the reading's curves was judged

	Illuminant  string               `json:"illuminant"`
	Observer    colorimetry.Observer `json:"observer"`
	Lab         [3]Number            `json:"lab"`
	StandardLab [3]Number            `json:"standard_lab"`

	Formula    difference.Name `json:"formula,omitempty"`
	Parameters string          `json:"parameters,omitempty"`
	Deciding   Number          `json:"deciding"` // ΔE in Formula
	Limit      Number          `json:"limit"`

	// DeltaE has the deciding formula with its parameters, and the others with their defaults.
	DeltaE      Differences `json:"delta_e"`
	Delta       Components  `json:"delta"` // in CIELAB
	DeltaDIN99o Components  `json:"delta_din99o"`
	CAM16Prime  Number      `json:"cam16_delta_e_prime"`
	Direction   string      `json:"direction,omitempty"` // such as "lighter, redder"
	Metamerism  Metamerism  `json:"metamerism"`
	// Shifts has one for each of Metamerism, and then for the further limits on an index.
	Shifts []Shift `json:"metamerism_delta,omitempty"`

	Checks  []Check            `json:"checks,omitempty"` // the first is the deciding ΔE
	Average *Average           `json:"average,omitempty"`
	Notes   []acquisition.Note `json:"notes,omitempty"`
}

// Withhold makes the result not-judged for a reason from outside the reading,
// such as an expired calibration. The numbers stay.
func (r *Result) Withhold(why string) { r.withhold(reason.Other.With(why)) }

func (r *Result) withhold(why reason.Reason) {
	text, reasons := why.Error(), []reason.Reason{why}
	if r.Verdict == NotJudged && r.Reason != "" && r.Reason != text {
		text, reasons = text+"; "+r.Reason, append(reasons, r.Reasons...)
	}
	r.Verdict, r.Reason, r.Reasons = NotJudged, text, reasons
	if len(r.Checks) > 0 {
		checks := make([]Check, len(r.Checks)) // a copy of the result keeps its own
		for i, c := range r.Checks {
			checks[i], checks[i].Outcome = c, NotJudged
		}
		r.Checks = checks
	}
}

// Differences holds ΔE by each formula.
type Differences struct {
	CIELAB    Number `json:"cielab"`
	CIE94     Number `json:"cie94"`
	CMC       Number `json:"cmc"`
	CIEDE2000 Number `json:"ciede2000"`
	DIN99o    Number `json:"din99o"`
	OSAUCS    Number `json:"osa-ucs"`
	CAM16UCS  Number `json:"cam16-ucs"`
}

func newDifferences(v [7]Number) Differences {
	return Differences{v[0], v[1], v[2], v[3], v[4], v[5], v[6]}
}

// All gives the values in the order of difference.Names.
func (d Differences) All() [7]Number {
	return [7]Number{d.CIELAB, d.CIE94, d.CMC, d.CIEDE2000, d.DIN99o, d.OSAUCS, d.CAM16UCS}
}

// Of gives one formula's value.
func (d Differences) Of(formula difference.Name) Number {
	for i, name := range difference.Names() {
		if name == formula {
			return d.All()[i]
		}
	}
	return none()
}

// Components are the signed ΔL, Δa, Δb, ΔC and ΔH.
type Components struct {
	L Number `json:"l"`
	A Number `json:"a"`
	B Number `json:"b"`
	C Number `json:"c"`
	H Number `json:"h"`
}

func newComponents(d difference.Components) Components {
	return Components{Number(d.L), Number(d.A), Number(d.B), Number(d.C), Number(d.H)}
}

// direction puts the parts of a CIELAB difference that matter into words.
func direction(d Components) string {
	least := max(0.05, math.Abs(float64(d.L))/4, math.Abs(float64(d.A))/4, math.Abs(float64(d.B))/4)
	at := 0
	for _, v := range [3]Number{d.L, d.A, d.B} {
		switch at *= 3; {
		case float64(v) >= least:
			at++
		case float64(v) <= -least:
			at += 2
		}
	}
	return directions[at]
}

// directions are made once, as a result has several.
var directions = func() (all []string) {
	for _, l := range []string{"", "lighter", "darker"} {
		for _, a := range []string{"", "redder", "greener"} {
			for _, b := range []string{"", "yellower", "bluer"} {
				all = append(all, strings.Join(strings.Fields(l+" "+a+" "+b), ", "))
			}
		}
	}
	return all
}()

// Metamerism has the indices for each test illuminant; with AllLights, the worst first. In JSON it is an object keyed by illuminant.
type Metamerism []MetamerismIndex

// MetamerismIndex is the index under one test illuminant, by each correction.
type MetamerismIndex struct {
	Illuminant string `json:"-"`
	Add        Number `json:"add"`
	Multipl    Number `json:"multipl"`
	Spectr     Number `json:"spectr"`
}

// Under gives the indices for a test illuminant; they have no value if it was not tested.
func (m Metamerism) Under(illuminant string) MetamerismIndex {
	for _, index := range m {
		if index.Illuminant == illuminant {
			return index
		}
	}
	return MetamerismIndex{illuminant, none(), none(), none()}
}

// Of gives the index by one correction.
func (m MetamerismIndex) Of(c metamerism.Correction) Number {
	switch c {
	case metamerism.Additive:
		return m.Add
	case metamerism.Multiplicative:
		return m.Multipl
	}
	return m.Spectr
}

// Check is one limit held against its value.
type Check struct {
	Name    string  `json:"name"` // such as "ΔE CIEDE2000", "ΔL*" or "M_A(spectr)"
	Value   Number  `json:"value"`
	Min     Number  `json:"min"` // no value where that side is open
	Max     Number  `json:"max"`
	Outcome Verdict `json:"outcome"`
	Role    Role    `json:"role,omitempty"`

	// Uncertainty is twice the value's standard error, for an average of readings.
	Uncertainty float64 `json:"uncertainty,omitempty"`

	NM    int    `json:"nm,omitempty"`    // where a strength was taken
	Grade string `json:"grade,omitempty"` // a grey scale's, such as "3-4", or the shade number
}

// Title is the name, with the wavelength or the grade.
func (c Check) Title() string {
	if at := fmt.Sprintf(" at %d nm", c.NM); c.NM != 0 && !strings.Contains(c.Name, at) {
		return c.Name + at
	} else if c.Grade != "" {
		return c.Name + " " + c.Grade
	}
	return c.Name
}

// Unjudged is the result of a reading that has nothing to be judged against. It has the colour under D65/10°.
func Unjudged(reading acquisition.Reading, why string) Result {
	w := daylight()
	r := emptyResult(w)
	r.Notes = append(r.Notes, reading.Notes...)
	if why != "" {
		r.Withhold(why)
	}
	if len(reading.Curves) > 0 && reading.Curves[0].Raster.Validate() == nil {
		r.Lab = numbers(w.Lab(reading.Curves[0].Raster))
		r.Notes = appendCurveNotes(r.Notes, "sample", &reading.Curves[0])
	}
	return r
}

// daylight is the default reference condition, D65/10°.
func daylight() *colorimetry.Weights {
	w, err := colorimetry.NewWeights(colorimetry.D65, colorimetry.Observer10)
	if err != nil {
		panic(err) // both are built in
	}
	return w
}

func emptyResult(under *colorimetry.Weights) Result {
	n := none()
	return Result{
		Verdict: NotJudged, Illuminant: under.Illuminant().Name, Observer: under.Observer(),
		Lab: [3]Number{n, n, n}, StandardLab: [3]Number{n, n, n}, Deciding: n, Limit: n, CAM16Prime: n,
		DeltaE: Differences{n, n, n, n, n, n, n}, Delta: Components{n, n, n, n, n}, DeltaDIN99o: Components{n, n, n, n, n},
	}
}

func numbers(c colorimetry.Lab) [3]Number { return [3]Number{Number(c.L), Number(c.A), Number(c.B)} }
