package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// long is a table with a row for each wavelength, as laboratory and fibre spectrometers write it.
type long struct {
	*table
	about      instrumentHeader
	series     []series
	axes       []int // the columns of wavelengths
	fields     *fields
	headed     int // cells in the row of headings
	samples    []*sample
	byName     map[sampleKey]*sample
	held       int
	line       int                // of the latest row
	described  []scan.Row         // the rows between the names and the spectra
	describing *fields            // which of them is which
	leftOut    []string           // headings of numbers that were not taken for spectra
	notes      []acquisition.Note // for every record
	stray      int                // a line under the headings with values and no wavelength
}

// sampleKey parts the rows of a table that has the sample's name in a column.
type sampleKey struct {
	name, batch string
	condition   acquisition.Condition
	refused     bool
}

// sample is the rows of one name, or all rows.
type sample struct {
	entry
	rows     [][]float64 // the axes' cells, then the series'
	faults   map[int]fault
	percent  map[int]bool
	decimals bool // some value has a decimal mark
}

type fault struct {
	line int
	err  error
}

// readLong reads one table. last says that what follows it is known not to be data.
func (t *table) readLong(above []scan.Row, at candidate) (last bool, err error) {
	l := &long{table: t, about: readInstrumentHeader(above, t.name), byName: map[sampleKey]*sample{}}
	if first, _ := t.peek(0); t.holdsTooMany(first) {
		return true, t.errorf(first.Line, "%w", errTooManyValues)
	}
	if err := l.findSeries(above, at); err != nil {
		return true, err
	}
	if l.about.format != "" {
		t.format = l.about.format
	}
	rows, end := 0, scan.Row{}
	for {
		row, ok := t.peek(0)
		if !ok {
			break
		}
		if isFiller(row) {
			l.found.lineRole(row, "empty")
		} else if l.isData(row) {
			rows, end = rows+1, scan.Row{Line: row.Line, Unterminated: row.Unterminated}
			if err := l.add(row); err != nil {
				return true, err
			}
		} else if more, err := l.interrupted(row); err != nil {
			return true, err
		} else if !more {
			break
		}
		t.next()
	}
	rest, more := t.peek(0)
	if why := l.about.missing(rows, more); why != "" {
		t.cutShort(end.Line, "%s", why)
		return true, nil
	}
	return l.about.format != "" && !l.about.blocks, l.flush(end.Unterminated || rest.Unterminated && len(rest.Cells) == 1 && l.isValue(rest.Cell(0)))
}

var errTooManyValues = errors.New("the table has more than the limit of " + strconv.Itoa(maxHeld) + " values: split it, or save it with a row for each sample")

// holdsTooMany counts the rows of a table of many columns beforehand, so that it is refused before it fills the memory.
func (t *table) holdsTooMany(first scan.Row) bool {
	width := first.Width()
	if t.sep == 0 || width < maxHeld/maxPoints {
		return false
	}
	lines := t.newLines()
	lines.Goto(first.End)
	for values := width; values <= maxHeld; values += width {
		if !lines.Next() || bytes.Count(lines.Text, []byte{t.sep}) < width-1 || !bytes.ContainsAny(lines.Text[:min(len(lines.Text), 8)], "0123456789") {
			return false
		}
	}
	return true
}

func (l *long) isData(row scan.Row) bool {
	// A lone number may be a wavelength half written, or, after an empty line, a sample's name over its log.
	if len(row.Cells) == 1 && row.Unterminated || row.Width() == 1 && l.about.format == "Agilent Cary" && row.Line > l.line+1 {
		return false
	}
	return slices.ContainsFunc(l.axes, func(column int) bool {
		_, ok := l.decimal.Wavelength(row.Cell(column))
		return ok
	})
}

// interrupted decides whether the table goes on after a row without a wavelength.
func (l *long) interrupted(row scan.Row) (bool, error) {
	if bytes.HasPrefix(row.Cell(0), []byte("#")) || len(l.samples) == 0 && l.line == 0 {
		return true, nil
	}
	below, _ := l.peek(1)
	if !l.isData(below) || slices.ContainsFunc(row.Cells, l.isWavelengthHeading) && l.opt.Columns.Wavelength != "" {
		return false, nil
	}
	nm, _ := l.decimal.Wavelength(below.Cell(l.axes[0]))
	if len(l.samples) == 0 || len(l.samples[0].rows) > 0 && nm == l.samples[0].rows[0][0] {
		return false, nil // another table
	}
	if l.isValue(row.Cell(l.series[0].column)) {
		return true, l.spoil(row, fmt.Errorf("%.40q is not a wavelength: mend it", row.Cell(l.axes[0])))
	}
	return true, nil // a page's heading
}

// sampleFor finds the sample that a row belongs to, and emits those that are complete.
func (l *long) sampleFor(row scan.Row, nm float64) (*sample, error) {
	e := entry{line: row.Line}
	l.fields.read(&e, row)
	k := sampleKey{e.name, e.batch, acquisition.Condition{Specular: e.condition.Specular, Mode: e.condition.Mode, Quantity: e.condition.Quantity}, e.err != nil}
	s := l.byName[k]
	again := s != nil && len(s.rows) >= minBands && nm == s.rows[0][0] && nm != blank
	if again || s == nil && len(l.samples) == 1 && len(l.samples[0].rows) >= minBands {
		if err := l.flush(false); err != nil {
			return nil, err
		}
		s = nil
	}
	if s == nil {
		s = &sample{entry: e, faults: map[int]fault{}, percent: map[int]bool{}}
		l.samples, l.byName[k] = append(l.samples, s), s
		l.held += 128
	}
	return s, nil
}

// spoil marks the spectra that a bad row is part of. Those of other samples are still read.
func (l *long) spoil(row scan.Row, fault error) error {
	nm, _ := l.decimal.Wavelength(row.Cell(l.axes[0]))
	if l.fields.name < 0 && l.fields.id < 0 && len(l.series) > 1 || len(l.samples) == 0 {
		return l.errorf(row.Line, "%w", fault) // it is part of them all
	}
	s, err := l.sampleFor(row, nm)
	if err == nil && s.err == nil {
		s.line, s.err = row.Line, fault
	}
	return err
}

func (l *long) add(row scan.Row) error {
	l.line = row.Line
	if n := row.Width(); n > l.headed && l.headed > 0 && l.sep == ',' {
		return l.spoil(row, errCount(n, l.headed))
	}
	cells := make([]float64, len(l.axes)+len(l.series))
	for i, column := range l.axes {
		var ok bool
		if cells[i], ok = l.decimal.Wavelength(row.Cell(column)); !ok {
			cells[i] = blank
		}
	}
	s, err := l.sampleFor(row, cells[0])
	if err != nil {
		return err
	}
	if l.held += len(cells) + 4; l.held > maxHeld {
		return l.errorf(row.Line, "%w", errTooManyValues)
	} else if len(s.rows) >= maxPoints {
		return l.errorf(row.Line, "%w", errTooManyPoints())
	}
	for i := range l.axes {
		// Beside 999, "1,000" is a thousand.
		if n := len(s.rows); n > 0 && s.rows[n-1][i] > 900 && cells[i] > 0 && micrometres(cells[i]) {
			cells[i] = math.Round(cells[i] * 1000)
		}
	}
	for i := range l.series {
		cells[len(l.axes)+i] = l.readCell(s, i, row, cells[l.series[i].axis])
	}
	s.rows = append(s.rows, cells)
	return nil
}

func (l *long) readCell(s *sample, i int, row scan.Row, nm float64) float64 {
	column := l.series[i].column
	cell := row.Cell(column)
	if micrometres(nm) && nm != blank {
		nm = fromMicrometres(nm)
	}
	var e entry
	v := l.value(&e, cell, nm)
	switch {
	case nm == blank && len(cell) > 0:
		e.err = fmt.Errorf("%.40q is not a wavelength: mend it", row.Cell(l.axes[l.series[i].axis]))
	case nm != blank && column >= len(row.Cells) && row.Unterminated:
		e.err = errCount(len(row.Cells), column+1)
	case column == len(row.Cells)-1 && l.sep != 0 && i+1 < len(l.series) && l.series[i+1].axis == l.series[i].axis &&
		nm >= spectrum.CoreFirstNM && nm <= spectrum.CoreLastNM:
		e.err = errCount(len(row.Cells), l.series[len(l.series)-1].column+1) // perhaps in the middle of this number
	}
	if _, known := s.faults[i]; e.err != nil && !known {
		s.faults[i] = fault{row.Line, e.err}
	}
	if e.scale != "" {
		s.percent[i] = true
	}
	s.decimals = s.decimals || bytes.IndexByte(cell, '.') >= 0
	return v
}
