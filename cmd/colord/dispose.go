package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/store"
)

type disposeOptions struct {
	queryFlags
	by              authorFlags
	batch, standard string
	decision        store.Decision
}

func newDisposeCommand(verb string, decision store.Decision, short, sampleReason string) *cobra.Command {
	o := disposeOptions{decision: decision}
	cmd := &cobra.Command{
		Use:   verb + " {ID... | --batch BATCH} --why REASON",
		Short: short,
		Long: short + `.

The decision is kept beside the verdict, which does not change. A hold covers the result's whole
batch. It stands until that same result, or the batch as a whole, is released or conceded.`,
		Example: fmt.Sprintf("  colord %s 42 --why %q\n  colord %[1]s --batch 24-0117 --why %[2]q", verb, sampleReason),
	}
	o.by.register(cmd)
	cmd.Flags().StringVar(&o.batch, "batch", "", "decide on this batch")
	cmd.Flags().StringVar(&o.standard, "standard", "", "with --batch: decide on its part under this standard")
	return o.bind(cmd, o.run)
}

func (o *disposeOptions) run(cmd *cobra.Command, db *store.Store, args []string) error {
	ids, err := mapEach(args, parseID)
	switch {
	case err != nil:
		return err
	case (len(ids) == 0) == (o.batch == ""):
		return fmt.Errorf("name either results or a --batch; see '%s --help'", cmd.CommandPath())
	case strings.TrimSpace(o.by.why) == "":
		return errors.New("give the reason with --why: it goes into the audit trail")
	case o.standard != "" && o.batch == "":
		return errors.New("--standard goes with --batch")
	}
	var made []app.Outcome
	if a, d := o.station.app(db), (app.Decision{Kind: o.decision, By: o.by.author()}); o.batch != "" {
		made, err = a.DecideBatch(cmd.Context(), d, o.batch, o.standard)
	} else {
		made, err = a.Decide(cmd.Context(), d, ids...)
	}
	if err != nil {
		return err
	}
	if still := made[len(made)-1].Hold; still != nil {
		defer fmt.Fprintf(cmd.ErrOrStderr(), "The material is still on hold. Result %d is %s\nDecide on that result, or on the whole batch with --batch.\n", still.ResultID, present.Text(still.String()))
	}
	if o.asJSON {
		return printJSONLines(cmd.OutOrStdout(), made)
	}
	for _, d := range made {
		fmt.Fprintf(cmd.OutOrStdout(), "Result %d is %s\n", d.ResultID, present.Text(d.String()))
		for _, hold := range d.Lifts {
			fmt.Fprintf(cmd.OutOrStdout(), "  This lifts the hold on result %d (%s)\n", hold.ResultID, present.Text(hold.Who+": "+hold.Why))
		}
	}
	return nil
}

func decisionOf(d *store.Disposition) string {
	if d == nil {
		return ""
	}
	return string(d.Decision)
}

func standingWord(r *store.Result) string { return decisionOf(app.StandingOn(r)) }
