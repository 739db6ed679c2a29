package daemon

import (
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/drivers"
	"colord/internal/rules"
	"colord/internal/station"
)

// Instruments makes each configured instrument's driver.
func Instruments(cfg *config.Config) ([]station.Instrument, error) {
	var all []station.Instrument
	for _, in := range cfg.Instruments {
		driver, err := drivers.New(in.Driver, in.Options)
		if err != nil {
			return nil, err
		}
		if in.Driver == "folder" && in.Interval != 0 {
			return nil, in.Options.Errorf("interval", "a folder is not asked to measure: leave interval out")
		}
		all = append(all, station.Instrument{
			Name: in.Name, DriverName: in.Driver, Driver: driver,
			Plan:     acquisition.Plan{Interval: time.Duration(in.Interval), CalibrationExpiry: time.Duration(in.CalibrationExpiry)},
			Standard: in.Standard, Pattern: in.Pattern,
			StaleAfter: time.Duration(in.StaleAfter), SilentAfter: time.Duration(in.SilentAfter),
			Averaging: station.Averaging{Count: in.Average, Within: time.Duration(in.AverageWithin), AnyName: in.AverageAnyName},
			MuteDrift: !in.DriftAlert, Tile: TileOf(in), StuckBlocks: in.StuckBlocks,
			Unit: in.ModbusUnit, Settings: in.Driver + " " + in.Options.Digest(),
		})
	}
	return all, nil
}

// TileOf gives an instrument's tile check.
func TileOf(in config.Instrument) rules.Tile {
	return rules.Tile{Standard: in.TileStandard, Every: time.Duration(in.TileEvery), Blocks: in.TileBlocks}
}
