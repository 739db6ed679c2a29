package main

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/store"
)

// standardFlags are what `standard add` and `standard edit` share.
type standardFlags struct {
	station     configFlag
	by          authorFlags
	tolerance   toleranceFlags
	tinting     tintingFlags
	number      int
	description string
	group       string
	asJSON      bool
}

func (f *standardFlags) register(cmd *cobra.Command) {
	f.station.register(cmd)
	f.by.register(cmd)
	f.tolerance.register(cmd)
	f.tinting.register(cmd)
	cmd.Flags().IntVar(&f.number, "number", 0, "the product number by which a PLC selects it; 0 for none")
	cmd.Flags().StringVar(&f.description, "description", "", "the product, as a test report names it")
	cmd.Flags().StringVar(&f.group, "group", "", "the group that the list of standards puts it in")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print the stored version as JSON")
}

func (f *standardFlags) apply(cmd *cobra.Command, s *store.Standard) (err error) {
	if cmd.Flags().Changed("number") {
		s.Number = f.number
	}
	if cmd.Flags().Changed("group") {
		s.Group = f.group
	}
	if cmd.Flags().Changed("description") {
		s.Description = f.description
	}
	s.Tolerance, err = f.tolerance.apply(cmd, s.Tolerance)
	return errors.Join(err, f.tinting.apply(cmd, &s.Tinting))
}

// print shows the new version, if it was stored.
func (f *standardFlags) print(cmd *cobra.Command, saved store.Standard, err error) error {
	if err != nil {
		return err
	}
	return printStandards(cmd.OutOrStdout(), []store.Standard{saved}, f.asJSON, standardDetails)
}

type standardAddOptions struct {
	standardFlags
	files   fileFlags
	choice  app.Choice
	results []int64
	lab     []float64
}

func newStandardAddCommand() *cobra.Command {
	var o standardAddOptions
	cmd := &cobra.Command{
		Use:   "add NAME [FILE]",
		Short: "Store a spectrum as a standard, or as its next version",
		Long: `Store a file's first spectrum, a chosen one or the mean as a standard.

A new version of a standard keeps the parts of its tolerance that you do not set.
A running daemon uses it from the next reading on.`,
		Example: `  colord standard add Green-1 green-1.csv --config colord.toml --limit 1 --warn 0.7
  colord standard add Grey chips.qtx --sample "MID GREY" --formula cmc:2:1 --metamerism-limit A=0.5
  colord standard add Blue --result 41,42,43
  colord standard add "Customer red" --lab 42.1,55.3,31 --illuminant D65 --observer 10`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.station.withStore(cmd, func(db *store.Store) error { return o.add(cmd, db, args[0], args[1:]) })
		},
	}
	o.register(cmd)
	o.files.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.choice.Sample, "sample", "", "take the spectrum of this name")
	flags.IntVar(&o.choice.Index, "index", 0, "take the n-th spectrum, from 1")
	flags.BoolVar(&o.choice.Mean, "mean", false, "take the mean of the spectra (with --sample, of those of that name)")
	flags.StringVar(&o.choice.Condition, "condition", "", "which of a measurement's curves: SCI, SCE or M0-M3 (default: the first)")
	flags.Float64SliceVar(&o.lab, "lab", nil, "instead of a spectrum, take just this `L,A,B` under --illuminant and --observer")
	flags.Int64SliceVar(&o.results, "result", nil, "instead of a file, take the reading behind this result `ID`, or the mean of several")
	return cmd
}

func (o *standardAddOptions) add(cmd *cobra.Command, db *store.Store, name string, file []string) error {
	var curve acquisition.Curve
	var source string
	var err error
	switch {
	case len(file)+min(len(o.results), 1)+min(len(o.lab), 1) != 1:
		return errors.New("name either a file or a --result, or give --lab; see 'colord standard add --help'")
	case len(o.lab) == 3:
		curve.Condition, err = acquisition.ParseCondition(o.choice.Condition)
	case len(o.lab) > 0:
		return errors.New("--lab takes three numbers with decimal points, like 42.1,55.3,31")
	case len(file) > 0:
		source = filepath.Base(file[0])
		curve, err = o.choice.FromFile(file[0], func(yield func(format.Record) error) error { return o.files.read(cmd, file[0], yield) })
	default:
		source = app.ResultsSource(o.results...)
		curve, err = o.choice.FromResults(cmd.Context(), db, o.results...)
	}
	if err != nil {
		return err
	}
	saved, err := o.station.app(db).Put(cmd.Context(), name, o.by.author(), func(s *store.Standard) error {
		s.SetCurve(curve)
		s.Source = source
		err := o.apply(cmd, s)
		if err == nil && len(o.lab) > 0 {
			err = s.SetColour([3]float64(o.lab))
			s.Condition = curve.Condition
		}
		return err
	})
	return o.print(cmd, saved, err)
}

func newStandardEditCommand() *cobra.Command {
	var o standardFlags
	cmd := &cobra.Command{
		Use:     "edit NAME...",
		Short:   "Change a standard's tolerance, tinting, number or description, as a new version",
		Example: `  colord standard edit Green-1 --limit 0.8 --check dL=-0.5..0.5 --why "new customer specification"`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !o.tolerance.changed(cmd) && !slices.ContainsFunc(append([]string{"number", "description", "group"}, tintingFlagNames...), cmd.Flags().Changed) {
				return errors.New("nothing to change; see 'colord standard edit --help'")
			}
			return o.station.withStore(cmd, func(db *store.Store) error {
				if len(args) > 1 {
					return o.editAll(cmd, db, args)
				}
				saved, err := o.station.app(db).Edit(cmd.Context(), args[0], o.by.author(), func(s *store.Standard) error { return o.apply(cmd, s) })
				return o.print(cmd, saved, err)
			})
		},
	}
	o.register(cmd)
	return cmd
}

func (f *standardFlags) editAll(cmd *cobra.Command, db *store.Store, names []string) error {
	standards, err := namedStandards(cmd.Context(), db, names)
	if err == nil {
		err = f.station.app(db).EditAll(cmd.Context(), standards, f.by.author(), func(s *store.Standard) error { return f.apply(cmd, s) })
	}
	if err == nil {
		standards, err = namedStandards(cmd.Context(), db, names)
	}
	if err != nil {
		return err
	}
	return printStandards(cmd.OutOrStdout(), standards, f.asJSON, standardTable)
}
