package present

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/pipeline"
	"colord/pipeline/metamerism"
)

// ResultWriter writes the results of samples that were judged against one standard.
type ResultWriter interface {
	// Write takes a result with the one or more readings that it was judged from, and keeps neither.
	Write([]acquisition.Reading, *pipeline.Result) error
	Close() error
}

// Label names a reading for people, by its place if it has no name.
func Label(r *acquisition.Reading) string {
	if r.Name != "" || r.Line == 0 {
		return cmp.Or(r.Name, filepath.Base(r.File))
	}
	return fmt.Sprintf("%s:%d", filepath.Base(r.File), r.Line)
}

type resultLines struct {
	out      *bufio.Writer
	standard string
	line     []byte
	lab      standardLab
}

// NewResultLines writes one JSON object a line.
func NewResultLines(w io.Writer, s pipeline.Standard) ResultWriter {
	return &resultLines{out: bufio.NewWriterSize(w, 64<<10), standard: s.Name}
}

func (l *resultLines) Write(readings []acquisition.Reading, r *pipeline.Result) error {
	first := &readings[0]
	b := appendString(append(l.line[:0], `{"name":`...), first.Name)
	b = appendField(appendField(appendField(b, "batch", first.Batch), "standard", l.standard), "file", first.File)
	if first.Line > 0 {
		b = strconv.AppendInt(appendName(b, "line"), int64(first.Line), 10)
	}
	l.line = append(appendResult(b, r, &l.lab), '}', '\n')
	_, err := l.out.Write(l.line)
	return err
}

func (l *resultLines) Close() error { return l.out.Flush() }

type resultTable struct {
	w        io.Writer
	standard pipeline.Standard
	table    *Table
	notes    Footnotes
}

// NewResultTable writes a row for each sample.
func NewResultTable(w io.Writer, s pipeline.Standard) ResultWriter {
	s.Tolerance = s.Tolerance.WithDefaults()
	return &resultTable{w: w, standard: s}
}

func (t *resultTable) Write(readings []acquisition.Reading, r *pipeline.Result) error {
	var headings, cells []string
	column := func(heading, cell string) { headings, cells = append(headings, heading), append(cells, cell) }
	column("Sample", Label(&readings[0]))
	column("Verdict", string(r.Verdict))
	column(">ΔE", r.Deciding.String())
	column(">ΔL*", r.Delta.L.Signed())
	column(">Δa*", r.Delta.A.Signed())
	column(">Δb*", r.Delta.B.Signed())
	for i, m := range r.Metamerism {
		correction := t.standard.Tolerance.Tests[i].Correction
		column(">"+metamerism.Notation(m.Illuminant, correction), m.Of(correction).String())
	}
	for _, c := range r.Checks[len(r.Checks)-len(t.standard.Tolerance.Limits):] {
		column(">"+c.Name, c.Value.String())
	}
	column("Remarks", strings.TrimSpace(RowRemark(r)+" "+t.notes.Marks(r.Notes)))
	if t.table == nil {
		if err := write(t.w, heading(t.standard)); err != nil {
			return err
		}
		t.table = NewTable(t.w, headings...)
	}
	t.table.Row(cells...)
	return nil
}

func heading(s pipeline.Standard) string {
	return Text(strings.TrimSpace("Standard: "+s.Name+" "+s.Condition.String())) + "\nTolerance: " + Text(s.Tolerance.String()) + "\n\n"
}

func (t *resultTable) Close() error {
	if t.table == nil {
		return nil
	}
	return errors.Join(t.table.Flush(), t.notes.Write(t.w))
}

type resultDetails struct {
	w       io.Writer
	judge   *pipeline.Judge
	opening string
}

// NewResultDetails writes a Detail for each sample.
func NewResultDetails(w io.Writer, judge *pipeline.Judge) ResultWriter {
	return &resultDetails{w, judge, heading(judge.Standard())}
}

func (d *resultDetails) Write(readings []acquisition.Reading, r *pipeline.Result) error {
	title := strings.TrimSuffix(Label(&readings[0])+": "+string(r.Verdict)+", "+Remark(r), ", ")
	if err := write(d.w, d.opening+Text(title)+"\n\n"); err != nil {
		return err
	}
	d.opening = "\n"
	sample, err := d.judge.Mean(readings)
	if err != nil {
		return nil // the title gives the reason
	}
	detail, err := d.judge.Detail(sample)
	if err != nil {
		return err
	}
	return Detail(d.w, r, &detail)
}

func (*resultDetails) Close() error { return nil }
