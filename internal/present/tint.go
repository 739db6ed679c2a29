package present

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"colord/internal/language"
	"colord/pipeline/tint"
)

// HeldOut says how well a colorant set predicts samples that it has not seen.
func HeldOut(a tint.Accuracy) string {
	text := fmt.Sprintf("Held-out samples are missed by ΔE %.2f on average, and %.2f at most (%d samples).", a.Mean, a.Max, a.Count)
	switch {
	case a.Count == 0:
		return "No sample could be held out, so the set's error is unknown."
	case a.OnlyLetdowns:
		return text + " They are all letdowns: expect mixtures to be missed by much more."
	}
	return text
}

// Dose is an amount for people.
type Dose struct {
	Name   string // empty for the base
	Amount float64
}

// Doses lists a recipe's colorants, and then its base.
func Doses(r tint.Recipe) (doses []Dose) {
	for _, name := range r.Names() {
		doses = append(doses, Dose{name, r.Colorants[name]})
	}
	if r.Base > 0 {
		doses = append(doses, Dose{"", r.Base})
	}
	return doses
}

// DosesText is like "0.35 kg 07H, 5 kg base".
func DosesText(r tint.Recipe, unit string) string { return DosesIn(language.English(), r, unit) }

// DosesIn is DosesText in a language. A semicolon parts the amounts where the comma is the decimal mark.
func DosesIn(l *language.Language, r tint.Recipe, unit string) string {
	var parts []string
	for _, d := range Doses(r) {
		parts = append(parts, strings.TrimSpace(l.N(strconv.FormatFloat(d.Amount, 'f', -1, 64))+" "+unit)+" "+cmp.Or(d.Name, l.T("base")))
	}
	if l.Decimal == "," {
		return strings.Join(parts, "; ")
	}
	return strings.Join(parts, ", ")
}
