package format

import (
	"slices"
	"strings"

	"colord/drivers/folder/format/internal/scan"
)

// series is a column of values in a long table.
type series struct {
	column int
	axis   int // its wavelengths, as an index into axes
	name   string
	unit   *unit // shared, as there may be a great many series
}

func (l *long) findSeries(above []scan.Row, at candidate) error {
	column := at.column
	names, units := l.headingRows(above, column)
	first, _ := l.peek(0)
	for _, row := range above {
		l.found.lineRole(row, map[bool]string{true: "headings", false: "title"}[row.Line == names.Line || row.Line == units.Line])
	}
	if n := len(above); n > 0 && len(at.nm) > 1 {
		second, _ := l.peek(1)
		outer, _ := l.decimal.Wavelength(first.Cell(column))
		inner, _ := l.decimal.Wavelength(second.Cell(column))
		if cell := above[n-1].Cell(column); isMistyped(cell, first.Cell(column), outer, inner) {
			return l.errorf(above[n-1].Line, "%.40q is not a wavelength: mend it", cell)
		}
	}
	if err := l.refuses(l.about.refusal); err != nil {
		return l.errorf(0, "%w", err)
	}
	if k := key(string(names.Cell(column)) + string(units.Cell(column))); strings.Contains(k, "wavenumber") || strings.HasSuffix(k, "cm1") || k == "1cm" {
		return l.errorf(names.Line, "%w", errInfrared)
	}
	if l.sep == scan.Blanks && names.Width() > first.Width() && units.Width() == 0 {
		// The headings have spaces of their own, so it is not known which is whose.
		if _, u := parseHeading(rowText(names)); l.refuses(u.refusal) != nil {
			return l.errorf(names.Line, "%w", u.refusal)
		}
		names.Cells = nil
	}
	l.headed = max(len(names.Cells), len(units.Cells))
	width := max(l.headed, first.Width())
	names.Cells = append(names.Cells, make([][]byte, width-len(names.Cells))...)
	title, titles := l.about.unit, above[:max(0, len(above)-min(1, l.headed))]
	if l.about.format == "" {
		title, l.about.doubt, l.notes = titleUnit(titles), titleDoubt(titles), titleNotes(titles)
	}
	l.axes = []int{column}
	taken := make([]bool, width)
	l.series = make([]series, 0, width)
	axis := 0 // the latest
	for i := range width {
		if i == column {
			taken[i], axis = true, 0
		} else if l.opt.Columns.Wavelength == "" && (l.isWavelengthHeading(names.Cell(i)) || l.isWavelengthHeading(units.Cell(i)) || l.copies(0, i, column) || slices.Contains(at.further, i)) {
			taken[i], axis, l.axes = true, len(l.axes), append(l.axes, i)
		} else if taken[i] = (l.about.column == 0 || l.about.column == i) && l.holdsValues(i, names.Cell(i)) && !l.isDeviation(i, names); taken[i] {
			l.series = append(l.series, l.newSeries(i, axis, names, units, title))
		}
	}
	l.dropCompanions(names, taken)
	var err error
	if l.fields, err = l.findFields(names.Cells, taken); err != nil {
		return l.errorf(names.Line, "%w", err)
	}
	if !taken[0] && l.namesFirst(names) {
		l.fields.id = 0
	} else if l.fields.id < 0 && l.opt.Columns.Name == "" {
		l.fields.id = l.namesElsewhere(names, taken)
	}
	if l.fields.name >= 0 || !l.repeats(l.fields.id) {
		l.fields.id = -1
	}
	if l.chooseSeries(names); len(l.series) > 0 {
		l.nameSeries(above)
		if l.about.format == "" && len(l.series) == 1 && l.series[0].name == "" {
			l.series[0].name = titleValue(titles, titleNameKeys)
		}
		l.account(names)
		return nil
	} else if l.opt.Columns.Value != "" {
		return l.errorf(names.Line, "%w", errSetting("value-column", "no column of numbers is headed %q: mend columns.value", l.opt.Columns.Value))
	}
	return l.errorf(first.Line, "%w", errNoSpectrum)
}

func (l *long) newSeries(column, axis int, names, units scan.Row, title unit) series {
	s := series{column: column, axis: axis}
	heading := string(names.Cell(column))
	if heading == "" && l.about.format == "Agilent Cary" {
		heading = string(names.Cell(l.axes[s.axis]))
	}
	var u unit
	if s.name, u = parseHeading(heading); len(units.Cell(column)) > 0 {
		if l.about.format == "Agilent Cary" {
			s.name, u = heading, unit{}
		}
		below, _ := parseUnit(string(units.Cell(column)))
		u = below.or(u)
	}
	all := u.or(title)
	if l.about.format == "" && all.refusal == errAbsorbance && all.vague && l.passes(column, 10) {
		// No absorbance is this high: the word is a name, such as the plastic's.
		if all.refusal, all.vague = "", false; u.vague {
			s.name = heading
		}
	}
	s.unit = l.shared(all)
	return s
}

func (l *long) shared(u unit) *unit {
	if n := len(l.series); n > 0 && *l.series[n-1].unit == u {
		return l.series[n-1].unit
	}
	own := u
	return &own
}

// chooseSeries drops the detector's counts where the file also has what was computed from them.
func (l *long) chooseSeries(names scan.Row) {
	if l.opt.Columns.Value != "" {
		for i := range l.series {
			l.series[i].unit.refusal = ""
		}
		return
	}
	heading := func(s series) string { return key(string(names.Cell(s.column))) }
	has := func(list string) bool {
		return slices.ContainsFunc(l.series, func(s series) bool { return among(heading(s), list) })
	}
	jaz := l.about.format == "Ocean Optics" && has("d r s p")
	if jaz || has("dark") && has("ref reference white") {
		for i, s := range l.series {
			if among(heading(s), "dark ref reference white sample raw d r s") || strings.HasPrefix(heading(s), "scope") {
				l.series[i].unit = &unit{refusal: errCounts}
			} else if among(heading(s), "p processed") {
				l.series[i].name = ""
			}
		}
	}
	isCounts := func(s series) bool { return s.unit.refusal == errCounts }
	if slices.ContainsFunc(l.series, func(s series) bool { return !isCounts(s) }) {
		l.series = slices.DeleteFunc(l.series, isCounts)
	}
	if len(l.series) != 1 {
		return
	}
	switch s := &l.series[0]; {
	case among(heading(*s), "r t y"):
		s.name = ""
	case string(names.Cell(l.axes[0])) == "nm" && s.name == "A" && *s.unit == unit{} && l.falls():
		l.about.doubt = `"nm, A" is how PerkinElmer heads absorbance: export %R or %T, or if A is a sample's name, set scale`
	}
}
