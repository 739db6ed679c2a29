package option

// HTTP gives the options of the [http] table, apart from its users.
func HTTP() Form {
	return Form{
		usual("Access from other machines",
			describe("listen", Text, "Listen on", "127.0.0.1:8314 serves this machine alone. 0.0.0.0:8314 serves the network, and needs a user.").or("127.0.0.1:8314").like(`"127.0.0.1:8314"`),
			describe("hosts", List, "Further names", "Other names by which the station is reached. Its addresses and its own name always work."),
			describe("tls_cert", File, "Certificate", "A PEM file. Without TLS, passwords cross the network unencrypted."),
			describe("tls_key", File, "Key", "The certificate's key, as a PEM file."),
		),
		usual("The pages",
			describe("session", Span, "A sign-in lasts", "After this time a person can still look, but must sign in again to change anything.").or("12h"),
			describe("barcode", Text, "Barcode pattern", "A regular expression with the groups standard or number, and batch.").like(`'^(?P<number>\d{4})-(?P<batch>.+)$'`),
			describe("settings", Switch, "Settings pages", "Set it to false to switch the settings pages off. What they have saved stays in force.").or("true").like("false").configOnly(),
		),
	}
}

// Modbus gives the options of the [modbus] table.
func Modbus() Form {
	return Form{
		usual("Server",
			describe("listen", Text, "Listen on", "An address and a port, like 0.0.0.0:1502. Without it there is no server.").like(`"127.0.0.1:1502"`),
			describe("allow", Set, "A PLC may write", "Without these, a PLC can only read.").of("product", "trigger", "acknowledge", "batch").like(`["product", "trigger", "acknowledge", "batch"]`),
			describe("write_from", List, "PLCs that may write", "Their addresses, or ranges like 192.0.2.64/28.").like(`["127.0.0.1"]`),
		),
		rare("For particular PLCs",
			describe("default_instrument", Choice, "Units 0 and 255 reach", "For a PLC that cannot choose a unit.").offering("instruments").or("the only instrument"),
			describe("refusals", Choice, "Refusals", "Choose flags for a PLC that suspends a device which answers with errors.").of("exceptions", "flags").or("exceptions"),
			describe("low_byte_first", Switch, "Low byte first", "Swaps the two characters in each register of a batch's name."),
		),
	}
}

// Backup gives the options of the [backup] table.
func Backup() Form {
	return Form{usual("Schedule",
		describe("folder", Folder, "Folder", "Best on another disk. Give each station its own. Without it, no backups are scheduled.").like(`"backups"`),
		describe("every", Span, "Back up every", "The time between two backups.").or("24h").like(`"24h"`),
		describe("keep", Whole, "Backups to keep", "Older ones are removed.").or("7").like("7"),
	)}
}

// configTable is a table that only the config has.
type configTable struct {
	name string
	form Form
}

func configTables() []configTable {
	return []configTable{
		{"store", Form{usual("", describe("path", File, "Database", "The SQLite database. Keep it on a local disk.").or("colord.db").like(`"colord.db"`))}},
		{"holds", Form{usual("", describe("batches_per_standard", Switch, "Batches for each standard",
			"A hold covers its batch under every standard. Set this if your products share lot numbers.").like("true"))}},
		{"language", Form{usual("",
			describe("default", Text, "Language", "The language of the line view and of certificates, unless a person chooses another: en, de, es, fr, zh or one of your own.").like(`"de"`),
			describe("folder", Folder, "Folder", "Your own catalogues, such as pl.toml.").like(`"languages"`),
			describe("font_file", File, "Font", "A TrueType font for letters that PDFs would else take from one of the machine's.").like(`"NotoSansThai-Regular.ttf"`))}},
		{"retention", Form{usual("",
			describe("folder", Folder, "Folder", "Old results are moved to archives there. Without it, everything stays.").like(`"archive"`),
			describe("keep_days", Whole, "Days", "How long a result stays in the database.").like("730"))}},
		{"plant", Form{usual("",
			describe("url", Address, "Server", "The plant's PostgreSQL server. Without sslmode=verify-full, its certificate is not checked.").like(`"postgres://colord_station@db.example/colour?sslmode=verify-full"`),
			describe("station", Text, "Station", "This station's name in the plant.").like(`"mill-2"`),
			describe("password_file", File, "Password", "A file with the password. Without it, PGPASSWORD or ~/.pgpass serves."),
			describe("interval", Span, "Interval", "How often results are sent and standards are looked for. After a failure the pause grows, to about 15 times this.").or("2s"),
			describe("timeout", Span, "Time limit", "For each exchange with the server.").or("30s"))}},
	}
}
