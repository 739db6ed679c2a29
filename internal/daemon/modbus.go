package daemon

import (
	"context"
	"slices"

	"colord/config"
	"colord/internal/plc"
)

func checkModbus(cfg *config.Config) error {
	settings, err := plc.ReadSettings(cfg.Modbus)
	if name := settings.DefaultInstrument; err == nil && name != "" && !slices.Contains(instrumentNames(cfg), name) {
		return cfg.Modbus.Errorf("default_instrument", "there is no instrument named %q: choose from %q", name, instrumentNames(cfg))
	}
	return err
}

func instrumentNames(cfg *config.Config) (all []string) {
	for _, in := range cfg.Instruments {
		all = append(all, in.Name)
	}
	return all
}

func (d *Daemon) addModbus() error {
	settings, err := plc.ReadSettings(d.config.Modbus)
	if err != nil || settings.Listen == "" {
		clear(d.units) // switching the server off says that no PLC relies on them
		return err
	}
	server, err := plc.Listen(settings, d.app(), d.log)
	if err != nil {
		return err
	}
	for _, in := range d.config.Instruments {
		d.units[in.ModbusUnit] = in.Name
		d.lastUnit.Store(max(d.lastUnit.Load(), int64(in.ModbusUnit)))
	}
	if name := settings.Default(instrumentNames(d.config)); name != "" {
		d.units[plc.OwnUnits[0]] = name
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
	settings, _ := plc.ReadSettings(cfg.Modbus)
	if settings.Listen == "" {
		return nil
	}
	if was, now := d.units[plc.OwnUnits[0]], settings.Default(instrumentNames(cfg)); was != "" && now != "" && was != now {
		return cfg.Modbus.Errorf("default_instrument", "Modbus units 0 and 255 would go from %q to %q, and a PLC would read the wrong instrument: "+
			"if the change is meant, restart, or switch Modbus off for it", was, now)
	}
	for _, in := range cfg.Instruments {
		if was, served := d.units[in.ModbusUnit]; served && was != in.Name {
			return in.Options.Errorf("modbus_unit", "Modbus unit %d would go from %q to %q, and a PLC would read the wrong instrument: "+
				"give each instrument its present unit with modbus_unit or, if the change is meant, restart, or switch Modbus off for it", in.ModbusUnit, was, in.Name)
		}
	}
	return nil
}

// LastUnit is the highest unit that has been served.
func (d *Daemon) LastUnit() int { return int(d.lastUnit.Load()) }
