package format

import (
	"slices"

	"colord/drivers/folder/format/internal/scan"
)

// headingRows picks, from the rows above the values, the one with names and the one with units. Either may be empty.
func (l *long) headingRows(above []scan.Row, column int) (names, units scan.Row) {
	if len(above) == 0 || above[len(above)-1].Width() < 2 || l.about.bare {
		return names, units
	}
	names = above[len(above)-1]
	// A line that is far wider than the table holds settings.
	if first, _ := l.peek(0); names.Width() > len(first.Cells)+1 && l.sep != scan.Blanks && l.sep != 0 && !first.Unterminated && l.opt.Columns.Wavelength == "" &&
		len(names.Cell(column)) > 0 && !slices.ContainsFunc(names.Cells, l.isWavelengthHeading) && l.constantWidth() {
		return scan.Row{}, units
	}
	if len(above) < 2 || l.opt.Columns.Wavelength != "" {
		return names, units
	}
	upper := above[len(above)-2]
	corner := upper.Cell(column)
	if unit := names.Cell(column); l.isWavelengthHeading(corner) && key(string(unit)) == "nm" {
		return upper, names // whatever the other columns' units are
	}
	first, _ := l.peek(0)
	for i, cell := range names.Cells {
		if _, pure := parseUnit(string(cell)); i != column && l.isValue(first.Cell(i)) && !pure && !l.isWavelengthHeading(cell) && key(string(cell)) != "" {
			return l.namesAmong(above, column), units
		}
	}
	// Cary has a name over each pair of columns, and ends its rows in a separator.
	pairs := len(upper.Cell(column+1)) == 0 && key(string(names.Cell(column))) == "wavelengthnm" && len(names.Cell(column+1)) <= len("Abs") &&
		(len(names.Cells) > names.Width() && len(upper.Cells) > 1 || l.isWavelengthHeading(names.Cell(column+2)))
	if pairs {
		l.about.format = "Agilent Cary"
	}
	asWide := upper.Width() == first.Width() && (upper.Width() > 2 || isNoValue(names.Cell(column+1)))
	if pairs || asWide && len(key(string(names.Cell(column)))) <= len("nm") ||
		upper.Width() > 1 && (len(corner) == 0 || l.isWavelengthHeading(corner) || among(key(string(corner)), nameHeadings)) {
		return upper, names
	}
	if found := l.namesAmong(above, column); found.Line != names.Line {
		return found, names
	}
	return names, units
}

// nameSeries gives columns that are headed alike, such as "%R" or "y", the names of another row above them.
func (l *long) nameSeries(above []scan.Row) {
	if len(l.series) < 2 || slices.ContainsFunc(l.series, func(s series) bool { return s.name != "" && s.name != "y" }) {
		return
	}
	for _, row := range slices.Backward(above[max(0, len(above)-3):]) {
		name := func(s series) []byte {
			if cell := row.Cell(s.column); len(cell) > 0 || len(l.axes) == 1 {
				return cell
			}
			return row.Cell(l.axes[s.axis])
		}
		if slices.ContainsFunc(l.series, func(s series) bool {
			_, pure := parseUnit(string(name(s)))
			return pure || isNoValue(name(s)) || string(name(s)) == "y" || l.isValue(name(s))
		}) {
			continue
		}
		for i, s := range l.series {
			l.series[i].name, _ = parseHeading(string(name(s)))
		}
		return
	}
}

// namesAmong finds the row of names where other rows, such as batches or Lab values, stand between it and the spectra.
func (l *long) namesAmong(above []scan.Row, column int) scan.Row {
	last := above[len(above)-1]
	if l.isWavelengthHeading(last.Cell(column)) || l.about.format != "" {
		return last
	}
	for i := len(above) - 1; i >= 0 && above[i].Width() > 1; i-- {
		corner := above[i].Cell(column)
		if !l.isWavelengthHeading(corner) && !among(key(string(corner)), nameHeadings+" id sampleid") {
			continue
		}
		var corners [][]byte
		for _, row := range above[i+1:] {
			corners = append(corners, row.Cell(column))
		}
		l.described = above[i+1:]
		l.describing, _ = (&file{}).findFields(corners, make([]bool, len(corners))) // it fails only for columns named in options
		if len(corners) == 1 && l.describing.batch < 0 && l.describing.standard < 0 && slices.ContainsFunc(last.Cells, l.isValue) {
			l.stray = last.Line
		}
		return above[i]
	}
	return last
}

// constantWidth reports whether the first rows of values all have as many cells.
func (l *long) constantWidth() bool {
	first, _ := l.peek(0)
	return l.shareOfRows(0, minBands, func(row scan.Row) bool { return len(row.Cells) == len(first.Cells) }) == 1
}
