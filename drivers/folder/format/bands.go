package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// minBands is how many wavelengths it takes to see a spectrum in a table.
const minBands = 5

// bands are the columns of one spectrum in a table with a column for each wavelength.
type bands struct {
	label   string // what their headings have in common, such as "spectral_nm"
	nm      []float64
	columns []int
	twins   [][2]int // a column that repeats a wavelength, and the one that it repeats
}

// plausible takes in the ultraviolet and near infrared, so that such a file is refused for its range.
func plausible(wavelength float64) bool {
	return wavelength >= 150 && wavelength <= 30000 || wavelength >= 0.15 && wavelength <= 3.5
}

// bandHeading reads a heading such as "400", "R400 nm" or "SPECTRAL_NM400".
func bandHeading(cell []byte, decimal scan.Decimal) (label string, wavelength float64, ok bool) {
	if len(cell) > 64 {
		return "", 0, false
	}
	if v, ok := decimal.Number(cell); ok {
		return "", v, plausible(v)
	}
	isDigit := func(i int) bool { return i < len(cell) && cell[i]-'0' <= 9 }
	for i := 0; i < len(cell); i++ {
		if !isDigit(i) {
			continue
		}
		start := i
		for isDigit(i) || i < len(cell) && (cell[i] == '.' || cell[i] == ',') && isDigit(i+1) {
			i++
		}
		if v, isNumber := decimal.Number(cell[start:i]); isNumber && i-start >= 3 && plausible(v) {
			label = strings.ToLower(string(scan.Trim(cell[:start])) + " " + string(scan.Trim(cell[i:])))
			separated := bytes.ContainsAny(cell[:start], ",;\t|") || strings.ContainsAny(label[max(0, len(label)-1):], ",;|") ||
				slices.ContainsFunc(cell[i:], func(c byte) bool { return c == ';' || c == '\t' || c == '|' }) || len(words(label)) > 5
			return strings.Join(slices.DeleteFunc(strings.Fields(label), func(w string) bool { return w == "nm" }), " "), v, !separated
		}
	}
	return "", 0, false
}

// findBands finds the spectra among headings. err is a doubt about the spectra that it found.
func findBands(headings [][]byte, decimal scan.Decimal) (found []bands, err error) {
	if len(headings) < minBands {
		return nil, nil
	}
	type band struct {
		label  string
		nm     float64
		repeat int
	}
	repeats, index := map[band]int{}, map[band]int{}
	for column, cell := range headings {
		label, nm, ok := bandHeading(cell, decimal)
		if !ok {
			continue
		}
		if micrometres(nm) {
			label, nm = label+" µm", fromMicrometres(nm)
		}
		group := band{label: label, repeat: repeats[band{label: label, nm: nm}]}
		repeats[band{label: label, nm: nm}]++
		if _, known := index[group]; !known {
			index[group], found = len(found), append(found, bands{label: label})
		}
		b := &found[index[group]]
		b.nm, b.columns = append(b.nm, nm), append(b.columns, column)
	}
	for group, i := range index {
		if b, first := found[i], &found[index[band{label: group.label}]]; group.repeat > 0 && len(b.nm) < minBands {
			for k, nm := range b.nm {
				first.twins = append(first.twins, [2]int{b.columns[k], first.columns[slices.Index(first.nm, nm)]})
			}
		}
	}
	found = slices.DeleteFunc(found, func(b bands) bool { return len(b.nm) < minBands })
	for i := range found {
		err = cmp.Or(err, found[i].sort(headings))
	}
	return found, err
}

// sort makes the wavelengths rise, and finds a heading among them that is mistyped.
func (b *bands) sort(headings [][]byte) error {
	if len(b.nm) > maxPoints {
		return errTooManyPoints()
	}
	at := make(map[float64]int, len(b.nm))
	for i, nm := range b.nm {
		at[nm] = b.columns[i]
	}
	slices.Sort(b.nm)
	for i, nm := range b.nm {
		b.columns[i] = at[nm]
	}
	for i := 1; i < len(b.nm); i++ {
		other := i - 1 // a neighbouring step
		if i == 1 {
			other = 2
		}
		apart := func(i int) int { return max(b.columns[i]-b.columns[i-1], b.columns[i-1]-b.columns[i]) }
		if apart(i) == 2 && apart(other) == 1 && b.nm[i]-b.nm[i-1] > 1.5*(b.nm[other]-b.nm[other-1]) {
			return fmt.Errorf("the heading %.40q, after %g nm, is not a wavelength like the others: mend it", headings[(b.columns[i]+b.columns[i-1])/2], b.nm[i-1])
		}
	}
	for _, end := range [...][2]int{{0, 1}, {len(b.nm) - 1, len(b.nm) - 2}} {
		outer, inner := end[0], end[1]
		beyond := scan.Row{Cells: headings}.Cell(2*b.columns[outer] - b.columns[inner])
		if isMistyped(beyond, headings[b.columns[outer]], b.nm[outer], b.nm[inner]) {
			return fmt.Errorf("the heading %.40q, beside %g nm, is not a wavelength like the others: mend it", beyond, b.nm[outer])
		}
	}
	return nil
}

// isMistyped reports a cell that, but for one letter, would carry on from the wavelengths inner and outer. neighbour is outer's cell.
func isMistyped(cell, neighbour []byte, outer, inner float64) bool {
	wanted := bytes.Replace(neighbour, fmt.Append(nil, outer), fmt.Append(nil, 2*outer-inner), 1)
	if len(cell) != len(wanted) || bytes.Equal(wanted, neighbour) {
		return false
	}
	wrong := 0
	for i, c := range cell {
		if c != wanted[i] {
			wrong++
			if c-'0' <= 9 || wanted[i]-'0' > 9 {
				return false
			}
		}
	}
	return wrong == 1
}

// labelling says whether the words in the headings speak for wavelengths or against them.
func (b *bands) labelling(headings [][]byte) label {
	all := words(strings.TrimSuffix(b.label, " µm"))
	if slices.ContainsFunc(all, func(w string) bool {
		_, isUnit := parseUnit(w)
		return utf8.RuneCountInString(w) > 1 && !isUnit && !startsWithAny(w, bandStarts) && conditionIn(w) == acquisition.Condition{}
	}) {
		return labelForeign
	}
	if slices.ContainsFunc(all, func(w string) bool { return len(w) > 1 }) || bytes.Contains(bytes.ToLower(headings[b.columns[0]]), []byte("nm")) {
		return labelUnit
	}
	return labelNone
}

// filled leaves out the empty cells at a row's ends. In colord's own tables they are bands that were not measured.
func (b *bands) filled(cells [][]byte) *bands {
	first, end := 0, len(b.columns)
	for first < end && len(cells[b.columns[first]]) == 0 {
		first++
	}
	for first < end && len(cells[b.columns[end-1]]) == 0 {
		end--
	}
	return &bands{label: b.label, nm: b.nm[first:end], columns: b.columns[first:end]}
}

// read takes the spectrum out of a row that has all its columns.
func (b *bands) read(p *pass, e *entry, cells [][]byte) {
	e.nm, e.values = b.nm, make([]float64, len(b.nm))
	whole := true
	for i, column := range b.columns {
		v, ok := p.decimal.Number(cells[column])
		if !ok || v-v != 0 {
			v, whole = p.value(e, cells[column], b.nm[i]), false
		}
		e.values[i] = v
	}
	for _, twin := range b.twins {
		again, ok := p.decimal.Number(scan.Row{Cells: cells}.Cell(twin[0]))
		if first, _ := p.decimal.Number(cells[twin[1]]); ok && again != first && e.err == nil {
			e.err = fmt.Errorf("%g nm heads two columns, with different values: keep one", b.nm[slices.Index(b.columns, twin[1])])
		}
	}
	if !whole {
		e.dropBlanks()
	}
}

// convincing tells headings that are wavelengths from a row of values that could be.
func (b bands) convincing() bool {
	if b.label != "" && b.label != " µm" {
		return true
	}
	reversed := slices.Clone(b.columns)
	slices.Reverse(reversed)
	ordered := slices.IsSorted(b.columns) || slices.IsSorted(reversed)
	if b.label == "" {
		return ordered || b.coversVisible()
	}
	return ordered && b.coversVisible()
}

func (b bands) coversVisible() bool {
	from, _ := slices.BinarySearch(b.nm, spectrum.CoreFirstNM)
	to, _ := slices.BinarySearch(b.nm, spectrum.CoreLastNM)
	return to-from >= 13 && b.nm[0] <= 420 && b.nm[len(b.nm)-1] >= 680 && evenlySpaced(b.nm)
}
