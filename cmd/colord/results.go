package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/export"
	"colord/internal/present"
	"colord/store"
)

type resultsOptions struct {
	station       configFlag
	filters       filterFlags
	last          int
	to            exportFlags
	asJSON, asCSV bool
}

// tableRows is how many results a table for people shows unless told otherwise.
const tableRows = 50

func newResultsCommand() *cobra.Command {
	var o resultsOptions
	cmd := &cobra.Command{
		Use:   "results",
		Short: "List stored results, oldest first",
		Example: `  colord results --config colord.toml
  colord results --verdict fail,warn --since 8h
  colord results --batch 24-0117 --json
  colord results --since 2025-03-01 --output march.xlsx`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return o.station.withStore(cmd, func(db *store.Store) error { return o.list(cmd, db) })
		},
	}
	o.station.register(cmd)
	o.filters.register(cmd)
	cmd.Flags().IntVar(&o.last, "last", 0, "only the newest `N`; 0 for all (default: 50 in a table, else all)")
	cmd.Flags().BoolVar(&o.asJSON, "json", false, "one JSON object a line")
	cmd.Flags().BoolVar(&o.asCSV, "csv", false, "short for --format csv")
	o.to.register(cmd)
	cmd.MarkFlagsMutuallyExclusive("json", "csv", "format")
	cmd.MarkFlagsMutuallyExclusive("json", "output")
	return cmd
}

func (o *resultsOptions) list(cmd *cobra.Command, db *store.Store) error {
	filter, err := o.filters.filter()
	if err != nil {
		return err
	}
	if o.last < 0 {
		return fmt.Errorf("--last is %d: use a count, or 0 for all", o.last)
	}
	if o.asCSV {
		o.to.format = string(export.CSV)
	}
	exporting := o.to != exportFlags{}
	shortened := !o.asJSON && !exporting && !cmd.Flags().Changed("last")
	if shortened {
		o.last = tableRows
	}
	if o.last > 0 {
		earlier, err := db.IDBeforeLast(cmd.Context(), filter, o.last)
		if err != nil {
			return err
		}
		if filter.AfterID = max(filter.AfterID, earlier); shortened && earlier != 0 {
			defer fmt.Fprintf(cmd.ErrOrStderr(), "These are the newest %d. Use --last 0 for all.\n", tableRows)
		}
	}
	if exporting {
		return o.to.write(cmd, func(w io.Writer, format export.Format) error {
			bar := progressbar.NewOptions(-1, progressbar.OptionSetWriter(cmd.ErrOrStderr()), progressbar.OptionSetVisibility(showsProgress(cmd) && o.to.output != ""),
				progressbar.OptionSetDescription("exporting"), progressbar.OptionShowCount(), progressbar.OptionThrottle(200*time.Millisecond), progressbar.OptionClearOnFinish())
			defer bar.Close()
			done := 0
			debug.SetGCPercent(400) // hardly anything outlives its row
			return app.ExportResults(cmd.Context(), w, format, db, filter, func() {
				if done++; done%1000 == 0 {
					_ = bar.Set(done) // a bar that cannot be drawn is no reason to stop
				}
			})
		})
	}
	results := db.Results(cmd.Context(), filter)
	if o.asJSON {
		return resultLines(cmd.OutOrStdout(), results)
	}
	return resultTable(cmd.OutOrStdout(), results)
}

func resultLines(out io.Writer, results iter.Seq2[store.Result, error]) error {
	buffered := bufio.NewWriter(out)
	lines := present.JSONLines(buffered)
	for result, err := range results {
		if err == nil {
			err = lines.Encode(result)
		}
		if err != nil {
			return errors.Join(err, buffered.Flush())
		}
	}
	return buffered.Flush()
}

func resultTable(out io.Writer, results iter.Seq2[store.Result, error]) error {
	table := present.NewTable(out, ">ID", "Measured", "Instrument", "Standard", "Batch", "Sample", "Verdict", ">ΔE", ">ΔL*", ">Δa*", ">Δb*", "Remark")
	var notes present.Footnotes
	for r, err := range results {
		if err != nil {
			return errors.Join(err, table.Flush())
		}
		remark := present.RowRemark(&r.Result)
		if d := app.StandingOn(&r); d != nil {
			remark = fmt.Sprintf("(%s by %s) %s", d.Decision, d.Who, remark)
		}
		if r.TileCheck {
			remark = "(tile check) " + remark
		}
		if r.SupersededBy != 0 {
			remark = fmt.Sprintf("(judged again as %d) %s", r.SupersededBy, remark)
		}
		table.Row(strconv.FormatInt(r.ID, 10), present.Time(r.Measured), r.Instrument, r.Standard, r.Batch, r.Name, string(r.Verdict),
			r.Deciding.String(), r.Delta.L.Signed(), r.Delta.A.Signed(), r.Delta.B.Signed(), strings.TrimSpace(remark+" "+notes.Marks(r.Notes)))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return notes.Write(out)
}
