package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/internal/reason"
	"colord/store"
)

func newTintAddCommand() *cobra.Command {
	var o queryFlags
	var by authorFlags
	var files fileFlags
	var change app.SetChange
	var step float64
	var results []string
	cmd := &cobra.Command{
		Use:   "add SET [FILE...]",
		Short: "Make a colorant set, or add records to it, as a new version",
		Long: `Calibrate a base and its colorants from files with a Recipe column, or from stored results.
With neither, the set starts empty, and learns from the additions that are recorded.`,
		Example: `  colord tint add Enamel letdowns.csv --unit kg --step 0.005
  colord tint add Enamel --result "41: base=50 07H=0.4 2803=0.25"`,
		Args: cobra.MinimumNArgs(1),
	}
	by.register(cmd)
	files.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&change.Unit, "unit", "", "the unit of the plant's amounts (default: kg)")
	flags.Var((*decimalFlag)(&step), "step", "the least that the dispenser doses; 0 for any amount")
	flags.StringArrayVar(&results, "result", nil, "a stored result and its recipe; may be repeated")
	flags.StringArrayVar(&change.Remove, "remove", nil, "leave a record out, by its source as 'tint show' lists it; may be repeated")
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		fromFiles, err := readColorants(cmd, files, args[1:])
		if err != nil {
			return err
		}
		fromResults, err := app.ResultRecords(cmd.Context(), db, results)
		if err != nil {
			return err
		}
		if change.Name, change.Add = args[0], slices.Concat(fromFiles, fromResults); flags.Changed("step") {
			change.Step = &step
		}
		p, err := o.station.app(db).AcceptSet(cmd.Context(), change, "", by.author())
		if err != nil {
			return err
		}
		return printCalibration(cmd.OutOrStdout(), &p.Calibration, o.asJSON, false)
	})
}

func newTintListCommand() *cobra.Command {
	var o queryFlags
	cmd := &cobra.Command{Use: "list", Short: "List the colorant sets", Example: "  colord tint list", Args: cobra.NoArgs}
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, _ []string) error {
		sets, err := db.ColorantSets(cmd.Context())
		if err != nil || o.asJSON {
			return cmp.Or(err, printJSONLines(cmd.OutOrStdout(), sets))
		}
		table := present.NewTable(cmd.OutOrStdout(), "Set", ">Version", "Unit", "Colorants")
		for _, set := range sets {
			table.Row(set.Name, strconv.Itoa(set.Version), set.Unit, strings.Join(set.Known(), " "))
		}
		return table.Flush()
	})
}

func newTintShowCommand() *cobra.Command {
	var o queryFlags
	cmd := &cobra.Command{Use: "show SET", Short: "Show a colorant set, and how well each record is predicted", Example: "  colord tint show Enamel", Args: cobra.ExactArgs(1)}
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		c, err := app.CalibrationOf(cmd.Context(), db, args[0])
		if err != nil {
			return err
		}
		return printCalibration(cmd.OutOrStdout(), &c, o.asJSON, true)
	})
}

func printCalibration(out io.Writer, c *app.Calibration, asJSON, withRecords bool) error {
	if asJSON {
		return present.JSONLines(out).Encode(c)
	}
	fmt.Fprintln(out, present.Text(fmt.Sprintf("%s, version %d, in %s: %s", c.Name, c.Version, c.Unit, cmp.Or(strings.Join(c.Known(), " "), "no colorant is known yet"))))
	for _, colorant := range c.Colorants {
		if !colorant.Known {
			fmt.Fprintln(out, present.Text(reason.TintTooFew.With(colorant.Name).Error()))
		}
	}
	fmt.Fprintln(out, present.HeldOut(c.HeldOut))
	printMisfits(out, c.Fits)
	if !withRecords {
		return nil
	}
	table := present.NewTable(out, "Record", ">Missed by", "Recipe", "Source")
	for _, fit := range c.Fits {
		table.Row(fit.Name, fit.Miss.String(), fit.Recipe.String(), fit.Source)
	}
	return table.Flush()
}

func newTintLearnCommand() *cobra.Command {
	var o queryFlags
	var by authorFlags
	var seen string
	cmd := &cobra.Command{
		Use:     "learn SET",
		Short:   "Show what a set would learn from the recorded additions, and accept that",
		Example: "  colord tint learn Enamel\n  colord tint learn Enamel --accept 3-9f2c41d07be6a855",
		Args:    cobra.ExactArgs(1),
	}
	by.register(cmd)
	cmd.Flags().StringVar(&seen, "accept", "", "store the version that was shown with this `CODE`")
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		change, out := app.SetChange{Name: args[0], Learn: true}, cmd.OutOrStdout()
		if seen != "" {
			p, err := o.station.app(db).AcceptSet(cmd.Context(), change, seen, by.author())
			if err != nil {
				return err
			}
			return printCalibration(out, &p.Calibration, o.asJSON, false)
		}
		p, err := app.ProposeSet(cmd.Context(), db, change)
		if err != nil {
			return err
		}
		if o.asJSON {
			return present.JSONLines(out).Encode(p)
		}
		for _, skipped := range p.Skipped {
			fmt.Fprintln(out, present.Text(skipped))
		}
		if p.New == 0 {
			fmt.Fprintln(out, present.Text(reason.NothingToLearn.With(p.Name).Error()))
			return nil
		}
		printMisfits(out, p.Fits)
		fmt.Fprintf(out, "Now:  %s\nWith %d new records:  %s\nTo store that, run this again with --accept %s\n", present.HeldOut(p.Present), p.New, present.HeldOut(p.HeldOut), p.Seen)
		return nil
	})
}
