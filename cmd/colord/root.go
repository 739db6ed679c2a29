package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"colord/store"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "colord",
		Short: "Colour quality control beside the spectrophotometer",
		Example: `  colord demo
  colord standard add Green-1 green-1.csv --config colord.toml
  colord run --config colord.toml`,
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	})
	section := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
		}
		root.AddCommand(commands...)
	}
	section("Getting started", newDemoCommand(), newConfigCommand(), newStandardCommand(), newRunCommand(), newResultsCommand())
	section("Files and colours, with no database", newReadCommand(), newCompareCommand(), newDeltaCommand(), newGamutCommand())
	section("The line", newJobCommand(), newClockResetCommand(), newMeasureCommand(), newCalibrateCommand(), newInstrumentsCommand(), newRejectedCommand(),
		newGroupCommand("alert", "Test the alert receivers, and see to undelivered alerts",
			newAlertTestCommand(), newAlertListCommand(), newAlertRetryCommand(), newAlertDiscardCommand()))
	section("The lab", newShowCommand(), newBatchCommand(), newTintCommand(), newAssignCommand(), newAverageCommand(), newNearestCommand(),
		newDriftCommand(), newTileCommand(), newReportCommand(), newCertificateCommand(), newAuditCommand(),
		newDisposeCommand("release", store.Released, "Record that a result which passed, or its batch, may go", "within specification"),
		newDisposeCommand("hold", store.Held, "Record that a result, or its batch, may not go", "waiting for the gloss test"),
		newDisposeCommand("concede", store.Conceded, "Record that a result which did not pass, or its batch, may go all the same", "customer accepts, order 7731"))
	section("Trying and checking", newSimulateCommand(), newTextCommand(), newScenarioCommand(), newVerifyCommand(), newVersionCommand())
	section("Looking after a station", newPasswordCommand(), newLanguageCommand(), newBackupCommand(), newRestoreCommand(),
		newGroupCommand("archive", "Move old results to archives, and check those", newArchiveRunCommand(), newArchiveCheckCommand()),
		newGroupCommand("plant", "Work with the plant's PostgreSQL server",
			newPlantStatusCommand(), newPlantSyncCommand(), newPlantPublishCommand(), newPlantInitCommand()))
	for _, cmd := range serviceCommands() {
		cmd.GroupID = "Looking after a station"
		root.AddCommand(cmd)
	}
	return root
}

// newGroupCommand gathers subcommands. Its example is the first line of each of theirs.
func newGroupCommand(name, short string, subcommands ...*cobra.Command) *cobra.Command {
	var examples []string
	for _, sub := range subcommands {
		first, _, _ := strings.Cut(sub.Example, "\n")
		examples = append(examples, first)
	}
	group := &cobra.Command{
		Use:     name,
		Short:   short,
		Example: strings.Join(examples, "\n"),
		// Without these, cobra answers a mistyped subcommand with help and success.
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	group.AddCommand(subcommands...)
	return group
}
