package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/internal/chart"
	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/difference"
)

// results gives the sections with the measured values.
func (b *builder) results(heading string) []Section {
	if b.Detail == nil || !b.Lab[0].Finite() {
		alone := b.sampleAlone(heading)
		if b.Deciding.Finite() { // its standard has no spectrum
			alone.Tables = append([]Table{b.limits()}, alone.Tables...)
		}
		return []Section{alone}
	}
	return []Section{
		{Title: heading, Tables: []Table{b.limits(), b.colours()}},
		b.pictures(), b.differences(), b.metamerism(), b.average(),
	}
}

// sampleAlone is for a result that has no comparison behind it.
func (b *builder) sampleAlone(heading string) Section {
	if !b.Lab[0].Finite() {
		return Section{Title: heading, Items: []string{"No colour could be computed from the reading."}}
	}
	curve := b.curve()
	return Section{
		Title: heading, Tables: []Table{b.colours()},
		Figures: []Figure{{"Spectrum of the sample", chart.Spectra{Quantity: present.Quantity(curve.Condition), Sample: curve.Raster}}},
	}
}

func (b *builder) curve() acquisition.Curve {
	if b.Curve >= len(b.Reading.Curves) {
		return acquisition.Curve{}
	}
	return b.Reading.Curves[b.Curve]
}

func (b *builder) limits() Table {
	t := Table{Columns: []Column{{"Quantity", 3.4, false}, {"Value", 1.6, true}, {"Limit", 1.8, true}, {"Outcome", 3.2, false}}}
	for i, c := range b.Checks {
		value := b.plain(c.Value)
		if strings.HasPrefix(c.Name, "Δ") && !strings.HasPrefix(c.Name, "ΔE") {
			value = b.signed(c.Value)
		}
		if b.Average != nil && c.Value.Finite() {
			value += " ± " + pipeline.Number(c.Uncertainty).String()
		}
		t.Rows = append(t.Rows, append(cells(quantityName(c.Title()), value, bounds(c)), b.outcome(i, c)))
	}
	return t
}

// quantityName spells out the indices, which a customer does not know by their keywords.
func quantityName(name string) string {
	return strings.NewReplacer("strength-sum", "Colour strength, summed (%)", "strength", "Colour strength (%)", "opacity", "Opacity (%)",
		"whiteness", "CIE whiteness", "tint", "CIE tint", "yellowness", "Yellowness index",
		"blackness", "Blackness My", "jetness", "Jetness Mc", "undertone", "Undertone dM",
		"hunter-", "Hunter ", "grey-change", "Grey scale for change in colour:", "grey-stain", "Grey scale for staining:", "shade", "Blocks from shade 555:").Replace(name)
}

func (b *builder) outcome(i int, c pipeline.Check) Cell {
	cell, outside := verdictCell(c.Outcome), c.Value > c.Max || c.Value < c.Min
	switch {
	case c.Role == pipeline.ReportOnly && outside:
		return Cell{Text: "outside, but only reported"}
	case c.Role == pipeline.ReportOnly:
		return Cell{Text: "only reported"}
	case c.Outcome != pipeline.Warn:
	case outside:
		cell.Text += ": this limit only warns"
	case i == 0 && b.warn > 0 && float64(c.Value) > b.warn:
		cell.Text += ": over " + bound(pipeline.Number(b.warn))
	default:
		cell.Text += ": too near the limit"
	}
	return cell
}

func (b *builder) colours() Table {
	t := Table{Columns: append([]Column{{fmt.Sprintf("CIELAB, %s/%s", b.Illuminant, b.Observer), 2.6, false}}, numeric("L*", "a*", "b*", "C*ab", "h (°)")...)}
	row := func(name string, lab [3]pipeline.Number) []Cell {
		x, y := float64(lab[1]), float64(lab[2])
		chroma := pipeline.Number(math.Hypot(x, y))
		hue := pipeline.Number(math.Mod(math.Round(math.Atan2(y, x)*18000/math.Pi)+36000, 36000) / 100).String()
		if chroma.String() == "0.00" {
			hue = noValue
		}
		return cells(name, lab[0].String(), lab[1].String(), lab[2].String(), chroma.String(), hue)
	}
	if b.StandardLab[0].Finite() {
		t.Rows = append(t.Rows, row("Standard", b.StandardLab))
	}
	t.Rows = append(t.Rows, row("Sample", b.Lab))
	return t
}

// maxSwatches is as many as fit in a row.
const maxSwatches = 5

func (b *builder) pictures() Section {
	d := b.Detail
	s := Section{Title: "Standard and sample", Figures: []Figure{
		{"Spectra", chart.Spectra{Quantity: present.Quantity(b.curve().Condition), Standard: d.Standard.Spectrum, Sample: d.Sample.Spectrum}},
		{"Sample minus standard, with the tolerance", chart.Difference{Outline: d.Outline, Samples: []pipeline.Components{b.Delta}}},
	}, Notes: []string{"Swatches are approximate, and not for matching. The outlines are two cuts through the tolerance, " +
		"so a sample inside both can still fail."}}
	for _, v := range d.Views[:min(len(d.Views), maxSwatches)] {
		s.Swatches = append(s.Swatches, Swatch{v.Illuminant, v.Standard.SRGB, v.Sample.SRGB})
	}
	return s
}

// differences gives the deciding formula, and CIELAB, which tells the direction. DIN99o joins a formula from outside ISO 18314-5.
func (b *builder) differences() Section {
	s := Section{Title: "Colour difference", Notes: []string{"Differences are sample minus standard."}}
	t := Table{Columns: append([]Column{{"Formula", 3.4, false}}, numeric("ΔE", "ΔL", "Δa", "Δb", "ΔC", "ΔH")...)}
	names := []difference.Name{b.Formula}
	if !b.Formula.InISO18314() || b.Formula != difference.DIN99o && len(furtherFormulas(&b.JudgedBy.Tolerance)) > 0 {
		names = append(names, difference.DIN99o)
	}
	if b.Formula != difference.CIELAB {
		names = append(names, difference.CIELAB)
	}
	for i, name := range names {
		f := b.Detail.Formulas[slices.IndexFunc(b.Detail.Formulas, func(f pipeline.Difference) bool { return f.Formula.Name == name })]
		label, c := f.Formula.Title(), f.Components
		if i == 0 {
			label += ", deciding"
		}
		row := cells(label, b.plain(b.DeltaE.Of(name)), b.signed(c.L), b.signed(c.A), b.signed(c.B), b.signed(c.C), b.signed(c.H))
		switch name {
		case difference.CIE94, difference.CMC, difference.CIEDE2000:
			row[3].Text, row[4].Text = "", ""
			s.Notes[0] += " For " + name.Title() + ", ΔL, ΔC and ΔH are its weighted terms."
		case difference.OSAUCS:
			s.Notes[0] += " For OSA-UCS, ΔL, Δa and Δb stand for ΔL_E, ΔG_E and ΔJ_E."
		case difference.CAM16UCS:
			s.Notes[0] += " For CAM16-UCS, ΔL, Δa and Δb stand for ΔJ′, Δa′ and Δb′, whose distance is ΔE′ = " + b.CAM16Prime.String() + "."
		}
		t.Rows = append(t.Rows, row)
	}
	s.Tables = []Table{t}
	return s
}

func (b *builder) average() Section {
	a := b.Average
	if a == nil {
		return Section{}
	}
	var distances []string
	for i, d := range a.Distances[:min(len(a.Distances), maxListed)] {
		if distances = append(distances, d.String()); slices.Contains(a.Outliers, i) {
			distances[i] += " (outlier)"
		}
	}
	if over := len(a.Distances) - maxListed; over > 0 {
		distances = append(distances, fmt.Sprintf("and %d more", over))
	}
	return Section{Title: "Average", Facts: []Fact{
		{"Readings", fmt.Sprintf("%d, judged by their mean spectrum", a.Count)},
		{"ΔE from the mean", strings.Join(distances, ", ") + "; on average " + a.Spread.String()},
		{"Standard deviation", fmt.Sprintf("L* %s, a* %s, b* %s", a.Deviation[0], a.Deviation[1], a.Deviation[2])},
	}, Notes: []string{"A figure after ± is twice the standard error. It covers the scatter of these readings, and not the instrument's own error."}}
}
