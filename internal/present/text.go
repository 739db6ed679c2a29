// Package present writes results for people and as JSON lines.
package present

import (
	"bufio"
	"io"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/width"

	"colord/acquisition"
)

// Text makes users' text safe for one line of a terminal: what could move the
// cursor, change colours or reorder the line becomes a space or U+FFFD.
func Text(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= ' ' && r <= '~':
			return r
		case r == '\t', r == '\n', r == '\r', r == '\u2028', r == '\u2029':
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Table writes aligned columns. It holds only a page of rows at a time, so
// columns may widen further down a long table. Every cell passes through Text.
type Table struct {
	out    *bufio.Writer
	right  []bool
	widths []int
	rows   [][]string
}

const (
	pageRows = 1000
	maxPad   = 60 // one very long cell does not widen its whole column
)

// NewTable starts a table. A heading that begins with ">" aligns its column to the right.
func NewTable(w io.Writer, headings ...string) *Table {
	t := &Table{out: bufio.NewWriter(w), right: make([]bool, len(headings)), widths: make([]int, len(headings))}
	cells := make([]string, len(headings))
	for i, heading := range headings {
		cells[i], t.right[i] = strings.CutPrefix(heading, ">")
	}
	t.Row(cells...)
	return t
}

// Row adds a row with at most a cell for each heading. An error in writing is reported by Flush.
func (t *Table) Row(cells ...string) {
	row := make([]string, len(t.widths))
	for i, cell := range cells {
		row[i] = Text(cell)
		t.widths[i] = max(t.widths[i], min(Columns(row[i]), maxPad))
	}
	if t.rows = append(t.rows, row); len(t.rows) == pageRows {
		_ = t.Flush() // the writer keeps its error
	}
}

// Flush writes the rows that are waiting.
func (t *Table) Flush() error {
	for _, row := range t.rows {
		for i, cell := range row {
			pad := strings.Repeat(" ", max(t.widths[i]-Columns(cell), 0))
			if row[i] = cell + pad; t.right[i] {
				row[i] = pad + cell
			}
		}
		_, _ = t.out.WriteString(strings.TrimRight(strings.Join(row, "  "), " ") + "\n")
	}
	t.rows = t.rows[:0]
	return t.out.Flush()
}

// Columns is the width of text on a terminal.
func Columns(text string) (n int) {
	for _, r := range text {
		if r < 0x300 {
			n++
		} else if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n += 2
		} else if !unicode.Is(unicode.Mn, r) {
			n++
		}
	}
	return n
}

// Time is t in the machine's zone, to the second, and empty if it is not set.
func Time(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format(time.DateTime)
}

// Quantity names what was measured, as an axis does.
func Quantity(c acquisition.Condition) string {
	if c.Quantity == acquisition.Transmittance {
		return "Transmittance"
	}
	return "Reflectance"
}
