package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/store"
)

func newBatchCommand() *cobra.Command {
	var o queryFlags
	show := o.bind(&cobra.Command{
		Use:     "show BATCH",
		Short:   "Show a batch's attempts in order, how each moved, and what was decided",
		Example: "  colord batch show 24-0117",
		Args:    cobra.ExactArgs(1),
	}, func(cmd *cobra.Command, db *store.Store, args []string) error {
		batch, err := app.BatchOf(cmd.Context(), db, args[0])
		if err != nil {
			return err
		}
		if batch.More {
			fmt.Fprintf(cmd.ErrOrStderr(), "These are the newest %d. 'colord results --batch' lists all.\n", app.MaxAttempts)
		}
		if o.asJSON {
			return printJSONLines(cmd.OutOrStdout(), batch.Attempts)
		}
		return printBatch(cmd.OutOrStdout(), &batch)
	})
	return newGroupCommand("batch", "Follow a batch through its tint corrections", show)
}

func printBatch(out io.Writer, b *app.Batch) error {
	table := present.NewTable(out, ">Attempt", ">ID", "Measured", "Standard", "Verdict", ">ΔE", ">ΔL*", ">Δa*", ">Δb*", "Moved (L*, a*, b*)", "Disposition", "Remark")
	var notes present.Footnotes
	for _, a := range b.Attempts {
		var moved string
		if m := a.Move; m != nil {
			moved = fmt.Sprintf("%5s %5s %5s", m[0].Signed(), m[1].Signed(), m[2].Signed())
		}
		remark := present.RowRemark(&a.Result.Result) + " " + notes.Marks(a.Notes)
		table.Row(strconv.Itoa(a.Number), strconv.FormatInt(a.ID, 10), present.Time(a.Measured), a.Standard, string(a.Verdict),
			a.Deciding.String(), a.Delta.L.Signed(), a.Delta.A.Signed(), a.Delta.B.Signed(), moved, standingWord(&a.Result), strings.TrimSpace(remark))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for i, d := range b.Dispositions {
		if i == 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprintf(out, "%s  result %d %s\n", present.Time(d.Time), d.ResultID, present.Text(d.String()))
	}
	if len(b.Finals) > 1 {
		fmt.Fprintf(out, "\nThe batch has %d standards. The worst of their last attempts is result %d: %s\n", len(b.Finals), b.Deciding().ID, b.Verdict)
	}
	for _, hold := range b.Holds {
		fmt.Fprintf(out, "ON HOLD: result %d is %s\n", hold.ResultID, present.Text(hold.String()))
	}
	return notes.Write(out)
}
