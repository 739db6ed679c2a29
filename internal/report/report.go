// Package report makes the test report of a result or a batch, with the contents
// that ISO 18314-5:2022 clause 5 lists, and writes it as PDF or HTML.
package report

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"colord/internal/chart"
	"colord/internal/present"
	"colord/pipeline/colorimetry"
	"colord/store"
)

// Report is a test report with every word and figure settled, so that its formats cannot disagree.
type Report struct {
	// Font is the file to try first for letters that a PDF's own font lacks.
	Font string

	Subject    string // such as "Result 12"
	Laboratory string
	Issued     time.Time

	Verdict  Stamp
	Decision *Stamp   // a person's, beside the verdict
	Notices  []string // what a reader must know before relying on the verdict
	Sections []Section
}

const title = "Colour test report"

// Stamp is a verdict or a decision, in a box.
type Stamp struct {
	Label, Word string
	Lines       []string
	Tone        Tone
}

// Tone is how grave a word is. It only adds colour to what the word says.
type Tone string

// The tones.
const (
	Plain   Tone = ""
	Good    Tone = "good"
	Caution Tone = "caution"
	Bad     Tone = "bad"
)

// Section is a heading and its parts, which are shown in the order of the fields.
type Section struct {
	Title    string
	Facts    []Fact
	Swatches []Swatch
	Tables   []Table
	Figures  []Figure // side by side
	Items    []string
	Notes    []string // small print
}

// Fact is a labelled text.
type Fact struct{ Label, Text string }

// Swatch shows standard and sample edge to edge, under one illuminant.
type Swatch struct {
	Illuminant       string
	Standard, Sample colorimetry.SRGB
}

// Table has a cell for each column in each row.
type Table struct {
	Columns []Column
	Rows    [][]Cell
}

// Fraction is a column's part of the table's width.
func (t *Table) Fraction(column int) float64 {
	total := 0.0
	for _, c := range t.Columns {
		total += c.Share
	}
	return t.Columns[column].Share / total
}

// Column is a table's column. Share is its width relative to the others'.
type Column struct {
	Heading string
	Share   float64
	Numeric bool
}

// Cell is an entry of a table.
type Cell struct {
	Text string
	Tone Tone
}

// Figure is a plot and its caption.
type Figure struct {
	Caption string
	Plot    chart.Figure
}

// Particulars are what only a person knows. All are optional.
type Particulars struct {
	Laboratory, Customer, Product, Order string
	Deviations, Anomalies, Remarks       []string
	Annex                                string // "metamerism", or empty for none

	// Issued is the report's date, by default now. All times are given in its zone.
	Issued time.Time
}

// The limits on Particulars.
const (
	maxName    = 300
	maxText    = 4000
	maxEntries = 50
)

func (p *Particulars) check() error {
	if p.Annex != "" && p.Annex != "metamerism" {
		return fmt.Errorf("%w annex %.40q: the only one is metamerism", store.ErrInvalid, p.Annex)
	}
	for _, field := range []struct {
		name  string
		most  int
		texts []string
	}{
		{"laboratory", maxName, []string{p.Laboratory}}, {"customer", maxName, []string{p.Customer}},
		{"product", maxName, []string{p.Product}}, {"order", maxName, []string{p.Order}},
		{"deviation", maxText, p.Deviations}, {"anomaly", maxText, p.Anomalies}, {"remark", maxText, p.Remarks},
	} {
		if len(field.texts) > maxEntries {
			return fmt.Errorf("%w %s: a report takes at most %d; join some", store.ErrInvalid, field.name, maxEntries)
		}
		for _, text := range field.texts {
			if utf8.RuneCountInString(text) > field.most {
				return fmt.Errorf("%w %s: it has more than %d characters; shorten it", store.ErrInvalid, field.name, field.most)
			}
		}
	}
	return nil
}

// Format is a report's file format, and the extension of its files.
type Format string

// The formats.
const (
	PDF  Format = "pdf"
	HTML Format = "html"
)

// ParseFormat reads a format's name, or takes it from a file's name.
func ParseFormat(text string) (Format, error) {
	switch strings.ToLower(text[strings.LastIndexByte(text, '.')+1:]) {
	case "pdf":
		return PDF, nil
	case "html", "htm":
		return HTML, nil
	}
	return "", fmt.Errorf("%w report format %q: use pdf or html", store.ErrInvalid, text)
}

// ContentType is the format's media type.
func (f Format) ContentType() string {
	if f == HTML {
		return "text/html; charset=utf-8"
	}
	return "application/pdf"
}

// Write writes the report. If it cannot be laid out, nothing is written.
// The characters that it returns are those that a PDF could only give by their code points.
func (r *Report) Write(w io.Writer, f Format) (lacking []rune, err error) {
	if f == HTML {
		return nil, r.writeHTML(w)
	}
	return r.writePDF(w)
}

// paragraphs splits users' text at its line breaks, and defuses other control characters.
func paragraphs(text string) []string {
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	for i, line := range lines {
		lines[i] = present.Text(line)
	}
	return lines
}

var indexNotation = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\bM_([^\s()]+)\((?:add|multipl|spectr)\)`) })

// splitSubscripts cuts a text so that every second piece is the illuminant of a metamerism index.
func splitSubscripts(text string) (pieces []string) {
	done := 0
	for _, at := range indexNotation().FindAllStringSubmatchIndex(text, -1) {
		pieces, done = append(pieces, text[done:at[2]-len("_")], text[at[2]:at[3]]), at[3]
	}
	return append(pieces, text[done:])
}
