package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/export"
	"colord/internal/present"
	"colord/pipeline"
	"colord/store"
)

type importOptions struct {
	station             configFlag
	by                  authorFlags
	files               fileFlags
	tolerance           toleranceFlags
	collector           app.Collector
	condition           string
	yes, dryRun, asJSON bool
}

func newStandardImportCommand() *cobra.Command {
	var o importOptions
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Take a library of standards from a QTX, CxF, MIF, XTF or other file",
		Long: `Show what importing a file's standards would do, and then do it if you agree.

The tolerance flags are for new standards whose file gives no tolerance that colord understands.`,
		Example: `  colord standard import library.qtx
  colord standard import library.mif --condition SCE --limit 0.8 --yes`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.station.withStore(cmd, func(db *store.Store) error { return o.run(cmd, db, args[0]) })
		},
	}
	o.station.register(cmd)
	o.by.register(cmd)
	o.files.register(cmd)
	o.tolerance.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.condition, "condition", "", "which of a standard's curves: SCI, SCE or M0-M3 (default: the one with a tolerance, else the first)")
	flags.BoolVar(&o.collector.Samples, "samples", false, "take the file's samples as standards too")
	flags.BoolVarP(&o.yes, "yes", "y", false, "import without asking")
	flags.BoolVar(&o.dryRun, "dry-run", false, "only show what would be done")
	flags.BoolVar(&o.asJSON, "json", false, "show it as one JSON object a line")
	cmd.MarkFlagsMutuallyExclusive("yes", "dry-run")
	return cmd
}

func (o *importOptions) run(cmd *cobra.Command, db *store.Store, path string) (err error) {
	if o.collector.Tolerance, err = o.tolerance.apply(cmd, pipeline.DefaultTolerance()); err != nil {
		return err
	}
	if o.collector.Condition, err = acquisition.ParseCondition(o.condition); err != nil {
		return err
	}
	if err := o.files.read(cmd, path, o.collector.Add); err != nil {
		return err
	}
	found := o.collector.Collected()
	plan, err := app.PlanImport(cmd.Context(), db, filepath.Base(path), found.Standards)
	if err != nil {
		return err
	}
	if err := o.show(cmd, plan, found); err != nil {
		return err
	}
	if err := o.apply(cmd, db, plan); err != nil || len(found.Problems) == 0 {
		return err
	}
	return exitError
}

func (o *importOptions) show(cmd *cobra.Command, plan app.ImportPlan, found app.Collected) error {
	for _, problem := range found.Problems {
		fmt.Fprintln(cmd.ErrOrStderr(), "colord:", present.Text(problem.Error()))
	}
	if found.Samples > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "%d samples are left out; --samples takes them too.\n", found.Samples)
	}
	if o.asJSON {
		return printJSONLines(cmd.OutOrStdout(), plan)
	}
	table := present.NewTable(cmd.OutOrStdout(), "Action", "Standard", "Condition", "Tolerance", "Remarks")
	for _, step := range plan {
		table.Row(string(step.Action), step.Name, step.Condition, step.Tolerance.String(), strings.Join(step.Remarks, "; "))
	}
	return table.Flush()
}

func (o *importOptions) apply(cmd *cobra.Command, db *store.Store, plan app.ImportPlan) error {
	out, changes := cmd.ErrOrStderr(), plan.Changes()
	if changes == 0 {
		fmt.Fprintln(out, "There is nothing to store.")
		return nil
	}
	if !o.yes && (o.dryRun || !confirm(cmd, fmt.Sprintf("Store %d of these?", changes))) {
		fmt.Fprintln(out, "Nothing was stored. Add --yes to store what is listed.")
		return nil
	}
	bar := progressbar.NewOptions(changes, progressbar.OptionSetWriter(out), progressbar.OptionSetVisibility(showsProgress(cmd)),
		progressbar.OptionSetDescription("storing"), progressbar.OptionClearOnFinish())
	err := o.station.app(db).Import(cmd.Context(), plan, o.by.author(), func(stored int) { _ = bar.Set(stored) })
	if err == nil {
		fmt.Fprintf(out, "Standards stored: %d.\n", changes)
	}
	return err
}

// confirm asks a person at a terminal. Without one the answer is no.
func confirm(cmd *cobra.Command, question string) bool {
	if !isTerminal(os.Stdin) {
		return false
	}
	fmt.Fprint(cmd.ErrOrStderr(), question, " [y/N] ")
	answer, _ := bufio.NewReader(cmd.InOrStdin()).ReadString('\n')
	return strings.HasPrefix(strings.ToLower(strings.TrimSpace(answer)), "y")
}

func newStandardExportCommand() *cobra.Command {
	var station configFlag
	var to exportFlags
	cmd := &cobra.Command{
		Use:   "export [NAME...]",
		Short: "Write the named standards, or all in use, for other colour software",
		Example: `  colord standard export --output library.cxf
  colord standard export Green-1 --format qtx`,
		RunE: func(cmd *cobra.Command, names []string) error {
			return station.withStore(cmd, func(db *store.Store) error {
				standards, err := namedStandards(cmd.Context(), db, names)
				if err != nil {
					return err
				}
				for _, s := range standards {
					if s.Stated != nil {
						fmt.Fprintln(cmd.ErrOrStderr(), present.Text(s.Name), "is left out, as it has no spectrum")
					}
				}
				return to.write(cmd, func(w io.Writer, format export.Format) error { return app.ExportStandards(w, format, standards) })
			})
		},
	}
	station.register(cmd)
	to.register(cmd)
	return cmd
}
