package main

import (
	"github.com/spf13/cobra"

	"colord/internal/language"
)

func newLanguageCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "language CODE",
		Short:   "Print a built-in catalogue, to correct it or to start another from it",
		Example: "  colord language de > languages/pl.toml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := language.Source(args[0])
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	}
}
