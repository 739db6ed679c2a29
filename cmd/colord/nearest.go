package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/present"
	"colord/store"
)

type nearestOptions struct {
	queryFlags
	files  fileFlags
	result int64
	count  int
}

func newNearestCommand() *cobra.Command {
	var o nearestOptions
	cmd := &cobra.Command{
		Use:   "nearest {FILE... | --result ID}",
		Short: "Find the stored standards nearest to an unknown sample",
		Long: `Rank the standards in use by CIEDE2000 under D65/10°, for each spectrum of the files or for a
stored result. This is only a hint: nothing is stored, and 'colord assign' judges a result by one.`,
		Example: `  colord nearest unknown.csv
  colord nearest --result 42 --count 10`,
	}
	o.files.register(cmd)
	cmd.Flags().Int64Var(&o.result, "result", 0, "instead of a file, take the reading behind this result `ID`")
	cmd.Flags().IntVar(&o.count, "count", 5, "how many standards to list for a sample")
	return o.bind(cmd, o.run)
}

func (o *nearestOptions) run(cmd *cobra.Command, db *store.Store, files []string) error {
	library, err := app.LoadLibrary(cmd.Context(), db)
	switch {
	case err != nil:
		return err
	case (len(files) == 0) == (o.result == 0):
		return errors.New("name either files or a --result; see 'colord nearest --help'")
	case o.count < 1:
		return fmt.Errorf("--count is %d: use 1 or more", o.count)
	case len(library) == 0:
		return errors.New("there is no standard to search: add or import some; see 'colord standard --help'")
	}
	table := present.NewTable(cmd.OutOrStdout(), "Sample", "Standard", ">ΔE00", "Would be", "The sample is")
	lines := present.JSONLines(cmd.OutOrStdout())
	complete, err := o.eachSample(cmd, db, files, func(sample *acquisition.Reading) error {
		if len(sample.Curves) == 0 {
			return nil // it has been reported
		}
		hints, err := library.Nearest(*sample, o.count)
		if err == nil && o.asJSON {
			return lines.Encode(struct {
				Name    string     `json:"name"`
				Nearest []app.Hint `json:"nearest"`
			}{sample.Name, hints})
		}
		for _, hint := range hints {
			table.Row(present.Label(sample), hint.Name, hint.DeltaE.String(), string(hint.WouldBe), hint.Direction)
		}
		if len(hints) == 0 {
			table.Row(present.Label(sample), "", "", "", "no colour, or of another measuring condition than every standard")
		}
		return err
	})
	if !o.asJSON {
		err = errors.Join(err, table.Flush())
	}
	if err == nil && !complete {
		return exitError
	}
	return err
}

func (o *nearestOptions) eachSample(cmd *cobra.Command, db *store.Store, files []string, yield func(*acquisition.Reading) error) (complete bool, err error) {
	if len(files) > 0 {
		return readEach(cmd, &o.files, files, yield)
	}
	result, err := db.Result(cmd.Context(), o.result)
	if err != nil {
		return false, err
	}
	reading, err := db.Reading(cmd.Context(), result.ReadingID)
	if err != nil {
		return false, err
	}
	return true, yield(&reading.Reading)
}
