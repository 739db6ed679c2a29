package daemon

import (
	"colord/config"
	"colord/internal/language"
	"colord/internal/web"
)

func checkWeb(cfg *config.Config) error {
	_, err := web.ReadSettings(cfg.HTTP)
	return err
}

func (d *Daemon) addWeb() error {
	settings, err := web.ReadSettings(d.config.HTTP)
	if err != nil {
		return err
	}
	a := d.app()
	if a.Languages, err = language.Load(d.config.Language); err != nil {
		return err
	}
	server, err := web.Listen(settings, a, d.editor, d.log)
	if err != nil {
		return err
	}
	d.URL, d.services, d.closers = server.URL, append(d.services, server.Run), append(d.closers, server.Close)
	return nil
}
