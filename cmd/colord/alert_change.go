package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"colord/internal/app"
	"colord/store"
)

// alertChange is a command that changes some undelivered alerts.
type alertChange struct {
	station configFlag
	by      authorFlags
	filter  store.AlertFilter
}

func (c *alertChange) register(cmd *cobra.Command) {
	c.station.register(cmd)
	c.by.register(cmd)
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.Flags().StringVar(&c.filter.Receiver, "receiver", "", "choose this receiver's alerts")
	cmd.Flags().BoolVar(&c.filter.Refused, "refused", false, "choose only alerts that are set aside")
}

func (c *alertChange) run(cmd *cobra.Command, args []string, done string, change func(app.App) (int64, error)) (err error) {
	if len(args) == 1 {
		if c.filter.ID, err = strconv.ParseInt(args[0], 10, 64); err != nil || c.filter.ID < 1 {
			return fmt.Errorf("%q is not an alert's id: see 'colord alert list'", args[0])
		}
	}
	if c.filter == (store.AlertFilter{}) {
		return errors.New("choose alerts by an id, --receiver or --refused: see 'colord alert list'")
	}
	var count int64
	err = c.station.withStore(cmd, func(db *store.Store) (err error) {
		count, err = change(c.station.app(db))
		return err
	})
	if err == nil {
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Alerts %s: %d\n", done, count)
	}
	return err
}

func newAlertRetryCommand() *cobra.Command {
	var c alertChange
	var to string
	cmd := &cobra.Command{
		Use:   "retry [ID]",
		Short: "Queue alerts that were set aside again, or move alerts to another receiver",
		Example: `  colord alert retry --refused
  colord alert retry --receiver old-mes --to mes`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if to != "" {
				receivers, err := loadReceivers(&c.station, to)
				if err != nil {
					return err
				}
				if !receivers[0].HasQueue() {
					return fmt.Errorf("%q shows only the present, and takes no alerts: choose another receiver", to)
				}
			}
			return c.run(cmd, args, "queued", func(a app.App) (int64, error) { return a.RetryAlerts(cmd.Context(), c.filter, to, c.by.author()) })
		},
	}
	c.register(cmd)
	cmd.Flags().StringVar(&to, "to", "", "the receiver that gets them instead")
	return cmd
}

func newAlertDiscardCommand() *cobra.Command {
	var c alertChange
	cmd := &cobra.Command{
		Use:   "discard [ID]",
		Short: "Give up on undelivered alerts, with an entry in the audit trail",
		Example: `  colord alert discard 17 --why "passed on by telephone"
  colord alert discard --receiver old-mes --why "that system is gone"`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd, args, "discarded", func(a app.App) (int64, error) { return a.DiscardAlerts(cmd.Context(), c.filter, c.by.author()) })
		},
	}
	c.register(cmd)
	return cmd
}
