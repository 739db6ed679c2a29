package option

import "slices"

// Alert gives the options of an [[alert]] table, apart from its name and its type.
func Alert(kind Variant) Form {
	form := slices.Concat(kind.Own, everyAlert())
	slices.SortStableFunc(form, rareLast)
	return form
}

// Events are the words that an alert's "on" takes.
func Events() []string {
	return []string{"pass", "warn", "not-green", "fail", "not-judged", "recovery", "fault", "silence", "calibration-expired", "rejected", "drift", "tile-check",
		"hold", "hold-lifted", "backlog", "stuck", "backup-failed", "fault-cleared", "tile-passed", "calibrated", "job", "acknowledged"}
}

func everyAlert() Form {
	return Form{rare("When it is sent",
		describe("on", Set, "Events", "The events that are sent.").of(Events()...).or("fails, faults and other problems").like(`["fail", "not-judged", "recovery", "fault"]`),
		describe("instruments", Set, "Instruments", "Only the events of these instruments are sent.").offering("instruments").or("all"),
		describe("n_of_m", Text, "Bad results needed", "With 2 of 3, a bad result alerts only if two of the last three were bad. A lamp is never held back.").or("1 of 1").like(`"2 of 3"`),
		describe("hold_off", Span, "Quiet after a new job", "For this long, bad results raise no alert and are not counted.").like(`"2m"`),
		describe("repeat", Choice, "Repeat", "Whether further bad results alert again. A recovery, a graver verdict or a new job starts afresh.").of("always", "until-acknowledged", "never").or("always"),
		describe("backlog", Switch, "Send old results too", "Results of a backlog and of history are sent, marked as such."),
		describe("timeout", Span, "Time limit", "For one attempt.").or("10s"),
	)}
}

// AlertTypes lists the types of receiver.
func AlertTypes() []Variant {
	address := func(help, example string) Option {
		return describe("url", Address, "Address", help).required().like(example)
	}
	fromFile := func(key string) Option {
		return describe(key+"_file", File, "File with the "+key, "A file that holds the "+key+", in place of the key itself.")
	}
	login := usual("Login", describe("username", Text, "User name", "Leave it empty if no login is needed."),
		describe("password", Text, "Password", "The password of that user.").secret(), fromFile("password"))
	tls := rare("Certificates",
		describe("ca_file", File, "Authority", "The certificate of a private authority, as a PEM file."),
		describe("cert_file", File, "Client certificate", "The station's own certificate, as a PEM file."),
		describe("key_file", File, "Client key", "The key of that certificate, as a PEM file."))
	coil := func(key, label, help string) Option { return describe("coils."+key, Whole, label+" coil", help) }
	return []Variant{
		{Name: "email", Title: "E-mail", Page: "alerts", Own: Form{usual("Mail",
			address("smtp://host:587 for STARTTLS, or smtps://host:465 for TLS from the start.", `"smtp://127.0.0.1:587"`),
			describe("from", Text, "From", "The sender's address.").required().like(`"colord@example.com"`),
			describe("to", List, "To", "The recipients' addresses.").required().like(`["lab@example.com"]`),
			describe("every", Span, "At most one mail in", "Alerts that come meanwhile go together in the next mail.").or("5m"),
			describe("unencrypted", Switch, "Send without encryption", "For a relay in the plant that needs no login."),
		), login, tls}},
		{Name: "webhook", Title: "Webhook", Page: "alerts", Own: Form{
			usual("Receiver", address("Each alert is posted there as JSON. Redirects are not followed.", `"http://127.0.0.1:9000/colour"`), fromFile("url"),
				describe("token", Text, "Token", "It is sent as a bearer token.").secret(), fromFile("token"),
				describe("secret", Text, "Signing secret", "Each request is signed with it.").secret(), fromFile("secret")),
			rare("The request",
				describe("template", Text, "Body", "A body of your own, in Go's template language.").like(`'{"text": "{{.Summary}}"}'`),
				describe("content_type", Text, "Content type", "The type of the body.").or("application/json, or text/plain with a body of your own"),
				describe("headers", Literal, "Headers", "Further headers.").like(`{ X-Plant = "north" }`).secret()), tls}},
		{Name: "mqtt", Title: "MQTT", Page: "alerts", Own: Form{
			usual("Broker", address("mqtt://host:1883, or mqtts://host:8883 for TLS.", `"mqtt://127.0.0.1:1883"`),
				describe("topic", Text, "Topic", "All topics begin with it. Give each station its own.").or("colord").like(`"colord"`)), login,
			rare("For a broker with limits",
				describe("version", Choice, "MQTT version", "Older brokers know only 3.1.1.").of("5", "3.1.1").or("5"),
				describe("simple", Switch, "One connection, nothing retained", "For a broker that allows no more."),
				describe("qos", Whole, "Quality of service", "0 is for a broker that acknowledges nothing. An alert can then be lost.").or("1"),
				describe("client_id", Text, "Client id", "The connections for states add a suffix to it.").or("made by colord")), tls}},
		{Name: "modbus-relay", Title: "Stack light", Page: "wiring", Own: Form{
			usual("Relay module", address("The module's address, like tcp://host:502.", `"tcp://127.0.0.1:5020"`), describe("unit", Whole, "Unit", "The module's Modbus unit.").or("1")),
			usual("Coils, counted from 0", coil("green", "Green", "On while every instrument shows a pass.").like("0"), coil("amber", "Amber", "On while one shows a warning, and red is off.").like("1"),
				coil("red", "Red", "On while one shows a fail, not judged or a fault.").like("2"), coil("horn", "Horn", "On until the alarm is acknowledged.").like("3"),
				coil("heartbeat", "Heartbeat", "It changes every second.").like("4"))}},
		{Name: "command", Title: "A program of your own", Page: "alerts", ConfigOnly: true, Own: Form{usual("Program",
			describe("command", List, "Command", "The program and its arguments. No shell sees them.").required().configOnly().secret())}},
	}
}
