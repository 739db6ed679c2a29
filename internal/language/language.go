// Package language words the line view and the certificate for their readers, from catalogues that a plant can add to.
package language

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/internal/reason"
	"colord/pipeline"
)

// Language is one catalogue. What it lacks stays English.
type Language struct {
	Code            string `toml:"-"`
	Name            string `toml:"name"`
	ModelTranslated bool   `toml:"model_translated"`
	Decimal         string `toml:"decimal"`
	DateLayout      string `toml:"date"`
	// Words are by their English, in which {1} and {2} are places for values.
	Words   map[string]string `toml:"words"`
	Reasons map[string]string `toml:"reasons"` // by code
}

// English needs no catalogue.
func English() *Language {
	return &Language{Code: "en", Name: "English", Decimal: ".", DateLayout: time.DateOnly, Words: map[string]string{}, Reasons: map[string]string{}}
}

// T translates a text, and fills its places. A value is never searched for places itself.
func (l *Language) T(english string, values ...string) string {
	var places []string
	for i, value := range values {
		places = append(places, "{"+strconv.Itoa(i+1)+"}", value)
	}
	return strings.NewReplacer(places...).Replace(cmp.Or(l.Words[english], english))
}

// N gives numbers that are already written the language's decimal mark.
func (l *Language) N(numbers string) string { return strings.ReplaceAll(numbers, ".", l.Decimal) }

// Number has two decimals.
func (l *Language) Number(n pipeline.Number) string { return l.N(n.String()) }

// Date is a day in the machine's zone.
func (l *Language) Date(t time.Time) string { return t.Local().Format(l.DateLayout) }

// Direction translates words such as "lighter, redder".
func (l *Language) Direction(english string) string {
	words := strings.Split(english, ", ")
	for i, word := range words {
		words[i] = l.T(word)
	}
	return strings.Join(words, ", ")
}

// Reason words one for a page.
func (l *Language) Reason(r reason.Reason) string {
	sentence, known := l.Reasons[string(r.Code)]
	if !known {
		return l.T(r.For(reason.Page))
	}
	args := reason.Args{}
	for name, value := range r.Args {
		switch name {
		case "value", "limit", "uncertainty":
			value = l.N(value)
		case "problem", "cause", "change":
			value = l.T(value)
		}
		args[name] = value
	}
	return args.In(sentence)
}

// Why words reasons. A result that an earlier release stored has only its sentence.
func (l *Language) Why(reasons []reason.Reason, stored string) string {
	texts := make([]string, len(reasons))
	for i, r := range reasons {
		texts[i] = l.Reason(r)
	}
	return cmp.Or(strings.Join(texts, "; "), stored)
}

// check finds a translation with a place that nothing would fill.
func (l *Language) check() error {
	if l.Decimal != "." && l.Decimal != "," {
		return fmt.Errorf(`decimal is %q: use "." or ","`, l.Decimal)
	}
	for code, sentence := range l.Reasons {
		places, known := reason.Code(code).Places()
		if !known {
			return fmt.Errorf("reasons: no reason has the code %q: see 'colord language de' for the codes", code)
		}
		if err := checkPlaces(sentence, places); err != nil {
			return fmt.Errorf("reasons.%s: %w", code, err)
		}
	}
	for english, text := range l.Words {
		if err := checkPlaces(text, reason.PlacesIn(english)); err != nil {
			return fmt.Errorf("words.%q: %w", english, err)
		}
	}
	return nil
}

func checkPlaces(text string, wanted []string) error {
	if !slices.Equal(reason.PlacesIn(text), wanted) {
		return fmt.Errorf("it must have just the places that the English has: %v", wanted)
	}
	return nil
}
