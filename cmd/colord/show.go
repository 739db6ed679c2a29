package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/gamuts"
	"colord/internal/present"
	"colord/pipeline"
	"colord/store"
)

func newShowCommand() *cobra.Command {
	var o queryFlags
	return o.bind(&cobra.Command{
		Use:     "show ID",
		Short:   "Show all that is known of one result",
		Example: "  colord show 42",
		Args:    cobra.ExactArgs(1),
	}, func(cmd *cobra.Command, db *store.Store, args []string) error {
		id, err := parseID(args[0])
		if err != nil {
			return err
		}
		return showResult(cmd, db, id, o.asJSON)
	})
}

func showResult(cmd *cobra.Command, db *store.Store, id int64, asJSON bool) error {
	r, err := app.RecordOf(cmd.Context(), db, id)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if asJSON {
		return printJSONLines(out, []app.Record{r})
	}
	printRecordHead(out, &r)
	if err := printAveraged(out, &r.Result); err != nil {
		return err
	}
	if r.Detail == nil {
		return present.Notes(out, r.Notes)
	}
	fmt.Fprintln(out)
	if err := present.Detail(out, &r.Result.Result, r.Detail); err != nil {
		return err
	}
	// Gamuts are computed by the daemon, so there may be none yet.
	stored, err := db.Gamuts(cmd.Context(), r.StandardID)
	if errors.Is(err, store.ErrNotFound) || stored.Outdated() {
		return nil
	}
	for _, view := range stored.Views {
		if at, err := gamuts.Locate(view.Gamut, *r.Detail); err == nil {
			fmt.Fprintf(out, "In the mismatch gamut under %s, the corrected sample is %s\n", present.Text(view.Gamut.View.Name), at)
		}
	}
	return err
}

func printRecordHead(out io.Writer, r *app.Record) {
	fmt.Fprintln(out, present.Text(strings.TrimSuffix(fmt.Sprintf("Result %d: %s, %s", r.ID, r.Verdict, present.Remark(&r.Result.Result)), ", ")))
	row := func(label string, parts ...string) {
		if parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" }); len(parts) > 0 {
			fmt.Fprintf(out, "  %-12s %s\n", label, present.Text(strings.Join(parts, ", ")))
		}
	}
	row("sample", r.Name, ifSet(r.TileCheck, "a tile check"))
	row("batch", r.Batch)
	row("standard", r.Standard, ifSet(r.StandardVersion != 0, "version "+strconv.Itoa(r.StandardVersion)))
	if r.JudgedBy != nil {
		row("tolerance", r.JudgedBy.Tolerance.String())
	}
	row("measured", present.Time(r.Measured), ifSet(!r.Measured.Equal(r.Time), "read "+present.Time(r.Time)), r.File, ifSet(r.Line != 0, "line "+strconv.Itoa(r.Line)))
	row("instrument", r.Instrument, r.Identity.Model, ifSet(r.Identity.Serial != "", "serial "+r.Identity.Serial), ifSet(r.Identity.Firmware != "", "firmware "+r.Identity.Firmware))
	if r.Curve < len(r.Reading.Curves) {
		row("condition", r.Reading.Curves[r.Curve].Condition.String())
	}
	if c := r.Calibration; c != nil && c.Kind == acquisition.FirstContact {
		row("calibration", "none recorded; first seen "+present.Time(c.Time))
	} else if c != nil {
		row("calibration", present.Time(c.Time), string(c.Kind)+" by "+c.Who, c.Why)
	}
	row("colour", fmt.Sprintf("L* %s  a* %s  b* %s", r.Lab[0], r.Lab[1], r.Lab[2]), r.Illuminant+"/"+r.Observer.String())
	row("indices", indexTexts(r.Indices)...)
	row("judged", ifSet(r.Who != "", present.Time(r.Judged)+" by "+r.Who), ifSet(r.Supersedes != 0, fmt.Sprint("in place of result ", r.Supersedes)), r.Why)
	row("superseded", ifSet(r.SupersededBy != 0, fmt.Sprint("by result ", r.SupersededBy)))
	for _, hold := range r.Holds {
		row("ON HOLD", present.Time(hold.Time), fmt.Sprintf("result %d %s", hold.ResultID, hold))
	}
	for _, d := range r.Dispositions {
		row("disposition", present.Time(d.Time), d.String())
	}
}

// indexTexts leaves out whiteness and tint where they mean nothing.
func indexTexts(i *pipeline.Indices) []string {
	if i == nil {
		return nil
	}
	index := func(name string, value pipeline.Number) string { return ifSet(value.Finite(), name+" "+value.String()) }
	return []string{
		ifSet(i.IsWhite, index("whiteness", i.Whiteness)), ifSet(i.IsWhite, index("tint", i.Tint)), index("yellowness", i.Yellowness),
		index("blackness", i.Blackness), index("jetness", i.Jetness), index("undertone", i.Undertone),
	}
}

func printAveraged(out io.Writer, r *store.Result) error {
	if len(r.Readings) == 0 {
		return nil
	}
	fmt.Fprintln(out)
	table := present.NewTable(out, ">Reading", ">Stored as", ">ΔE from the mean", "")
	for i, id := range r.Readings {
		var distance, flag string
		if a := r.Average; a != nil && i < len(a.Distances) {
			distance, flag = a.Distances[i].String(), ifSet(slices.Contains(a.Outliers, i), "outlier")
		}
		table.Row(strconv.Itoa(i+1), strconv.FormatInt(id, 10), distance, flag)
	}
	return table.Flush()
}
