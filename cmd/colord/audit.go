package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"colord/internal/present"
	"colord/store"
)

func newAuditCommand() *cobra.Command {
	return newGroupCommand("audit", "Read the audit trail, and check that no record was altered", newAuditListCommand(), newAuditVerifyCommand())
}

type auditListOptions struct {
	queryFlags
	filter       store.ChangeFilter
	since, until string
	last         int
}

func newAuditListCommand() *cobra.Command {
	var o auditListOptions
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List who changed what, when and why, oldest first",
		Example: `  colord audit list
  colord audit list --kind standard --text Green-1 --since 2025-01-01`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	flags.StringVar(&o.filter.Kind, "kind", "", "only this kind, such as standard, job, calibration or disposition")
	flags.StringVar(&o.filter.Who, "who", "", "only this person's")
	flags.StringVar(&o.filter.Text, "text", "", "only those whose summary or reason holds this text")
	flags.StringVar(&o.since, "since", "", "from this date or time on, or for this long back")
	flags.StringVar(&o.until, "until", "", "up to this time, or to the end of this date")
	flags.IntVar(&o.last, "last", 0, "only the newest `N`; 0 for all (default: 50 in a table, else all)")
	return o.bind(cmd, o.run)
}

func (o *auditListOptions) run(cmd *cobra.Command, db *store.Store, _ []string) error {
	var period store.Filter
	if err := period.ParsePeriod(o.since, o.until); err != nil {
		return err
	}
	if o.last < 0 {
		return fmt.Errorf("--last is %d: use a count, or 0 for all", o.last)
	}
	shortened := !o.asJSON && !cmd.Flags().Changed("last")
	if shortened {
		o.last = tableRows + 1
	}
	o.filter.Since, o.filter.Until = period.Since, period.Until
	changes, err := db.LastChanges(cmd.Context(), o.filter, o.last)
	if err != nil {
		return err
	}
	if o.asJSON {
		return printJSONLines(cmd.OutOrStdout(), changes)
	}
	if shortened && len(changes) > tableRows {
		changes = changes[1:]
		defer fmt.Fprintf(cmd.ErrOrStderr(), "These are the newest %d. Use --last 0 for all.\n", tableRows)
	}
	return printChanges(cmd.OutOrStdout(), changes)
}

func printChanges(out io.Writer, changes []store.Change) error {
	table := present.NewTable(out, ">Entry", "Time", "Who", "What", "Why")
	for _, c := range changes {
		table.Row(strconv.FormatInt(c.Seq, 10), present.Time(c.Time), c.Who, c.Summary, c.Why)
	}
	return table.Flush()
}

func newAuditVerifyCommand() *cobra.Command {
	var o queryFlags
	var heads []string
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Check every record against the hash chain, and print the chain's head",
		Long: `Check every record against the hash chain, and print the chain's head. It exits with 1 on a fault.

It also checks the file's integrity, its views, indexes and triggers, and that each result has its standard's limits.

Keep the head where nobody who can write to the database can change it. Only a check with --head
finds a chain that was cut short, or written anew. The daemon may keep running.`,
		Example: `  colord audit verify
  colord audit verify --head "$(cat last-month.head)"`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().StringArrayVar(&heads, "head", nil, "a `HEAD` from an earlier check, which must lie on the chain (repeatable)")
	cmd.PreRunE = o.station.needDatabase
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, _ []string) error {
		kept, err := mapEach(heads, store.ParseHead)
		if err != nil {
			return err
		}
		v, err := verifyChain(cmd, db, kept)
		if err == nil {
			err = printVerification(cmd.OutOrStdout(), v, kept, o.asJSON)
		}
		if err == nil && v.FaultCount > 0 {
			return exitFail
		}
		return err
	})
}

// needDatabase comes before a check, since opening would make an empty database, and that passes.
func (f *configFlag) needDatabase(*cobra.Command, []string) error {
	cfg, err := f.load()
	if err != nil {
		return err
	}
	if info, err := os.Stat(string(cfg.Store.Path)); errors.Is(err, os.ErrNotExist) || err == nil && info.Size() == 0 {
		return fmt.Errorf("there is no database at %s: check store.path, or restore a backup", cfg.Store.Path)
	}
	return nil
}

func verifyChain(cmd *cobra.Command, db *store.Store, kept []store.Head) (store.Verification, error) {
	if !showsProgress(cmd) {
		return db.Verify(cmd.Context(), kept, nil)
	}
	defer fmt.Fprint(cmd.ErrOrStderr(), "\r\x1b[K")
	return db.Verify(cmd.Context(), kept, func(done, total int64) {
		fmt.Fprintf(cmd.ErrOrStderr(), "\rChecked %d of %d entries", done, total)
	})
}

func printVerification(out io.Writer, v store.Verification, kept []store.Head, asJSON bool) error {
	if asJSON {
		return printJSONLines(out, []store.Verification{v})
	}
	for _, fault := range v.Faults {
		fmt.Fprintln(out, present.Text(fault.String()))
	}
	if v.FaultCount > 0 {
		_, err := fmt.Fprintf(out, "The records do not match the audit chain. Faults: %d%s. Keep this database as it is, and compare it with a backup.\n",
			v.FaultCount, ifSet(v.FaultCount > int64(len(v.Faults)), fmt.Sprintf(", of which the first %d are listed", len(v.Faults))))
		return err
	}
	if v.Head.Seq == 0 {
		_, err := fmt.Fprintln(out, "The audit chain is empty: this database is new, or all its records were removed.")
		return err
	}
	fmt.Fprintf(out, "The audit chain is intact: %d entries, %d records%s.\n", v.Head.Seq, v.Rows, ifSet(v.Archived > 0, fmt.Sprintf(", and %d in archives", v.Archived)))
	for _, head := range kept {
		fmt.Fprintf(out, "The head kept at entry %d lies on it.\n", head.Seq)
	}
	_, err := fmt.Fprintf(out, "Head: %s\n", v.Head)
	return err
}
