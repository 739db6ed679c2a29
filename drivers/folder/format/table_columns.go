package format

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/drivers/folder/format/internal/scan"
)

// passes reports whether one of a column's first values is above limit.
func (l *long) passes(column int, limit float64) bool {
	for k := range minBands {
		row, _ := l.peek(k)
		if v, _, _ := l.decimal.Value(row.Cell(column)); v > limit {
			return true
		}
	}
	return false
}

// repeats reports whether a column starts with the same cell twice, or with the same wavelength twice beside it.
func (l *long) repeats(column int) bool {
	a, _ := l.peek(0)
	b, _ := l.peek(1)
	return bytes.Equal(a.Cell(column), b.Cell(column)) || bytes.Equal(a.Cell(l.axes[0]), b.Cell(l.axes[0]))
}

// namesFirst reports whether the first column, whose heading is not known, has the samples' names.
func (l *long) namesFirst(headings scan.Row) bool {
	c, k := l.fields, key(string(headings.Cell(0)))
	known := c.describes(0) || among(k, notSpectra) || startsWithAny(k, notSpectraStarts)
	return c.name < 0 && c.id < 0 && !known && l.opt.Columns.Name == "" && l.constant(0)
}

// falls reports whether the table starts at its long wavelengths, as a scanning instrument does.
func (l *long) falls() bool {
	a, _ := l.peek(0)
	b, _ := l.peek(1)
	first, _ := l.decimal.Wavelength(a.Cell(l.axes[0]))
	second, _ := l.decimal.Wavelength(b.Cell(l.axes[0]))
	return second < first
}

// constant reports whether a column starts with one cell over and over, as a sample's name or number does.
func (l *long) constant(column int) bool {
	first, _ := l.peek(0)
	for k := 1; k < 3*minBands; k++ {
		if row, _ := l.peek(k); !bytes.Equal(row.Cell(column), first.Cell(column)) {
			return false
		}
	}
	return true
}

// holdsValues tells a spectrum's column from one of texts, row numbers or statistics.
func (l *long) holdsValues(column int, heading []byte) bool {
	chosen, k := l.opt.Columns, key(string(heading))
	if chosen.Value != "" {
		return isNamed(column, heading, chosen.Value)
	}
	if among(k, notSpectra) && k != "std" && k != "n" || startsWithAny(k, notSpectraStarts) {
		return false
	}
	for _, name := range []string{chosen.Name, chosen.Batch, chosen.Standard, chosen.Time, chosen.Condition} {
		if isNamed(column, heading, name) {
			return false
		}
	}
	numbers, texts, whole, counting, zeros := 0, 0, true, true, string(heading) == "0" && column > l.axes[0]+1
	var last float64
	for i := range minBands {
		row, _ := l.peek(i)
		cell := row.Cell(column)
		v, _, ok := l.decimal.Value(cell)
		if ok {
			numbers++
		} else if !isNoValue(cell) && cell[0] != '#' {
			texts++
		}
		zeros = zeros && ok && v == 0
		whole = whole && ok && !bytes.ContainsAny(cell, ".,")
		counting, last = counting && (i == 0 || v == last+1), v
	}
	if zeros && whole && l.constant(column) { // a spreadsheet's filler
		return false
	}
	first, _ := l.peek(0)
	numbered := column < l.axes[0] && first.Width() > l.axes[0]+1 && l.constant(column) // the spectra are on the other side
	if column < l.axes[0] && whole && (counting || numbered || among(k, nameHeadings+" "+idHeadings+" "+batchHeadings)) {
		return false
	}
	return numbers > 0 && numbers >= texts || texts == 0 && k != "" && !among(k, nameHeadings+" "+batchHeadings+" "+standardHeadings)
}

// isDeviation knows "Red SD" after "Red" or "Red mean". It must be far smaller, as SD is also a pigment's standard depth.
func (l *long) isDeviation(column int, headings scan.Row) bool {
	heading := string(headings.Cell(column))
	at := strings.LastIndexAny(heading, " _.-(")
	if at <= 0 || l.opt.Columns.Value != "" || !among(key(heading[at:]), "sd std stdev stddev se sem stderr") ||
		!strings.HasPrefix(key(string(headings.Cell(column-1))), key(heading[:at])) {
		return false
	}
	for k := range minBands {
		row, _ := l.peek(k)
		mean, _, _ := l.decimal.Value(row.Cell(column - 1))
		if deviation, _, _ := l.decimal.Value(row.Cell(column)); deviation > mean/4 {
			return false
		}
	}
	return true
}

// namesElsewhere finds the samples' names in a column after the first: by its heading,
// or as the text that tells two rows of one wavelength apart. It gives -1 for none.
func (l *long) namesElsewhere(headings scan.Row, taken []bool) int {
	a, _ := l.peek(0)
	b, _ := l.peek(1)
	interleaved := bytes.Equal(a.Cell(l.axes[0]), b.Cell(l.axes[0]))
	for i, heading := range headings.Cells {
		if taken[i] || l.fields.describes(i) {
			continue
		}
		if among(key(string(heading)), "material pigment species variable series spectrum file filename") ||
			interleaved && !bytes.Equal(a.Cell(i), b.Cell(i)) && !l.isValue(a.Cell(i)) && conditionIn(string(a.Cell(i))).Specular == "" {
			return i
		}
	}
	return -1
}

// numbersSamples reports a column of whole numbers that stay the same for a spectrum.
func (l *long) numbersSamples(column int) bool {
	first, _ := l.peek(0)
	v, _ := l.decimal.Number(first.Cell(column))
	return l.repeats(column) && v == math.Trunc(v)
}

// dropCompanions leaves out the other numbers of a table in which one column is headed just "Reflectance"
// or the like. That table is not one with a column for each sample: the rest are signals, indices or results.
func (l *long) dropCompanions(headings scan.Row, taken []bool) {
	const most = 32 // columns of such a table
	if len(l.series) > most || len(l.axes) > 1 || l.about.format != "" || !slices.ContainsFunc(l.series, func(s series) bool {
		u, pure := parseUnit(string(headings.Cell(s.column)))
		return pure && u.condition.Quantity != "" && u.refusal == ""
	}) {
		return
	}
	l.series = slices.DeleteFunc(l.series, func(s series) bool {
		heading := string(headings.Cell(s.column))
		switch u, _ := parseUnit(heading); {
		case among(key(heading), nameHeadings+" "+idHeadings+" "+batchHeadings):
			taken[s.column] = !l.numbersSamples(s.column)
			return !taken[s.column]
		case heading == "" || u != (unit{}) || among(key(heading), "r t dark ref reference white raw "+standardHeadings):
			return false
		}
		return true
	})
}

func isNamed(column int, heading []byte, name string) bool {
	return name != "" && (strings.EqualFold(string(heading), strings.TrimSpace(name)) || columnNumbered(name) == column)
}

// couldBeSample is true for a column of numbers that neither count the rows nor describe a sample.
func (l *long) couldBeSample(column int, heading []byte) bool {
	first, _ := l.peek(0)
	second, _ := l.peek(1)
	a, _, isA := l.decimal.Value(first.Cell(column))
	b, _, isB := l.decimal.Value(second.Cell(column))
	whole := !l.holdsDecimals(column) && (b == a+1 || b == a)
	_, u := parseHeading(string(heading))
	return (isA || isB) && !whole && u.refusal == "" && l.fields.role(column) == "not used"
}

// account gives every column a role, and notes those that could be samples and are left out.
func (l *long) account(headings scan.Row) {
	roles := make(map[int]string, len(l.axes))
	for _, column := range l.axes {
		roles[column] = "wavelengths"
	}
	next := 0
	for column, heading := range headings.Cells {
		switch {
		case next < len(l.series) && l.series[next].column == column:
			next++
			if l.found.explaining() {
				roles[column] = "a spectrum"
			}
		case roles[column] == "" && l.opt.Columns.Value == "" && l.about.format == "" && len(l.leftOut) < 50 && l.couldBeSample(column, heading):
			l.leftOut, roles[column] = append(l.leftOut, cmp.Or(string(heading), fmt.Sprint("#", column+1))), "numbers that are left out, with a note"
		}
	}
	l.found.columnRoles(headings.Cells, l.fields, func(column int) string { return roles[column] })
}
