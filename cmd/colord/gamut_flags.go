package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"colord/drivers/folder/format"
	"colord/internal/gamuts"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/gamut"
)

type gamutFlags struct {
	files  fileFlags
	config configFlag

	match, views, lamps     []string
	observer, grid, formula string
	smoothness              string

	standard, sample, output string
	json, spectra, best      bool
}

func (f *gamutFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.match, "match", []string{"D65"}, "the illuminants under which a match is exact")
	flags.StringSliceVar(&f.views, "view", []string{"A"}, "the illuminant under which it is then seen; several give a gamut each")
	flags.StringVar(&f.observer, "observer", "10", "2 or 10")
	flags.StringVar(&f.smoothness, "smoothness", fmt.Sprint(gamut.DefaultSmoothness),
		"the largest second difference of a match's spectrum at 5 nm; own allows what the standard has, and 2 anything")
	flags.BoolVar(&f.best, "second-light", false, "name the further matching illuminant that shrinks the gamut most (default for --standard)")
	flags.StringVar(&f.grid, "grid", gamut.DefaultGrid().String(), fmt.Sprintf("the boundary's rows and points in a row, each up to %d", gamut.MaxGrid))
	flags.StringVar(&f.formula, "formula", string(difference.CIEDE2000), "the formula for the worst match")
	flags.StringVar(&f.standard, "standard", "", "a stored standard, in place of files")
	flags.StringVar(&f.sample, "sample", "", "a file whose first spectrum is corrected to match, and placed in the gamut")
	flags.StringVar(&f.output, "output", "", "draw to this .svg or .png file; further gamuts go to NAME-2.svg and so on")
	flags.BoolVar(&f.json, "json", false, "print one JSON object a line")
	flags.BoolVar(&f.spectra, "spectra", false, "with --json, add the spectrum of each boundary point")
	flags.StringArrayVar(&f.lamps, "lamp", nil, "a lamp of your own as `NAME=FILE`, for --match or --view (repeatable)")
	f.config.register(cmd)
	f.files.register(cmd)
}

// defaultTo takes from a tolerance whatever the command line leaves unsaid.
func (f *gamutFlags) defaultTo(cmd *cobra.Command, t pipeline.Tolerance) {
	given := cmd.Flags().Changed
	if !given("match") {
		f.match = []string{t.Illuminant}
	}
	if !given("view") {
		f.views = nil
		for _, light := range gamuts.Lights(t) {
			f.views = append(f.views, light.Name)
		}
	}
	f.best = f.best || !given("second-light")
	if !given("observer") {
		f.observer = strconv.Itoa(int(t.Observer))
	}
	if !given("formula") {
		f.formula = t.Formula.String()
	}
}

// newRun checks the flags before any work is done.
func (f *gamutFlags) newRun(cmd *cobra.Command, stored []colorimetry.Illuminant) (*gamutRun, error) {
	if f.spectra && !f.json {
		return nil, errors.New("--spectra needs --json")
	}
	if kind := strings.ToLower(filepath.Ext(f.output)); f.output != "" && kind != ".svg" && kind != ".png" {
		return nil, fmt.Errorf("--output %s: the name must end in .svg or .png", f.output)
	}
	r := &gamutRun{cmd: cmd, flags: f, drawn: time.Now(), conditions: gamut.Conditions{Smoothness: gamut.DefaultSmoothness}}
	err := f.parseLights(r, pipeline.Tolerance{Lamps: stored})
	if err != nil {
		return nil, err
	}
	if r.options.Own = strings.EqualFold(f.smoothness, "own"); !r.options.Own {
		if r.conditions.Smoothness, err = pipeline.ParseNumber(f.smoothness); err != nil {
			return nil, fmt.Errorf("--smoothness: %w, or own", err)
		}
	}
	if r.conditions.Observer, err = colorimetry.ParseObserver(f.observer); err != nil {
		return nil, err
	}
	if r.options.Grid, err = gamut.ParseGrid(f.grid); err != nil {
		return nil, err
	}
	if r.options.Formula, err = difference.ParseFormula(f.formula); err != nil {
		return nil, err
	}
	if err := r.conditions.Validate(); err != nil || f.sample == "" {
		return r, err
	}
	return r, f.files.read(cmd, f.sample, func(record format.Record) error {
		if r.sample != nil {
			return nil
		}
		r.sample = &record.Reading
		return record.Err
	})
}

// parseLights gathers the user's lamps in a tolerance, as the other commands do.
func (f *gamutFlags) parseLights(r *gamutRun, lamps pipeline.Tolerance) (err error) {
	for _, text := range f.lamps {
		if _, err := addLamp(&lamps, text); err != nil {
			return err
		}
	}
	if r.conditions.Match, err = gamutIlluminants("--match", f.match, &lamps); err != nil {
		return err
	}
	r.views, err = gamutIlluminants("--view", f.views, &lamps)
	r.candidates = lamps.Illuminants()
	return err
}

// gamutIlluminants drops repeats.
func gamutIlluminants(flag string, names []string, lamps *pipeline.Tolerance) ([]colorimetry.Illuminant, error) {
	if len(names) == 0 {
		return nil, fmt.Errorf("%s is empty: name an illuminant, such as D65 or A", flag)
	}
	var all []colorimetry.Illuminant
	for _, text := range names {
		name, err := illuminantName(lamps, text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		next, err := colorimetry.ParseIlluminant(name, lamps.Lamps...)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(all, func(i colorimetry.Illuminant) bool { return i.Name == next.Name }) {
			all = append(all, next)
		}
	}
	return all, nil
}
