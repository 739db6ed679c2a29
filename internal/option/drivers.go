package option

import "slices"

// Drivers lists the drivers, the usual ones first.
func Drivers() []Variant {
	specular := func(fallback string, more ...string) Option {
		return describe("specular", Choice, "Specular", "SCI includes the gloss, and SCE leaves it out.").of(append([]string{"SCI", "SCE"}, more...)...).or(fallback)
	}
	flashes := describe("flashes", Whole, "Flashes", "How many flashes are averaged in a reading.").or("1")
	fetchOnce := describe("fetch_once", Switch, "Fetch each spectrum only once", "This is faster, but a digit that changes on the cable goes unnoticed.")
	const asItIs = "as the instrument is"
	return []Variant{
		{Name: "folder", Title: "Export folder", Page: "exports", Own: folder()},
		{Name: "sim", Title: "Simulator", Page: "sim", Own: simulator()},
		serial("datacolor", "Datacolor Spectraflash, Microflash, 800", "19200", "15s", specular(asItIs),
			describe("aperture", Choice, "Aperture", "Moves the lens. You change the plate yourself.").of("LAV", "SAV", "USAV").or(asItIs),
			describe("uv", Choice, "UV filter", "UV included, or the cut-off in nm.").of("included", "400", "420", "460").or(asItIs), flashes,
			describe("ask_serial", Switch, "Ask for the serial number", "For an SF600 or an 800. The maker does not document the reply."),
			describe("pause", Span, "Pause between commands", "The time between a reply and the next command.").or("300ms")),
		serial("cm700d", "Konica Minolta CM-700d, CM-600d", "115200", "60s", specular("both", "both"),
			describe("aperture", Choice, "Aperture", "colord does not connect while the slider is elsewhere.").of("MAV", "SAV").or("either"), flashes, fetchOnce,
			describe("ignore_button", Switch, "Ignore the button", "Readings that are taken with the instrument's button are not fetched.")),
		serial("cm3700d", "Konica Minolta CM-3700d", "9600", "15s", specular("SCI"),
			describe("aperture", Choice, "Aperture", "The size of the measured area.").of("LAV", "MAV", "SAV").or("that of the mask"), flashes),
		serial("ce7000", "GretagMacbeth Color-Eye 7000", "9600", "15s", specular("SCI")),
		serial("spectrolino", "GretagMacbeth Spectrolino", "colord searches", "18s", fetchOnce),
		serial("hunterlab-xe", "HunterLab ColorQuest XE, LabScan XE", "9600", "60s",
			describe("model", Choice, "Model", "Only a ColorQuest has the specular and UV settings.").of("ColorQuest", "LabScan").or("ColorQuest"), specular("SCI"),
			describe("uv", Choice, "UV filter", "The position of the filter.").of("nominal", "excluded", "calibrated").or("nominal"),
			describe("port_plate", Whole, "Port plate", "Its diameter in thousandths of an inch.").or("the largest")),
		serial("sp62", "X-Rite SP62, SP64", "9600", "20s", specular("both", "both"),
			describe("aperture", Text, "Aperture", "It is only recorded, since the instrument cannot be asked."), fetchOnce),
		serial("cr30", "CHNSpec CR30", "115200", "10s", fetchOnce),
		{Name: "text", Title: "Any instrument that prints numbers", Page: "text", Own: slices.Concat(serial("", "", "9600", "15s").Own, text())},
		{Name: "usb2000", Title: "Ocean USB2000+, USB4000, Flame", Page: "usb", Own: ocean("2")},
		{Name: "sts", Title: "Ocean STS", Page: "usb", Own: ocean("1")},
		{Name: "argyll", Title: "i1Pro, ColorMunki and others, through ArgyllCMS", Page: "argyll", Own: Form{usual("Connection",
			describe("port", Text, "Instrument", "A part of its name in spotread's list, its device file or its number.").or("the only one").like(`"i1 Pro"`),
			describe("mode", Choice, "Mode", "Only for an i1Pro 3 or a Spectrolino.").of("M0", "M1", "M2", "M3").or("the instrument's own"),
			describe("timeout", Span, "Time limit", "For one run of spotread.").or("60s"),
			describe("program", File, "Program", "The name or the full path of spotread.").or("spotread"),
		)}},
		{Name: "exec", Title: "A program of your own", Page: "plugins", ConfigOnly: true, Own: Form{usual("Program",
			describe("program", File, "Program", "The file to run. The PATH is not searched.").required(),
			describe("args", List, "Arguments", "They go to the program as they are, with no shell.").configOnly(),
			describe("directory", File, "Working folder", "Where the program runs.").or("the daemon's"),
			describe("env", Literal, "Variables", "They are added to the daemon's environment.").like(`{ SDK_HOME = "/opt/sdk" }`).configOnly().secret(),
			describe("timeout", Span, "Time limit", "How long any answer may take.").or("30s"), trafficLog(),
		)}},
	}
}

func trafficLog() Option {
	return describe("traffic_log", File, "Traffic log", "A file that records the whole exchange, for a bug report.")
}

func serial(name, title, baud, timeout string, own ...Option) Variant {
	form := Form{usual("Connection",
		describe("port", Port, "Port", "The serial port, or tcp://host:port for a serial device server.").required().like(`"/dev/serial/by-id/usb-example"`),
		describe("baud", Whole, "Speed in baud", "The speed that the instrument is set to.").or(baud),
		describe("timeout", Span, "Time limit", "For a measurement or a calibration step.").or(timeout), trafficLog(),
	)}
	if len(own) > 0 {
		form = append(form, usual("Measuring", own...))
	}
	return Variant{Name: name, Title: title, Page: "serial", Own: form}
}

func folder() Form {
	return append(Form{
		usual("Folder", describe("path", Folder, "Folder", "The folder into which the instrument's software exports. colord only reads it.").required().like(`"exports"`)),
		rare("Which files",
			describe("include", List, "Read only", "Patterns like *.qtx, in any letter case. One with a slash is for the path within the folder.").or("every file").like(`["*.csv", "*.qtx"]`),
			describe("exclude", List, "Leave out", "Patterns for files and subfolders."),
			describe("subfolders", Switch, "Read subfolders", "Files in subfolders are read too.").or("true"),
			describe("settle", Span, "Settling time", "How long a file must be unchanged before it is read.").or("200ms"),
			describe("scan_interval", Span, "Time between scans", "The shortest time between two looks at the folder.").or("1s"),
		),
	}, Reading()...)
}

// Reading is the options that say how an export is read.
func Reading() Form {
	column := func(key, label, holds string) Option {
		return describe("columns."+key, Text, label+" column", "The column with "+holds+": its heading, or its place like #2.")
	}
	const found = "found in the file"
	return Form{rare("How files are read",
		describe("layout", Choice, "Layout", "A table has its samples in rows or in columns. The other choices are formats.").of("rows", "columns", "cgats", "cxf", "jcamp-dx", "qtx", "spotread", "x-rite").or(found),
		describe("scale", Choice, "Scale", "White is about 90 in percent, and about 0.9 as a factor.").of("percent", "factor").or(found).like(`"percent"`),
		describe("decimal", Choice, "Decimal mark", "The other mark then groups thousands.").of("point", "comma").or(found),
		describe("date_order", Choice, "Order of dates", "Day, month and year, by their first letters.").of("dmy", "mdy", "ymd").or(found),
		describe("encoding", Text, "Encoding", "For names that look wrong: a code page such as windows-1251, shift_jis or gbk.").or(found),
		describe("sheet", Text, "Sheet", "The one sheet of a workbook to read.").or("all visible ones"),
		describe("wavelengths", Text, "Wavelengths", "Like 400-700. A file with another range is rejected.").or("any"),
		describe("bands", Whole, "Values in a spectrum", "A file with another number is rejected.").or("any"),
	), rare("Columns of a table, with a dash for none",
		column("name", "Name", "the sample's name"), column("batch", "Batch", "the batch"), column("standard", "Standard", "the standard's name"),
		column("time", "Time", "the date"), column("condition", "Condition", "SCI, SCE or M0 to M3"),
		column("wavelength", "Wavelength", "the wavelengths, if they run down"), column("value", "Value", "the values beside them"))}
}

func simulator() Form {
	return Form{rare("The simulated line",
		describe("programme", Choice, "Programme", "A steady line stays on colour. The demo drifts, fails and is corrected.").of("steady", "demo").or("steady"),
		describe("drift", Number, "Drift", "Excess tint that each reading adds to a steady line, in per cent. 8 % is about 1 ΔE.").or("0"),
		describe("noise", Number, "Noise", "The scatter of each band, in per cent reflectance.").or("0.01"),
		describe("seed", Whole, "Seed", "The same seed gives the same readings.").or("0"),
		describe("metameric_after", Whole, "Change pigments after", "After this many readings, a steady line changes to other pigments.").or("never"),
		describe("faults", Set, "Faults", "They strike in turn.").of("silence", "unplug", "calibration", "nan"),
		describe("fault_every", Whole, "Readings between faults", "From one fault to the next.").or("10"),
		describe("spectrum", File, "Colour", "A file whose first spectrum the line aims at.").or("a mid green"),
	)}
}

func text() Form {
	return Form{
		usual("What the values are",
			describe("first_nm", Number, "First wavelength", "In nm.").required().like("400"),
			describe("step_nm", Number, "Step", "In nm.").or("10"),
			describe("count", Whole, "Values in a spectrum", "A record with another number is refused.").required().like("31"),
			describe("scale", Choice, "Scale", "White is about 90 in percent, and about 0.9 as a factor.").of("percent", "factor").required(),
			describe("spectra", List, "Conditions", "One for each spectrum in a record, such as SCI and SCE. A dash leaves a spectrum out.").or("one spectrum"),
			describe("model", Text, "Model", "The instrument's name, for the record."),
		),
		usual("What is sent",
			describe("measure", Literal, "To measure", "The lines that ask for a reading. Without them, colord only listens.").like(`["MEASURE"]`),
			describe("on_open", Literal, "After connecting", "Lines that set the instrument up.").like(`["MODE 1"]`),
			describe("ping", Text, "Sign of life", "A harmless request that is always answered. One of the strip patterns must match the answer."),
			describe("calibrate", Literal, "To calibrate", "The steps of a calibration.").like(`[{ name = "white", prompt = "Put the white tile on the port.", send = ["WHITE"] }]`),
			describe("ok", Text, "Good answer", "The pattern of the answer to a line that sets up or calibrates."),
			describe("line_end", Literal, "Line end", "What ends each line that is sent.").or(`"\r"`).like(`"\r\n"`),
		),
		usual("What is received",
			describe("start", Text, "First line", "The pattern of a record's first line.").or("any"),
			describe("end", Text, "Last line", "The pattern of a record's last line."),
			describe("end_at_count", Switch, "End with the last value", "A record ends when it has all its values. Further values then go unnoticed."),
			describe("silence", Span, "End after a pause of", "A pause this long ends a record in any case.").or("300ms"),
			describe("strip", List, "Strip", "Patterns of what is no value. The rest must be numbers with a decimal point."),
			describe("errors", List, "Failures", "Patterns of lines that report a failure."),
			describe("uncalibrated", Text, "Call for calibration", "The pattern of a line that asks for a calibration."),
		),
	}
}

func ocean(discard string) Form {
	return Form{
		usual("Spectrometer",
			describe("serial_number", Text, "Serial number", "Needed only when several are attached."),
			describe("specular", Choice, "Specular", "What your optics measure. It also picks the curve of the tile's certificate.").of("SCI", "SCE").or("not stated"),
			describe("white_tile", File, "White tile", "The tile's certified spectrum. Without it the white counts as 100 %, and each reading has a note."),
		),
		rare("Measuring",
			describe("integration_time", Span, "Integration time", "A fixed time, such as 20ms.").or("automatic"),
			describe("max_integration_time", Span, "Longest integration time", "The limit for the automatic time.").or("1s"),
			describe("scans", Whole, "Scans", "Spectra in a reading, from 3 to 1000. More give less noise.").or("5"),
			describe("discard", Whole, "Scans to discard", "The first spectra may still show the last sample. The number can only be raised.").or(discard),
			describe("settle", Span, "Pause before a reading", "Try 1s if a reading still shows the last sample."),
			describe("skip_nonlinearity", Switch, "Skip the nonlinearity correction", "The unit's stored polynomial is not used."),
			describe("lamp_enable", Switch, "Switch the lamp on", "Raises the unit's lamp-enable pin."),
			describe("timeout", Span, "Time limit", "How long an answer may take beyond the integration time.").or("1s"), trafficLog(),
		),
	}
}
