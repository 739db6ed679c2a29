package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"colord/acquisition"
	"colord/internal/chart"
	"colord/internal/gamuts"
	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/metamerism"
	"colord/store"
)

func (b *builder) shiftUnder(illuminant string) pipeline.Shift {
	if i := slices.IndexFunc(b.Detail.Views[1:], func(v pipeline.View) bool { return v.Illuminant == illuminant }); i >= 0 {
		return present.ShiftOf(&b.Result.Result, b.Detail.Views[1+i])
	}
	return b.ShiftUnder(illuminant)
}

// metamericDirection is for a sample that fails by that index alone. Under the reference it may point the other way.
func (b *builder) metamericDirection(index string) string {
	shift, stored := b.ShiftOf(index)
	if pieces := splitSubscripts(index); !stored && b.Detail != nil && len(pieces) > 1 {
		shift = b.shiftUnder(pieces[1])
	}
	if shift.Direction == "" {
		return ""
	}
	return fmt.Sprintf(" Once matched under %s, the sample is %s under %s.", b.Illuminant, shift.Direction, shift.Illuminant)
}

func (b *builder) metamerism() Section {
	indices := Table{Columns: []Column{{"Test illuminant", 1, false}, {"Spectral correction", 1.6, false}, {"Multiplicative correction", 1.6, false}, {"Additive correction", 1.6, false}}}
	shifts := Table{Columns: slices.Concat([]Column{{"Index", 2.6, false}}, numeric("ΔL*", "Δa*", "Δb*"), []Column{{"Under that light, the corrected sample is", 4.4, false}})}
	for _, m := range b.Metamerism {
		row := cells(m.Illuminant)
		for _, c := range []metamerism.Correction{metamerism.Spectral, metamerism.Multiplicative, metamerism.Additive} {
			row = append(row, Cell{Text: metamerism.Notation(m.Illuminant, c) + " = " + b.plain(m.Of(c))})
		}
		s := b.shiftUnder(m.Illuminant)
		indices.Rows = append(indices.Rows, row)
		shifts.Rows = append(shifts.Rows, cells(s.Index, b.signed(s.L), b.signed(s.A), b.signed(s.B), cmp.Or(s.Direction, "the same")))
	}
	s := Section{Title: "Metamerism index", Tables: []Table{indices, shifts}, Notes: []string{fmt.Sprintf(
		"According to ISO 18314-4:2024: the difference in %s that is left under the test illuminant once the sample is corrected to match under %s, "+
			"for the %s observer. The index is unreliable for fluorescent samples, and does not apply to effect coatings.",
		metamerism.FormulaFor(b.JudgedBy.Tolerance.Formula).Title(), b.Illuminant, b.Observer)}}
	if slices.ContainsFunc(b.Notes, func(n acquisition.Note) bool { return n.Code == pipeline.NoteFluorescent }) {
		s.Items = []string{"Warning: this pair looks fluorescent. An index holds only if the pair was measured under a light that matches the illuminant."}
	}
	return s
}

// addAnnex adds the annex on metamerism, if it was asked for.
func (b *builder) addAnnex(ctx context.Context, db *store.Store, r *Report) error {
	const title = "Annex: metamerism"
	if b.given.Annex == "" {
		return nil
	}
	if b.Detail == nil || !b.Lab[0].Finite() {
		r.add(Section{Title: title, Items: []string{"The sample was not compared with a standard, so there is no metamerism to show."}})
		return nil
	}
	stored, err := gamuts.Load(ctx, db, *b.JudgedBy)
	r.add(b.underEachLight(title))
	r.add(inPairs("Annex: mismatch gamuts", b.gamutFigures(stored), "All the colours that a match under "+b.Illuminant+" can show under the other light, "+
		"if its curve is no rougher than the standard's. A broken line is what a second matching light leaves. "+
		"The circle is the standard, the square the corrected sample, and the triangle the worst match.")...)
	var lamps []Figure
	for _, lamp := range b.JudgedBy.Tolerance.Lamps {
		lamps = append(lamps, Figure{"Spectrum of " + lamp.Name, chart.Lamp{Illuminant: lamp}})
	}
	r.add(inPairs("Annex: the laboratory's own lamps", lamps, "These are measured lamps, and not illuminants of the CIE.")...)
	return err
}

func (b *builder) underEachLight(title string) Section {
	d := b.Detail
	t := Table{Columns: []Column{{"Light", 1.3, false}, {"Standard L* a* b*", 2.3, true}, {"Sample L* a* b*", 2.3, true}, {"ΔE", 0.8, true}, {"Index", 0.8, true}, {"Caused at", 2.3, false}}}
	lab := func(a pipeline.Appearance) string { return fmt.Sprintf("%s  %s  %s", a.Lab[0], a.Lab[1], a.Lab[2]) }
	for i, v := range d.Views {
		index := ""
		if i > 0 {
			index = b.plain(b.Metamerism.Under(v.Illuminant).Spectr)
		}
		t.Rows = append(t.Rows, cells(v.Illuminant, lab(v.Standard), lab(v.Sample), b.plain(v.DeltaE.Of(b.Formula)), index, present.Cause(v)))
	}
	s := Section{Title: title, Tables: []Table{t}, Notes: []string{"ΔE is in " + b.Formula.Title() + ". The index and the corrected sample are by the spectral correction."}}
	s.Figures = []Figure{{"Spectra", chart.Spectra{Quantity: present.Quantity(b.curve().Condition), Standard: d.Standard.Spectrum, Sample: d.Sample.Spectrum, Corrected: d.Corrected}}}
	if worst := d.Worst(); worst.Shift.Direction != "" {
		s.Figures = append(s.Figures, Figure{"What makes " + worst.Shift.Index, chart.Spectra{Quantity: "Share of the index", Other: *worst.Cause}})
	}
	return s
}

func (b *builder) gamutFigures(stored store.Gamuts) (figures []Figure) {
	for _, view := range stored.Views {
		var sample *colorimetry.Lab
		if at, err := gamuts.Locate(view.Gamut, *b.Detail); err == nil {
			sample = &at.Lab
		}
		caption := "Under " + view.Gamut.View.Name + ": no match is possible"
		if worst := view.Gamut.Worst; worst != nil {
			caption = fmt.Sprintf("Under %s: the worst match has ΔE %.2f", view.Gamut.View.Name, worst.DeltaE)
		}
		figures = append(figures, Figure{caption, gamuts.Picture(view, sample)})
	}
	return figures
}

// inPairs makes a section of each two figures, as no more fit side by side.
func inPairs(title string, figures []Figure, note string) (sections []Section) {
	for pair := range slices.Chunk(figures, 2) {
		sections = append(sections, Section{Title: title, Figures: pair, Notes: []string{note}})
	}
	return sections
}
