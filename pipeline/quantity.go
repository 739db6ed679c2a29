package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/index"
)

// Quantity is something that a Limit can bound.
type Quantity string

// The quantities.
const (
	DeltaE             Quantity = "dE"
	DeltaL             Quantity = "dL"
	DeltaA             Quantity = "da"
	DeltaB             Quantity = "db"
	DeltaC             Quantity = "dC"
	DeltaH             Quantity = "dH"
	MetamerismQuantity Quantity = "M"

	Whiteness  Quantity = "whiteness"
	Tint       Quantity = "tint"
	Yellowness Quantity = "yellowness"
	Blackness  Quantity = "blackness"
	Jetness    Quantity = "jetness"
	Undertone  Quantity = "undertone"

	Strength    Quantity = "strength"     // at the standard's absorption maximum
	StrengthSum Quantity = "strength-sum" // from K/S summed
	Opacity     Quantity = "opacity"      // of a sample over black, against a standard that is the same film over white

	HunterL Quantity = "hunter-L"
	HunterA Quantity = "hunter-a"
	HunterB Quantity = "hunter-b"

	GreyChange Quantity = "grey-change" // the grade of ISO 105-A05, in half steps from 1 to 5
	GreyStain  Quantity = "grey-stain"  // the grade of ISO 105-A04
	Shade      Quantity = "shade"       // how many blocks of 555 sorting the sample lies from the standard's
)

var (
	componentQuantities = []Quantity{DeltaL, DeltaA, DeltaB, DeltaC, DeltaH}
	indexQuantities     = []Quantity{Whiteness, Tint, Yellowness, Blackness, Jetness, Undertone, Strength, StrengthSum, Opacity, HunterL, HunterA, HunterB}
)

// Quantities lists all that can be limited.
func Quantities() []Quantity {
	return slices.Concat([]Quantity{DeltaE}, componentQuantities, []Quantity{MetamerismQuantity}, indexQuantities, []Quantity{GreyChange, GreyStain, Shade})
}

// Basis says how far the formula of a quantity from outside ISO 18314 and CIE 015 was confirmed.
func (q Quantity) Basis() string {
	switch q {
	case HunterL, HunterA, HunterB:
		return "confirmed against published values"
	case GreyChange, GreyStain:
		return "confirmed second hand, and not against the text of ISO 105"
	case Shade:
		return "general practice: its scheme is confirmed, but its rounding is not"
	}
	return ""
}

func (q Quantity) isComponent() bool { return slices.Contains(componentQuantities, q) }
func (q Quantity) isIndex() bool     { return slices.Contains(indexQuantities, q) }

// parseQuantity also takes "ΔL*" for dL, and "d-" before an index for its difference.
func parseQuantity(text string) (q Quantity, isDifference bool, err error) {
	name := strings.ToLower(strings.NewReplacer("Δ", "d", "*", "", " ", "").Replace(text))
	var known []string
	for _, q := range Quantities() {
		own := strings.ToLower(string(q))
		if name == own || q.isIndex() && (name == "d-"+own || name == "d"+own) {
			return q, name != own, nil
		}
		known = append(known, string(q))
	}
	return "", false, fmt.Errorf("unknown quantity %q: use one of %s", text, strings.Join(known, ", "))
}

func (c Components) of(q Quantity) Number {
	return [...]Number{c.L, c.A, c.B, c.C, c.H}[slices.Index(componentQuantities, q)]
}

// Indices are the indices of one spectrum.
type Indices struct {
	Whiteness  Number `json:"whiteness"`
	Tint       Number `json:"tint"`
	IsWhite    bool   `json:"is_white"` // whether Whiteness and Tint are within their range of validity
	Yellowness Number `json:"yellowness"`
	Blackness  Number `json:"blackness"`
	Jetness    Number `json:"jetness"`
	Undertone  Number `json:"undertone"`
}

// IndicesOf computes a spectrum's indices.
func IndicesOf(s spectrum.Spectrum, under *colorimetry.Weights) Indices {
	c := under.XYZ(s)
	whiteness, tint, valid := index.Whiteness(c, under)
	my, mc, dm := index.Blackness(c, under.White())
	return Indices{Number(whiteness), Number(tint), valid, Number(index.Yellowness(c, under)), Number(my), Number(mc), Number(dm)}
}

// indexValue computes the rule's index of sample, which for some is relative to the standard, and notes its particulars in c.
func (t *target) indexValue(r *rule, sample spectrum.Spectrum, c *Check) Number {
	switch w := r.weights; r.Quantity {
	case Opacity:
		return Number(index.Opacity(w.XYZ(sample), w.XYZ(t.spectrum)))
	case Strength:
		c.NM = cmp.Or(r.NM, index.AbsorptionMaximum(t.spectrum))
		return Number(index.StrengthAt(t.spectrum, sample, t.surface(r), c.NM))
	case StrengthSum:
		_, summed := index.Strength(t.spectrum, sample, t.surface(r))
		return Number(summed)
	case HunterL, HunterA, HunterB:
		l, a, b := index.Hunter(w.XYZ(sample), w.White())
		return Number(map[Quantity]float64{HunterL: l, HunterA: a, HunterB: b}[r.Quantity])
	case GreyChange, GreyStain:
		rate := index.GreyChange
		if r.Quantity == GreyStain {
			rate = index.GreyStain
		}
		grade := rate(w.Lab(t.spectrum), w.Lab(sample)).Grade
		if r.undefined != "" {
			return none()
		}
		c.Grade = index.GradeName(grade)
		return Number(grade)
	case Shade:
		var away float64
		c.Grade, away = r.Blocks.Shade(difference.Point(w.Lab(t.spectrum)).To(difference.Point(w.Lab(sample))))
		return Number(away)
	}
	i := IndicesOf(sample, r.weights)
	return [...]Number{i.Whiteness, i.Tint, i.Yellowness, i.Blackness, i.Jetness, i.Undertone}[slices.Index(indexQuantities, r.Quantity)]
}

// gloss is the share that a film's surface reflects, in Saunderson's correction.
const gloss = 0.04

func (t *target) surface(r *rule) index.Saunderson {
	if !r.Saunderson {
		return index.Saunderson{}
	}
	return index.Saunderson{K1: gloss, K2: 0.6, GlossExcluded: t.glossExcluded}
}

func (s *Standard) darkerThanGloss() bool { return slices.Min(s.Spectrum.Core()) <= gloss }

// excludesGloss goes by the stated condition: M0-M3 are those of 45°:0° instruments, which see no gloss.
// Without one, a standard that is darker than the gloss alone cannot hold it.
func (s *Standard) excludesGloss() bool {
	return s.Condition.Specular == acquisition.SCE || s.Condition.Specular == "" && (s.Condition.Mode != "" || s.darkerThanGloss())
}

// checkSaunderson says what becomes of the correction for a very dark standard.
func (j *Judge) checkSaunderson() {
	s, noted := &j.standard, false
	for i := range j.plan.rules {
		switch r := &j.plan.rules[i]; {
		case !r.Saunderson || !s.darkerThanGloss():
		case !s.excludesGloss():
			r.undefined = r.name + " cannot be computed, as the standard reflects less than the 4 % of gloss that the correction takes off an SCI reading: " +
				"measure with SCE, or leave saunderson out"
		case s.Condition.Specular == "" && s.Condition.Mode == "" && !noted:
			noted, j.notes = true, note(j.notes, NoteGloss, "the standard reflects under 4 %, so Saunderson's correction takes it as measured without gloss")
		}
	}
}

func hasYellowness(under *colorimetry.Weights) bool {
	return !math.IsNaN(index.Yellowness(under.White(), under))
}
