package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/pipeline"
	"colord/store"
)

// trialOptions try a tolerance on past results, and save it only if told to.
type trialOptions struct {
	queryFlags
	by        authorFlags
	tolerance toleranceFlags
	filters   filterFlags
	results   []int64
	last      int
	save      bool
}

// trial is the JSON of both commands.
type trial struct {
	app.Trial
	Present      pipeline.Tolerance `json:"present"`
	SavedVersion int                `json:"saved_version,omitempty"`
}

func (o *trialOptions) register(cmd *cobra.Command, propose bool) *cobra.Command {
	o.by.register(cmd)
	o.tolerance.register(cmd)
	o.filters.register(cmd)
	for _, fixed := range []string{"standard", "current"} {
		cmd.Flags().Lookup(fixed).Hidden = true
	}
	cmd.Flags().IntVar(&o.last, "last", app.DefaultPreview, "preview the newest `N` results")
	cmd.Flags().BoolVar(&o.save, "save", false, "store the tolerance as the standard's next version")
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		return o.run(cmd, db, args[0], propose)
	})
}

func newStandardProposeCommand() *cobra.Command {
	var o trialOptions
	cmd := &cobra.Command{
		Use:   "propose NAME",
		Short: "Derive a tolerance from accepted batches, and try it on past results",
		Long: `Propose a tolerance from the results that a person released or conceded. If there are fewer
than three, those that passed count too. The filters narrow these, and --result names them outright.

The tolerance's flags choose the formula and the lights, and overrule the limits that are proposed.
Nothing is stored without --save.`,
		Example: `  colord standard propose Green-1
  colord standard propose Green-1 --formula cmc:2:1 --since 2025-01-01 --save --why "first quarter's batches"
  colord standard propose Green-1 --result 41,42,47,52`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().Int64SliceVar(&o.results, "result", nil, "the `IDs` of the accepted results")
	return o.register(cmd, true)
}

func newStandardPreviewCommand() *cobra.Command {
	return new(trialOptions).register(&cobra.Command{
		Use:   "preview NAME",
		Short: "Show how past results would fare under a changed tolerance, before it is saved",
		Example: `  colord standard preview Green-1 --limit 0.8 --check dL=-0.5..0.5
  colord standard preview Green-1 --limit 0.8 --save --why "new customer specification"`,
		Args: cobra.ExactArgs(1),
	}, false)
}

func (o *trialOptions) run(cmd *cobra.Command, db *store.Store, name string, propose bool) error {
	filter, err := o.filters.filter()
	if err != nil {
		return err
	}
	if o.save && !propose && !o.tolerance.changed(cmd) {
		return errors.New("nothing to save; see 'colord standard preview --help'")
	}
	s, err := db.Standard(cmd.Context(), name)
	if err != nil {
		return err
	}
	t := trial{Trial: app.Trial{Standard: name}, Present: s.Tolerance}
	if s.Tolerance, err = o.tolerance.apply(cmd, s.Tolerance); err != nil {
		return err
	}
	if propose {
		p, err := app.Propose(cmd.Context(), db, s, filter, o.results)
		if err != nil {
			return err
		}
		if s.Tolerance, err = o.overrule(cmd, p.Tolerance); err != nil {
			return err
		}
		// The filters chose the good batches, but the bad ones are what a preview must show.
		t.Basis, t.Accepted, filter = p.Basis, p.Results, store.Filter{}
	}
	t.Tolerance = s.Tolerance
	if t.Preview, err = app.PreviewOf(cmd.Context(), db, s.Standard, filter, o.last); err != nil {
		return err
	}
	if o.save {
		if t.SavedVersion, err = o.store(cmd, db, s); err != nil {
			return err
		}
	}
	if o.asJSON {
		return printJSONLines(cmd.OutOrStdout(), []trial{t})
	}
	return t.print(cmd.OutOrStdout())
}

// overrule puts the limits that were typed in the place of those proposed.
func (o *trialOptions) overrule(cmd *cobra.Command, proposed pipeline.Tolerance) (pipeline.Tolerance, error) {
	if cmd.Flags().Changed("limit") && proposed.Warn > float64(o.tolerance.limit) {
		proposed.Warn = 0
	}
	return o.tolerance.apply(cmd, proposed)
}

func (o *trialOptions) store(cmd *cobra.Command, db *store.Store, tried store.Standard) (version int, err error) {
	saved, err := o.station.app(db).Edit(cmd.Context(), tried.Name, o.by.author(), func(s *store.Standard) error {
		if s.ID != tried.ID {
			return fmt.Errorf("the standard %q was changed meanwhile, so nothing was saved: run this again", s.Name)
		}
		s.Tolerance = tried.Tolerance
		return nil
	})
	return saved.Version, err
}

func (t *trial) print(out io.Writer) error {
	fmt.Fprintf(out, "%s\n  present  %s\n  new      %s\n", present.Text(t.Standard), present.Text(t.Present.String()), present.Text(t.Tolerance.String()))
	if t.Basis != "" {
		fmt.Fprintf(out, "  from     %d results (%s)\n", len(t.Accepted), t.Basis)
	}
	p, which := &t.Preview, ""
	if p.More {
		which = "the newest "
	}
	fmt.Fprintf(out, "\nOf %s%d results, %d would get another verdict.\n", which, p.Results, p.Changed)
	if err := printPreview(out, p); err != nil {
		return err
	}
	closing := "Nothing was saved. Add --save to store this tolerance."
	if t.SavedVersion != 0 {
		closing = fmt.Sprintf("Saved as version %d. Past results keep their verdicts.", t.SavedVersion)
	}
	_, err := fmt.Fprintf(out, "\n%s\n", closing)
	return err
}

func printPreview(out io.Writer, p *app.Preview) error {
	if p.Results == 0 {
		return nil
	}
	fmt.Fprintln(out)
	counts := present.NewTable(out, "Was", "Would be", ">Results")
	for _, c := range p.Counts {
		counts.Row(string(c.Was), string(c.WouldBe), strconv.Itoa(c.Count))
	}
	if err := counts.Flush(); err != nil || p.Changed == 0 {
		return err
	}
	fmt.Fprintln(out)
	if p.Changed > len(p.Changes) {
		fmt.Fprintf(out, "The newest %d that change:\n", len(p.Changes))
	}
	changes := present.NewTable(out, ">ID", "Time", "Batch", "Sample", "Was", "Would be", "Disposition", "Reason")
	for _, c := range p.Changes {
		changes.Row(strconv.FormatInt(c.ID, 10), present.Time(c.Time), c.Batch, c.Name, string(c.Was), string(c.WouldBe), decisionOf(c.Disposition), c.Reason)
	}
	return changes.Flush()
}
