// Package names cleans the names of standards, batches, samples and people, wherever they come from.
package names

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"colord/internal/reason"
)

// Clean gives a name as it is stored: in Unicode's composed form, without outer spaces or invisible characters.
func Clean(name string) string {
	if !utf8.ValidString(name) {
		return name // for Check to refuse
	}
	// Persian and the Indic scripts spell words with the joiners.
	name = without(name, func(r rune) bool { return isInvisible(r) && !unicode.Is(unicode.Join_Control, r) })
	return strings.TrimFunc(norm.NFC.String(name), func(r rune) bool { return unicode.IsSpace(r) || isInvisible(r) })
}

// Look is equal for names that differ only in Unicode form, outer spaces or invisible characters.
func Look(name string) string { return strings.TrimSpace(norm.NFKC.String(without(name, isInvisible))) }

// BatchKey is Look in any letter case. A hold covers all batches with one key. It is stored, so it must not change.
func BatchKey(name string) string { return norm.NFKC.String(cases.Fold().String(Look(name))) }

func isInvisible(r rune) bool {
	return r >= utf8.RuneSelf && unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

func without(text string, unwanted func(rune) bool) string {
	return strings.Map(func(r rune) rune {
		if unwanted(r) {
			return -1
		}
		return r
	}, text)
}

// The longest texts that a person may enter, in characters.
const (
	maxName   = 200
	maxRemark = 2000
)

// Check refuses a name that could not be shown on one line, or told apart from another.
func Check(what, name string) error {
	switch err := CheckLength(what, name); {
	case err != nil:
		return err
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return reason.NotText.With(what, name)
	case name != strings.TrimSpace(name):
		return reason.OuterSpace.With(what, name)
	}
	return nil
}

// CheckLength refuses a name that is too long.
func CheckLength(what, name string) error {
	if utf8.RuneCountInString(name) > maxName {
		return reason.TooLong.With(what, maxName)
	}
	return nil
}

// CheckRemark refuses free text that is too long.
func CheckRemark(what, remark string) error {
	if utf8.RuneCountInString(remark) > maxRemark {
		return reason.TooLong.With(what, maxRemark)
	}
	return nil
}

// Same reports whether two names look the same.
func Same(a, b string) bool { return a == b || Look(a) == Look(b) }

// Upload stands for the instrument in the results of a file that was dropped on a page.
const Upload = "(upload)"
