package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"colord/drivers/folder/format/internal/scan"
	"colord/internal/textenc"
)

// cgatsTable reads the rows between BEGIN_DATA and END_DATA.
type cgatsTable struct {
	*cgatsHeader
	p        *pass
	template entry
	fields   *fields
	bands    bands
	pairs    []int // in the repeated form, the columns with a wavelength, each followed by its value
	span     int   // the column with a row's own range, or -1

	norm float64 // the value that stands for 100 %, where that is neither 1 nor 100; else 0

	cells  [][]byte
	wasted int  // lines that were looked at in vain, to complete short rows
	byTabs bool // the row before was split at tabs alone
}

func (h *cgatsHeader) newTable(p *pass) (*cgatsTable, error) {
	if n, _ := h.number("NUMBER_OF_FIELDS"); n > 0 && float64(len(h.phrases)) == n && len(h.phrases) < len(h.columns) {
		h.columns = h.phrases
	}
	h.nanometreColumns()
	t := &cgatsTable{cgatsHeader: h, p: p, span: columnNamed(h.columns, "COLORD_RANGE")}
	found, err := findBands(h.columns, 0)
	taken := make([]bool, len(h.columns))
	for i := 1; i < len(h.columns); i++ {
		if value := key(string(h.columns[i])); key(string(h.columns[i-1])) == "spectralnm" && among(value, "spectraldec spectralpct spectralval") {
			t.pairs, taken[i-1], taken[i] = append(t.pairs, i-1), true, true
			t.bands.label = strings.TrimPrefix(value, "spectral")
		}
	}
	switch {
	case err != nil:
		return nil, p.errorf(h.line, "%w", err)
	case len(found) > 0:
		t.bands, t.pairs = found[0], nil
		h.exactGrid(&t.bands)
	case t.pairs == nil && hasColourValues(h.columns):
		return nil, p.errorf(h.line, "%w", errLabOnly)
	case t.pairs == nil:
		return nil, p.errorf(h.line, "%w", errNoSpectrum)
	}
	columns, _ := parseUnit(t.bands.label)
	if err := p.refuses(cmp.Or(h.refusal(), columns.refusal)); err != nil {
		return nil, p.errorf(0, "%w", err)
	}
	for _, column := range t.bands.columns {
		taken[column] = true
	}
	for _, twin := range t.bands.twins {
		taken[twin[0]] = true
	}
	if t.fields, err = p.findFields(h.columns, taken); err != nil {
		return nil, p.errorf(h.line, "%w", err)
	}
	t.template = h.template(t.bands.label)
	if norm, _ := h.number("SPECTRAL_NORM"); norm > 0 && norm != 1 && norm != 100 && !p.lamp {
		t.norm = norm
	}
	if len(found) > 1 {
		t.template.note("the table has %d sets of spectral columns; the first was read", len(found))
	}
	t.fields.text = func(cell []byte) string { return string(unquote(cell)) }
	if h.keywords["ORIGINATOR"] == "colord" {
		t.template.date = "" // that of the export, not of a measurement
		t.fields.text = func(cell []byte) string { return textenc.Unguard(textenc.Unescape(string(cell))) }
	}
	return t, nil
}

// unquote takes off the quotes that are left when a spreadsheet has doubled them.
func unquote(cell []byte) []byte {
	if n := len(cell); n >= 2 && cell[0] == '"' && cell[n-1] == '"' {
		return cell[1 : n-1]
	}
	return cell
}

func (t *cgatsTable) readRows(first bool) error {
	p, rows := t.p, 0
	if p.body = nil; first {
		carry, err := p.resume(p.lines.Pos(), t.meaning())
		if err != nil {
			return err
		}
		rows, _ = strconv.Atoi(carry) // 0 at the start
	}
	var e entry
	for p.lines.Next() {
		line := p.lines.Text
		if endsCGATSData(line) {
			if declared := t.declaredRows(); rows < declared {
				p.cutShort(p.lines.Pos().Line, "NUMBER_OF_SETS is %d, but there are %d rows", declared, rows)
			}
			return nil
		}
		if text := bytes.TrimLeft(line, " \t,;\x1a"); len(text) == 0 || text[0] == '#' ||
			p.lines.End == "" && string(text) == "END_DATA"[:min(len(text), 8)] {
			continue
		}
		rows++
		e = t.template
		e.line = p.lines.Pos().Line
		whole := p.lines.End != ""
		t.split(line)
		if t.pairs != nil && len(t.cells) < t.pairs[0] { // SpectraShop's first line of a record may end in empty names
			t.cells = append(t.cells, make([][]byte, t.pairs[0]-len(t.cells))...)
		}
		if whole && len(t.cells) < len(t.columns) {
			whole = t.unwrap()
		}
		e.end, e.unterminated, e.carry = p.lines.Pos(), !whole, strconv.Itoa(rows)
		t.readRow(&e)
		if err := p.emit(&e); err != nil {
			return err
		}
	}
	p.cutShort(p.lines.Pos().Line, "END_DATA is missing")
	return nil
}

func (t *cgatsTable) readRow(e *entry) {
	t.fields.read(e, scan.Row{Cells: t.cells})
	switch {
	case len(t.cells) != len(t.columns):
		e.err = errCount(len(t.cells), len(t.columns))
	case t.pairs == nil:
		t.bands.read(t.p, e, t.cells)
		if t.span >= 0 {
			e.unpad(string(t.cells[t.span]))
		}
		for i := 0; t.norm > 0 && i < len(e.values); i++ {
			e.values[i] *= 100 / t.norm
		}
	default:
		for _, column := range t.pairs {
			nm, ok := t.p.decimal.Wavelength(t.cells[column])
			if !ok {
				e.err = fmt.Errorf("%.40q is not a wavelength: export it again", t.cells[column])
				return
			}
			e.nm, e.values = append(e.nm, nm), append(e.values, t.p.value(e, t.cells[column+1], nm))
		}
		e.arrange()
	}
}

// unpad takes off what colord's export has added to a spectrum, whose own range is like "420-700".
func (e *entry) unpad(span string) {
	var first, last float64
	if _, err := fmt.Sscanf(span, "%g-%g", &first, &last); err == nil {
		if i, j := slices.Index(e.nm, first), slices.Index(e.nm, last); i >= 0 && j > i && j < len(e.values) {
			e.nm, e.values = e.nm[i:j+1], e.values[i:j+1]
		}
	}
}

// split finds the way of splitting a row that gives the declared number of fields.
func (t *cgatsTable) split(line []byte) {
	if bytes.IndexByte(line, t.sep) >= 0 {
		t.splitAt(line, t.sep)
		if len(t.cells) == 1 && line[0] == '"' {
			t.splitQuoted()
			return
		}
		// Among rows with tabs alone, one that is short must not be made up by the spaces in its name.
		name := scan.Row{Cells: t.cells}.Cell(max(t.fields.name, t.fields.id))
		space := bytes.LastIndexByte(name, ' ')
		numbered := space >= 0 && len(bytes.Trim(name[space:], " 0123456789")) == 0 && len(t.cells) > len(t.columns)/2
		if len(t.cells) == len(t.columns) || t.byTabs && space >= 0 || numbered || t.sep != '\t' {
			t.byTabs = true
			return
		}
	}
	t.byTabs = false
	if t.splitAt(line, scan.Blanks); len(t.cells) == 1 && line[0] == '"' {
		t.splitQuoted()
	}
}

// splitQuoted splits a row that a spreadsheet has quoted whole. A name alone on its line stays one cell.
func (t *cgatsTable) splitQuoted() {
	whole := bytes.Clone(t.cells[0])
	if t.splitAt(whole, scan.Blanks); t.pairs != nil && len(t.cells) < len(t.columns) {
		t.cells = append(t.cells[:0], whole)
	}
}

// splitAt leaves out a comment and empty cells after the last field.
func (t *cgatsTable) splitAt(line []byte, sep byte) {
	t.cells, _ = scan.Split(t.cells, line, sep)
	n := len(t.columns)
	if len(t.cells) < n {
		t.cells = t.cells[:scan.Row{Cells: t.cells}.Width()]
		return
	}
	if extra := slices.IndexFunc(t.cells[n:], func(cell []byte) bool { return len(cell) > 0 }); extra < 0 || t.cells[n+extra][0] == '#' {
		t.cells = t.cells[:n]
	}
	if sep == '\t' && (scan.Row{Cells: t.cells}).Width() == 1 {
		t.cells = t.cells[:1]
	}
}
