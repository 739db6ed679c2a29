package daemon

import (
	"context"

	"colord/config"
	"colord/internal/reason"
	"colord/internal/retention"
)

func checkRetention(cfg *config.Config) error {
	_, err := retention.ReadSettings(cfg)
	return err
}

func (d *Daemon) addRetention() error {
	settings, err := retention.ReadSettings(d.config)
	if err != nil {
		return err
	}
	if settings.Backups.Folder != "" {
		d.services = append(d.services, func(ctx context.Context) error {
			report := d.reporter(reason.BackupFails)
			defer report(nil)
			// The first backup is to have the change that has asked for it.
			_ = d.editor.InTurn(ctx, func() error { return nil })
			settings.Backups.Run(ctx, d.store, d.log, report)
			return nil
		})
	}
	if settings.Archives.Folder != "" {
		d.services = append(d.services, func(ctx context.Context) error {
			settings.Archives.Run(ctx, d.store, d.log)
			return nil
		})
	}
	return nil
}
