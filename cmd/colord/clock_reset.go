package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"colord/store"
)

func newClockResetCommand() *cobra.Command {
	var station configFlag
	var by authorFlags
	cmd := &cobra.Command{
		Use:   "clock-reset INSTRUMENT",
		Short: "Say that an instrument's clock was set back, so that its exports count again",
		Long: `Say that an instrument's clock was set back, so that its exports count again.

An export is history, and gives no green, if its date is more than a day old and older than
another from its instrument. This forgets those dates, with an entry in the audit trail.`,
		Example: `  colord clock-reset lab --why "the PC's battery was changed"`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return station.withStore(cmd, func(db *store.Store) error {
				in, err := station.loaded.Instrument(args[0])
				if err == nil {
					err = station.app(db).ResetClock(cmd.Context(), in.Name, by.author())
				}
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "The earlier dates of %s are forgotten. Measure the sample again.\n", in.Name)
				}
				return err
			})
		},
	}
	station.register(cmd)
	by.register(cmd)
	return cmd
}
