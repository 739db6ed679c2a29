package main

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/internal/present"
	"colord/store"
)

func newStandardCommand() *cobra.Command {
	return newGroupCommand("standard", "Keep the standards and their tolerances",
		newStandardAddCommand(), newStandardEditCommand(), newStandardListCommand(), newStandardShowCommand(), newStandardRetireCommand(),
		newStandardImportCommand(), newStandardExportCommand(), newStandardProposeCommand(), newStandardPreviewCommand())
}

func newStandardListCommand() *cobra.Command {
	var o queryFlags
	var retired bool
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the standards in use",
		Example: "  colord standard list --config colord.toml",
		Args:    cobra.NoArgs,
	}
	cmd.Flags().BoolVar(&retired, "retired", false, "list the retired ones instead")
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, _ []string) error {
		list := db.Standards
		if retired {
			list = db.RetiredStandards
		}
		standards, err := list(cmd.Context())
		if err != nil {
			return err
		}
		return printStandards(cmd.OutOrStdout(), standards, o.asJSON, standardTable)
	})
}

func newStandardShowCommand() *cobra.Command {
	var o queryFlags
	var history bool
	cmd := &cobra.Command{
		Use:     "show NAME",
		Short:   "Show a standard's colour and tolerance",
		Example: "  colord standard show Green-1 --history",
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&history, "history", false, "every version, oldest first")
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		versions, err := db.StandardVersions(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		if !history {
			versions = versions[len(versions)-1:]
		}
		return printStandards(cmd.OutOrStdout(), versions, o.asJSON, standardDetails)
	})
}

func newStandardRetireCommand() *cobra.Command {
	var station configFlag
	var by authorFlags
	cmd := &cobra.Command{
		Use:     "retire NAME",
		Short:   "Take a standard out of use; its versions and results stay",
		Example: `  colord standard retire Green-1 --why "product discontinued"`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := station.withStore(cmd, func(db *store.Store) error {
				_, err := station.app(db).Retire(cmd.Context(), args[0], 0, by.author())
				return err
			})
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "%s is retired. Readings that name it are not judged.\n", present.Text(args[0]))
			}
			return err
		},
	}
	station.register(cmd)
	by.register(cmd)
	return cmd
}

// namedStandards gives the standards of those names, or all that are in use.
func namedStandards(ctx context.Context, db *store.Store, names []string) ([]store.Standard, error) {
	if len(names) == 0 {
		return db.Standards(ctx)
	}
	return mapEach(names, func(name string) (store.Standard, error) { return db.Standard(ctx, name) })
}

func printStandards(out io.Writer, standards []store.Standard, asJSON bool, forPeople func(io.Writer, []app.StandardView) error) error {
	views, err := app.DescribeAll(standards)
	if err != nil {
		return err
	}
	if !asJSON {
		return forPeople(out, views)
	}
	return printJSONLines(out, views)
}

func standardTable(out io.Writer, views []app.StandardView) error {
	table := present.NewTable(out, "Standard", ">Version", ">Number", ">L*", ">a*", ">b*", "Condition", "Tolerance")
	for _, v := range views {
		number := ""
		if v.Number != 0 {
			number = strconv.Itoa(v.Number)
		}
		table.Row(v.Name, strconv.Itoa(v.Version), number, v.Lab[0].String(), v.Lab[1].String(), v.Lab[2].String(), v.Condition.String(), v.Tolerance.String())
	}
	return table.Flush()
}

func standardDetails(out io.Writer, views []app.StandardView) error {
	for i, v := range views {
		if i > 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprintf(out, "%s, version %d", present.Text(v.Name), v.Version)
		if v.Retired {
			fmt.Fprint(out, " (retired)")
		}
		fmt.Fprintln(out)
		row := func(label, value string) {
			if value != "" && value != "0" {
				fmt.Fprintf(out, "  %-12s %s\n", label, present.Text(value))
			}
		}
		row("description", v.Description)
		row("number", strconv.Itoa(v.Number))
		row("colour", fmt.Sprintf("L* %s  a* %s  b* %s", v.Lab[0], v.Lab[1], v.Lab[2]))
		if v.Stated == nil {
			row("spectrum", fmt.Sprintf("%d-%d nm %s", v.FirstNM, v.LastNM, v.Condition))
		}
		row("group", v.Group)
		row("source", v.Source)
		row("tolerance", v.Tolerance.String())
		row("colorant set", v.Tinting.Set)
		row("colorants", strings.Join(v.Tinting.Colorants, " "))
		row("recipe", v.Tinting.Recipe.String())
		row("tank", fmt.Sprint(v.Tinting.Size))
		row("room", fmt.Sprint(v.Tinting.Room))
		row("on a fail", v.Tinting.Instruction)
		row("stored", present.Time(v.Time)+" by "+v.Who)
		row("why", v.Why)
		if err := present.Notes(out, v.Notes); err != nil {
			return err
		}
	}
	return nil
}
