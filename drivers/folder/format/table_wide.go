package format

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/drivers/folder/format/internal/scan"
)

// wide is a table with a row for each measurement and a column for each wavelength,
// as Konica Minolta's and Nix's programs and spotread write it.
type wide struct {
	*table
	title      unit
	doubt      doubt
	over       scan.Row // the row that groups the headings
	headings   scan.Row
	spectra    []bands
	units      []unit
	notes      []acquisition.Note
	titleNotes []acquisition.Note
	fields     *fields
	needed     int // cells up to the last of a spectrum
	width      int // cells of the first whole row
	rows       int
	sum        float64 // of one band over the rows
}

func (t *table) readWide(above []scan.Row) error {
	headings, _ := t.next()
	w := &wide{table: t, title: titleUnit(above), doubt: titleDoubt(above), titleNotes: titleNotes(above)}
	for _, row := range above {
		t.found.lineRole(row, "title")
		// A title between the groups and their headings must not take the groups' place.
		if _, pure := parseUnit(string(row.Cell(0))); row.Width() > 1 || pure {
			w.over = row
		}
	}
	// OceanView writes a series in time this way.
	if about := readInstrumentHeader(above, t.name); about.format == "Ocean Optics" {
		about.unit.refusal = about.refusal
		w.format, w.title, w.doubt = about.format, about.unit.or(w.title), about.doubt
	}
	if err := w.setHeadings(headings); err != nil {
		return err
	}
	if t.sep != 0 && !headings.Unterminated {
		if err := w.resume(headings); err != nil {
			return err
		}
	}
	rows := 0
	for row, ok := t.next(); ok; row, ok = t.next() {
		rows++
		if err := w.readRow(row); err != nil {
			return err
		}
	}
	if rows == 0 && t.from == nil && t.sep != 0 {
		t.cutShort(headings.Line, "no row follows the headings")
	}
	return nil
}

// resume goes to the checkpoint. What is carried is the width of a row.
func (w *wide) resume(headings scan.Row) error {
	carry, err := w.pass.resume(headings.End, fmt.Sprintf("%q %c %v %q", headings.Cells, w.sep, w.title, w.over.Cells))
	if err == nil && w.from != nil && w.from.Bytes > 0 {
		if w.width, err = strconv.Atoi(carry); err != nil {
			return ErrStale
		}
	}
	if w.from != nil {
		w.ahead = nil
	}
	return err
}

func (w *wide) setHeadings(headings scan.Row) error {
	headings = w.mendHeadings(headings)
	found, err := findBands(headings.Cells, w.decimal)
	if err != nil {
		return w.errorf(headings.Line, "%w", err)
	}
	w.headings, w.width = headings, 0
	taken := make([]bool, len(headings.Cells))
	for _, b := range found {
		for _, column := range b.columns {
			taken[column] = true
		}
		for _, twin := range b.twins {
			taken[twin[0]] = true
		}
	}
	if w.fields, err = w.findFields(headings.Cells, taken); err == nil {
		err = w.choose(slices.DeleteFunc(found, func(b bands) bool { return !b.convincing() }), taken)
	}
	if err != nil {
		return w.errorf(headings.Line, "%w", err)
	}
	w.fields.trustAll = w.format == "Konica Minolta" // whose headings are in the program's language
	if w.sep == 0 {
		w.fields.text = func(cell []byte) string { return string(cell) } // a workbook's texts need no guard
	}
	w.findNames(taken)
	if w.isWavelengthHeading(headings.Cell(0)) { // the rows may be headed by their quantities
		w.fields.units = append(w.fields.units, unitColumn{column: 0})
	}
	w.found.lineRole(headings, "headings")
	w.found.columnRoles(headings.Cells, w.fields, func(column int) string {
		for i, b := range w.spectra {
			if slices.Contains(b.columns, column) {
				return strings.TrimSpace("the spectrum " + w.units[i].condition.String())
			}
		}
		if taken[column] {
			return "further or repeated wavelengths, left out"
		}
		return ""
	})
	return nil
}

// findNames falls back on the first column that is nothing else, then on the batch or the standard. Decimals are never names.
func (w *wide) findNames(taken []bool) {
	c, headings := w.fields, w.headings.Cells
	if c.id >= 0 && w.holdsDecimals(c.id) {
		c.id = -1
	}
	if c.name >= 0 || c.id >= 0 {
		return
	}
	below, _ := w.peek(0)
	for i := 0; i < len(taken) && w.opt.Columns.Name == "" && !w.opt.isPinned(); i++ {
		margin := len(headings[i]) == 0 && len(below.Cell(i)) == 0 && i+1 < len(taken) && !taken[i+1]
		if !taken[i] && !margin && !c.describes(i) && (i < w.needed || len(headings[i]) > 0) && !isCoordinate(headings[i]) && !w.holdsDecimals(i) {
			c.name = i
			return
		}
	}
	if c.name = c.batch; c.name < 0 {
		c.name = c.standard
	}
}

// holdsDecimals goes by the first row alone, so that a file's names stay the same as it grows.
func (t *table) holdsDecimals(column int) bool {
	first, _ := t.peek(0)
	return t.isValue(first.Cell(column)) && bytes.ContainsAny(first.Cell(column), ".,")
}

// isCoordinate knows headings such as "X" and "L*(D65)".
func isCoordinate(heading []byte) bool {
	return len(key(string(heading))) == 1 || bytes.IndexByte(heading, '*') == 1
}

// mendHeadings supplies the heading that R and others leave out over a column of names.
func (w *wide) mendHeadings(headings scan.Row) scan.Row {
	below, _ := w.peek(0)
	_, _, startsWithBand := bandHeading(headings.Cell(0), w.decimal)
	_, _, startsWithValue := w.decimal.Value(below.Cell(0))
	if startsWithBand && !startsWithValue && below.Width() == headings.Width()+1 {
		headings.Cells = slices.Insert(headings.Cells, 0, nil)
	}
	return headings
}

// choose keeps the sets of spectral columns that are one measurement under different conditions.
func (w *wide) choose(found []bands, taken []bool) error {
	title := w.title
	if u, pure := parseUnit(string(w.headings.Cell(0))); pure && !taken[0] && !u.mayBeName(string(w.headings.Cell(0))) {
		title = u.or(title)
	}
	title = title.or(w.vendorUnit())
	w.spectra, w.units, w.notes, w.needed = nil, nil, w.titleNotes, 0
	var refusal error
	for _, b := range found {
		u, _ := parseUnit(b.label)
		if u.condition.Mode = conditionIn(b.label).Mode; key(b.label) == "a" || key(b.label) == "ks" {
			u.refusal = errAbsorbance
		}
		if among(key(b.label), "d e") && len(found) > 1 {
			u.refusal = errAbsorbance
		} else if among(key(b.label), "d e") {
			w.doubt = "D and E head density and extinction: export %R or %T, or if the values are that, set scale"
		}
		over, doubt := groupUnit(w.over, slices.Min(b.columns))
		if u.condition.Quantity == "" {
			w.doubt = cmp.Or(w.doubt, doubt)
		}
		u = u.or(over)
		if below, _ := w.peek(0); w.isUnits(below, b) {
			stated, _ := parseUnit(string(below.Cell(b.columns[0])))
			u = u.or(stated)
		}
		u = u.or(title)
		if err := w.refuses(u.refusal); err != nil {
			refusal = err
		} else if slices.ContainsFunc(w.units, func(other unit) bool { return other.condition.Fits(u.condition) }) {
			w.notes = append(slices.Clip(w.titleNotes), acquisition.Note{Code: acquisition.NoteSource, Text: "the table has several sets of spectral columns; the first was read"})
		} else {
			w.spectra, w.units = append(w.spectra, b), append(w.units, u)
			w.needed = max(w.needed, slices.Max(b.columns)+1)
		}
	}
	if len(w.spectra) == 0 {
		return refusal
	}
	return nil
}

// vendorUnit recognises a program by its headings, and so knows its scale.
func (w *wide) vendorUnit() unit {
	has := func(heading string) bool { return columnNamed(w.headings.Cells, heading) >= 0 }
	for _, vendor := range wideVendors {
		if slices.ContainsFunc(vendor.any, has) && !slices.ContainsFunc(vendor.all, func(heading string) bool { return !has(heading) }) {
			w.format = vendor.format
			return unit{scale: vendor.scale}
		}
	}
	return unit{}
}

func (w *wide) isUnits(row scan.Row, b bands) bool {
	cell := row.Cell(b.columns[0])
	if _, pure := parseUnit(string(cell)); pure && bytes.Equal(cell, row.Cell(b.columns[1])) {
		return true
	}
	// Or it has other columns' units, in brackets, and nothing else.
	return row.Line <= w.headings.Line+2 && row.Width() > 0 && !slices.ContainsFunc(row.Cells, func(cell []byte) bool {
		return !isNoValue(cell) && cell[0] != '(' && cell[0] != '['
	})
}

func (w *wide) readRow(row scan.Row) error {
	// Without a name of zero, a row of zeros is a measurement that has gone wrong.
	if string(row.Cell(max(w.fields.name, w.fields.id))) == "0" && isFiller(row) && !row.Unterminated {
		w.found.lineRole(row, "empty")
		return nil
	}
	if skip, err := w.notAMeasurement(row); skip || err != nil {
		w.found.lineRole(row, "no measurement")
		return err
	}
	fault := w.checkWidth(row)
	if fault == nil && w.isSummary(row) {
		w.found.lineRole(row, "a summary, left out")
		if w.found.addNote != nil {
			w.found.addNote(fmt.Sprintf("line %d was taken for a sum or a deviation of the rows above it, and left out", row.Line))
		}
		return nil
	}
	for i := range w.spectra {
		u := w.units[i]
		e := entry{line: row.Line, end: row.End, unterminated: row.Unterminated, carry: strconv.Itoa(w.width), notes: w.notes, err: fault}
		e.scale, e.condition = u.scale, u.condition
		w.fields.read(&e, row)
		if len(w.spectra) > 1 {
			e.fresh, e.paired, e.condition = i == 0, false, either(u.condition, e.condition)
		}
		if fault == nil {
			b, cells := &w.spectra[i], w.padded(row)
			if w.fields.own {
				b = b.filled(cells)
			}
			b.read(w.pass, &e, cells)
			w.weighDoubt(&e, w.doubt)
		}
		if len(e.nm) == 0 && i > 0 && fault == nil {
			continue // not measured under this condition
		}
		if err := w.emit(&e); err != nil || fault != nil {
			return err
		}
	}
	return nil
}

// isSummary recognises a spreadsheet's row of totals or deviations. A total must add up, as "Total" may be a name.
// A spreadsheet's automatic sum takes in a heading that is a number.
func (w *wide) isSummary(row scan.Row) bool {
	b := w.spectra[0]
	middle := len(b.columns) / 2
	v, _, _ := w.decimal.Value(row.Cell(b.columns[middle]))
	above := w.sum
	addsUp := func(sum float64) bool { return math.Abs(v-sum) <= 1e-3*math.Abs(sum) }
	w.sum, w.rows = w.sum+v, w.rows+1
	for _, cell := range [...][]byte{row.Cell(0), row.Cell(w.fields.name)} {
		if w.rows < 2 || len(cell) == 0 || len(cell) > 20 || !strings.ContainsRune("stg", rune(cell[0]|0x20)) {
			continue
		}
		k, several := key(string(cell)), w.rows > 2
		if several && among(k, deviationWords) ||
			among(k, totalWords) && (addsUp(above) || addsUp(above+b.nm[middle])) {
			return true
		}
	}
	return false
}

// padded gives a sheet's row the empty cells that a workbook does not store.
func (w *wide) padded(row scan.Row) [][]byte {
	if missing := w.needed - len(row.Cells); missing > 0 {
		return append(slices.Clip(row.Cells), make([][]byte, missing)...)
	}
	return row.Cells
}

// checkWidth finds a row whose cells are not under their headings.
func (w *wide) checkWidth(row scan.Row) error {
	n, headed := len(row.Cells), w.headings.Width()
	switch {
	case w.sep == 0:
		return nil
	case n < w.needed, n < headed && (n < w.width || row.Unterminated):
		return errCount(n, headed)
	case row.Width() > len(w.headings.Cells), row.Width() > headed && w.sep == ',':
		return errCount(row.Width(), headed)
	case n > len(w.headings.Cells) && headed > w.needed && w.width > 0 && n > w.width:
		return errCount(n, w.width)
	}
	if w.width == 0 {
		w.width = n
	}
	return nil
}

// notAMeasurement passes over comments, units and repeated headings, and takes up new headings.
func (w *wide) notAMeasurement(row scan.Row) (bool, error) {
	b := w.spectra[0]
	first, last := row.Cell(b.columns[0]), row.Cell(b.columns[len(b.columns)-1])
	v, _, isValue := w.decimal.Value(first)
	if z, _ := w.decimal.Number(last); isValue && v < 150 && z < 150 && (v*1000 != b.nm[0] || !strings.HasSuffix(b.label, "µm")) {
		return false, nil
	}
	if found, _ := findBands(row.Cells, w.decimal); slices.ContainsFunc(found, bands.coversVisible) {
		if slices.EqualFunc(row.Cells[:row.Width()], w.headings.Cells[:w.headings.Width()], bytes.Equal) {
			return true, nil
		}
		if row.Unterminated {
			w.cutShort(row.Line, "no row follows the headings")
			return true, nil
		}
		w.over = scan.Row{}
		w.body = nil // a checkpoint would not know these headings
		return true, w.setHeadings(row.Clone())
	}
	if slices.ContainsFunc(b.columns, func(i int) bool { _, _, ok := w.decimal.Value(row.Cell(i)); return ok }) {
		return false, nil
	}
	// A lone text is a title or footer, unless it is all that has been written of the last row.
	lone := row.Width() == 1 && (!row.Unterminated || bytes.ContainsRune(row.Cells[0], ' '))
	return among(key(string(row.Cell(0))), totalWords) || lone && len(row.Cells) < w.needed || bytes.HasPrefix(row.Cell(0), []byte("#")) || w.isUnits(row, b), nil
}
