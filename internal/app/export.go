package app

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/internal/export"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/difference"
	"colord/store"
)

// ExportStandards writes standards with their tolerances, but for those without a spectrum.
func ExportStandards(w io.Writer, format export.Format, standards []store.Standard) error {
	// These formats hold spectra.
	if len(standards) > 0 && !slices.ContainsFunc(standards, func(s store.Standard) bool { return s.Stated == nil }) {
		return reason.NeedsSpectrum.With(standards[0].Name)
	}
	return export.Write(w, format, nil, func(yield func(export.Entry, error) bool) {
		for _, s := range standards {
			if s.Stated == nil && !yield(export.OfStandard(s.Standard, s.Time), nil) {
				return
			}
		}
	})
}

// ExportResults writes the results that filter chooses, each with its spectra. progress, unless nil, is called for each.
func ExportResults(ctx context.Context, w io.Writer, format export.Format, db *store.Store, filter store.Filter, progress func()) error {
	columns := resultColumns()
	headings := make([]string, len(columns))
	for i, column := range columns {
		headings[i] = column.heading
	}
	return export.Write(w, format, headings, func(yield func(export.Entry, error) bool) {
		for judged, err := range db.ResultsWithReadings(ctx, filter) {
			entry := export.Entry{Reading: asJudged(&judged), Cells: make([]export.Cell, len(columns))}
			for i, column := range columns {
				entry.Cells[i] = column.cell(&judged.Result)
			}
			if !yield(entry, err) {
				return
			}
			if progress != nil {
				progress()
			}
		}
	})
}

// asJudged is a result's reading under the result's names, with the judged curve first.
func asJudged(judged *store.Judged) acquisition.Reading {
	r, result := judged.Reading.Reading, &judged.Result
	r.Standard, r.Batch = result.Standard, result.Batch
	r.IsStandard = r.IsStandard && result.Standard == ""
	if at := result.Curve; at < len(r.Curves) {
		r.Curves = slices.Concat(r.Curves[at:at+1], r.Curves[:at], r.Curves[at+1:])
	}
	return r
}

type resultColumn struct {
	heading string
	cell    func(*store.Result) export.Cell
}

func resultColumns() []resultColumn {
	type result = *store.Result
	var columns []resultColumn
	text := func(heading string, of func(result) string) {
		columns = append(columns, resultColumn{heading, func(r result) export.Cell { return export.Text(of(r)) }})
	}
	number := func(heading string, of func(result) pipeline.Number) {
		columns = append(columns, resultColumn{heading, func(r result) export.Cell { return export.Number(float64(of(r))) }})
	}
	count := func(heading string, of func(result) int64) {
		columns = append(columns, resultColumn{heading, func(r result) export.Cell {
			if of(r) == 0 {
				return export.Cell{}
			}
			return export.Number(float64(of(r)))
		}})
	}
	count("Result", func(r result) int64 { return r.ID })
	text("Instrument", func(r result) string { return r.Instrument })
	count("Version", func(r result) int64 { return int64(r.StandardVersion) })
	text("Verdict", func(r result) string { return string(r.Verdict) })
	text("Reason", func(r result) string { return r.Reason })
	text("Direction", func(r result) string { return r.Direction })
	text("Formula", func(r result) string { return strings.TrimSpace(string(r.Formula) + " " + r.Parameters) })
	number("dE", func(r result) pipeline.Number { return r.Deciding })
	number("Limit", func(r result) pipeline.Number { return r.Limit })
	text("Illuminant", func(r result) string { return r.Illuminant })
	count("Observer", func(r result) int64 { return int64(r.Observer) })
	for i, axis := range []string{"L*", "a*", "b*"} {
		number(axis, func(r result) pipeline.Number { return r.Lab[i] })
	}
	number("dL*", func(r result) pipeline.Number { return r.Delta.L })
	number("da*", func(r result) pipeline.Number { return r.Delta.A })
	number("db*", func(r result) pipeline.Number { return r.Delta.B })
	number("dC*", func(r result) pipeline.Number { return r.Delta.C })
	number("dH*", func(r result) pipeline.Number { return r.Delta.H })
	for _, formula := range difference.Names() {
		number("dE "+string(formula), func(r result) pipeline.Number { return r.DeltaE.Of(formula) })
	}
	for _, test := range pipeline.DefaultTolerance().Tests {
		number("M_"+test.Illuminant+"(spectr)", func(r result) pipeline.Number { return r.Metamerism.Under(test.Illuminant).Spectr })
	}
	text("Notes", func(r result) string {
		var notes []string
		for _, note := range r.Notes {
			notes = append(notes, note.Text)
		}
		return strings.Join(notes, "; ")
	})
	text("Disposition", func(r result) string {
		if r.Disposition == nil {
			return ""
		}
		return fmt.Sprintf("%s by %s: %s", r.Disposition.Decision, r.Disposition.Who, r.Disposition.Why)
	})
	text("Purpose", func(r result) string {
		if r.TileCheck {
			return "tile check"
		}
		return ""
	})
	count("Superseded by", func(r result) int64 { return r.SupersededBy })
	text("Measured", func(r result) string { return r.Measured.Format(time.RFC3339Nano) })
	text("Hold", func(r result) string {
		if r.Hold == nil {
			return ""
		}
		return r.Hold.String()
	})
	for _, test := range pipeline.DefaultTolerance().Tests {
		light := test.Illuminant
		number("M_"+light+" dL*", func(r result) pipeline.Number { return r.ShiftUnder(light).L })
		number("M_"+light+" da*", func(r result) pipeline.Number { return r.ShiftUnder(light).A })
		number("M_"+light+" db*", func(r result) pipeline.Number { return r.ShiftUnder(light).B })
		text("M_"+light+" direction", func(r result) string { return r.ShiftUnder(light).Direction })
	}
	return columns
}
