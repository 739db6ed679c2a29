// Package export writes standards and results in the formats that other colour software reads.
// What it writes, colord reads back the same, and no text in it can become a spreadsheet's formula.
package export

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline"
)

// Format is a file format, by the name that users type.
type Format string

// The formats.
const (
	CxF   Format = "cxf"
	QTX   Format = "qtx"
	CGATS Format = "cgats"
	CSV   Format = "csv"
	XLSX  Format = "xlsx"
)

// ParseFormat reads a format's name, or takes it from the extension of a file's.
func ParseFormat(nameOrPath string) (Format, error) {
	name := strings.ToLower(nameOrPath)
	if ext := filepath.Ext(name); ext != "" {
		name = ext[1:]
	}
	switch f := Format(name); f {
	case CxF, QTX, CGATS, CSV, XLSX:
		return f, nil
	case "cxf3":
		return CxF, nil
	case "txt":
		return CGATS, nil
	}
	return "", fmt.Errorf("%q names no export format: use cxf, qtx, cgats (.txt), csv or xlsx", nameOrPath)
}

// Extension is the usual end of a file's name, with its dot.
func (f Format) Extension() string {
	if f == CGATS {
		return ".txt"
	}
	return "." + string(f)
}

// MediaType is for a download's Content-Type.
func (f Format) MediaType() string {
	switch f {
	case CxF:
		return "application/xml"
	case CSV:
		return "text/csv; charset=utf-8"
	case XLSX:
		return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	}
	return "text/plain; charset=utf-8"
}

// Entry is a standard or a result.
type Entry struct {
	// Reading gives the names, IsStandard, the time (Time, else SourceTime) and each curve's condition and raster.
	Reading   acquisition.Reading
	Tolerance *pipeline.Tolerance

	// Cells go under the further headings. They are about the first curve, so put the one that was judged first.
	Cells []Cell
}

// OfStandard is the entry for a standard that was stored at the given time.
func OfStandard(s pipeline.Standard, stored time.Time) Entry {
	curve := acquisition.Curve{Condition: s.Condition, Raster: s.Spectrum}
	return Entry{Reading: acquisition.Reading{Name: s.Name, IsStandard: true, Time: stored, Curves: []acquisition.Curve{curve}}, Tolerance: &s.Tolerance}
}

// Cell is a text or a number. The zero value is empty.
type Cell struct {
	text     string
	isNumber bool
}

// Text is a cell that stays text, whatever it looks like.
func Text(text string) Cell { return Cell{text: text} }

// Number is a cell with a number. It is empty if v is not finite.
func Number(v float64) Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Cell{}
	}
	return Cell{strconv.FormatFloat(v, 'f', -1, 64), true}
}

// Write writes the entries, in little memory. headings name each entry's Cells, such as "Verdict"; those that
// are written anyway (Name, Batch, Standard, Time and the conditions) are left out. An error among the entries ends it.
func Write(w io.Writer, f Format, headings []string, entries iter.Seq2[Entry, error]) error {
	write, known := map[Format]func(*bufio.Writer, *document) error{
		CxF: writeCxF, QTX: writeQTX, CGATS: writeCGATS, CSV: writeCSV, XLSX: writeXLSX,
	}[f]
	if !known {
		return fmt.Errorf("unknown export format %q", f)
	}
	d, err := gather(headings, entries)
	if err != nil {
		return err
	}
	defer d.close()
	out := bufio.NewWriterSize(w, bufferSize)
	if err := write(out, d); err != nil {
		return err
	}
	return out.Flush()
}

// item is an entry as the writers need it.
type item struct {
	Name, Batch, Standard string
	IsStandard            bool
	Time, Measured        time.Time // when it was stored, and when it was measured
	Tolerance             string
	Curves                []curve
	Texts                 []string // under the further headings
	Numeric               []bool
}

type curve struct {
	Condition acquisition.Condition
	spectrum.Spectrum
}

func newItem(e Entry, kept []int) (item, error) {
	r := e.Reading
	it := item{Name: r.Name, Batch: r.Batch, Standard: r.Standard, IsStandard: r.IsStandard}
	it.Time, it.Measured = cmp.Or(r.Time, r.SourceTime), cmp.Or(r.SourceTime, r.Time)
	for _, c := range r.Curves {
		if s := c.Raster; len(s.R) > 0 {
			// Held ends stay out: read back as measured, they would count as a difference in colour.
			measured := spectrum.Spectrum{FirstNM: s.MeasuredRange().FirstNM, R: s.R[s.HeldBelow : len(s.R)-s.HeldAbove]}
			it.Curves = append(it.Curves, curve{c.Condition, measured})
		}
	}
	if len(it.Curves) == 0 {
		return it, fmt.Errorf("%q has no spectrum to export", r.Name)
	}
	it.Texts, it.Numeric = make([]string, 0, len(kept)), make([]bool, 0, len(kept))
	for _, i := range kept {
		var cell Cell
		if i < len(e.Cells) {
			cell = e.Cells[i]
		}
		it.Texts, it.Numeric = append(it.Texts, cell.text), append(it.Numeric, cell.isNumber)
	}
	if e.Tolerance == nil {
		return it, nil
	}
	text, err := json.Marshal(e.Tolerance)
	it.Tolerance = string(text)
	return it, err
}

// decimal writes a value with 15 digits, which drops the noise of scaling it to percent.
func decimal(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "NaN"
	}
	if size := math.Abs(v); size >= 1e-4 && size < 1e15 { // where 'g' writes no exponent
		return strconv.FormatFloat(v, 'g', 15, 64)
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64) // its own output
	return strconv.FormatFloat(v, 'f', -1, 64)
}

func (c curve) join(scale float64, sep string) string {
	texts := make([]string, len(c.R))
	for i, v := range c.R {
		texts[i] = decimal(v * scale)
	}
	return strings.Join(texts, sep)
}

// identifier makes a heading into a keyword: "ΔE 2000" becomes "DE_2000".
func identifier(heading string) string {
	words := strings.FieldsFunc(strings.ToUpper(strings.ReplaceAll(heading, "Δ", "D")), func(r rune) bool {
		return (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
	return strings.Join(words, "_")
}
