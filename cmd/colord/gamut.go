package main

import (
	"errors"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/gamuts"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/gamut"
	"colord/store"
)

func newGamutCommand() *cobra.Command {
	var flags gamutFlags
	cmd := &cobra.Command{
		Use:   "gamut {FILE... | --standard NAME}",
		Short: "Show how far off any match to a standard can go under another light",
		Long: `Compute the metamer mismatch gamut of each spectrum: all the colours that smooth
spectra which match it under --match can take under --view.

For a stored standard, the defaults are its own reference illuminant, test
illuminants, observer and formula.`,
		Example: `  colord gamut green-1.csv --output gamut.svg
  colord gamut green-1.csv --match D65,FL2 --view A --json
  colord gamut --standard Green-1 --config colord.toml --sample green-2.csv`,
		RunE: func(cmd *cobra.Command, files []string) error {
			if (len(files) > 0) == cmd.Flags().Changed("standard") {
				return errors.New("name either files of spectra or, with --standard, a stored standard; see 'colord gamut --help'")
			}
			if len(files) == 0 {
				return flags.config.withStore(cmd, func(db *store.Store) error { return gamutOfStandard(cmd, &flags, db) })
			}
			return gamutOfFiles(cmd, &flags, files)
		},
	}
	flags.register(cmd)
	return cmd
}

func gamutOfStandard(cmd *cobra.Command, flags *gamutFlags, db *store.Store) error {
	standard, err := db.Standard(cmd.Context(), flags.standard)
	if err != nil {
		return err
	}
	flags.defaultTo(cmd, standard.Tolerance.WithDefaults())
	run, err := flags.newRun(cmd, standard.Tolerance.Lamps)
	if err != nil {
		return err
	}
	defer run.clearProgress()
	if standard.Stated != nil {
		return reason.NeedsSpectrum.With(standard.Name)
	}
	return run.show(standard.Standard, gamuts.Reflectance(standard))
}

// gamutOfFiles goes on past a bad record, and fails at the end.
func gamutOfFiles(cmd *cobra.Command, flags *gamutFlags, files []string) error {
	run, err := flags.newRun(cmd, nil)
	if err != nil {
		return err
	}
	defer run.clearProgress()
	complete, err := readEach(cmd, &flags.files, files, run.showReading)
	if err == nil && !complete {
		return exitError
	}
	return err
}

func (r *gamutRun) showReading(reading *acquisition.Reading) error {
	for _, curve := range reading.Curves {
		standard := pipeline.Standard{Name: reading.Name, Spectrum: curve.Raster, Condition: curve.Condition}
		if err := r.show(standard, gamut.NewReflectance(curve.Raster, curve.Measured)); err != nil {
			return err
		}
	}
	return nil
}
