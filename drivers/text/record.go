package text

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/serialport"
)

// record gathers the lines of one measurement.
type record struct {
	*layout
	begun  bool
	values []float64
	err    error // the first thing that was wrong with it
}

func (l *layout) wanted() int { return len(l.nm) * len(l.spectra) }

// failure is the error that a line reports, or nil.
func (l *layout) failure(line string) error {
	if l.uncalibrated != nil && l.uncalibrated.MatchString(line) {
		return acquisition.ErrUncalibrated
	}
	if slices.ContainsFunc(l.errors, func(pattern *regexp.Regexp) bool { return pattern.MatchString(line) }) {
		return acquisition.Refuse("The instrument reports %.80q. Look that up in its manual, and measure again.", serialport.Printable(line))
	}
	return nil
}

// add takes a line that is not empty, and reports whether the record ends with it.
func (r *record) add(line string) (ended bool) {
	if err := r.failure(line); err != nil {
		r.begun, r.err = true, cmp.Or(r.err, err)
		return false // data may follow all the same, up to the silence
	}
	starts := r.start != nil && r.start.MatchString(line)
	if !r.begun && r.start != nil && !starts {
		return false
	}
	if starts && len(r.values) > 0 {
		r.err = cmp.Or(r.err, serialport.Damaged("a record begins within another"))
	}
	ended = r.end != nil && r.end.MatchString(line)
	for _, pattern := range slices.Concat(r.strip, []*regexp.Regexp{r.start, r.end}) {
		if pattern != nil {
			line = pattern.ReplaceAllString(line, " ")
		}
	}
	line = strings.ReplaceAll(line, ";", ",")
	count := len(strings.FieldsFunc(line, func(c rune) bool { return c == ',' || c == ' ' || c == '\t' }))
	values, err := serialport.Decimals(line, count, 1)
	// A line with nothing left, such as an echo or a prompt, begins no record.
	r.begun, r.err = r.begun || starts || count > 0, cmp.Or(r.err, err)
	if len(r.values) <= r.wanted() {
		r.values = append(r.values, values...)
	}
	return r.begun && (ended || r.endAtCount && r.err == nil && len(r.values) >= r.wanted())
}

// addUnended takes a line that silence has cut off. It counts only if it shows
// the record's end itself, as a prompt does. Else it is returned, as its last value may lack digits.
func (r *record) addUnended(line string) (ended bool, rest string) {
	if line != "" && (r.end != nil && r.end.MatchString(line) || r.failure(line) != nil) {
		return r.add(line), ""
	}
	if !strings.ContainsAny(line, "0123456789") {
		return false, ""
	}
	r.begun = r.begun || r.start == nil || r.start.MatchString(line)
	return false, line
}

// finish makes a reading of the record. ended says whether add has seen its end, and rest is a line that has not ended.
func (r *record) finish(ended bool, rest string) (acquisition.Reading, error) {
	switch {
	case r.err != nil:
		return acquisition.Reading{}, r.err
	case rest != "":
		return acquisition.Reading{}, serialport.Damaged("it broke off in the line %.20q", rest)
	case len(r.values) > r.wanted():
		return acquisition.Reading{}, serialport.Damaged("it has more than %d values", r.wanted())
	case len(r.values) < r.wanted():
		return acquisition.Reading{}, serialport.Damaged("%d values instead of %d", len(r.values), r.wanted())
	case r.end != nil && !ended:
		return acquisition.Reading{}, serialport.Damaged("its last line is missing")
	}
	r.scale.Factors(r.values)
	var reading acquisition.Reading
	for i, condition := range r.spectra {
		if condition == nil {
			continue
		}
		curve, err := acquisition.NewCurve(spectrum.Measured{NM: r.nm, R: r.values[i*len(r.nm) : (i+1)*len(r.nm)]}, *condition)
		if err != nil {
			return acquisition.Reading{}, acquisition.Refuse("The instrument's spectrum cannot be used: %v.", err)
		}
		reading.Curves = append(reading.Curves, curve)
	}
	return reading, nil
}
