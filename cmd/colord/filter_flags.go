package main

import (
	"errors"

	"github.com/spf13/cobra"

	"colord/store"
)

// filterFlags choose stored results.
type filterFlags struct {
	chosen                       store.Filter
	verdicts                     []string
	since, until                 string
	measuredSince, measuredUntil string
}

func (f *filterFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.chosen.Instrument, "instrument", "", "only this instrument's")
	flags.StringVar(&f.chosen.Standard, "standard", "", "only those of this standard")
	flags.StringVar(&f.chosen.Batch, "batch", "", "only those of this batch")
	flags.StringVar(&f.chosen.Name, "name", "", "only samples whose name holds this text")
	flags.StringSliceVar(&f.verdicts, "verdict", nil, "only these verdicts: pass, warn, fail, not-judged")
	flags.StringVar(&f.since, "since", "", `from this date or time on, or for this long back: 2025-03-31, "2025-03-31 14:00", 8h`)
	flags.StringVar(&f.until, "until", "", "up to this time, or to the end of this date")
	flags.StringVar(&f.measuredSince, "measured-since", "", "as --since, but by the time that the export states, if it does")
	flags.StringVar(&f.measuredUntil, "measured-until", "", "as --until, but by the time that the export states, if it does")
	flags.Int64Var(&f.chosen.AfterID, "after", 0, "only those after this `ID`")
	flags.BoolVar(&f.chosen.Current, "current", false, "leave out results that were judged again")
}

func (f *filterFlags) filter() (store.Filter, error) {
	filter := f.chosen
	err := errors.Join(filter.ParseVerdicts(f.verdicts), filter.ParsePeriod(f.since, f.until), filter.ParseMeasuredPeriod(f.measuredSince, f.measuredUntil))
	return filter, err
}
