package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"colord/internal/daemon"
	"colord/internal/platform"
	"colord/internal/winservice"
)

func serviceCommands() []*cobra.Command {
	command := func(name, short string, run func(*cobra.Command) error) *cobra.Command {
		return &cobra.Command{Use: name, Short: short, Example: "  colord service " + name, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return run(cmd) }}
	}
	return []*cobra.Command{newGroupCommand("service", "Look after the Windows service colord-qc",
		command("reload", "Check the service's config, and have the service read it again", reloadService),
		command("prepare", "Make the service's folder and set its rights; the installer does this", func(cmd *cobra.Command) error {
			return winservice.Prepare(func(err error) { fmt.Fprintln(cmd.ErrOrStderr(), "colord:", err) })
		}),
		command("run", "Be the service; only Windows calls this", func(*cobra.Command) error { return winservice.Run(platform.SystemConfig()) }),
	)}
}

func reloadService(cmd *cobra.Command) error {
	cfg, err := (&configFlag{path: platform.SystemConfig()}).load()
	if err == nil {
		err = daemon.Check(cfg)
	}
	if err == nil {
		err = winservice.Reload()
	}
	if err == nil {
		fmt.Fprintln(cmd.OutOrStdout(), "The service is reading its config. If it refuses that, the event log says why.")
	}
	return err
}
