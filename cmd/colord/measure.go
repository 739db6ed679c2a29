package main

import (
	"context"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/config"
	"colord/internal/operate"
	"colord/pipeline"
	"colord/store"
)

type measureOptions struct {
	guideFlags
	label             acquisition.Label
	calibrate, asJSON bool
}

func newMeasureCommand() *cobra.Command {
	var o measureOptions
	cmd := &cobra.Command{
		Use:   "measure [INSTRUMENT]",
		Short: "Measure a sample, judge it and store the result",
		Long: `Measure a sample, through the daemon if it runs, and else directly.

At a terminal it leads through each reading, and offers a calibration that is due.
The exit status is 1 for a fail, 3 if the sample is not judged, 2 for an error, else 0.`,
		Example: `  colord measure line-1 --name "drum 4" --batch 24-0117
  colord measure --standard Green-1 --yes --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: o.run,
	}
	o.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.label.Name, "name", "", "the sample's name")
	flags.StringVar(&o.label.Remark, "remark", "", "a remark, which is kept with the reading")
	flags.StringVar(&o.label.Batch, "batch", "", "the batch (default: the job's)")
	flags.StringVar(&o.label.Standard, "standard", "", "the standard to judge against (default: the pattern's, the job's or the instrument's)")
	flags.BoolVar(&o.calibrate, "calibrate", false, "calibrate first")
	flags.BoolVar(&o.asJSON, "json", false, "print the result as JSON")
	return cmd
}

func (o *measureOptions) run(cmd *cobra.Command, args []string) error {
	var result store.Result
	err := o.guide(cmd, args, func(ctx context.Context, guide operate.Guide, _ config.Instrument) (err error) {
		result, err = guide.Measure(ctx, o.label, o.calibrate)
		return err
	})
	if err != nil {
		return err
	}
	write := resultTable
	if o.asJSON {
		write = resultLines
	}
	switch err := write(cmd.OutOrStdout(), func(yield func(store.Result, error) bool) { yield(result, nil) }); {
	case err != nil:
		return err
	case result.Verdict == pipeline.Fail:
		return exitFail
	case result.Verdict == pipeline.NotJudged:
		return exitNotJudged
	}
	return nil
}
