package format

import (
	"fmt"
	"slices"
	"strings"

	"colord/drivers/folder/format/internal/scan"
)

// titleUnit finds what the lines above a table say of its values. A title is free text, so only plain words count.
func titleUnit(above []scan.Row) unit {
	var all unit
	var speculars []string
	for _, row := range above {
		all = all.or(lineUnit(row))
		for _, w := range words(rowText(row)) {
			if among(w, "sci sce") || among(w, "m0 m1 m2 m3") && startsWithAny(key(rowText(row)), "measurement condition mode") {
				speculars = append(speculars, w)
			}
		}
	}
	stated := conditionIn(strings.Join(speculars, " "))
	all.condition.Specular, all.condition.Mode = stated.Specular, stated.Mode
	return all
}

// titleSetting parts a line above a table, such as "Mode: %R", into its key and value. A title is all value.
func titleSetting(row scan.Row, keys string) (value string, keyed bool) {
	text := rowText(row)
	if name, value, found := strings.Cut(text, ":"); found {
		return strings.TrimSpace(value), among(key(name), keys)
	}
	if row.Width() > 1 && among(key(string(row.Cell(0))), keys) {
		return rowText(scan.Row{Cells: row.Cells[1:]}), true
	}
	return text, false
}

// titleValue is what the nearest line above a table gives for one of the keys.
func titleValue(above []scan.Row, keys string) string {
	for _, row := range slices.Backward(above) {
		if value, keyed := titleSetting(row, keys); keyed && (row.Width() <= 2 || strings.HasSuffix(string(row.Cell(0)), ":")) {
			return value
		}
	}
	return ""
}

// lineUnit reads one line above a table.
func lineUnit(row scan.Row) unit {
	text, keyed := titleSetting(row, "unit units mode modeunit datamode photometricmode yunits quantity scale datatype technique")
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
		return unit{}, doubt(fmt.Sprintf("%.40q in line %d may mean absorbance: export %%R or %%T, or if the values are that, set scale", label, row.Line))
	case u.condition.Quantity == "" && !among(key(left), nameHeadings+" "+idHeadings):
		u.scale = ""
	}
	return u, ""
}
