package daemon

import (
	"context"

	"colord/config"
	"colord/internal/plc"
)

func checkModbus(cfg *config.Config) error {
	_, err := plc.ReadSettings(cfg.Modbus)
	return err
}

func (d *Daemon) addModbus() error {
	settings, err := plc.ReadSettings(d.config.Modbus)
	if err != nil || settings.Listen == "" {
		return err
	}
	server, err := plc.Listen(settings, d.app(), d.log)
	if err != nil {
		return err
	}
	for _, in := range d.config.Instruments {
		d.units[in.ModbusUnit] = in.Name
	}
	d.closers = append(d.closers, server.Close)
	d.services = append(d.services, func(ctx context.Context) error {
		d.log.Info("serving Modbus TCP", "address", server.Addr())
		server.Run(ctx)
		return nil
	})
	return nil
}

// checkUnits keeps a reload from showing a PLC the signal of another instrument than its own.
func (d *Daemon) checkUnits(cfg *config.Config) error {
	if settings, _ := plc.ReadSettings(cfg.Modbus); settings.Listen == "" {
		return nil
	}
	for _, in := range cfg.Instruments {
		if was, served := d.units[in.ModbusUnit]; served && was != in.Name {
			return in.Options.Errorf("modbus_unit", "Modbus unit %d would go from %q to %q, and a PLC would read the wrong instrument: "+
				"give each instrument its present unit with modbus_unit or, if the change is meant, restart", in.ModbusUnit, was, in.Name)
		}
	}
	return nil
}
