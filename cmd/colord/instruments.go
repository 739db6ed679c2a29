package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"colord/internal/operate"
	"colord/internal/web/client"
	"colord/store"
)

func newInstrumentsCommand() *cobra.Command {
	var station configFlag
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "instruments",
		Short:   "Show each instrument's state, last success, identity and calibration",
		Example: "  colord instruments --config colord.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			all, err := overviews(cmd, &station)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSONLines(cmd.OutOrStdout(), all)
			}
			return operate.WriteOverviews(cmd.OutOrStdout(), all)
		},
	}
	station.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "one JSON object a line")
	return cmd
}

func overviews(cmd *cobra.Command, station *configFlag) (all []operate.Overview, err error) {
	cfg, err := station.load()
	if err != nil {
		return nil, err
	}
	daemon, err := client.Dial(cmd.Context(), string(cfg.Store.Path))
	if err == nil {
		statuses, err := daemon.Statuses(cmd.Context())
		// A daemon whose database fails must still be able to tell of it.
		_ = station.withStore(cmd, func(db *store.Store) error {
			for _, status := range statuses {
				all = append(all, operate.OverviewOf(status, db.LastReadingTime(cmd.Context(), status.Instrument)))
			}
			return nil
		})
		for _, status := range statuses[len(all):] {
			all = append(all, operate.OverviewOf(status, time.Time{}))
		}
		return all, err
	}
	if !errors.Is(err, client.ErrNoDaemon) {
		return nil, err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "No daemon is running, so this is what the database last recorded.")
	err = station.withStore(cmd, func(db *store.Store) error {
		for _, in := range cfg.Instruments {
			overview, err := operate.Recall(cmd.Context(), db, in)
			if err != nil {
				return err
			}
			all = append(all, overview)
		}
		return nil
	})
	return all, err
}
