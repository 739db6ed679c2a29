package daemon

import (
	"context"

	"colord/config"
	"colord/internal/plant"
	"colord/internal/reason"
)

func checkPlant(cfg *config.Config) error {
	_, err := plant.ReadSettings(cfg.Plant)
	return err
}

func (d *Daemon) addPlant() error {
	settings, err := plant.ReadSettings(d.config.Plant)
	if err != nil || settings.URL == "" {
		return err
	}
	d.services = append(d.services, func(ctx context.Context) error {
		report := d.reporter(reason.PlantAbsent)
		defer report(nil)
		plant.Run(ctx, settings, d.store, d.log, report)
		return nil
	})
	return nil
}
