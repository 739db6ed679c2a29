package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/chart"
	"colord/internal/gamuts"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
	"colord/store"
)

// gamutRun computes and prints one gamut after another.
type gamutRun struct {
	cmd        *cobra.Command
	flags      *gamutFlags
	conditions gamut.Conditions
	views      []colorimetry.Illuminant
	candidates []colorimetry.Illuminant // for a second matching illuminant
	options    gamut.Options
	sample     *acquisition.Reading
	shown      int
	bar        *progressbar.ProgressBar // while it is on the screen
	drawn      time.Time                // when the progress bar last was, or the command began
}

// gamutReport is a gamut with what is printed beside it.
type gamutReport struct {
	*gamut.Gamut
	name, condition string
	sample          *gamut.Location
	caveat          string // on the sample
	best            *store.GamutGain
	others          []chart.GamutOutline
	picture         string
}

func (r *gamutRun) show(standard pipeline.Standard, spectrum gamut.Reflectance) error {
	for _, r.conditions.View = range r.views {
		g, err := r.compute(spectrum)
		if err != nil {
			return fmt.Errorf("%q: %w", standard.Name, err)
		}
		report := gamutReport{Gamut: g, name: standard.Name, condition: standard.Condition.String()}
		if r.sample != nil && g.Shape == gamut.Solid {
			at, caveat, err := gamuts.LocateReading(g, standard, *r.sample)
			if err != nil {
				return fmt.Errorf("--sample %s: %w", r.flags.sample, err)
			}
			report.sample, report.caveat = &at, caveat
		}
		if err := r.compareLights(&report); err != nil {
			return fmt.Errorf("%q: %w", standard.Name, err)
		}
		if r.shown++; r.flags.output != "" {
			report.picture = numberedPath(r.flags.output, r.shown)
			if err := report.draw(); err != nil {
				return err
			}
		}
		if err := r.print(report); err != nil {
			return err
		}
	}
	return nil
}

// compareLights adds the gamuts under one matching illuminant more, and for a picture under the first alone.
func (r *gamutRun) compareLights(report *gamutReport) error {
	if r.flags.best {
		best, err := report.BestSecond(r.cmd.Context(), r.candidates, r.options)
		if err != nil {
			return err
		}
		if report.best = gamuts.GainOf(best); best != nil {
			report.others = append(report.others, chart.GamutOutline{Label: "with " + report.best.Illuminant, Corners: best.Outline})
		}
	}
	if len(report.Match) == 1 || r.flags.output == "" || report.Standard == nil {
		return nil
	}
	one := report.Conditions
	one.Match = one.Match[:1]
	alone, err := gamut.Compute(r.cmd.Context(), report.Standard.Spectrum, one, r.options)
	if err == nil {
		report.others = append(report.others, chart.GamutOutline{Label: one.Match[0].Name + " alone", Corners: alone.Outline})
	}
	return err
}

// compute shows a bar on a terminal, once the command has taken a while.
func (r *gamutRun) compute(spectrum gamut.Reflectance) (*gamut.Gamut, error) {
	options := r.options
	var bar *progressbar.ProgressBar
	options.Progress = func(done float64) {
		if time.Since(r.drawn) < 100*time.Millisecond || !showsProgress(r.cmd) {
			return
		}
		if r.drawn = time.Now(); bar == nil {
			bar = progressbar.NewOptions(100, progressbar.OptionSetWriter(r.cmd.ErrOrStderr()),
				progressbar.OptionSetPredictTime(false), progressbar.OptionSetDescription(fmt.Sprintf("gamut %d", r.shown+1)))
			r.bar = bar
		}
		_ = bar.Set(int(99 * done)) // a bar that cannot be drawn is no reason to stop
	}
	return gamut.Compute(r.cmd.Context(), spectrum, r.conditions, options)
}

func (r *gamutRun) clearProgress() {
	if r.bar != nil {
		_ = r.bar.Clear()
		r.bar = nil
	}
}

func (r *gamutRun) print(report gamutReport) error {
	if isTerminal(r.cmd.OutOrStdout()) {
		r.clearProgress()
	}
	if r.flags.json {
		return json.NewEncoder(r.cmd.OutOrStdout()).Encode(report.json(r.flags.spectra))
	}
	text := report.text()
	if r.shown > 1 {
		text = "\n" + text
	}
	_, err := fmt.Fprint(r.cmd.OutOrStdout(), text)
	return err
}

func numberedPath(path string, n int) string {
	if n == 1 {
		return path
	}
	kind := filepath.Ext(path)
	return fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, kind), n, kind)
}

func (r gamutReport) draw() error {
	picture := chart.Gamut{Title: r.name + " " + r.condition, Gamut: r.Gamut, Others: r.others}
	if r.sample != nil {
		picture.Sample = &r.sample.Lab
	}
	write := picture.WriteSVG
	if strings.EqualFold(filepath.Ext(r.picture), ".png") {
		write = picture.WritePNG
	}
	var image bytes.Buffer
	if err := write(&image); err != nil {
		return err
	}
	return os.WriteFile(r.picture, image.Bytes(), 0o666)
}
