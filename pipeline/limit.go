package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"colord/acquisition/spectrum"
	"colord/pipeline/difference"
	"colord/pipeline/index"
	"colord/pipeline/metamerism"
)

// Limit bounds one quantity. As text, and in JSON, it has the form that ParseLimit reads.
type Limit struct {
	Quantity Quantity

	// Difference limits an index as sample minus standard, not as the sample's own value.
	Difference bool

	// Formula is for ΔE and metamerism, where it defaults to the tolerance's, and
	// for the components, where it is CIELAB (the default) or DIN99o.
	Formula    difference.Formula
	Correction metamerism.Correction // for metamerism
	Saunderson bool                  // for strength
	NM         int                   // for strength; 0 for the standard's absorption maximum
	Blocks     index.Blocks          // for the shade
	Illuminant string                // empty for the reference illuminant

	Min, Max *float64 // nil leaves that side open
	Role     Role
}

// Role is what a value outside a limit does to the verdict.
type Role string

// The roles.
const (
	Decides    Role = ""
	WarnOnly   Role = "warn"
	ReportOnly Role = "report"
)

var limitSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([^()@=:]+)(?:\((.*)\))?\s*(?:@([^=:]+))?(?:=([^:]+))?(?::\s*(warn|report))?$`)
})

// ParseLimit reads QUANTITY[(OPTIONS)][@ILLUMINANT][=RANGE][:warn|:report], such as
//
//	dL=-0.5..0.8   dH(din99o)=0.3   dE(cmc:2:1)@A=1.5:warn   M(add)@FL11=0.5
//	whiteness=80..   d-yellowness=..1   strength(saunderson,620)=95..105:report
//	M@all=1   d-hunter-L=0.5   grey-change=4..   shade(0.5,0.3,0.3,lch)=1
//
// One number is an upper bound on ΔE, metamerism or yellowness, and a bound to
// both sides on a signed difference. The other indices must say which side they
// mean. Without a range the quantity is only reported.
func ParseLimit(text string) (Limit, error) {
	l, err := parseLimit(strings.TrimSpace(text))
	if err == nil {
		err = l.validate()
	}
	if err != nil {
		return Limit{}, fmt.Errorf("limit %q: %w", text, err)
	}
	return l, nil
}

func parseLimit(text string) (l Limit, err error) {
	parts := limitSyntax().FindStringSubmatch(text)
	if parts == nil || strings.Contains(parts[4], "...") { // in 0...5 the third dot could belong to either number
		return l, errors.New("write it like dL=-0.5..0.8, dE(cmc)@A=1.5 or whiteness=80..:report")
	}
	l.Illuminant, l.Role = strings.TrimSpace(parts[3]), Role(parts[5])
	if l.Quantity, l.Difference, err = parseQuantity(parts[1]); err != nil {
		return l, err
	}
	if err := l.parseOptions(strings.TrimSpace(parts[2])); err != nil {
		return l, err
	}
	low, high, isRange := strings.Cut(parts[4], "..")
	if !isRange {
		low, high = "", low
	}
	if l.Min, err = parseBound(low); err != nil {
		return l, err
	}
	if l.Max, err = parseBound(high); err != nil {
		return l, err
	}
	switch {
	case parts[4] == "":
		l.Role = cmp.Or(l.Role, ReportOnly)
	case isRange || l.Max == nil || l.lessIsBetter():
	case l.Quantity.isComponent() || l.Difference:
		l.Min = new(-*l.Max)
	default:
		return l, fmt.Errorf("say which side is meant: %[1]s.. for at least %[1]s, or ..%[1]s for at most", formatBound(l.Max))
	}
	return l, nil
}

// lessIsBetter reports whether one number can only be meant as an upper bound.
func (l Limit) lessIsBetter() bool {
	return l.Quantity == DeltaE || l.Quantity == MetamerismQuantity || l.Quantity == Shade || l.Quantity == Yellowness && !l.Difference
}

func (l *Limit) parseOptions(text string) (err error) {
	switch l.Quantity {
	case Shade:
		l.Blocks, err = ParseBlocks(text)
		return err
	case Strength:
		if at := strings.LastIndex(text, ",") + 1; strings.ContainsAny(text[at:], "0123456789") {
			if l.NM, err = strconv.Atoi(strings.Trim(text[at:], " nm")); err != nil || l.NM == 0 {
				return errors.New("give the wavelength in whole nanometres, like strength(620)")
			}
			text = strings.Trim(text[:at], ", ")
		}
	case MetamerismQuantity:
		first, rest, _ := strings.Cut(text, ",")
		if correction, err := metamerism.ParseCorrection(first); err == nil {
			l.Correction, text = correction, rest
		}
	}
	if l.Saunderson = strings.EqualFold(text, "saunderson"); !l.Saunderson && text != "" {
		l.Formula, err = difference.ParseFormula(text)
	}
	return err
}

// ParseBlocks reads the whole widths of 555 sorting's blocks: one for all axes, or three. A last word "lch" sorts by L*, C* and H*.
func ParseBlocks(text string) (b index.Blocks, err error) {
	parts := strings.Split(strings.ToLower(strings.ReplaceAll(text, " ", "")), ",")
	if b.LCH = parts[len(parts)-1] == "lch"; b.LCH {
		parts = parts[:len(parts)-1]
	}
	if len(parts) == 1 {
		parts = slices.Repeat(parts, len(b.Widths))
	}
	for i := 0; i < len(b.Widths) && len(parts) == len(b.Widths); i++ {
		b.Widths[i], _ = ParseNumber(parts[i]) // a mistake leaves no width
	}
	return b, checkBlocks(b)
}

func checkBlocks(b index.Blocks) error {
	if slices.ContainsFunc(b.Widths[:], func(w float64) bool { return !(w > 0 && Number(w).Finite()) }) {
		return errors.New("give the whole width of a shade's block, like 0.5, or one for each axis, like 0.5,0.3,0.3 or 0.5,0.3,0.3,lch")
	}
	return nil
}

func parseBound(text string) (*float64, error) {
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	v, err := ParseNumber(text)
	return &v, err
}

func (l Limit) validate() error {
	q, low, high := l.Quantity, bound(l.Min), bound(l.Max)
	isDistance := q == DeltaE || q == MetamerismQuantity
	switch {
	case !slices.Contains(Quantities(), q):
		return fmt.Errorf("unknown quantity %q", q)
	case l.Role != Decides && l.Role != WarnOnly && l.Role != ReportOnly:
		return fmt.Errorf("unknown role %q: use warn or report", l.Role)
	case l.Min != nil && !low.Finite() || l.Max != nil && !high.Finite():
		return errors.New("a bound is not a finite number")
	case l.Min == nil && l.Max == nil && l.Role != ReportOnly:
		return errors.New("it has no bound")
	case low > high:
		return errors.New("the lower bound is above the upper")
	case isDistance && high <= 0:
		return errors.New("the upper bound must be above 0")
	case q == MetamerismQuantity && l.Illuminant == "":
		return errors.New("metamerism needs a test illuminant, as in M@A=0.5")
	case l.NM != 0 && (l.NM < spectrum.CoreFirstNM || l.NM > spectrum.CoreLastNM):
		return fmt.Errorf("the wavelength must lie within %d-%d nm", spectrum.CoreFirstNM, spectrum.CoreLastNM)
	case q == Shade && checkBlocks(l.Blocks) != nil:
		return checkBlocks(l.Blocks)
	case l.NM != 0 && q != Strength, l.Blocks != index.Blocks{} && q != Shade, l.Difference && !q.isIndex(), l.Saunderson && q != Strength && q != StrengthSum,
		l.Correction != "" && q != MetamerismQuantity, l.Formula.Name != "" && !isDistance && !q.isComponent():
		return fmt.Errorf("%s does not take that option", q)
	case q.isComponent() && !slices.Contains([]difference.Name{"", difference.CIELAB, difference.DIN99o}, l.Formula.Name):
		return fmt.Errorf("%s can be limited in cielab or din99o", q)
	case !slices.Contains([]metamerism.Correction{"", metamerism.Additive, metamerism.Multiplicative, metamerism.Spectral}, l.Correction):
		return fmt.Errorf("unknown correction %q: use add, multipl or spectr", l.Correction)
	case l.Formula != difference.Formula{}:
		return l.Formula.Validate()
	}
	return nil
}

func bound(b *float64) Number {
	if b == nil {
		return Number(math.NaN())
	}
	return Number(*b)
}

// String gives the form that ParseLimit reads.
func (l Limit) String() string {
	text := string(l.Quantity)
	if l.Difference {
		text = "d-" + text
	}
	options := []string{string(l.Correction), l.Formula.String()}
	if l.Saunderson {
		options = append(options, "saunderson")
	}
	if l.NM != 0 {
		options = append(options, strconv.Itoa(l.NM))
	}
	for i := 0; l.Quantity == Shade && i < len(l.Blocks.Widths); i++ {
		options = append(options, formatBound(&l.Blocks.Widths[i]))
	}
	if l.Blocks.LCH {
		options = append(options, "lch")
	}
	if options = slices.DeleteFunc(options, func(o string) bool { return o == "" }); len(options) > 0 {
		text += "(" + strings.Join(options, ",") + ")"
	}
	if l.Illuminant != "" {
		text += "@" + l.Illuminant
	}
	switch {
	case l.Min == nil && l.Max == nil:
	case l.Min == nil && l.lessIsBetter():
		text += "=" + formatBound(l.Max)
	default:
		text += "=" + formatBound(l.Min) + ".." + formatBound(l.Max)
	}
	if l.Role != Decides {
		text += ":" + string(l.Role)
	}
	return text
}

func formatBound(b *float64) string {
	if b == nil {
		return ""
	}
	return strconv.FormatFloat(*b, 'g', -1, 64)
}

// MarshalText gives String.
func (l Limit) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText is ParseLimit.
func (l *Limit) UnmarshalText(text []byte) (err error) {
	*l, err = ParseLimit(string(text))
	return err
}
