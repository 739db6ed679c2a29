package format

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// Explanation says how a file was read, and why.
type Explanation struct {
	Format string `json:"format"`
	// Layouts are those that were weighed for the file's first table, the best first.
	Layouts []Layout `json:"layouts,omitempty"`
	Roles   []Role   `json:"roles,omitempty"`

	Scale         spectrum.Scale `json:"scale,omitempty"`
	ScaleEvidence string         `json:"scale_evidence,omitempty"`

	Records int `json:"records"`
	Bad     int `json:"bad"`

	// Grid is empty for a file that is no table.
	Grid Grid `json:"-"`

	// Pin are options under which files like this one are read in the same way, and others are refused.
	Pin Options `json:"-"`
}

// Layout is one way to read a table.
type Layout struct {
	Layout   string  `json:"layout"`
	Where    string  `json:"where"`
	Evidence string  `json:"evidence"`
	Score    float64 `json:"score"`
	Taken    bool    `json:"taken"`
}

// Role is what some of a table's lines or columns were taken for.
type Role struct {
	Place   string `json:"place"`
	Heading string `json:"heading,omitempty"`
	Role    string `json:"role"`
}

// Explain reads a file as Read does. If that is refused, the explanation goes as far as the reading did.
func Explain(name string, r io.ReaderAt, size int64, opt Options) (Explanation, error) {
	x := Explanation{Pin: opt}
	f, err := newFile(name, r, size, opt)
	if err != nil {
		return x, err
	}
	spans, counts := map[string]bool{}, map[int]bool{}
	f.explanation, x.Pin.Layout = &x, f.layout()
	summary, err := f.records("", func(record Record) error {
		if x.Records++; record.Err != nil {
			x.Bad++
		}
		for _, curve := range record.Reading.Curves {
			nm := curve.Measured.NM
			x.Pin.Wavelengths, x.Pin.Bands = fmt.Sprintf("%g-%g", nm[0], nm[len(nm)-1]), len(nm)
			spans[x.Pin.Wavelengths], counts[len(nm)] = true, true
		}
		return nil
	})
	if len(spans) > 1 {
		x.Pin.Wavelengths = ""
	}
	if len(counts) > 1 {
		x.Pin.Bands = 0
	}
	x.Format = summary.Format
	return x, cmp.Or(err, summary.Unfinished)
}

// findings is what a pass has made of a file's first table.
type findings struct {
	table       *candidate
	explanation *Explanation // if one is wanted
	addNote     func(string) // to the record before, if the pass makes records
	tables      int
	gridNumbers int // in the explanation's grid
}

func (f *findings) weighed(all []candidate) {
	for _, c := range all {
		if x := f.explanation; x != nil && f.tables == 0 {
			x.Layouts = append(x.Layouts, Layout{Layout: c.layout(), Where: c.String(), Evidence: c.evidence(), Score: c.score()})
		}
	}
}

func (f *findings) chose(c candidate) {
	f.tables++
	if f.tables > 1 {
		return
	}
	f.table = &c
	if x := f.explanation; x != nil {
		x.Pin.Layout = c.layout()
		x.Layouts[slices.IndexFunc(x.Layouts, func(l Layout) bool { return l.Where == c.String() })].Taken = true
	}
}

// explaining is true while the first table of a file that is being explained is read.
func (f *findings) explaining() bool { return f.explanation != nil && f.tables == 1 }

const maxRoles = 200

func (f *findings) role(place string, heading []byte, role string) {
	if x := f.explanation; f.explaining() && len(x.Roles) < maxRoles {
		x.Roles = append(x.Roles, Role{place, fmt.Sprintf("%.60s", tidy(string(heading))), role})
	}
}

func (f *findings) lineRole(row scan.Row, role string) {
	if f.explaining() {
		f.role(fmt.Sprint("line ", row.Line), []byte(rowText(row)), role)
	}
}

// columnRoles lists a table's columns. Neighbours with one role, such as a spectrum's bands, are given together.
func (f *findings) columnRoles(headings [][]byte, c *fields, roleOf func(column int) string) {
	if !f.explaining() {
		return
	}
	role := func(column int) string { return cmp.Or(roleOf(column), c.role(column)) }
	for column := range min(len(headings), gridColumns) {
		f.explanation.Grid.Columns = append(f.explanation.Grid.Columns, GridColumn{role(column), c.setting(column)})
	}
	for first, last := 0, 0; first < len(headings); first = last + 1 {
		for last = first; last+1 < len(headings) && role(last+1) == role(first); {
			last++
		}
		if last == first {
			f.role(fmt.Sprint("column ", first+1), headings[first], role(first))
		} else {
			f.role(fmt.Sprintf("columns %d-%d", first+1, last+1), fmt.Appendf(nil, "%.25s … %.25s", headings[first], headings[last]), role(first))
		}
	}
	pin := func(setting *string, column int) {
		if column >= 0 && *setting == "" {
			*setting = string(headings[column])
			if *setting == "" || *setting == "-" || columnNamed(headings, *setting) != column {
				*setting = fmt.Sprint("#", column+1)
			}
		}
	}
	columns := &f.explanation.Pin.Columns
	pin(&columns.Name, c.name)
	pin(&columns.Name, c.id)
	pin(&columns.Batch, c.batch)
	pin(&columns.Standard, c.standard)
	pin(&columns.Time, c.date)
}

// noteScale explains the scale of the file's first curve.
func (x *Explanation) noteScale(g *guesses, e *entry, curve acquisition.Curve) {
	scale := cmp.Or(g.file.opt.Scale, e.scale, curve.AssumedScale, spectrum.Factor)
	if x.Scale != "" {
		if scale != x.Scale {
			x.Pin.Scale, x.ScaleEvidence = g.file.opt.Scale, "in the first record; others differ"
		}
		return
	}
	x.Scale, x.Pin.Scale = scale, scale
	switch {
	case g.file.opt.Scale != "":
		x.ScaleEvidence = "it is set"
	case e.scale != "":
		x.ScaleEvidence = "the file or its format states it"
	case scale == spectrum.Percent:
		x.ScaleEvidence = "assumed, as values pass 2"
	default:
		x.ScaleEvidence = "assumed, as no values pass 2; a black in percent would look the same"
	}
}
