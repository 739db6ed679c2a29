package option

import (
	"fmt"
	"strings"
)

// Sample writes the sample config. A test keeps config/sample.toml equal to it.
func Sample() string {
	var s sample
	s.WriteString(`# colord's settings. Most of them can also be made in the browser, under Settings.
# What this file sets is fixed there. Relative paths start at this file.
# A line with a single # and no space is an example: remove the # from it, and from its [table].
# Every key is listed in docs/settings.md. Check your changes with: colord config check
`)
	other := map[string]Form{}
	for _, table := range configTables() {
		other[table.name] = table.form
	}
	instrument := func(name, driver string) (string, Form) {
		variant, _ := Find(Drivers(), driver)
		return fmt.Sprintf("[[instrument]]\nname = %q\ndriver = %q", name, driver), Instrument(variant)
	}
	s.table("", true, "[store]", other["store"], "path")

	heading, form := instrument("bench", "folder")
	s.table("One [[instrument]] for each instrument or export folder.", true, heading, form, "path")
	s.keys(false, form, "standard", "pattern", "stale_after", "silent_after", "scale", "include")
	heading, form = instrument("line-1", "spectrolino")
	s.table("A serial instrument.", false, heading, form, "port", "interval", "calibration_expiry", "average", "tile_standard", "tile_every", "tile_blocks", "modbus_unit")
	heading, form = instrument("trial", "sim")
	s.table("A simulated instrument, which needs no hardware.", false, heading, form, "interval")

	for _, alert := range []struct {
		kind string
		keys []string
	}{
		{"webhook", []string{"url", "on"}}, {"mqtt", []string{"url", "topic"}}, {"email", []string{"url", "from", "to"}},
		{"modbus-relay", []string{"url", "coils.green", "coils.amber", "coils.red", "coils.horn", "coils.heartbeat", "n_of_m", "hold_off"}},
	} {
		variant, _ := Find(AlertTypes(), alert.kind)
		s.table("An alert: "+variant.Title+". Try it with: colord alert test", false, fmt.Sprintf("[[alert]]\ntype = %q", alert.kind), Alert(variant), alert.keys...)
	}
	s.table("The pages and the API.", false, "[http]", HTTP(), "listen", "barcode", "settings")
	s.table("Registers for a PLC.", false, "[modbus]", Modbus(), "listen", "allow", "write_from")
	s.table("Backups on a schedule.", false, "[backup]", Backup(), "folder", "every", "keep")
	s.table("", false, "[holds]", other["holds"], "batches_per_standard")
	s.table("", false, "[language]", other["language"], "default")
	s.table("", false, "[retention]", other["retention"], "folder", "keep_days")
	s.table("", false, "[plant]", other["plant"], "url", "station")
	return s.String()
}

type sample struct{ strings.Builder }

func (s *sample) table(intro string, live bool, heading string, form Form, keys ...string) {
	s.WriteString("\n")
	if intro != "" {
		s.WriteString("# " + intro + "\n")
	}
	s.lines(live, heading)
	s.keys(live, form, keys...)
}

func (s *sample) keys(live bool, form Form, keys ...string) {
	for _, key := range keys {
		o, _ := form.Find(key)
		s.WriteString("# " + o.Help + "\n")
		s.lines(live, o.Key+" = "+o.Example)
	}
}

func (s *sample) lines(live bool, text string) {
	for line := range strings.SplitSeq(text, "\n") {
		if !live {
			s.WriteString("#")
		}
		s.WriteString(line + "\n")
	}
}

// Reference writes the manual's list of settings. A test keeps docs/settings.md equal to it.
func Reference() string {
	var r reference
	r.WriteString(`# All settings

These are the keys of [the config file](configuration.md), and the fields of the pages under **Settings**.
A key marked ⚙ can be set only in the config file. Write a time as a number and its unit: 500ms, 30s, 15m or 8h.
`)
	r.section("Every instrument", "Each `[[instrument]]` has a `name` and a `driver`.", everyInstrument())
	r.variants("driver", Drivers())
	r.section("Every alert", "Each `[[alert]]` has a `type`, and may have a `name`. [Alerts](alerts.md#events) explains the events.", everyAlert())
	r.variants("type", AlertTypes())
	r.section("Network", "The table `[http]`. For its users, see [access](access.md).", HTTP())
	r.section("Modbus", "The table `[modbus]`.", Modbus())
	r.section("Backups", "The table `[backup]`.", Backup())
	for _, table := range configTables() {
		r.section("`["+table.name+"]` ⚙", "", table.form)
	}
	return r.String()
}

type reference struct{ strings.Builder }

// variants lists a key once for all variants that describe it in the same words.
func (r *reference) variants(selector string, all []Variant) {
	type first struct{ title, fallback string }
	listed := map[string]first{}
	for _, v := range all {
		var own []Option
		var shared []string
		for _, o := range v.Own.Options() {
			id := fmt.Sprint(o.Key, o.Help, o.Choices)
			switch earlier, ok := listed[id]; {
			case !ok:
				listed[id], own = first{v.Title, o.Default}, append(own, o)
			case earlier.fallback == o.Default:
				shared = append(shared, "`"+o.Key+"`")
			default:
				shared = append(shared, "`"+o.Key+"` (default: "+o.Default+")")
			}
		}
		intro := fmt.Sprintf("`%s = %q`", selector, v.Name)
		if v.ConfigOnly {
			intro += " ⚙"
		}
		if intro += "."; len(shared) > 0 {
			intro += " As above: " + strings.Join(shared, ", ") + "."
		}
		r.section(v.Title, intro, Form{{Options: own}})
	}
}

func (r *reference) section(title, intro string, form Form) {
	fmt.Fprintf(r, "\n## %s\n", title)
	if intro != "" {
		fmt.Fprintf(r, "\n%s\n", intro)
	}
	for i, o := range form.Options() {
		if i == 0 {
			r.WriteString("\n| Key | Default | Meaning |\n|---|---|---|\n")
		}
		key, fallback, help := "`"+o.Key+"`", o.Default, strings.ReplaceAll(o.Help, "*", `\*`)
		if o.ConfigOnly {
			key += " ⚙"
		}
		if o.Required {
			fallback = "required"
		}
		if o.Choices != nil && o.Key != "on" {
			help += " `" + strings.Join(o.Choices, "`, `") + "`"
		}
		if o.Kind == Literal && o.Example != "" {
			help += " Like `" + o.Example + "`"
		}
		fmt.Fprintf(r, "| %s | %s | %s |\n", key, fallback, help)
	}
}
