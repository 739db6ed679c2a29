package present

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/pipeline"
	"colord/pipeline/difference"
)

// Remark says in one line which way a result is off, and why it did not pass.
func Remark(r *pipeline.Result) string {
	advice := Advice(r)
	if what, way, ok := strings.Cut(advice, ": "); ok {
		return what + "; " + r.Reason + "; " + way
	}
	if advice == "" || r.Reason == "" {
		return advice + r.Reason
	}
	return advice + "; " + r.Reason
}

// RowRemark is a Remark for a table's row, after an average's spread.
func RowRemark(r *pipeline.Result) string {
	if a := r.Average; a != nil {
		return strings.TrimSuffix(fmt.Sprintf("mean of %d, spread %s; %s", a.Count, a.Spread, Remark(r)), "; ")
	}
	return Remark(r)
}

// Advice is a result's direction, unless only metamerism fails: then tinting would not help, and the direction is that under the other light.
func Advice(r *pipeline.Result) string {
	index := OnlyMetameric(r)
	if index == "" {
		return r.Direction
	}
	if shift, ok := r.ShiftOf(index); ok && shift.Direction != "" {
		return "differs under another light: " + shift.Direction + " under " + shift.Illuminant
	}
	return "differs under another light"
}

// OnlyMetameric names the index that is furthest over its limit, if a result fails by nothing but metamerism.
func OnlyMetameric(r *pipeline.Result) (index string) {
	var furthest pipeline.Number
	for _, c := range r.Checks {
		switch {
		case c.Outcome != pipeline.Fail || c.Role != pipeline.Decides:
		case !strings.HasPrefix(c.Name, "M_"):
			return ""
		case index == "" || c.Value-c.Max > furthest:
			index, furthest = c.Name, c.Value-c.Max
		}
	}
	return index
}

// Bounds gives a check's limits, such as "≤ 1" or "-0.5 … 0.8".
func Bounds(c pipeline.Check) string {
	switch {
	case c.Min.Finite() && c.Max.Finite():
		return fmt.Sprintf("%g … %g", float64(c.Min), float64(c.Max))
	case c.Min.Finite():
		return fmt.Sprintf("≥ %g", float64(c.Min))
	case c.Max.Finite():
		return fmt.Sprintf("≤ %g", float64(c.Max))
	}
	return ""
}

// Footnotes numbers the notes of a table's rows, so that each is spelt out once.
type Footnotes struct{ texts []string }

// maxFootnotes bounds the memory for notes that differ from row to row.
const maxFootnotes = 200

// Marks gives the marks for a row's notes, such as "[1] [3]".
func (f *Footnotes) Marks(notes []acquisition.Note) string {
	marks := make([]string, len(notes))
	for i, n := range notes {
		if !slices.Contains(f.texts, n.Text) && len(f.texts) < maxFootnotes {
			f.texts = append(f.texts, n.Text)
		}
		if at := slices.Index(f.texts, n.Text); at >= 0 {
			n.Text = strconv.Itoa(at + 1)
		}
		marks[i] = "[" + n.Text + "]"
	}
	return strings.Join(marks, " ")
}

// Write writes the notes that were marked.
func (f *Footnotes) Write(w io.Writer) error {
	var text strings.Builder
	for i, note := range f.texts {
		if i == 0 {
			text.WriteByte('\n')
		}
		fmt.Fprintf(&text, "[%d] %s\n", i+1, Text(note))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// Formulas writes a pair's differences, a formula a row, with their signed components.
func Formulas(w io.Writer, formulas []pipeline.Difference) error {
	t := NewTable(w, "Formula", ">ΔE", ">ΔL", ">Δa", ">Δb", ">ΔC", ">ΔH", "Parameters")
	for _, f := range formulas {
		d, parameters := f.Components, f.Formula.Parameters()
		if f.Formula.Name == difference.CAM16UCS {
			prime := pipeline.Number(difference.Point{}.Distance(difference.Point{L: float64(d.L), A: float64(d.A), B: float64(d.B)}))
			parameters += "; ΔE' " + prime.String()
		}
		t.Row(f.Formula.Name.Title(), f.DeltaE.String(), signed(d.L), signed(d.A), signed(d.B), signed(d.C), signed(d.H), parameters)
	}
	return t.Flush()
}

func signed(n pipeline.Number) string {
	if !n.Finite() {
		return ""
	}
	return n.Signed()
}

// Detail writes all that is known of one result.
func Detail(w io.Writer, r *pipeline.Result, d *pipeline.Detail) error {
	checks := NewTable(w, "Limit on", ">Value", "Bounds", "Outcome")
	for _, c := range r.Checks {
		outcome := string(c.Outcome)
		if c.Role == pipeline.ReportOnly {
			outcome += " (only reported)"
		}
		checks.Row(c.Title(), c.Value.String(), Bounds(c), outcome)
	}
	views := NewTable(w, "Illuminant", ">L*", ">a*", ">b*", ">ΔE", "Direction")
	indices := NewTable(w, "Metamerism", ">M(add)", ">M(multipl)", ">M(spectr)", ">ΔL*", ">Δa*", ">Δb*", "Corrected, it is", "Caused at")
	for i, v := range d.Views {
		if m, s := r.Metamerism.Under(v.Illuminant), ShiftOf(r, v); i > 0 {
			indices.Row(v.Illuminant, m.Add.String(), m.Multipl.String(), m.Spectr.String(), signed(s.L), signed(s.A), signed(s.B), s.Direction, Cause(v))
		}
		lab := v.Sample.Lab
		views.Row(v.Illuminant, lab[0].String(), lab[1].String(), lab[2].String(), v.DeltaE.Of(r.Formula).String(), v.Direction)
	}
	closing := fmt.Sprintf("\nColour strength %s %% at the absorption maximum (%d nm), %s %% summed\n", d.Strength, d.StrengthNM, d.StrengthSum)
	if a := r.Average; a != nil {
		closing += fmt.Sprintf("Mean of %d readings, spread ΔE %s, uncertainty ± %s\n", a.Count, a.Spread, a.Uncertainty)
	}
	return errors.Join(checks.Flush(), write(w, "\n"), Formulas(w, d.Formulas), write(w, "\n"), views.Flush(),
		write(w, "\n"), indices.Flush(), write(w, closing), Notes(w, r.Notes))
}

// Notes writes a line for each note.
func Notes(w io.Writer, notes []acquisition.Note) (err error) {
	for _, n := range notes {
		err = write(w, "Note: "+Text(n.Text)+"\n")
	}
	return err
}

func write(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}
