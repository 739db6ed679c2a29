package option

import "slices"

// Instrument gives the options of an [[instrument]] table, apart from its name and its driver.
func Instrument(driver Variant) Form {
	form := slices.Concat(driver.Own, everyInstrument())
	slices.SortStableFunc(form, rareLast)
	return form
}

func rareLast(a, b Group) int {
	switch {
	case a.Rare == b.Rare:
		return 0
	case a.Rare:
		return 1
	}
	return -1
}

func everyInstrument() Form {
	return Form{
		usual("Judging",
			describe("standard", Text, "Standard", "Used when neither the export nor the job names a standard.").offering("standards").like(`"Green-1"`),
			describe("average", Whole, "Readings in a sample", "This many readings are averaged and judged as one sample, up to 100.").or("1").like("3"),
		),
		rare("Names and averages",
			describe("pattern", Text, "Name pattern", "A regular expression that finds the standard and the batch in a sample's or a file's name.").like(`'^(?P<standard>[^_]+)_(?P<batch>[^_.]+)'`),
			describe("average_within", Span, "Wait for the next reading", "After this time an unfinished average is given up.").or("5m, or twice the interval"),
			describe("average_any_name", Switch, "Average readings with different names", "For software that numbers each reading."),
		),
		rare("Timing",
			describe("interval", Span, "Measure every", "Without it, the instrument measures on request or by its button. Not for a folder.").like(`"30s"`),
			describe("calibration_expiry", Span, "A calibration lasts", "0s means for ever. A folder has no calibration.").or("8h").like(`"8h"`),
			describe("stale_after", Span, "A verdict is shown for", "0s means for ever.").or("15m, or twice the interval").like(`"15m"`),
			describe("silent_after", Span, "Report silence after", "Raises an event when there has been no reading for this long.").like(`"1h"`),
		),
		rare("Checks and the PLC",
			describe("tile_standard", Text, "Check tile", "Readings of this standard check the instrument.").offering("standards").like(`"Green tile"`),
			describe("tile_every", Span, "Check the tile every", "After this time the tile check is due again.").or("24h").like(`"24h"`),
			describe("tile_blocks", Switch, "The tile check blocks", "Nothing is judged while the check is failed or due.").like("true"),
			describe("stuck_blocks", Switch, "Equal readings end the green", "Five equal readings in a row always raise an event. With this, they also end the green."),
			describe("drift_alert", Switch, "Report drift", "Raises an event when the line drifts, or its curve changes shape.").or("true"),
			describe("modbus_unit", Whole, "Modbus unit", "The number, from 1 to 247, by which a PLC reads this instrument.").or("the next free one").like("21"),
		),
	}
}
