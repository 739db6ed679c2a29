package main

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"colord/internal/present"
	"colord/store"
)

func newBackupCommand() *cobra.Command {
	var station configFlag
	var overwrite, asJSON bool
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the database to a file, also while the daemon runs",
		Long: `Copy the database, as it is at one moment, to a single file, and check the copy.
The exit status is 1 if the backup was made but its audit chain has faults.`,
		Example: "  colord backup /mnt/backup/colord-monday.db --config colord.toml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			cfg, err := station.loadAlone()
			if err != nil {
				return err
			}
			ctx, stop := untilInterrupted(cmd)
			defer stop()
			made, err := store.Backup(ctx, string(cfg.Store.Path), args[0], overwrite)
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s exists: choose another name, or pass --overwrite", args[0])
			}
			if err != nil {
				return err
			}
			if asJSON {
				err = present.JSONLines(cmd.OutOrStdout()).Encode(made)
			} else {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "Backed up %s.\n", describeCopy(made))
			}
			if err == nil && made.Faults() > 0 {
				fmt.Fprintf(cmd.ErrOrStderr(), "colord: the audit chain has %d faults, also in the backup: run 'colord audit verify'\n", made.Faults())
				return exitFail
			}
			return err
		},
	}
	station.register(cmd)
	cmd.Flags().BoolVar(&overwrite, "overwrite", false, "replace FILE, once the new backup is whole")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return cmd
}

func describeCopy(c store.Copy) string {
	text := fmt.Sprintf("%d results to %s", c.Results, present.Text(c.File))
	if c.Audit != nil {
		text += fmt.Sprintf(", up to the audit head %s", c.Audit.Head)
	}
	return text
}
