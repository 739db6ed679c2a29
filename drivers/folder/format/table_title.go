package format

import (
	"fmt"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/drivers/folder/format/internal/scan"
)

// titleUnit finds what the lines above a table say of its values.
func titleUnit(above []scan.Row) unit {
	var all unit
	var speculars []string
	for _, row := range above {
		all = all.or(lineUnit(row)).or(unit{refusal: telltales[key(rowText(row))]})
		for _, w := range words(rowText(row)) {
			if among(w, "sci sce") && statesCondition(row) || among(w, "m0 m1 m2 m3") && startsWithAny(key(rowText(row)), "measurement condition mode") {
				speculars = append(speculars, w)
			}
		}
	}
	stated := conditionIn(strings.Join(speculars, " "))
	all.condition.Specular, all.condition.Mode = stated.Specular, stated.Mode
	return all
}

// statesCondition reports a line that is labelled as a condition, or holds nothing else. In "Lot, SCE-12" it is part of a name.
func statesCondition(row scan.Row) bool {
	all := words(rowText(row))
	at := slices.IndexFunc(all, func(w string) bool { return among(w, "sci sce") })
	named := at > 0 && among(all[at-1], nameHeadings+" "+batchHeadings+" "+idHeadings+" "+standardHeadings)
	_, pure := parseUnit(rowText(row))
	return !named && (pure || labelsCondition(strings.Join(all[:at], " ")) || slices.ContainsFunc(all[:at], func(w string) bool {
		u, _ := parseUnit(w)
		return u.condition.Quantity != ""
	}))
}

// titleNotes tells of a line with SCI or SCE as a word of its own, which is not labelled as the condition.
func titleNotes(above []scan.Row) []acquisition.Note {
	var e entry
	for _, row := range above {
		if slices.ContainsFunc(strings.Fields(rowText(row)), func(w string) bool { return among(key(w), "sci sce") }) && !statesCondition(row) && e.notes == nil {
			e.note(`line %d was not taken for the measuring condition; if it is, write it like "Condition: SCI"`, row.Line)
		}
	}
	return e.notes
}

// titleDoubt finds a line such as "Sample, OD", whose value is either a name or the quantity.
func titleDoubt(above []scan.Row) doubt {
	for _, row := range above {
		value := string(row.Cell(1))
		if u, pure := parseUnit(value); pure && u.refusal == errAbsorbance && row.Width() == 2 && !among(key(value), "abs ext") {
			return mayBeAbsorbance(value, row.Line)
		}
	}
	return ""
}

func mayBeAbsorbance(label string, line int) doubt {
	return doubt(fmt.Sprintf("%.40q in line %d may mean absorbance: export %%R or %%T, or if the values are that, set scale", label, line))
}

// titleSetting parts a line above a table, such as "Mode: %R", into its key and value. A title is all value.
func titleSetting(row scan.Row, keys string) (value string, keyed bool) {
	text := rowText(row)
	if at := strings.IndexAny(text, ":="); at >= 0 {
		return strings.TrimSpace(text[at+1:]), among(key(text[:at]), keys)
	}
	if row.Width() > 1 && among(key(string(row.Cell(0))), keys) {
		return rowText(scan.Row{Cells: row.Cells[1:]}), true
	}
	return text, false
}

// titleValue is what the nearest line above a table gives for one of the keys.
func titleValue(above []scan.Row, keys string) string {
	for _, row := range slices.Backward(above) {
		if value, keyed := titleSetting(row, keys); keyed && (row.Width() <= 2 || string(row.Cell(1)) == "=" || strings.HasSuffix(string(row.Cell(0)), ":")) {
			return value
		}
	}
	return ""
}

// lineUnit reads one line above a table.
func lineUnit(row scan.Row) unit {
	text, keyed := titleSetting(row, titleUnitKeys)
	says := func(word string) bool { return slices.Contains(words(text), word) }
	switch u, pure := parseUnit(text); {
	case pure && (keyed || !u.mayBeName(text)):
		return u
	case u.condition.Quantity != "":
		return unit{}
	case says("absorbance"):
		return unit{refusal: errAbsorbance, vague: true} // as a title may tell what the spectra are for
	case keyed && says("irradiance"), strings.Contains(key(text), "spectralpowerdistribution"),
		row.Width() > 1 && among(key(string(row.Cell(0))), "lux illuminance illuminancelx"): // a light meter's
		return unit{refusal: errEmission}
	}
	return unit{}
}

// groupUnit reads the label over a group of columns. Right after another text it may as
// well be that text's value, as in "Material, ABS": then a vague word is only a doubt.
func groupUnit(row scan.Row, column int) (unit, doubt) {
	label, left := string(row.Cell(column)), string(row.Cell(column-1))
	u, pure := parseUnit(label)
	_, afterUnit := parseUnit(left)
	switch {
	case !pure:
		return unit{}, ""
	case left == "" || afterUnit:
	case u.refusal == errAbsorbance && u.mayBeName(label) && key(label) != "ks":
		return unit{}, mayBeAbsorbance(label, row.Line)
	case u.condition.Quantity == "" && !among(key(left), nameHeadings+" "+idHeadings):
		u.scale = ""
	}
	return u, ""
}
