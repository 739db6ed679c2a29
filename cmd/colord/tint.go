package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/present"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/pipeline/tint"
)

func newTintCommand() *cobra.Command {
	return newGroupCommand("tint", "Say what to add to a batch, and keep the colorant sets",
		newTintAdviseCommand(), newTintPredictCommand(), newTintAddCommand(), newTintListCommand(), newTintShowCommand(),
		newTintResultCommand(), newTintRecordCommand(), newTintLearnCommand())
}

// readColorants reads colorant files, of which only the recipes' column is fixed.
func readColorants(cmd *cobra.Command, files fileFlags, paths []string) (all []tint.Record, err error) {
	files.options.Columns.Batch = app.RecipeColumn
	for _, path := range paths {
		records, err := app.ReadColorants(path, func(yield func(format.Record) error) error { return files.read(cmd, path, yield) })
		if err != nil {
			return nil, errors.New(present.Text(err.Error()))
		}
		all = append(all, records...)
	}
	return all, nil
}

// colorantsFlag is the --colorants of the commands that need no database.
type colorantsFlag []string

func (f *colorantsFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(f), "colorants", nil, "a table of spectra with a Recipe column; may be repeated")
	_ = cmd.MarkFlagRequired("colorants") // it has just been made
}

func (f colorantsFlag) calibrate(cmd *cobra.Command, files fileFlags) (*tint.Model, error) {
	records, err := readColorants(cmd, files, f)
	if err != nil {
		return nil, err
	}
	model, fits, err := tint.Calibrate(records)
	printMisfits(cmd.ErrOrStderr(), fits)
	return model, err
}

func printMisfits(out io.Writer, fits []tint.Fit) {
	for _, fit := range fits {
		if fit.Misfit {
			fmt.Fprintln(out, present.Text(fmt.Sprintf("%s: %s is left out, as it misses its recipe by ΔE %s: check the recipe, or make it again", fit.Source, fit.Name, fit.Miss)))
		}
	}
}

func newTintPredictCommand() *cobra.Command {
	var colorants colorantsFlag
	var files fileFlags
	var text string
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "predict --colorants FILE --recipe RECIPE",
		Short:   "Predict a recipe's curve and colour",
		Example: `  colord tint predict --colorants letdowns.csv --recipe "base=50 07H=0.4"`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			recipe, err := tint.ParseRecipe(text)
			if err = cmp.Or(err, recipe.CheckWhole()); err != nil {
				return fmt.Errorf("--recipe: %w", err)
			}
			model, err := colorants.calibrate(cmd, files)
			if err != nil {
				return err
			}
			s, err := model.Predict(recipe)
			if err != nil {
				return err
			}
			return printPrediction(cmd.OutOrStdout(), s, model.HeldOut, asJSON)
		},
	}
	colorants.register(cmd)
	files.register(cmd)
	cmd.Flags().StringVar(&text, "recipe", "", "the amounts of base and colorants, in one unit")
	cmd.Flags().BoolVar(&asJSON, "json", false, "one JSON object")
	return cmd
}

func printPrediction(out io.Writer, s spectrum.Spectrum, heldOut tint.Accuracy, asJSON bool) error {
	weights, err := pipeline.DefaultTolerance().Weights("")
	if err != nil {
		return err
	}
	lab := pipeline.AppearanceOf(s, weights).Lab
	if asJSON {
		return present.JSONLines(out).Encode(struct {
			FirstNM     int                `json:"first_nm"`
			Reflectance []float64          `json:"reflectance"`
			Lab         [3]pipeline.Number `json:"lab"`
			HeldOut     tint.Accuracy      `json:"held_out"`
		}{s.FirstNM, s.R, lab, heldOut})
	}
	fmt.Fprintf(out, "L* %s  a* %s  b* %s  (D65/10°)\n%s\n\n", lab[0], lab[1], lab[2], present.HeldOut(heldOut))
	table := present.NewTable(out, ">nm", ">%")
	for i, r := range s.R {
		table.Row(strconv.Itoa(s.FirstNM+i*spectrum.StepNM), pipeline.Number(100*r).String())
	}
	return table.Flush()
}

func registerTank(cmd *cobra.Command, tank *tint.Tank) {
	cmd.Flags().Var((*decimalFlag)(&tank.Size), "size", "the amount of base in the tank")
	cmd.Flags().Var((*decimalFlag)(&tank.Room), "room", "the most base that may be added, in the unit of --size")
}

type tintAdviseOptions struct {
	compareOptions
	colorants colorantsFlag
	request   tint.Request
	recipe    string
}

func newTintAdviseCommand() *cobra.Command {
	o := tintAdviseOptions{request: tint.Request{Tank: tint.Tank{Size: 100}}}
	cmd := &cobra.Command{
		Use:   "advise STANDARD SAMPLE --colorants FILE",
		Short: "Say what to add to each sample of a file, without a database",
		Long: `Say how much of which colorant, and of base, brings each sample nearest to the standard.
Advice is no verdict: measure the batch again. The exit status is 2 if a file could not be read,
else 1 if a sample that does not pass gets no amounts, else 0.`,
		Example: "  colord tint advise standard.csv batch.csv --colorants letdowns.csv --use 07H,2803 --size 50 --room 25",
		Args:    cobra.ExactArgs(2),
		RunE:    o.advise,
	}
	o.colorants.register(cmd)
	o.files.register(cmd)
	o.tolerance.register(cmd)
	registerTank(cmd, &o.request.Tank)
	flags := cmd.Flags()
	flags.Var((*decimalFlag)(&o.request.Tank.Step), "step", "the least that the dispenser doses")
	flags.StringSliceVar(&o.request.Use, "use", nil, "the colorants that may be added (default: the recipe's, else all)")
	flags.StringVar(&o.recipe, "recipe", "", "the standard's recipe, if it is known")
	flags.StringVar(&o.condition, "condition", "", "which of the standard's curves to use: SCI, SCE or M0-M3 (default: the first)")
	flags.BoolVar(&o.asJSON, "json", false, "one JSON object a line")
	return cmd
}

func (o *tintAdviseOptions) advise(cmd *cobra.Command, paths []string) (err error) {
	if o.request.Recipe, err = tint.ParseRecipe(o.recipe); err != nil {
		return fmt.Errorf("--recipe: %w", err)
	}
	if o.request.Judge, err = o.newJudge(cmd, paths[0]); err != nil {
		return err
	}
	model, err := o.colorants.calibrate(cmd, o.files)
	if err != nil {
		return err
	}
	helpless, out := false, cmd.OutOrStdout()
	complete, err := readEach(cmd, &o.files, paths[1:], func(sample *acquisition.Reading) error {
		o.request.Sample = *sample
		now := o.request.Judge.Judge(*sample)
		advice, err := model.Advise(o.request)
		if err != nil {
			return err
		}
		helpless = helpless || advice.Predicted == nil && !rules.Passed(now.Verdict)
		if o.asJSON {
			return present.JSONLines(out).Encode(struct {
				Name string          `json:"name"`
				Now  pipeline.Number `json:"now"`
				tint.Advice
			}{sample.Name, now.Deciding, advice})
		}
		fmt.Fprintf(out, "%s: %s, ΔE %s\n", present.Text(present.Label(sample)), now.Verdict, now.Deciding)
		return printAdvice(out, &advice, o.request.Tank.Size, "")
	})
	switch {
	case err == nil && !complete:
		return exitError
	case err == nil && helpless:
		return exitFail
	}
	return err
}

func printAdvice(out io.Writer, a *tint.Advice, size float64, unit string) error {
	if a.Predicted == nil {
		_, err := fmt.Fprintf(out, "No advice: %s\n", present.Text(a.Reason))
		return err
	}
	fmt.Fprintf(out, "To %s of base, add %s\nExpect ΔE %s, give or take %s. Measure it again: this is no verdict.\n%s\n",
		strings.TrimSpace(fmt.Sprint(size, " ", present.Text(unit))), present.Text(present.DosesText(a.Recipe(), unit)), a.Predicted.Deciding, a.Predicted.Margin, present.HeldOut(a.HeldOut))
	table := present.NewTable(out, "Light", ">ΔE now", ">After")
	for _, light := range a.Predicted.Lights {
		table.Row(light.Illuminant, light.Now.String(), light.After.String())
	}
	return table.Flush()
}
