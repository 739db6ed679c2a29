package store

import (
	"strings"
	"unicode/utf8"

	"colord/internal/names"
)

// Match is how a Filter's names are compared. The zero value takes a standard and a batch whole, and any part of a sample's name.
type Match string

// These ignore case.
const (
	AnyPart   Match = "part"
	Beginning Match = "beginning" // which has an index, and so stays quick among millions
)

// afterAll sorts behind whatever may follow a name's beginning.
const afterAll = "\U0010FFFF"

func (m Match) standard(name string) (term string, args []any) {
	if m == "" {
		return "r.standard = ?", []any{name}
	}
	return "r.standard IN (SELECT ? UNION SELECT name FROM standards WHERE " + m.finds("name", name) + ")", []any{name, strings.ToUpper(name)}
}

func (m Match) batch(name string, rowByRow bool) (term string, args []any) {
	key, among := names.BatchKey(name), "r.batch IN (SELECT batch FROM batch_keys WHERE "
	if rowByRow {
		among += "batch = r.batch AND "
	}
	switch m {
	case AnyPart:
		return among + "instr(key, ?))", []any{key}
	case Beginning:
		return among + "key >= ? AND key < ?)", []any{key, key + afterAll}
	}
	return "r.batch = ?", []any{name}
}

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }

// finds is a term that takes text in capitals. SQLite's own upper is the faster, but knows only ASCII.
func (m Match) finds(column, text string) string {
	term := "instr(unicode_upper(" + column + "), ?)"
	if isASCII(text) {
		term = "instr(upper(" + column + "), ?)"
	}
	if m == Beginning {
		term += " = 1"
	}
	return term
}
