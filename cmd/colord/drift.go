package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/pipeline"
	"colord/store"
)

type driftOptions struct {
	queryFlags
	standard string
	last     int
	points   bool
}

func newDriftCommand() *cobra.Command {
	var o driftOptions
	cmd := &cobra.Command{
		Use:   "drift [INSTRUMENT...]",
		Short: "Show the control charts of ΔL*, Δa* and Δb*, with Cpk",
		Example: `  colord drift
  colord drift line-1 --standard Green-1 --points`,
	}
	cmd.Flags().StringVar(&o.standard, "standard", "", "only this standard's charts")
	cmd.Flags().IntVar(&o.last, "last", app.DefaultTrend, "take Cpk and the points from the newest `N` results")
	cmd.Flags().BoolVar(&o.points, "points", false, "list each result, with the chart after it")
	return o.bind(cmd, o.run)
}

func (o *driftOptions) run(cmd *cobra.Command, db *store.Store, names []string) error {
	instruments, err := o.instruments(names)
	if err != nil {
		return err
	}
	shown := 0
	for _, in := range instruments {
		standards := []string{o.standard}
		if o.standard == "" {
			if standards, err = db.ChartedStandards(cmd.Context(), in.Name); err != nil {
				return err
			}
		}
		for _, standard := range standards {
			trend, err := app.TrendOf(cmd.Context(), db, in.Name, standard, o.last)
			if err == nil && len(trend.Points) > 0 {
				err = o.print(cmd.OutOrStdout(), trend, shown == 0)
				shown++
			}
			if err != nil {
				return err
			}
		}
	}
	if shown == 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "There is no chart yet. One begins with the first result that a standard's present version judges.")
	}
	return nil
}

func (o *driftOptions) print(out io.Writer, t app.Trend, first bool) error {
	if !o.points {
		t.Points = nil
	}
	if o.asJSON {
		return printJSONLines(out, []app.Trend{t})
	}
	if !first {
		fmt.Fprintln(out)
	}
	fmt.Fprintf(out, "%s on %s: %s (version %d, %d results)\n", present.Text(t.Standard), present.Text(t.Instrument), t.State(), t.Version, t.Axes[0].Count)
	table := present.NewTable(out, "", ">EWMA", ">Centre", "Control limits", "Tolerance", ">Cpk", ">Ppk")
	for _, a := range t.Axes {
		var ewma, centre, limits string
		if c := a.Control; c != nil {
			ewma, centre, limits = signed(c.EWMA), signed(c.Centre), signed(c.Lower)+" … "+signed(c.Upper)
		}
		table.Row(a.Name, ewma, centre, limits, signed(a.Low)+" … "+signed(a.High), a.Cpk.String(), a.Ppk.String())
	}
	if err := table.Flush(); err != nil || len(t.Points) == 0 {
		return err
	}
	fmt.Fprintln(out)
	return printPoints(out, t.Points)
}

func printPoints(out io.Writer, points []app.Point) error {
	table := present.NewTable(out, ">ID", "Measured", "Batch", "Verdict", ">ΔL*", ">Δa*", ">Δb*", ">EWMA L*", ">a*", ">b*", "Chart")
	for _, p := range points {
		var ewma [3]string
		for i := range ewma {
			if p.Controls != nil {
				ewma[i] = signed(p.Controls[i].EWMA)
			}
		}
		remark := ifSet(p.Direction != "", "drifting "+p.Direction)
		if p.Purge {
			remark = "left out as purge"
		}
		table.Row(strconv.FormatInt(p.ResultID, 10), present.Time(p.Measured), p.Batch, string(p.Verdict),
			signed(p.Delta[0]), signed(p.Delta[1]), signed(p.Delta[2]), ewma[0], ewma[1], ewma[2], remark)
	}
	return table.Flush()
}

func signed(v float64) string { return pipeline.Number(v).Signed() }
