package format

import (
	"bytes"
	"slices"

	"colord/drivers/folder/format/internal/scan"
)

// maxWasted bounds the lines of a table that are read twice.
const maxWasted = 500_000

// unwrap completes a short row from the lines below it, if they make up its fields exactly and
// cannot be rows of their own. Else the row stays short. It reports false if the file ends too soon to tell.
func (t *cgatsTable) unwrap() (settled bool) {
	lines, after := t.p.lines, t.p.lines.Pos()
	t.cells = scan.Row{Cells: t.cells}.Clone().Cells
	cells := slices.Clone(t.cells)
	for len(cells) < len(t.columns) && t.wasted+lines.Pos().Line-after.Line < maxWasted {
		start := lines.Pos()
		if !lines.Next() {
			return false
		}
		if t.pairs != nil && len(cells) > len(t.cells) {
			after = start // lines with a wavelength and a value are this record's, even if it is short
		}
		if endsCGATSData(lines.Text) {
			break
		}
		more := continuation(bytes.Clone(lines.Text))
		if len(more) == 0 || t.continues(cells, more) {
			cells = append(cells, more...)
			continue
		}
		if lines.End == "" {
			lines.Goto(start)
			return false
		}
		break
	}
	if len(cells) == len(t.columns) {
		t.cells = cells
		return lines.End != ""
	}
	t.wasted += lines.Pos().Line - after.Line
	lines.Goto(after)
	return true
}

func continuation(line []byte) [][]byte {
	cells, _ := scan.Split(nil, line, scan.Blanks)
	if comment := slices.IndexFunc(cells, func(cell []byte) bool { return bytes.HasPrefix(cell, []byte("#")) }); comment >= 0 {
		return cells[:comment]
	}
	return cells
}

// continues guards against two rows that are cut short and happen to add up to one: a line that starts with a name or a serial number is a row.
func (t *cgatsTable) continues(cells, more [][]byte) bool {
	v, isNumber := t.p.decimal.Number(more[0])
	if !isNumber || len(cells) == 0 || len(cells)+len(more) > len(t.columns) {
		return false
	}
	if _, isWavelength := slices.BinarySearch(t.pairs, len(cells)); isWavelength {
		return t.pairs[0] > 0 && len(more)%2 == 0 && plausible(v)
	}
	hasDecimals := func(cell []byte) bool { return bytes.ContainsAny(cell, ".,") }
	if _, numbered := t.p.decimal.Number(cells[0]); numbered && hasDecimals(cells[0]) {
		return t.declaredRows() == 1 // nothing marks the start of a row
	}
	return hasDecimals(more[0]) || v == 0 || t.declaredRows() == 1
}
