package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/pipeline/tint"
	"colord/store"
)

func newTintResultCommand() *cobra.Command {
	var o queryFlags
	var tank tint.Tank
	cmd := &cobra.Command{
		Use:     "result ID",
		Short:   "Say what to add after a stored result, by its standard's colorant set",
		Example: "  colord tint result 42 --size 800 --room 150",
		Args:    cobra.ExactArgs(1),
	}
	registerTank(cmd, &tank)
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		id, err := parseID(args[0])
		if err != nil {
			return err
		}
		r, err := db.Result(cmd.Context(), id)
		if err != nil {
			return err
		}
		g, err := app.GuidanceFor(cmd.Context(), db, &r, tank)
		if err != nil {
			return err
		}
		if o.asJSON {
			return present.JSONLines(cmd.OutOrStdout()).Encode(g)
		}
		return printGuidance(cmd.OutOrStdout(), &r, &g)
	})
}

func printGuidance(out io.Writer, r *store.Result, g *app.Guidance) error {
	line := func(wanted bool, text string) {
		if wanted {
			fmt.Fprintln(out, present.Text(text))
		}
	}
	line(true, fmt.Sprintf("Result %d: %s, ΔE %s", r.ID, r.Verdict, r.Deciding))
	line(g.Attempt > 1, fmt.Sprintf("Attempt %d, was %s", g.Attempt, g.Was))
	if a := g.Before; a != nil && a.Predicted != nil {
		line(true, fmt.Sprintf("After %s, ΔE %s was predicted. The colour came out %s from the predicted one.", present.DosesText(a.Added, a.Unit), a.Predicted.Deciding, g.Miss))
	}
	line(g.WrongProduct, "Wrong product?")
	if n := g.Nearest; n != nil {
		line(true, fmt.Sprintf("The nearest standard is %s (ΔE %s).", n.Name, n.DeltaE))
	}
	line(g.Instruction != "", g.Instruction)
	if g.Advice != nil {
		return printAdvice(out, g.Advice, g.Tank.Size, g.Unit)
	}
	line(g.Strength.Finite(), fmt.Sprintf("Strength %.0f %%. For amounts, name a set with 'colord standard edit --colorant-set'.", g.Strength))
	return nil
}

func newTintRecordCommand() *cobra.Command {
	var o queryFlags
	var by authorFlags
	var tank tint.Tank
	cmd := &cobra.Command{
		Use:   "record ID [ADDED]",
		Short: "Record what was really added after a result",
		Long: `Record what went into the tank after a result. Recording again on the same result corrects the record.
Without amounts it only states this batch's --size and --room.`,
		Example: `  colord tint record 42 "07H=0.35 base=20" --size 800 --room 150`,
		Args:    cobra.RangeArgs(1, 2),
	}
	by.register(cmd)
	registerTank(cmd, &tank)
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		id, badID := parseID(args[0])
		added, err := tint.ParseRecipe(strings.Join(args[1:], ""))
		if err = cmp.Or(badID, err); err != nil {
			return err
		}
		a, err := o.station.app(db).RecordAddition(cmd.Context(), id, tank, added, by.author())
		if err != nil {
			return err
		}
		if o.asJSON {
			return present.JSONLines(cmd.OutOrStdout()).Encode(a)
		}
		fmt.Fprintln(cmd.OutOrStdout(), present.Text(fmt.Sprintf("Recorded for batch %s, with %g of base: %s", a.Batch, a.Size, cmp.Or(present.DosesText(a.Added, a.Unit), "nothing added"))))
		if p := a.Predicted; p != nil {
			fmt.Fprintf(cmd.OutOrStdout(), "Expect ΔE %s, give or take %s.\n", p.Deciding, p.Margin)
		}
		return nil
	})
}

// tintingFlags say how a standard's batches are corrected.
type tintingFlags struct {
	given  store.Tinting
	tank   tint.Tank
	recipe string
}

var tintingFlagNames = []string{"colorant-set", "use", "recipe", "size", "room", "instruction"}

func (f *tintingFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.given.Set, "colorant-set", "", "the colorant set that gives advice on a fail")
	cmd.Flags().StringSliceVar(&f.given.Colorants, "use", nil, "the colorants that may be added (default: the recipe's, else all)")
	cmd.Flags().StringVar(&f.recipe, "recipe", "", `the product's recipe, like "base=50 07H=0.4"`)
	cmd.Flags().StringVar(&f.given.Instruction, "instruction", "", "what the operator is to do on a fail")
	registerTank(cmd, &f.tank)
}

func (f *tintingFlags) apply(cmd *cobra.Command, t *store.Tinting) (err error) {
	for _, name := range tintingFlagNames {
		switch {
		case !cmd.Flags().Changed(name):
		case name == "colorant-set":
			t.Set = f.given.Set
		case name == "use":
			t.Colorants = f.given.Colorants
		case name == "recipe":
			t.Recipe, err = tint.ParseRecipe(f.recipe)
		case name == "size":
			t.Size = f.tank.Size
		case name == "room":
			t.Room = f.tank.Room
		default:
			t.Instruction = f.given.Instruction
		}
	}
	return err
}
