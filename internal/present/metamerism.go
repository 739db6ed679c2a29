package present

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition/spectrum"
	"colord/pipeline"
)

// ShiftOf is a view's shift as the result has it. For a result of an earlier release it is computed now.
func ShiftOf(r *pipeline.Result, v pipeline.View) pipeline.Shift {
	if stored := r.ShiftUnder(v.Illuminant); stored.Index != "" {
		return stored
	}
	return v.Shift
}

// Cause names the one or two stretches of the spectrum that make most of an index, such as "610-660 nm".
func Cause(v pipeline.View) string {
	type stretch struct {
		firstNM, lastNM int
		share           float64
	}
	if v.Shift.Direction == "" || len(v.Cause.R) == 0 {
		return ""
	}
	var all []stretch
	for i, least := 0, slices.Max(v.Cause.R)/4; i < len(v.Cause.R); i++ {
		nm := v.Cause.FirstNM + i*spectrum.StepNM
		if !(v.Cause.R[i] > least) {
			continue
		}
		if len(all) == 0 || all[len(all)-1].lastNM < nm-spectrum.StepNM {
			all = append(all, stretch{firstNM: nm})
		}
		all[len(all)-1].lastNM = nm
		all[len(all)-1].share += v.Cause.R[i]
	}
	slices.SortStableFunc(all, func(a, b stretch) int { return cmp.Compare(b.share, a.share) })
	var words []string
	for _, s := range all[:min(len(all), 2)] {
		if words = append(words, fmt.Sprint(s.firstNM)); s.lastNM > s.firstNM {
			words[len(words)-1] += fmt.Sprint("-", s.lastNM)
		}
	}
	return strings.Join(words, " and ") + " nm"
}

// Spectra are the curves behind the metamerism indices, as factors at each of NM.
type Spectra struct {
	NM        []float64         `json:"nm"`
	Standard  Parts             `json:"standard"`
	Sample    Parts             `json:"sample"`
	Corrected []pipeline.Number `json:"corrected"`
	// Cause has, by test illuminant, each wavelength's share of the spectral index.
	Cause map[string][]pipeline.Number `json:"cause"`
}

// Parts is a spectrum and its two parts.
type Parts struct {
	Reflectance []pipeline.Number `json:"reflectance"`
	Fundamental []pipeline.Number `json:"fundamental"`
	Black       []pipeline.Number `json:"metameric_black"`
}

// SpectraOf takes them from a result's detail.
func SpectraOf(d *pipeline.Detail) *Spectra {
	values := func(s spectrum.Spectrum) []pipeline.Number {
		all := make([]pipeline.Number, len(s.R))
		for i, r := range s.R {
			all[i] = pipeline.Number(r)
		}
		return all
	}
	parts := func(d pipeline.Decomposition) Parts {
		return Parts{values(d.Spectrum), values(d.Fundamental), values(d.Black)}
	}
	s := &Spectra{
		NM:       spectrum.Grid(float64(d.Corrected.FirstNM), spectrum.StepNM, len(d.Corrected.R)),
		Standard: parts(d.Standard), Sample: parts(d.Sample), Corrected: values(d.Corrected), Cause: map[string][]pipeline.Number{},
	}
	for _, v := range d.Views[1:] {
		s.Cause[v.Illuminant] = values(*v.Cause)
	}
	return s
}

// Grid is a table's texts.
type Grid struct {
	Headings []string
	Rows     [][]string
}

// SpectraGrid has the curves in percent, with the cause of the worst index.
func SpectraGrid(d *pipeline.Detail) Grid {
	g := Grid{Headings: []string{"nm", "Standard", "Sample", "Corrected", "Std. fundamental", "Spl. fundamental", "Std. black", "Spl. black"}}
	curves := []spectrum.Spectrum{d.Standard.Spectrum, d.Sample.Spectrum, d.Corrected, d.Standard.Fundamental, d.Sample.Fundamental, d.Standard.Black, d.Sample.Black}
	if worst := d.Worst(); len(worst.Cause.R) > 0 {
		g.Headings, curves = append(g.Headings, "Share of "+worst.Shift.Index), append(curves, *worst.Cause)
	}
	for i := range d.Corrected.R {
		row := []string{strconv.Itoa(d.Corrected.FirstNM + i*spectrum.StepNM)}
		for _, curve := range curves {
			row = append(row, pipeline.Number(100*curve.R[i]).String())
		}
		g.Rows = append(g.Rows, row)
	}
	return g
}

// WriteSpectra writes SpectraGrid.
func WriteSpectra(w io.Writer, d *pipeline.Detail) error {
	g := SpectraGrid(d)
	for i := range g.Headings {
		g.Headings[i] = ">" + g.Headings[i]
	}
	if err := write(w, "\nSpectra in percent\n"); err != nil {
		return err
	}
	t := NewTable(w, g.Headings...)
	for _, row := range g.Rows {
		t.Row(row...)
	}
	return t.Flush()
}
