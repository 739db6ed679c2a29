package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"colord/drivers/folder/format"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// lightFlags choose the illuminant and the observer.
type lightFlags struct {
	illuminant, observer string
	lamps                []string
}

func (f *lightFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.illuminant, "illuminant", "D65", "the reference illuminant: A, C, D50, D55, D65, D75, FL2, FL11, LED-B3 …, or a file with a lamp's spectrum")
	flags.StringVar(&f.observer, "observer", "10", "the observer: 2 or 10")
	flags.StringArrayVar(&f.lamps, "lamp", nil, "a lamp of your own as `NAME=FILE`, to be named like any illuminant (repeatable)")
}

// applyTo changes what was set on the command line.
func (f *lightFlags) applyTo(cmd *cobra.Command, t *pipeline.Tolerance) (err error) {
	for _, lamp := range f.lamps {
		if _, err := addLamp(t, lamp); err != nil {
			return err
		}
	}
	if cmd.Flags().Changed("observer") {
		if t.Observer, err = colorimetry.ParseObserver(f.observer); err != nil {
			return err
		}
	}
	if cmd.Flags().Changed("illuminant") {
		t.Illuminant, err = illuminantName(t, f.illuminant)
	}
	return err
}

// illuminantName gives an illuminant's proper name. A file is added to the tolerance as a lamp.
func illuminantName(t *pipeline.Tolerance, text string) (string, error) {
	illuminant, err := colorimetry.ParseIlluminant(text, t.Lamps...)
	if err != nil {
		if _, statErr := os.Stat(text); statErr == nil {
			return addLamp(t, text)
		}
	}
	return illuminant.Name, err
}

// addLamp reads NAME=FILE, or FILE alone, which then gives the name. It replaces a lamp of that name.
func addLamp(t *pipeline.Tolerance, text string) (string, error) {
	name, path, named := strings.Cut(text, "=")
	if _, err := os.Stat(text); err == nil || !named {
		name, path = colorimetry.LampName(strings.TrimSuffix(filepath.Base(text), filepath.Ext(text))), text
	}
	power, err := format.ReadLamp(path, format.Options{})
	if err != nil {
		return "", err
	}
	lamp, err := colorimetry.NewLamp(name, power)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	t.Lamps = slices.DeleteFunc(slices.Clone(t.Lamps), func(l colorimetry.Illuminant) bool { return strings.EqualFold(l.Name, name) })
	t.Lamps = append(t.Lamps, lamp)
	return name, nil
}

// toleranceFlags are the flags of every command that sets a tolerance.
type toleranceFlags struct {
	lightFlags
	formula            string
	limit, warn        decimalFlag
	tests              []string
	metamerism, checks []string
	warnUncertain      bool
}

func (f *toleranceFlags) register(cmd *cobra.Command) {
	f.lightFlags.register(cmd)
	flags := cmd.Flags()
	f.limit = 1
	flags.StringVar(&f.formula, "formula", "ciede2000", "cielab, cie94, cmc, ciede2000, din99o, osa-ucs or cam16-ucs, with any parameters: cmc:1:1, ciede2000:kL=2")
	flags.Var(&f.limit, "limit", "a ΔE above this fails")
	flags.Var(&f.warn, "warn", "a ΔE above this warns (0 for no warning)")
	flags.StringSliceVar(&f.tests, "test", []string{"A", "FL11"}, "the test illuminants for metamerism; all for every lamp, D65/2 for the other observer")
	flags.StringArrayVar(&f.metamerism, "metamerism-limit", nil, "a metamerism `LIMIT`: 0.5 for every test illuminant, A=0.5, all=1 for the worst lamp, or 'FL11(add)=0.8'; 0 removes it (repeatable)")
	flags.StringArrayVar(&f.checks, "check", nil, "a further `LIMIT`: dL=-0.5..0.8, 'dE(cmc)@A=1.5:warn', whiteness=80..; these replace earlier ones, and none removes them (repeatable)")
	flags.BoolVar(&f.warnUncertain, "warn-uncertain", false, "warn when an average passes by less than its own uncertainty")
}

// changed reports whether any of the flags was set.
func (*toleranceFlags) changed(cmd *cobra.Command) bool {
	return slices.ContainsFunc([]string{"illuminant", "observer", "lamp", "formula", "limit", "warn", "test", "metamerism-limit", "check", "warn-uncertain"}, cmd.Flags().Changed)
}

// apply gives base with the flags that were set, and checks that it can be judged by.
func (f *toleranceFlags) apply(cmd *cobra.Command, base pipeline.Tolerance) (pipeline.Tolerance, error) {
	t := base.WithDefaults()
	if err := f.applyTo(cmd, &t); err != nil {
		return t, err
	}
	return t, t.Validate()
}

func (f *toleranceFlags) applyTo(cmd *cobra.Command, t *pipeline.Tolerance) (err error) {
	set := cmd.Flags().Changed
	if err := f.lightFlags.applyTo(cmd, t); err != nil {
		return err
	}
	if set("formula") {
		if t.Formula, err = difference.ParseFormula(f.formula); err != nil {
			return err
		}
	}
	if set("limit") {
		t.Limit = float64(f.limit)
	}
	if set("warn") {
		t.Warn = float64(f.warn)
	}
	if set("warn-uncertain") {
		t.WarnUncertain = f.warnUncertain
	}
	if set("test") {
		if err := f.applyTests(t); err != nil {
			return err
		}
	}
	for _, text := range f.metamerism {
		if err := t.SetMetamerismLimit(text); err != nil {
			return err
		}
	}
	return f.applyChecks(t)
}

// applyTests keeps the limit of a test illuminant that stays.
func (f *toleranceFlags) applyTests(t *pipeline.Tolerance) error {
	var tests []pipeline.Test
	for _, text := range f.tests {
		name, err := t.TestName(text)
		if err != nil {
			name, err = illuminantName(t, text) // which may be a file
		}
		if err != nil {
			return err
		}
		tests = append(tests, t.Test(name))
	}
	t.Tests = tests
	*t = t.WithDefaults()
	return nil
}

func (f *toleranceFlags) applyChecks(t *pipeline.Tolerance) error {
	if len(f.checks) > 0 {
		t.Limits = nil
	}
	for _, text := range f.checks {
		if text == "none" {
			continue
		}
		limit, err := pipeline.ParseLimit(text)
		if err != nil {
			return err
		}
		t.Limits = append(t.Limits, limit)
	}
	return nil
}

// decimalFlag is a number that may be typed with a decimal comma.
type decimalFlag float64

func (d *decimalFlag) String() string { return strconv.FormatFloat(float64(*d), 'g', -1, 64) }
func (*decimalFlag) Type() string     { return "number" }

func (d *decimalFlag) Set(text string) error {
	v, err := pipeline.ParseNumber(text)
	*d = decimalFlag(v)
	return err
}
