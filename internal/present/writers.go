package present

import (
	"bufio"
	"cmp"
	"encoding/json"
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
	out       *bufio.Writer
	standard  string
	line      []byte
	lab       known
	spectraBy *pipeline.Judge
}

// NewResultLines writes one JSON object a line. Given the judge, each has its spectra too.
func NewResultLines(w io.Writer, s pipeline.Standard, spectraBy *pipeline.Judge) ResultWriter {
	return &resultLines{out: bufio.NewWriterSize(w, 64<<10), standard: s.Name, spectraBy: spectraBy}
}

func (l *resultLines) Write(readings []acquisition.Reading, r *pipeline.Result) error {
	first := &readings[0]
	b := appendString(append(l.line[:0], `{"name":`...), first.Name)
	b = appendField(appendField(appendField(b, "batch", first.Batch), "standard", l.standard), "file", first.File)
	if first.Line > 0 {
		b = strconv.AppendInt(appendName(b, "line"), int64(first.Line), 10)
	}
	if b = appendResult(b, r, &l.lab); l.spectraBy != nil {
		if detail, err := detailOf(l.spectraBy, readings); err == nil { // else the result has the reason
			spectra, _ := json.Marshal(SpectraOf(&detail)) // it holds only Numbers
			b = append(appendName(b, "spectra"), spectra...)
		}
	}
	b = append(b, '}', '\n')
	l.line = b
	_, err := l.out.Write(b)
	return err
}

func (l *resultLines) Close() error { return l.out.Flush() }

type resultTable struct {
	w        io.Writer
	standard pipeline.Standard
	tests    []string // the proper names of the tolerance's
	table    *Table
	notes    Footnotes
}

// NewResultTable writes a row for each sample.
func NewResultTable(w io.Writer, s pipeline.Standard) ResultWriter {
	s.Tolerance = s.Tolerance.WithDefaults()
	t := &resultTable{w: w, standard: s}
	for _, test := range s.Tolerance.Tests {
		name, _ := s.Tolerance.TestName(test.Illuminant) // a judge has taken it
		t.tests = append(t.tests, name)
	}
	return t
}

// worstLights is how many of all lights fit in a row.
const worstLights = 3

func (t *resultTable) Write(readings []acquisition.Reading, r *pipeline.Result) error {
	var headings, cells []string
	column := func(heading, cell string) { headings, cells = append(headings, heading), append(cells, cell) }
	column("Sample", Label(&readings[0]))
	column("Verdict", string(r.Verdict))
	column(">ΔE", r.Deciding.String())
	column(">ΔL*", r.Delta.L.Signed())
	column(">Δa*", r.Delta.A.Signed())
	column(">Δb*", r.Delta.B.Signed())
	for i, test := range t.standard.Tolerance.Tests {
		if _, isLamp := t.standard.Tolerance.Weights(t.tests[i]); isLamp == nil { // a user's lamp may be named "all"
			column(">"+metamerism.Notation(t.tests[i], test.Correction), r.Metamerism.Under(t.tests[i]).Of(test.Correction).String())
			continue
		}
		var worst []string
		for _, m := range r.Metamerism[:worstLights] {
			worst = append(worst, m.Illuminant+" "+m.Of(test.Correction).String())
		}
		column("Worst lights (all: --detail)", strings.Join(worst, ", "))
	}
	for _, c := range r.Checks[len(r.Checks)-len(t.standard.Tolerance.Limits):] {
		column(">"+pipeline.Check{Name: c.Name, NM: c.NM}.Title(), cmp.Or(c.Grade, c.Value.String()))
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

func detailOf(judge *pipeline.Judge, readings []acquisition.Reading) (pipeline.Detail, error) {
	sample, err := judge.Mean(readings)
	if err != nil {
		return pipeline.Detail{}, err
	}
	return judge.Detail(sample)
}

type resultDetails struct {
	w       io.Writer
	judge   *pipeline.Judge
	opening string
	spectra bool
}

// NewResultDetails writes a Detail for each sample, with its spectra or without.
func NewResultDetails(w io.Writer, judge *pipeline.Judge, spectra bool) ResultWriter {
	return &resultDetails{w, judge, heading(judge.Standard()), spectra}
}

func (d *resultDetails) Write(readings []acquisition.Reading, r *pipeline.Result) error {
	title := strings.TrimSuffix(Label(&readings[0])+": "+string(r.Verdict)+", "+Remark(r), ", ")
	if err := write(d.w, d.opening+Text(title)+"\n\n"); err != nil {
		return err
	}
	d.opening = "\n"
	detail, err := detailOf(d.judge, readings)
	if err != nil {
		return nil // the title gives the reason
	}
	if err := Detail(d.w, r, &detail); err != nil || !d.spectra {
		return err
	}
	return WriteSpectra(d.w, &detail)
}

func (*resultDetails) Close() error { return nil }
