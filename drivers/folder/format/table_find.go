package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"colord/drivers/folder/format/internal/scan"
)

// How far the search for a table looks.
const (
	maxPreamble      = 500     // rows
	maxPreambleCells = 1 << 18 // and their cells
	maxAxis          = 4096    // rows that are read ahead, to see where a column's wavelengths end
	sampleRows       = 32      // that show whether a layout reads, and that may stand between names and spectra
)

// find weighs every place where the next table may have its wavelengths, and takes the best.
func (t *table) find() (best candidate, err error) {
	all := t.candidates()
	if len(all) == 0 {
		return best, errNoTable
	}
	// Short runs of numbers above the first serious candidate are part of the title.
	all = all[max(slices.IndexFunc(all, candidate.isSerious), 0):]
	first := all[0]
	all = slices.DeleteFunc(all, func(c candidate) bool { return c.row > first.lastRival() })
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.score(), a.score()) })
	best = all[0]
	t.found.weighed(all)
	if wanted := t.opt.Layout; wanted != "" {
		at := slices.IndexFunc(all, func(c candidate) bool { return c.layout() == wanted })
		if at < 0 {
			return best, t.errorf(best.line, "%w", errSetting("layout", "the layout is set to %s, but this table has %s: export it as before, or change layout", wanted, best))
		}
		best, all = all[at], slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return c.layout() != wanted })
	}
	for _, rival := range all[1:] {
		switch {
		case best.pairsWith(rival):
			best.further = append(best.further, rival.column)
		case best.score()-rival.score() > nearTie || !rival.coversVisible() || best.column < 0 && rival.column < 0:
		case rival.layout() != best.layout():
			return best, t.errorf(best.line, "%w", errSetting("layout", "the table may have %s, or %s: set layout to %s or %s", best, rival, best.layout(), rival.layout()))
		case rival.row == best.row && rival.column != best.column && !t.copies(best.row, rival.column, best.column):
			return best, t.errorf(best.line, "%w", errSetting("wavelength-column", `the wavelengths may be in column %d or %d: set columns.wavelength to its heading, or to "#%[1]d" or "#%d"`, min(best.column, rival.column)+1, max(best.column, rival.column)+1))
		}
	}
	return best, nil
}

// candidates lists those among the rows ahead, up to the end of the first serious one's rivals.
func (t *table) candidates() (all []candidate) {
	last, serious := maxPreamble, false
	for i, cells := 0, 0; i <= last && (cells < maxPreambleCells || serious && i < 4); i++ {
		row, ok := t.peek(i)
		if !ok {
			break
		}
		cells += len(row.Cells) + len(row.Cell(0))/16 // under the wrong separator, a row is one long cell
		t.alignHeadings(i)
		known := len(all)
		for _, c := range slices.Concat(t.across(i), t.downHeaded(i), t.downBare(i)) {
			if !slices.ContainsFunc(all, func(other candidate) bool {
				return other.column == c.column && c.row >= other.row && c.row < other.row+other.rows
			}) {
				all = append(all, c)
			}
		}
		if at := slices.IndexFunc(all[known:], candidate.isSerious); at >= 0 && !serious {
			last, serious = all[known+at].lastRival(), true
		}
	}
	return all
}

// across gives the best set of wavelengths along row i, if it has one.
func (t *table) across(i int) (best []candidate) {
	row, _ := t.peek(i)
	if t.opt.Columns.Wavelength != "" || t.missesSeparators(row) {
		return nil
	}
	found, _ := findBands(row.Cells, t.decimal)
	for _, b := range slices.DeleteFunc(found, func(b bands) bool { return !b.convincing() }) {
		c := candidate{row: i, rows: 1, column: -1, line: row.Line, nm: b.nm, label: b.labelling(row.Cells), inMicrometres: strings.HasSuffix(b.label, " µm")}
		c.readable = t.shareOfRows(i+1, sampleRows, func(below scan.Row) bool {
			return t.isValue(below.Cell(b.columns[len(b.columns)/2])) && (t.isValue(below.Cell(b.columns[0])) || t.isValue(below.Cell(b.columns[len(b.columns)-1])))
		})
		if best == nil || c.score() > best[0].score() {
			best = []candidate{c}
		}
	}
	return best
}

// downHeaded gives the column that row i heads as wavelengths, if numbers follow it or its row of units.
func (t *table) downHeaded(i int) []candidate {
	row, _ := t.peek(i)
	first, column := i+1, slices.IndexFunc(row.Cells, t.isWavelengthHeading)
	if column < 0 || row.Width() < 2 {
		return nil
	}
	if t.opt.Columns.Wavelength != "" {
		return []candidate{t.down(first, column, labelWavelength)}
	}
	units, _ := t.peek(first)
	if unit := units.Cell(column); len(unit) > 0 && (unit[0] == '(' || unit[0] == '[' || isNoValue(unit)) {
		first++
	}
	for k := range 2 {
		below, _ := t.peek(first + k)
		if nm, ok := t.decimal.Wavelength(below.Cell(column)); !ok || !plausible(nm) && !t.runs(first, column) || len(below.Cells) < 2 {
			return nil
		}
	}
	return []candidate{t.down(first, column, labelWavelength)}
}

// downBare gives the columns in which wavelengths start at row i, beside other numbers.
func (t *table) downBare(i int) (found []candidate) {
	row, _ := t.peek(i)
	chosen, last := columnNumbered(t.opt.Columns.Wavelength), row.Width()-1
	if len(row.Cells) < 2 || t.amidNumbers(i) || t.opt.Columns.Wavelength != "" && chosen < 0 {
		return nil
	}
	var above scan.Row
	if i > 0 {
		above, _ = t.peek(i - 1)
	}
	for column := range row.Cells {
		if chosen >= 0 && column != chosen || chosen < 0 && column > 16 && column != last || !t.runs(i, column) || i > 0 && t.runs(i-1, column) {
			continue
		}
		if t.continues(i, column) {
			continue
		}
		heading, label := key(string(above.Cell(column))), labelNone
		switch {
		case chosen >= 0 || t.isWavelengthHeading(above.Cell(column)):
			label = labelWavelength
		case among(heading, otherAxes):
			continue
		case among(heading, idHeadings+" "+batchHeadings):
			label = labelForeign
		case among(heading, nameHeadings):
			label = labelName
		}
		c := t.down(i, column, label)
		// Serial numbers rise too.
		if serial := (label == labelForeign || label == labelName) && (hasColourValues(above.Cells) || c.visible() == 0); !serial && c.readable > 0 {
			found = append(found, c)
		}
	}
	return found
}

// continues reports a column that already counts in the same steps above row i, as serial numbers do on their way through 400.
func (t *table) continues(i, column int) bool {
	var v [3]float64
	for k := range v {
		row, _ := t.peek(max(i-1+k, 0))
		var ok bool
		if v[k], ok = t.decimal.Number(row.Cell(column)); !ok || i == 0 {
			return false
		}
	}
	return v[1]-v[0] == v[2]-v[1]
}

// down follows a column from row first, for as long as it rises or falls.
func (t *table) down(first, column int, label label) candidate {
	top, _ := t.peek(first)
	c := candidate{row: first, column: column, line: top.Line, label: label, besides: t.isValue(top.Cell(column + 1))}
	for cells := 0; ; c.rows++ {
		row, _ := t.peek(first + c.rows)
		nm, ok := t.decimal.Wavelength(row.Cell(column))
		if micrometres(nm) {
			nm, c.inMicrometres = fromMicrometres(nm), c.rows == 0 || c.inMicrometres
		}
		n := len(c.nm)
		if !ok || n > 1 && (nm-c.nm[n-1])*(c.nm[1]-c.nm[0]) < 0 {
			break
		}
		if n == 0 || nm != c.nm[n-1] {
			c.nm = append(c.nm, nm)
		}
		if cells += len(row.Cells); c.rows >= maxAxis || c.rows >= minBands-1 && cells > maxPreambleCells {
			c.goesOn = cmp.Compare(nm, c.nm[0])
			break
		}
	}
	slices.Sort(c.nm)
	c.readable = t.shareOfRows(first, min(c.rows, sampleRows), func(row scan.Row) bool {
		for other, cell := range row.Cells {
			if other != column && t.isValue(cell) {
				return true
			}
		}
		return false
	})
	c.rows = max(c.rows, 1)
	return c
}

// shareOfRows tries up to n rows from first on. With none to try, nothing speaks against a layout.
func (t *table) shareOfRows(first, n int, reads func(scan.Row) bool) float64 {
	good, tried := 0.0, 0.0
	for i, cells := first, 0; i < first+n && cells < maxPreambleCells; i++ {
		row, ok := t.peek(i)
		if !ok {
			break
		}
		if cells += len(row.Cells); reads(row) {
			good++
		}
		tried++
	}
	if tried == 0 {
		return 1
	}
	return good / tried
}

func (t *table) isValue(cell []byte) bool {
	_, _, ok := t.decimal.Value(cell)
	return ok
}

// copies reports a column that repeats the wavelengths from row first on, as where pairs of columns were pasted side by side.
func (t *table) copies(first, column, axis int) bool {
	for k := range minBands {
		if row, _ := t.peek(first + k); len(row.Cell(axis)) == 0 || !bytes.Equal(row.Cell(column), row.Cell(axis)) {
			return false
		}
	}
	return true
}

// missesSeparators reports headings that were split at their spaces, though commas part them.
func (t *table) missesSeparators(row scan.Row) bool {
	n := 0
	for _, cell := range row.Cells {
		if at := bytes.IndexByte(cell, ','); at >= 0 && (at+1 == len(cell) || cell[at+1]-'0' > 9) {
			n++
		}
	}
	return t.sep == scan.Blanks && n >= minBands-1
}

func (t *table) isWavelengthHeading(cell []byte) bool {
	if chosen := t.opt.Columns.Wavelength; chosen != "" {
		return strings.EqualFold(string(cell), strings.TrimSpace(chosen))
	}
	if len(cell) > 40 || bytes.ContainsAny(cell, "0123456789,;\t") {
		return false
	}
	k := key(string(cell))
	named := startsWithAny(k, wavelengthStarts) || among(k, wavelengthHeadings)
	return named && !slices.ContainsFunc(words(string(cell)), func(w string) bool { return among(w, rangeWords) })
}

// alignHeadings moves headings over their columns where R has left out the first, or NumPy has put a "#" before it.
func (t *table) alignHeadings(i int) {
	row, _ := t.peek(i)
	column := slices.IndexFunc(row.Cells, t.isWavelengthHeading)
	if column < 0 {
		return
	}
	below, _ := t.peek(i + 1)
	inNanometres := func(column int) bool {
		nm, _ := t.decimal.Wavelength(below.Cell(column))
		return !micrometres(nm) && t.runs(i+1, column)
	}
	switch more := below.Width() - row.Width(); {
	case more == -1 && string(row.Cell(0)) == "#" && t.sep == scan.Blanks:
		t.ahead[i].Cells = row.Cells[1:]
	case more == 1 && !inNanometres(column) && inNanometres(column+1):
		t.ahead[i].Cells = slices.Insert(row.Cells, 0, nil)
	}
}

// amidNumbers reports that the two rows above row i are numbers like it. Some column of
// any long table of numbers rises for a while, but wavelengths do so from its top.
func (t *table) amidNumbers(i int) bool {
	if i < 2 {
		return false
	}
	return !slices.ContainsFunc(t.ahead[i-2:i], func(row scan.Row) bool {
		return row.Width() != t.ahead[i].Width() || slices.ContainsFunc(row.Cells[:row.Width()], func(cell []byte) bool {
			_, ok := t.decimal.Number(cell)
			return !ok
		})
	})
}

// runs reports whether a column rises or falls like wavelengths, from row i on.
func (t *table) runs(i, column int) bool {
	var last, direction float64
	for k := range minBands {
		row, _ := t.peek(i + k)
		nm, ok := t.decimal.Wavelength(row.Cell(column))
		if farUV := column == 0 && nm >= 100 && nm < 150; !ok || !plausible(nm) && !farUV { // where a detector array may start
			return false
		}
		step := (nm - last) / nm
		if k > 0 && (step == 0 || step*direction < 0 || max(step, -step) > 0.15) {
			return false
		}
		if last = nm; k > 0 {
			direction = step
		}
	}
	return true
}

// whyNot explains rows that hold no table of spectra, if it can.
func (t *table) whyNot() error {
	for _, row := range t.ahead {
		if hasColourValues(row.Cells) {
			return errLabOnly
		}
	}
	if n := len(t.ahead); t.sep != 0 && slices.ContainsFunc(t.ahead[max(0, n-3):], func(row scan.Row) bool {
		return row.Width() > 1 && slices.ContainsFunc(row.Cells, t.isWavelengthHeading)
	}) {
		return fmt.Errorf("no spectrum follows the headings: %w", ErrUnfinished)
	}
	return nil
}
