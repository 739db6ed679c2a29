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
	by       authorFlags
	batch    string
	decision store.Decision
}

func newDisposeCommand(verb string, decision store.Decision, short, sampleReason string) *cobra.Command {
	o := disposeOptions{decision: decision}
	cmd := &cobra.Command{
		Use:   verb + " {ID... | --batch BATCH} --why REASON",
		Short: short,
		Long: short + `.

The decision is kept beside the verdict, which does not change. A later decision takes its
place, and both stay in the audit trail. A batch's is recorded on its last attempt.`,
		Example: fmt.Sprintf("  colord %s 42 --why %q\n  colord %[1]s --batch 24-0117 --why %[2]q", verb, sampleReason),
	}
	o.by.register(cmd)
	cmd.Flags().StringVar(&o.batch, "batch", "", "decide on this batch")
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
	case o.batch != "":
		batch, err := app.BatchOf(cmd.Context(), db, o.batch)
		if err != nil {
			return err
		}
		ids = []int64{batch.Last().ID}
	}
	var made []store.Disposition
	err = db.Write(cmd.Context(), func(tx *store.Tx) (err error) {
		made, err = mapEach(ids, func(id int64) (store.Disposition, error) { return tx.Dispose(id, o.decision, o.by.author()) })
		return err
	})
	if err != nil {
		return err
	}
	if o.asJSON {
		return printJSONLines(cmd.OutOrStdout(), made)
	}
	for _, d := range made {
		fmt.Fprintf(cmd.OutOrStdout(), "Result %d is %s\n", d.ResultID, present.Text(d.String()))
	}
	return nil
}

func decisionOf(d *store.Disposition) string {
	if d == nil {
		return ""
	}
	return string(d.Decision)
}
