package main

import (
	"github.com/spf13/cobra"

	"colord/store"
)

func newAverageCommand() *cobra.Command {
	var o queryFlags
	var by authorFlags
	cmd := &cobra.Command{
		Use:   "average ID...",
		Short: "Judge the readings behind stored results as one sample, as a new result",
		Long: `Judge the mean of the readings behind results of one instrument, standard and batch.

The results stay as they are, and the line's signal does not change.`,
		Example: `  colord average 41 42 43 --why "three spots of one panel"`,
		Args:    cobra.MinimumNArgs(1),
	}
	by.register(cmd)
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		ids, err := mapEach(args, parseID)
		if err != nil {
			return err
		}
		result, err := o.station.app(db).Average(cmd.Context(), ids, by.author())
		if err != nil {
			return err
		}
		return showResult(cmd, db, result.ID, o.asJSON)
	})
}
