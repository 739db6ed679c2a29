package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"colord/acquisition"
	"colord/drivers/folder/format/internal/scan"
	"colord/internal/textenc"
)

// fields are the columns of a table that describe a row. An absent one is -1.
type fields struct {
	name, id, batch, standard, targetNumber int
	date, clock                             int
	kind, tolerance, curve, aperture, uv    int
	conditions                              []int   // hold conditions in loose words
	modes                                   []int   // of those, the ones whose every word should be understood
	others                                  []other // may hold "SCI" or "SCE"
	trustAll                                bool    // a vendor's signature stands for the labels
	specular                                int     // may hold just "I" or "E"
	units                                   []unitColumn

	text func([]byte) string
	own  bool // colord wrote the table, so that each text means just itself

	lastWords     []byte
	lastCondition acquisition.Condition
	lastNote      string
}

// other is a column, and whether its heading lets it state a condition. One without a heading can mean nothing else.
type other struct {
	column   int
	heading  string
	labelled bool
}

// findFields looks among the headings that are not taken by a spectrum.
func (f *file) findFields(headings [][]byte, taken []bool) (*fields, error) {
	keys := make([]string, len(headings))
	for i, heading := range headings {
		if !taken[i] {
			keys[i] = key(string(heading))
		}
	}
	var err error
	find := func(setting, chosen, known string) int {
		if chosen == "-" {
			return -1
		}
		if chosen != "" {
			i := columnNamed(headings, chosen)
			if i < 0 {
				err = errSetting(setting+"-column", "no column is headed %q: mend columns.%s", chosen, setting)
			} else {
				keys[i] = ""
			}
			return i
		}
		for want := range strings.FieldsSeq(known) {
			if i := slices.Index(keys, want); i >= 0 {
				return i
			}
		}
		return -1
	}
	chosen := f.opt.Columns
	for _, heading := range []string{chosen.Name, chosen.Batch, chosen.Standard, chosen.Time, chosen.Condition} {
		find("", heading, "") // what the user has named is nothing else
	}
	known := func(headings string) int { return find("", "", headings) }
	c := &fields{
		name: find("name", chosen.Name, nameHeadings), id: known(idHeadings), batch: find("batch", chosen.Batch, batchHeadings),
		standard: find("standard", chosen.Standard, standardHeadings), targetNumber: known("targetno"),
		date: find("time", chosen.Time, dateHeadings), clock: known("time zeit uhrzeit heure hora время 時刻 时间"),
		kind: known("type kind role objecttype"), tolerance: known("colordtolerance"), curve: known("curve"),
		aperture: known("aperture measurementarea"), uv: known("uv uvsetting"), specular: known("specular specularcomponent scisce"),
		text: func(cell []byte) string { return textenc.Unguard(string(cell)) },
	}
	if c.date < 0 || c.clock == c.date || chosen.Time == "" && !among(keys[c.date], dayHeadings) {
		c.clock = -1
	}
	if i := find("condition", chosen.Condition, ""); i >= 0 {
		c.conditions = append(c.conditions, i)
	}
	c.own = c.curve >= 0 && c.kind >= 0 && c.uv >= 0
	for i, k := range keys {
		if among(k, conditionHeadings) {
			c.conditions = append(c.conditions, i)
		}
		if !c.own && (among(k, modeHeadings) || strings.HasPrefix(k, "specular") || k == "measurementcondition") {
			c.modes = append(c.modes, i)
		}
		if mode := among(k, modeHeadings); !c.own && (mode || among(k, "datatype data type kind unit units")) {
			c.units = append(c.units, unitColumn{column: i, mode: mode && !f.lamp})
		}
		if !taken[i] && !c.own && i != c.name && i != c.batch && i != c.aperture && i != c.uv && (i != c.standard || k == "targetname") {
			heading := string(headings[i])
			c.others = append(c.others, other{i, heading, k == "" || k == "targetname" || labelsCondition(heading)})
		}
	}
	return c, err
}

// describes reports whether a column is known to hold something other than a name.
func (c *fields) describes(column int) bool {
	return slices.Contains([]int{c.batch, c.standard, c.date, c.clock, c.kind, c.curve, c.targetNumber}, column) || slices.Contains(c.conditions, column)
}

// columnNamed finds a column by its heading or, like "#2", by its place.
func columnNamed(headings [][]byte, name string) int {
	at := slices.IndexFunc(headings, func(h []byte) bool { return strings.EqualFold(string(h), strings.TrimSpace(name)) })
	if numbered := columnNumbered(name); at < 0 && numbered < len(headings) {
		return numbered
	}
	return at
}

func columnNumbered(name string) int {
	digits, found := strings.CutPrefix(name, "#")
	if n, err := strconv.Atoi(digits); found && err == nil && n > 0 {
		return n - 1
	}
	return -1
}

func (c *fields) cell(row scan.Row, column int) string {
	if cell := row.Cell(column); len(cell) > 0 && (!isNoValue(cell) || c.own) {
		return c.text(cell)
	}
	return ""
}

// read describes e from its row.
func (c *fields) read(e *entry, row scan.Row) {
	if e.name = c.cell(row, c.name); e.name == "" {
		e.name = c.cell(row, c.id)
	}
	e.batch, e.standard = c.cell(row, c.batch), c.cell(row, c.standard)
	if date := c.cell(row, c.date); date != "" {
		if e.date = date; c.clock >= 0 {
			e.date += " " + c.cell(row, c.clock)
		}
	}
	if kind := row.Cell(c.kind); len(kind) > 0 {
		e.isStandard = among(key(string(kind)), "standard std target")
	}
	if own := c.cell(row, c.tolerance); own != "" {
		e.tolerance = &Tolerance{Own: own}
	}
	e.fresh = string(row.Cell(c.curve)) == "1"
	e.condition = either(c.condition(e, row), e.condition)
	for i := range c.units {
		c.units[i].read(e, row)
	}
	// A target's number says nothing outside its own program.
	if target := c.cell(row, c.targetNumber); e.standard == "" && strings.Trim(target, "0123456789") != "" {
		e.standard = target
	}
}

func (c *fields) condition(e *entry, row scan.Row) acquisition.Condition {
	condition := acquisition.Condition{Aperture: c.cell(row, c.aperture), UV: c.cell(row, c.uv)}
	for _, o := range c.others {
		i, cell := o.column, row.Cell(o.column)
		if len(cell) < 3 || len(cell) > 9 || cell[0]|0x20 != 's' && cell[0] < utf8.RuneSelf {
			continue
		}
		switch word := strings.ToUpper(key(string(cell))); word {
		case "SCI", "SCE":
			if !o.labelled && !c.trustAll {
				e.note("%s under %.40q was not taken for the measuring condition; if it is, set columns.condition", word, o.heading)
			} else if condition.Specular = acquisition.Specular(word); i == c.standard {
				e.standard = ""
			}
		case "SCISCE":
			e.paired = true
		}
	}
	if cell := row.Cell(c.specular); len(cell) > 0 {
		switch k := key(string(cell)); {
		case among(k, "i in inc incl include included"):
			condition.Specular = acquisition.SCI
		case among(k, "e ex exc excl exclude excluded"):
			condition.Specular = acquisition.SCE
		}
	}
	if len(c.conditions) == 0 {
		return condition
	}
	text := make([]byte, 0, 128)
	for _, i := range c.conditions {
		text = append(append(text, row.Cell(i)...), ' ')
	}
	if !bytes.Equal(text, c.lastWords) {
		c.lastWords, c.lastCondition = bytes.Clone(text), conditionIn(string(text))
		c.lastNote = c.modeNote(row, condition.Specular != "")
	}
	if c.lastNote != "" {
		e.note("%s", c.lastNote)
	}
	return either(condition, c.lastCondition)
}

// modeNote tells of a mode that is not understood, or whose meaning is only likely.
func (c *fields) modeNote(row scan.Row, specularKnown bool) string {
	for _, i := range c.modes {
		mode := c.cell(row, i)
		_, isUnit := parseUnit(mode)
		switch stated := conditionIn(mode); {
		case among(key(mode), reflectanceModes+" "+transmittanceModes):
			return fmt.Sprintf("the mode %q was taken for %s", mode, stated)
		case mode != "" && stated == acquisition.Condition{} && !isUnit && !c.trustAll && key(mode) != "scisce" && (i != c.specular || !specularKnown):
			return fmt.Sprintf("the mode %.40q is not understood, so it is not compared with the standard's", mode)
		}
	}
	return ""
}

func labelsCondition(label string) bool {
	return slices.ContainsFunc(words(label), func(w string) bool { return startsWithAny(w, conditionStarts) && !strings.HasPrefix(w, "specimen") })
}

// role words what a column that holds no spectrum is taken for.
func (c *fields) role(column int) string {
	var roles []string
	for i, holder := range []int{c.name, c.id, c.batch, c.standard, c.targetNumber, c.date, c.clock, c.kind, c.aperture, c.uv} {
		if holder == column {
			roles = append(roles, [...]string{"name", "name, if there is no other", "batch", "standard", "standard, unless a number", "date", "time of day", "sample or standard", "aperture", "UV filter"}[i])
		}
	}
	if slices.Contains(c.conditions, column) {
		roles = append(roles, "measuring condition")
	}
	return cmp.Or(strings.Join(roles, " and "), "not used")
}

// hasColourValues recognises a table of Lab or XYZ by its headings.
func hasColourValues(headings [][]byte) bool {
	var initials []byte
	for _, heading := range headings[:min(len(headings), 500)] {
		w := slices.DeleteFunc(words(string(heading[:min(len(heading), 32)])), func(w string) bool { return among(w, "lab xyz cie") })
		if len(w) > 0 && len(w[0]) == 1 {
			initials = append(initials, w[0][0])
		}
	}
	return bytes.Contains(initials, []byte("lab")) || bytes.Contains(initials, []byte("xyz")) || bytes.Contains(initials, []byte("lch"))
}
