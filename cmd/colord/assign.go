package main

import (
	"io"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/store"
)

func newAssignCommand() *cobra.Command {
	var o jobFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "assign ID...",
		Short: "Judge stored readings against a standard, as new results",
		Long: `Judge the readings behind results again, against a standard's present version.

The earlier results stay, marked as superseded. A pass on show ends, and the new result is not shown.`,
		Example: `  colord assign 41 42 --standard Green-1 --batch 24-0117 --why "measured before the job was set"`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.station.withStore(cmd, func(db *store.Store) error {
				return judgeEach(cmd.OutOrStdout(), args, asJSON, func(id int64) (store.Result, error) {
					return o.station.app(db).Assign(cmd.Context(), id, app.Assignment{Standard: o.standard, Batch: o.batch}, o.by.author())
				})
			})
		},
	}
	o.station.register(cmd)
	o.by.register(cmd)
	cmd.Flags().StringVar(&o.standard, "standard", "", "the standard (default: the one that the result names)")
	cmd.Flags().StringVar(&o.batch, "batch", "", "the batch (default: the result's)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "one JSON object a line")
	return cmd
}

// judgeEach prints each new result as it is stored, so an error further on hides none.
func judgeEach(out io.Writer, ids []string, asJSON bool, judge func(id int64) (store.Result, error)) error {
	results := func(yield func(store.Result, error) bool) {
		for _, arg := range ids {
			var result store.Result
			id, err := parseID(arg)
			if err == nil {
				result, err = judge(id)
			}
			if !yield(result, err) {
				return
			}
		}
	}
	if asJSON {
		return resultLines(out, results)
	}
	return resultTable(out, results)
}
