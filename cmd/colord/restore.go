package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"colord/internal/present"
	"colord/internal/settings"
	"colord/store"
)

func newRestoreCommand() *cobra.Command {
	var station configFlag
	var by authorFlags
	var acceptFaults, asJSON bool
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Put a backup in the place of the database",
		Long: `Check a backup, and make a copy of it the station's database. Stop the daemon first.
The database that it replaces is kept beside it. If that can be read, the changes that the backup lacks are listed.`,
		Example: `  colord restore /mnt/backup/colord-monday.db --why "disk replaced" --config colord.toml`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			cfg, err := station.loadAlone() // the pages' file may be what is damaged
			if err != nil {
				return err
			}
			ctx, stop := untilInterrupted(cmd)
			defer stop()
			done, err := store.Restoration{Database: string(cfg.Store.Path), Backup: args[0], By: by.author(), AcceptFaults: acceptFaults}.Run(ctx)
			out := cmd.OutOrStdout()
			switch {
			case errors.Is(err, store.ErrBrokenChain):
				return fmt.Errorf("%w; use another, or pass --accept-faults", err)
			case err != nil:
				return err
			case asJSON:
				return present.JSONLines(out).Encode(done)
			}
			if err := printRestored(out, done); err != nil {
				return err
			}
			_, err = settings.Overlay(cfg)
			return err
		},
	}
	station.register(cmd)
	by.register(cmd)
	cmd.Flags().BoolVar(&acceptFaults, "accept-faults", false, "restore a backup even if its audit chain has faults")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return cmd
}

func printRestored(out io.Writer, done store.Restored) error {
	fmt.Fprintf(out, "Restored %s.\n", describeCopy(done.Copy))
	if done.Replaced != "" {
		fmt.Fprintf(out, "The database that it replaces is kept as %s.\n", present.Text(done.Replaced))
	}
	if done.Settings {
		fmt.Fprintln(out, "The settings of the pages are restored too. If the backup was a download, make its users and secrets again.")
	}
	if done.Undone == nil {
		_, err := fmt.Fprintln(out, "Standards, jobs, holds and releases are as they were at the backup: check them before the line runs.")
		return err
	}
	changes := done.Undone.Changes
	if _, err := fmt.Fprintf(out, "It has %d results and %d changes that the backup lacks.\n", done.Undone.Results, len(changes)); err != nil || len(changes) == 0 {
		return err
	}
	fmt.Fprintln(out, "These are undone. Before the line runs, make again those that still apply; the ids of later results will be used again.")
	return printChanges(out, changes)
}
