package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"colord/internal/present"
	"colord/store"
)

func newJobCommand() *cobra.Command {
	return newGroupCommand("job", "Say which standard and batch an instrument is measuring", newJobSetCommand(), newJobEndCommand(), newJobListCommand())
}

// jobFlags are what `job set` and `job end` share.
type jobFlags struct {
	station         configFlag
	by              authorFlags
	standard, batch string
}

func newJobSetCommand() *cobra.Command {
	var o jobFlags
	cmd := &cobra.Command{
		Use:     "set INSTRUMENT",
		Short:   "Start a job; a running daemon follows at once",
		Example: "  colord job set line-1 --standard Green-1 --batch 24-0117",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.standard == "" && o.batch == "" {
				return errors.New("a job needs a --standard, a --batch or both")
			}
			return o.set(cmd, args[0])
		},
	}
	o.station.register(cmd)
	o.by.register(cmd)
	cmd.Flags().StringVar(&o.standard, "standard", "", "the standard to judge against (default: the instrument's fixed one)")
	cmd.Flags().StringVar(&o.batch, "batch", "", "the batch")
	return cmd
}

func newJobEndCommand() *cobra.Command {
	var o jobFlags
	cmd := &cobra.Command{
		Use:     "end INSTRUMENT",
		Short:   "End an instrument's job",
		Example: "  colord job end line-1",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return o.set(cmd, args[0]) },
	}
	o.station.register(cmd)
	o.by.register(cmd)
	return cmd
}

func (o *jobFlags) set(cmd *cobra.Command, instrument string) error {
	cfg, err := o.station.load()
	if err != nil {
		return err
	}
	in, err := cfg.Instrument(instrument)
	if err != nil {
		return err
	}
	return o.station.withStore(cmd, func(db *store.Store) error {
		switch job, err := o.station.app(db).SetJob(cmd.Context(), in.Name, o.standard, o.batch, o.by.author()); {
		case err != nil:
			return err
		case job.Active():
			fmt.Fprintf(cmd.OutOrStdout(), "%s: standard %s, batch %s\n", in.Name, present.Text(cmp.Or(job.Standard, in.Standard, "none")), cmp.Or(job.Batch, "none"))
		default:
			fmt.Fprintf(cmd.OutOrStdout(), "%s has no job now.\n", in.Name)
		}
		return nil
	})
}

func newJobListCommand() *cobra.Command {
	var station configFlag
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the active jobs",
		Example: "  colord job list",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			jobs, err := activeJobs(cmd, &station)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSONLines(cmd.OutOrStdout(), jobs)
			}
			table := present.NewTable(cmd.OutOrStdout(), "Instrument", "Standard", "Batch", "Since", "Set by")
			for _, job := range jobs {
				table.Row(job.Instrument, job.Standard, job.Batch, present.Time(job.Time), job.Who)
			}
			return table.Flush()
		},
	}
	station.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "one JSON object a line")
	return cmd
}

func activeJobs(cmd *cobra.Command, station *configFlag) (jobs []store.Job, err error) {
	cfg, err := station.load()
	if err != nil {
		return nil, err
	}
	err = station.withStore(cmd, func(db *store.Store) error {
		for _, in := range cfg.Instruments {
			job, err := db.Job(cmd.Context(), in.Name)
			if err != nil {
				return err
			}
			if job.Active() {
				jobs = append(jobs, job)
			}
		}
		return nil
	})
	return jobs, err
}
