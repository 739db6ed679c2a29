package format

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// logarithm matches such as "log 1/R", "lg(1/T)" and "-log10(R)".
var logarithm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:log|lg)(?:10)?[ _(\[]*(?:1|100) ?/ ?%?[rt]\b|(?:^|[ (\[])[-−](?:log|lg)(?:10)?[ _(\[]*(?:[rt]\b|refl\w*|trans\w*)`)
})

// words splits a text into lower-case runs of letters and digits. A percent sign is a word.
func words(text string) []string {
	text = strings.ToLower(scan.Narrow(text[:min(len(text), maxText)]))
	if strings.Contains(text, "log") || strings.Contains(text, "lg") {
		text = logarithm().ReplaceAllString(text, " absorbance ")
	}
	for _, pair := range [...][2]string{
		{"%", " % "}, {"k/s", " kubelka "}, {"f(r)", " kubelka "}, {"optical density", " absorbance "}, {"o.d.", " od "},
		{"(a.u", "(au"}, {"[a.u", "[au"}, {"(0-1)", ""}, {"[0-1]", ""}, {"[1.0]", ""},
	} {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return strings.FieldsFunc(text, func(r rune) bool { return r != '%' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// key is a heading without case, spaces or punctuation.
func key(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, scan.Narrow(heading[:min(len(heading), maxText)]))
}

// among reports whether word is in a list separated by spaces.
func among(word, list string) bool {
	for item := range strings.SplitSeq(list, " ") {
		if item == word {
			return true
		}
	}
	return false
}

func startsWithAny(word, list string) bool {
	for item := range strings.SplitSeq(list, " ") {
		if strings.HasPrefix(word, item) {
			return true
		}
	}
	return false
}

// unit is what a label says about values.
type unit struct {
	scale     spectrum.Scale
	condition acquisition.Condition
	refusal   unusable
	vague     bool // the refusal rests on a word that may be a name, as ABS is a plastic and Ext. an exterior paint
}

// or fills what u leaves open from other.
func (u unit) or(other unit) unit {
	if u.condition.Quantity != "" {
		other.refusal, other.vague = "", false
	}
	if u.refusal == "" {
		u.refusal, u.vague = other.refusal, other.vague
	}
	u.scale, u.condition = cmp.Or(u.scale, other.scale), either(u.condition, other.condition)
	return u
}

func either(a, b acquisition.Condition) acquisition.Condition {
	return acquisition.Condition{
		Specular: cmp.Or(a.Specular, b.Specular), Mode: cmp.Or(a.Mode, b.Mode), Quantity: cmp.Or(a.Quantity, b.Quantity),
		Aperture: cmp.Or(a.Aperture, b.Aperture), UV: cmp.Or(a.UV, b.UV),
	}
}

// parseUnit reads a label such as "%R" or "Reflectance (SCE)". pure says that it holds nothing else.
func parseUnit(label string) (u unit, pure bool) {
	if strings.EqualFold(label, "K-M") {
		label = "kubelka"
	}
	all := words(label)
	pure = len(all) > 0
	for _, w := range all {
		switch {
		case among(w, "% percent pct prozent"):
			u.scale = spectrum.Percent
		case among(w, "factor fraction"):
			u.scale = spectrum.Factor
		case startsWithAny(w, reflectanceStarts) || w == "r" && slices.Contains(all, "%"):
			u.condition.Quantity = acquisition.Reflectance
		case startsWithAny(w, transmittanceStarts) || w == "t" && slices.Contains(all, "%"):
			u.condition.Quantity = acquisition.Transmittance
		case among(w, "sci sce"):
			u.condition.Specular = acquisition.Specular(strings.ToUpper(w))
		case startsWithAny(w, absorbanceStarts):
			u.refusal, u.vague = errAbsorbance, false
		case among(w, vagueAbsorbance):
			if u.refusal == "" { // else it is such as a power density
				u.refusal, u.vague = errAbsorbance, !slices.ContainsFunc(all, func(w string) bool { return among(w, opticalWords) })
			}
		case startsWithAny(w, "irradian radian emissi") || among(w, "spd power energy uw µw mw uwatt µwatt fluorescence"):
			u.refusal, u.vague = errEmission, w == "fluorescence"
		case startsWithAny(w, "intensit") || among(w, "counts count cps scope adc"):
			u.refusal = errCounts
		case !among(w, idleWords):
			pure = false
		}
	}
	if u.condition.Quantity != "" && u.refusal != errAbsorbance || u.scale == spectrum.Percent && u.refusal == errCounts {
		u.refusal, u.vague = "", false
	}
	if slices.Contains(all, "reflectance") && u.scale == spectrum.Factor {
		u.scale = "" // a "reflectance factor" is given in percent as often as not
	}
	return u, pure
}

// mayBeName reports a label that is no proof of a quantity, unless its place says that it is one.
func (u unit) mayBeName(label string) bool {
	return u.vague && !strings.Contains(label, "Abs") && !strings.Contains(label, "abs")
}

// parseHeading parts the heading of a column of values into the sample's name and the unit.
// Only what is set apart counts as a unit: "ABS black" and "TiO2 5%" are names.
func parseHeading(heading string) (name string, u unit) {
	if u, pure := parseUnit(heading); pure {
		return "", u
	}
	if at := strings.LastIndexAny(heading, "([ _/"); at > 0 {
		if open := strings.LastIndexAny(heading, "(["); open > 0 && strings.ContainsAny(heading[len(heading)-1:], ")]") {
			at = open
		}
		name = strings.TrimRight(heading[:at], " ,:-")
		u, pure := parseUnit(heading[at:])
		bracketed := heading[at] == '(' || heading[at] == '['
		percentage := heading[at+1:] == "%" && name != "" && unicode.IsDigit(rune(name[len(name)-1]))
		if pure && (bracketed && !strings.Contains(heading[at:], "ABS") || u.refusal == "" && u != unit{} && !percentage) {
			if key(heading) == "aau" { // in absorbance units
				return "", unit{refusal: errAbsorbance}
			} else if among(key(name), "r t") {
				return "", u
			}
			return name, u
		}
	}
	for _, w := range words(heading) {
		if among(w, "absorbance extinktion kubelka irradiance radiance counts") {
			u, _ = parseUnit(w)
		}
	}
	for _, field := range strings.FieldsFunc(heading, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if (field == "Abs" || field == "abs") && u.refusal == "" {
			u.refusal, u.vague = errAbsorbance, true
		}
	}
	return heading, u
}

// conditionIn picks conditions out of loose words, such as "%R LAV SCI UV Inc". Words that contradict each other state nothing.
func conditionIn(text string) (c acquisition.Condition) {
	all := words(text)
	has := func(list string) bool { return slices.ContainsFunc(all, func(w string) bool { return among(w, list) }) }
	joined := strings.Join(all, "")
	included := has(includedWords) || strings.Contains(joined, "specularincl") || strings.Contains(joined, "di8")
	excluded := has(excludedWords) || strings.Contains(joined, "specularexcl") || strings.Contains(joined, "de8")
	if included && !excluded {
		c.Specular = acquisition.SCI
	} else if excluded && !included {
		c.Specular = acquisition.SCE
	}
	modes := 0
	for i, w := range all {
		switch next := strings.Join(all[i+1:min(i+2, len(all))], ""); {
		case among(w, "m0 m1 m2 m3") && w != strings.ToLower(string(c.Mode)):
			c.Mode = acquisition.Mode(strings.ToUpper(w))
			modes++
		case among(w, "xlav lav mav sav usav xusav vsav"):
			c.Aperture = strings.ToUpper(w)
		case w == "uv" && among(next, "inc exc cal 400 420 460"):
			c.UV = "UV " + strings.ToUpper(next[:1]) + next[1:]
		case among(w, "uvinc uvexc uvcal"):
			c.UV = "UV " + strings.ToUpper(w[2:3]) + w[3:]
		case w == "%" && next == "r" || startsWithAny(w, "reflect") || among(w, reflectanceModes):
			c.Quantity = acquisition.Reflectance
		case w == "%" && next == "t" || startsWithAny(w, "transmi") || among(w, transmittanceModes):
			c.Quantity = acquisition.Transmittance
		}
	}
	if modes > 1 {
		c.Mode = ""
	}
	return c
}
