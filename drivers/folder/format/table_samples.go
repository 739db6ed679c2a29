package format

import (
	"cmp"
	"slices"
	"strings"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// flush emits the samples so far.
func (l *long) flush(unterminated bool) error {
	guess := l.guessScale()
	for _, s := range l.samples {
		if l.sep == ',' && l.headed == 0 && len(l.series) > 1 && !s.decimals && l.decimal != '.' {
			return l.errorf(s.line, "%w", errSetting("decimal", "the commas may be separators or decimal marks: save with semicolons, or if the values are whole, set decimal to point"))
		}
		for i := range l.series {
			e := l.entry(s, i)
			if e.unterminated, e.guess = unterminated, guess; len(e.nm) == 0 && e.err == nil && l.series[i].name == "" {
				continue
			}
			if unterminated && e.err == nil && len(e.nm) > 0 && (e.nm[0] > spectrum.CoreFirstNM || e.nm[len(e.nm)-1] < spectrum.CoreLastNM) {
				l.cutShort(l.line, "the spectrum covers only %g-%g nm", e.nm[0], e.nm[len(e.nm)-1])
			}
			if err := l.emit(&e); err != nil {
				return err
			}
		}
	}
	l.samples, l.held = nil, 0
	clear(l.byName)
	return nil
}

// guessScale decides for a very large table, which must not be held twice by looking through the file again.
func (l *long) guessScale() spectrum.Scale {
	if l.held < 1<<20 {
		return ""
	}
	for _, s := range l.samples {
		for i := range l.series {
			if e := l.entry(s, i); e.err == nil && e.showsPercent() {
				return spectrum.Percent
			}
		}
	}
	return spectrum.Factor
}

func (l *long) entry(s *sample, i int) entry {
	e, c := s.entry, l.series[i]
	if l.describing != nil {
		var column scan.Row
		for _, row := range l.described {
			column.Cells = append(column.Cells, row.Cell(c.column))
		}
		l.describing.read(&e, column)
		e.name = s.name
	}
	if e.name == "" || len(l.series) > 1 && c.name != "" && l.fields.name >= 0 {
		e.name = string(scan.Trim([]byte(e.name + " " + cmp.Or(c.name, l.about.name))))
	}
	e.scale, e.condition = cmp.Or(e.scale, c.unit.scale), either(e.condition, c.unit.condition)
	e.date, e.time = cmp.Or(e.date, l.about.date), l.about.time
	if hasPrefixFold(e.name, "Baseline ") && strings.HasSuffix(e.name, "0%T") {
		e.note("this is the instrument's baseline, not a sample")
	}
	e.notes = append(slices.Clip(e.notes), l.notes...)
	if l.stray > 0 {
		e.note("line %d has values but no wavelength, and was left out", l.stray)
	}
	if len(l.leftOut) > 0 {
		e.note("the columns %.40q were not taken for spectra; to read one, set columns.value", l.leftOut)
	}
	if s.percent[i] {
		e.scale = spectrum.Percent
	}
	e.nm, e.values = make([]float64, 0, len(s.rows)), make([]float64, 0, len(s.rows))
	for _, cells := range s.rows {
		if cells[c.axis] != blank {
			e.nm, e.values = append(e.nm, cells[c.axis]), append(e.values, cells[len(l.axes)+i])
		}
	}
	if f, bad := s.faults[i]; bad {
		e.line, e.err = f.line, f.err
	}
	e.arrange()
	if err := l.refuses(c.unit.refusal); err != nil {
		e.err = err
	}
	l.weighDoubt(&e, l.about.doubt)
	return e
}

// weighDoubt refuses values that are too low to dispel a doubt about their quantity.
func (f *file) weighDoubt(e *entry, doubt doubt) {
	if doubt == "" || e.err != nil || f.opt.Scale != "" || f.lamp {
		return
	}
	if n, of := e.above(3); n <= of/20 && of > 0 {
		e.err = doubt
	}
}
