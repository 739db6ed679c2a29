// Package text drives any instrument that answers or prints lines of text, as its config describes them.
package text

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
)

// Options describe an instrument. A pattern is a regular expression, and is tried on each line.
type Options struct {
	Port       acquisition.Path     `toml:"port"`
	Baud       int                  `toml:"baud"`    // default 9600
	Timeout    acquisition.Duration `toml:"timeout"` // for a measurement or a calibration step; default 15 s
	TrafficLog acquisition.Path     `toml:"traffic_log"`
	Model      string               `toml:"model"` // for the record

	// What is sent. Each text is a line.
	LineEnd   string   `toml:"line_end"` // default CR
	OnOpen    []string `toml:"on_open"`
	Measure   []string `toml:"measure"` // without it, the instrument only prints
	Ping      string   `toml:"ping"`    // a harmless request that is always answered
	Calibrate []Step   `toml:"calibrate"`
	OK        string   `toml:"ok"` // the pattern of the answer to a line of OnOpen or Calibrate, if there is one

	// What is received.
	Start        string               `toml:"start"`        // the pattern of a record's first line; default any
	End          string               `toml:"end"`          // the pattern of its last
	EndAtCount   bool                 `toml:"end_at_count"` // it ends with the line that completes its values
	Silence      acquisition.Duration `toml:"silence"`      // ends it in any case; default 300 ms
	Strip        []string             `toml:"strip"`        // patterns of what is no value
	Errors       []string             `toml:"errors"`       // patterns of a failure
	Uncalibrated string               `toml:"uncalibrated"` // the pattern of a call for calibration

	// What the values are.
	FirstNM float64        `toml:"first_nm"`
	StepNM  float64        `toml:"step_nm"` // default 10
	Count   int            `toml:"count"`   // in one spectrum
	Scale   spectrum.Scale `toml:"scale"`
	// Spectra has the condition of each spectrum in a record, such as "SCI", or "-" to leave it out. The default is one with none.
	Spectra []string `toml:"spectra"`
}

// Step is one step of a calibration.
type Step struct {
	Name   string   `toml:"name"`
	Prompt string   `toml:"prompt"`
	Send   []string `toml:"send"`
}

const (
	maxValues  = 20_000 // in a record
	maxSpectra = 8
)

// layout is the checked description of what is received.
type layout struct {
	ok, start, end, uncalibrated *regexp.Regexp // nil if not set
	strip, errors                []*regexp.Regexp

	endAtCount bool
	silence    time.Duration
	nm         []float64
	scale      spectrum.Scale
	spectra    []*acquisition.Condition // nil for one that is left out
}

func (o Options) layout() (*layout, error) {
	var problems []error
	compile := func(key string, patterns ...string) (all []*regexp.Regexp) {
		for _, pattern := range patterns {
			compiled, err := regexp.Compile(pattern)
			if err != nil {
				problems = append(problems, fmt.Errorf("%s is no regular expression: %w", key, err))
			}
			if pattern != "" {
				all = append(all, compiled)
			}
		}
		return all
	}
	one := func(key, pattern string) *regexp.Regexp { return cmp.Or(compile(key, pattern)...) }
	l := &layout{
		ok: one("ok", o.OK), start: one("start", o.Start), end: one("end", o.End), uncalibrated: one("uncalibrated", o.Uncalibrated),
		strip: compile("strip", o.Strip...), errors: compile("errors", o.Errors...),
		endAtCount: o.EndAtCount, silence: o.Silence.Or(300 * time.Millisecond),
	}
	var err error
	l.scale, err = spectrum.ParseScale(string(o.Scale))
	step := cmp.Or(o.StepNM, spectrum.StepNM)
	switch {
	case err != nil || l.scale == "":
		problems = append(problems, errors.New(`scale must say what the values are: "percent" or "factor"`))
	case o.Count < 2 || o.Count*max(len(o.Spectra), 1) > maxValues || len(o.Spectra) > maxSpectra:
		problems = append(problems, fmt.Errorf("count must give the number of values in a spectrum, like count = 31; a record has at most %d, in %d spectra", maxValues, maxSpectra))
	case !(o.FirstNM > 0 && o.FirstNM < 1e4 && step > 0.01 && step < 1e3):
		problems = append(problems, errors.New("first_nm and step_nm must give the wavelengths, like first_nm = 400"))
	default:
		l.nm = spectrum.Grid(o.FirstNM, step, o.Count)
		if _, err := acquisition.NewCurve(spectrum.Measured{NM: l.nm, R: make([]float64, o.Count)}, acquisition.Condition{}); err != nil {
			problems = append(problems, fmt.Errorf("first_nm, step_nm and count do not fit: %w", err))
		}
	}
	l.spectra, err = conditions(o.Spectra)
	return l, errors.Join(append(problems, err)...)
}

func conditions(spectra []string) (all []*acquisition.Condition, err error) {
	if len(spectra) == 0 {
		spectra = []string{""}
	}
	for _, words := range spectra {
		if words == "-" {
			all = append(all, nil)
			continue
		}
		condition, err := acquisition.ParseCondition(words)
		if err != nil {
			return nil, fmt.Errorf("spectra: %w", err)
		}
		if slices.ContainsFunc(all, func(other *acquisition.Condition) bool { return other != nil && other.Fits(condition) }) {
			return nil, errors.New(`spectra must tell its spectra apart, like ["SCI", "SCE"], or leave one out with "-"`)
		}
		all = append(all, &condition)
	}
	if cmp.Or(all...) == nil {
		return nil, errors.New("spectra leaves every spectrum out: keep one")
	}
	return all, nil
}
