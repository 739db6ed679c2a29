package main

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/present"
	"colord/pipeline"
)

type compareOptions struct {
	files                   fileFlags
	tolerance               toleranceFlags
	condition               string
	average                 int
	asJSON, detail, spectra bool
}

func newCompareCommand() *cobra.Command {
	var o compareOptions
	cmd := &cobra.Command{
		Use:   "compare STANDARD SAMPLE...",
		Short: "Judge the spectra in files against a standard, without a database",
		Long: `The standard file's first spectrum is the standard. Each spectrum in the other files gets a verdict.

The exit status is 2 if a file or a row could not be read (the others are still
judged), else 1 if a sample fails, else 3 if one is not judged, else 0.`,
		Example: `  colord compare green-1.csv batches.csv
  colord compare green-1.csv green-2.csv --formula cmc:2:1 --limit 0.8 --detail
  colord compare green-1.csv batches.csv --metamerism-limit A=0.5 --check dL=-0.5..0.8 --json`,
		Args: cobra.MinimumNArgs(2),
		RunE: o.run,
	}
	o.files.register(cmd)
	o.tolerance.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.condition, "condition", "", "which of the standard's curves to use: SCI, SCE or M0-M3 (default: the first)")
	flags.IntVar(&o.average, "average", 1, "this many readings in a row make one sample")
	flags.BoolVar(&o.asJSON, "json", false, "one JSON object a line")
	flags.BoolVar(&o.detail, "detail", false, "show every limit, formula and illuminant for each sample")
	flags.BoolVar(&o.spectra, "spectra", false, "add the corrected curve, the fundamentals, the metameric blacks and each wavelength's share of the index")
	cmd.MarkFlagsMutuallyExclusive("json", "detail")
	return cmd
}

const maxAverage = 1000

func (o *compareOptions) run(cmd *cobra.Command, paths []string) error {
	if o.average < 1 || o.average > maxAverage {
		return fmt.Errorf("--average is %d, but must lie between 1 and %d", o.average, maxAverage)
	}
	judge, err := o.newJudge(cmd, paths[0])
	if err != nil {
		return err
	}
	// Hardly anything outlives its row, so the collector may rest for longer.
	debug.SetGCPercent(400)
	c := comparison{judge: judge, average: o.average, out: present.NewResultTable(cmd.OutOrStdout(), judge.Standard())}
	switch {
	case o.asJSON && o.spectra:
		c.out = present.NewResultLines(cmd.OutOrStdout(), judge.Standard(), judge)
	case o.asJSON:
		c.out = present.NewResultLines(cmd.OutOrStdout(), judge.Standard(), nil)
	case o.detail || o.spectra:
		c.out = present.NewResultDetails(cmd.OutOrStdout(), judge, o.spectra)
	}
	complete, err := readEach(cmd, &o.files, paths[1:], c.add)
	switch err = errors.Join(err, c.judgeWaiting(), c.out.Close()); {
	case err != nil:
		return err
	case !complete:
		return exitError
	case c.failed:
		return exitFail
	case c.notJudged:
		return exitNotJudged
	}
	return nil
}

func (o *compareOptions) newJudge(cmd *cobra.Command, path string) (*pipeline.Judge, error) {
	tolerance := pipeline.DefaultTolerance()
	if err := errors.Join(o.files.options.Validate(), o.tolerance.applyTo(cmd, &tolerance)); err != nil {
		return nil, err
	}
	var first format.Record
	enough := errors.New("enough")
	err := o.files.read(cmd, path, func(record format.Record) error {
		first = record
		return enough
	})
	if errors.Is(err, enough) {
		err = first.Err
	}
	if err != nil {
		return nil, errors.New(present.Text(err.Error()))
	}
	curve, err := app.Choice{Condition: o.condition}.Curve(first.Reading)
	if err != nil {
		return nil, fmt.Errorf("%s: the first measurement has no %q curve; 'colord read' lists its curves", path, o.condition)
	}
	return pipeline.NewJudge(pipeline.Standard{
		Name: present.Label(&first.Reading), Spectrum: curve.Raster, Measured: curve.Measured,
		Condition: curve.Condition, AssumedScale: curve.AssumedScale, Tolerance: tolerance,
	})
}

// comparison judges readings as they come, and keeps only those of an unfinished average.
type comparison struct {
	judge             *pipeline.Judge
	average           int
	out               present.ResultWriter
	waiting           []acquisition.Reading
	result            pipeline.Result
	failed, notJudged bool
}

// add keeps a bad record's place in an average, so that it cannot shift the readings of the samples after it.
func (c *comparison) add(r *acquisition.Reading) error {
	if len(r.Curves) == 0 && c.average == 1 {
		return nil
	}
	if c.waiting = append(c.waiting, *r); len(c.waiting) < c.average {
		return nil
	}
	return c.judgeWaiting()
}

func (c *comparison) judgeWaiting() error {
	readings := c.waiting
	if len(readings) == 0 {
		return nil
	}
	c.waiting, c.result = readings[:0], c.judge.JudgeAverage(readings)
	if len(readings) < c.average {
		c.result.Withhold(fmt.Sprintf("the sample has only %d of its %d readings", len(readings), c.average))
	}
	c.failed = c.failed || c.result.Verdict == pipeline.Fail
	c.notJudged = c.notJudged || c.result.Verdict == pipeline.NotJudged
	return c.out.Write(readings, &c.result)
}
