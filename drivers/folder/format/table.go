package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"colord/drivers/folder/format/internal/scan"
	"colord/internal/textenc"
)

var errNoTable = fmt.Errorf("%w", errSetting("wavelength-column", "no spectrum was found: colord knows no such format, and sees no wavelengths along a row or down a column; "+
	"if there are some, set columns.wavelength"))

// table reads spectra from rows of cells, be they a text's or a sheet's.
type table struct {
	*pass
	source func() (scan.Row, bool)
	sep    byte       // 0 for a sheet
	ahead  []scan.Row // looked at, and not yet taken
}

// peek returns the i-th row ahead, leaving out empty ones.
func (t *table) peek(i int) (scan.Row, bool) {
	for len(t.ahead) <= i {
		row, ok := t.source()
		if !ok {
			return row, false
		}
		if row.Width() > 0 {
			t.ahead = append(t.ahead, row.Clone())
		}
	}
	return t.ahead[i], true
}

// next takes a row that is not empty.
func (t *table) next() (row scan.Row, ok bool) {
	if len(t.ahead) > 0 {
		row, t.ahead[0], t.ahead = t.ahead[0], scan.Row{}, t.ahead[1:]
		return row, true
	}
	for {
		if row, ok = t.source(); !ok || row.Width() > 0 {
			return row, ok
		}
	}
}

// readText finds the separator under which the text is a table of spectra.
func readText(p *pass) error {
	if p.codePage == nil && p.form == (textenc.Form{Unit: 1}) {
		p.lines = scan.NewLines(p.r, p.size, p.form, textenc.Detect(io.NewSectionReader(p.r, 0, p.size)))
	}
	top := p.lines.Pos()
	// Spaces come before the comma, which may be a decimal mark.
	separators := []byte{'\t', ';', '|', scan.Blanks, ','}
	if p.lines.Next() {
		if line := bytes.Trim(bytes.ToLower(p.lines.Text), `"`); len(line) > 4 && bytes.HasPrefix(line, []byte("sep=")) {
			separators, top = slices.Insert(separators, 0, line[4]), p.lines.Pos()
		}
	}
	refusal := errNoTable
	for _, sep := range separators {
		p.lines.Goto(top)
		rows := &scan.Rows{Lines: p.lines, Sep: sep}
		t := &table{pass: p, sep: sep, source: rows.Row}
		if sep == scan.Blanks {
			t.source = func() (scan.Row, bool) {
				row, ok := rows.Row()
				row.Cells = joinUnits(row.Cells)
				return row, ok
			}
		}
		if err := t.read(); err != errNoTable { //nolint:errorlint // only the bare error says that nothing was found
			return err
		}
		if why := t.whyNot(); why != nil {
			refusal = why
		}
	}
	return p.errorf(0, "%w", refusal)
}

// joinUnits puts "400 nm" and "Wavelength (nm)" together again, where spaces separate.
func joinUnits(cells [][]byte) [][]byte {
	joined := cells[:0]
	for _, cell := range cells {
		if n := len(joined); n > 0 && len(cell) > 0 && (cell[0] == '(' || cell[0] == '[' && !bytes.HasPrefix(joined[0], []byte("[")) ||
			string(cell) == "%" || string(cell) == "nm") {
			joined[n-1] = slices.Concat(joined[n-1][:min(len(joined[n-1]), maxText)], []byte(" "), cell)
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

// read reads the first table, and any below it. If there is none, its error is errNoTable itself.
func (t *table) read() error {
	at, err := t.find()
	t.noteGrid(at.row, err == nil)
	for err == nil {
		t.found.chose(at)
		var above []scan.Row
		for range at.row {
			row, _ := t.next()
			above = append(above, row)
		}
		if at.column < 0 {
			return t.readWide(above)
		}
		if last, err := t.readLong(above, at); err != nil || last {
			return err
		}
		if at, err = t.find(); errors.Is(err, errNoTable) {
			return nil
		}
	}
	return err
}

// isFiller knows the rows of zeros that a spreadsheet's formulas make of empty ones.
func isFiller(row scan.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell []byte) bool { return len(bytes.Trim(cell, "0.,")) > 0 })
}

// rowText is a row as one text.
func rowText(row scan.Row) string {
	return strings.TrimSpace(string(bytes.Join(row.Cells[:min(row.Width(), 64)], []byte(" "))))
}
