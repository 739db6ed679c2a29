package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
	"colord/internal/textenc"
)

// sectionLine reads a line of the formats that are made of [SECTION] heads and KEY=value lines.
// Keys and heads come in upper case. A line that is neither is returned as the value.
func sectionLine(line []byte) (head, name string, value []byte) {
	line = scan.Trim(line)
	if trimmed := bytes.TrimRight(line, ",;\t"); len(trimmed) > 2 && trimmed[0] == '[' && trimmed[len(trimmed)-1] == ']' {
		return strings.ToUpper(string(scan.Trim(trimmed[1 : len(trimmed)-1]))), "", nil
	}
	before, after, found := bytes.Cut(line, []byte("="))
	if !found {
		return "", "", line
	}
	return "", strings.ToUpper(string(scan.Trim(before))), scan.Trim(after)
}

// qtxSection is a standard or a batch of a Datacolor QTX file.
type qtxSection struct {
	entry
	keys map[string]string // without STD_ or BAT_, but for the names
	list []byte
}

func readQTX(p *pass) error {
	if _, err := p.resume(p.lines.Pos(), ""); err != nil {
		return err
	}
	var grid grids
	s, inList := qtxSection{keys: map[string]string{}}, false
	foreign := false // the section is of another kind
	finish := func(last bool) error {
		if s.line == 0 {
			return nil
		}
		s.interpret(p, &grid)
		if last && s.err != nil && (s.unterminated || len(s.list) == 0) {
			s.unterminated = true
		}
		return p.emit(&s.entry)
	}
	for p.lines.Next() {
		head, name, value := sectionLine(p.lines.Text)
		isList, isName := name == "STD_R" || name == "BAT_R", name == "STD_NAME" || name == "BAT_NAME"
		_, repeated := s.keys[name]
		headless := (isList || isName) && s.line == 0 && !foreign || len(s.list) > 0 && (isList || isName && repeated)
		if head != "" || headless {
			if err := finish(false); err != nil {
				return err
			}
			clear(s.keys)
			s.entry, s.list, inList, foreign = entry{}, s.list[:0], false, !headless && !startsWithAny(head, "STANDARD BATCH")
			if !foreign {
				s.line, s.isStandard = p.lines.Pos().Line, strings.HasPrefix(cmp.Or(head, name), "S")
			}
			if headless {
				s.err = errors.New("the spectrum has no [STANDARD_DATA] or [BATCH_DATA] line of its own: export it again")
			}
		}
		switch {
		case head != "":
		case isList:
			foreign = false
			if s.line == 0 {
				s.line, s.err = p.lines.Pos().Line, errors.New("the spectrum is not under [STANDARD_DATA] or [BATCH_DATA]: export it again")
			}
			s.list, inList = append(s.list, value...), true
		case name != "":
			inList = false
			if !isName {
				name = strings.TrimPrefix(strings.TrimPrefix(name, "STD_"), "BAT_")
			}
			if len(s.keys) < 1000 {
				s.keys[name] = string(scan.Trim(bytes.TrimSuffix(value[:min(len(value), 16*maxText)], []byte(","))))
			}
		case len(value) == 0:
			continue
		case value[0] == '[' && p.lines.End == "":
			p.cutShort(p.lines.Pos().Line, "a section has only begun")
			continue
		case inList && len(s.list) < scan.MaxLine: // wrapped, as by a mail program
			if !bytes.HasSuffix(s.list, []byte(",")) && value[0] != ',' {
				s.list = append(s.list, ',')
			}
			s.list = append(s.list, value...)
		}
		s.end, s.unterminated = p.lines.Pos(), p.lines.End == ""
	}
	return finish(true)
}

func (s *qtxSection) interpret(p *pass, grid *grids) {
	s.describe()
	if s.err != nil {
		return
	}
	var header [3]float64
	for i, name := range [...]string{"REFLLOW", "REFLINTERVAL", "REFLPOINTS"} {
		var ok bool
		if header[i], ok = p.decimal.Number([]byte(s.keys[name])); !ok && len(s.list) > 0 {
			s.err = fmt.Errorf("%s is missing or not a number: export it again", name)
			return
		}
	}
	sep := byte(',')
	if bytes.Count(s.list, []byte(";")) >= minBands {
		sep = ';'
	}
	cells, _ := scan.Split(make([][]byte, 0, 64), s.list, sep)
	cells = cells[:scan.Row{Cells: cells}.Width()]
	if points := header[2]; float64(len(cells)) == 2*points && !bytes.Contains(s.list, []byte(".")) {
		for i := range len(cells) / 2 { // decimal commas among the separating ones
			cells[i] = bytes.Join(cells[2*i:2*i+2], []byte(","))
		}
		cells = cells[:len(cells)/2]
	}
	switch {
	case len(cells) == 0 && s.keys["X"] != "":
		s.err = errLabOnly
	case len(cells) == 0:
		s.err = fmt.Errorf("its spectrum is missing: export it again")
	case float64(len(cells)) != header[2]:
		s.err = errCount(len(cells), int(min(header[2], 1e9)))
	default:
		s.scale = spectrum.Percent
		grid.list(p, &s.entry, header[0], header[1], cells)
	}
}

func (s *qtxSection) describe() {
	k := s.keys
	if s.isStandard {
		s.name = cmp.Or(k["STD_NAME"], k["BAT_NAME"])
	} else {
		s.name, s.batch, s.standard = k["BAT_NAME"], k["BAT_NAME"], k["STD_NAME"]
		_, own := k["COLORD_CURVE"]
		s.batchIsName = !own
	}
	if seconds, err := strconv.ParseInt(k["DATETIME"], 10, 64); err != nil {
		s.date = k["DATETIME"]
	} else if seconds > 0 && seconds < 1e10 {
		s.time = time.Unix(seconds, 0)
	}
	s.condition = conditionIn(k["VIEWING"])
	if params := k["MEASDLL_PARAMS"]; params != "" {
		s.condition = either(s.condition, driverCondition(params))
	}
	for _, name := range [...]string{"TOL_VALUES", "TOL_PARAMS", "GENTOL_VALUE"} {
		if k[name] != "" && s.isStandard {
			s.tolerance = s.tolerance.notUnderstood(name + "=" + k[name])
		}
	}
	l, _ := scan.Decimal(0).Number([]byte(k["CMC_L"]))
	if c, _ := scan.Decimal(0).Number([]byte(k["CMC_C"])); s.isStandard && l > 0 && c > 0 && l+c < 100 {
		s.tolerance = s.tolerance.with(Limit{Formula: "cmc", L: l, C: c})
	}
	// colord's own exports keep here what the format has no room for.
	if curve, own := k["COLORD_CURVE"]; own {
		text := func(name string) string { return textenc.Unescape(k["COLORD_"+name]) }
		s.name, s.batch, s.standard, s.fresh = text("NAME"), text("BATCH"), text("STANDARD"), curve == "1"
		s.condition.Aperture, s.condition.UV = text("APERTURE"), text("UV")
		if tolerance := text("TOLERANCE"); tolerance != "" {
			s.tolerance = &Tolerance{Own: tolerance}
		}
	}
}

// driverCondition reads the settings that Datacolor's instrument driver reports, such as "MeasArea:LAV ,MeasurementType:R".
func driverCondition(params string) acquisition.Condition {
	initial := func(name string) string {
		_, after, _ := strings.Cut(key(params), name)
		return after[:min(1, len(after))]
	}
	loose := conditionIn(params)
	return acquisition.Condition{
		Specular: map[string]acquisition.Specular{"i": acquisition.SCI, "e": acquisition.SCE}[initial("specularcomponent")],
		Quantity: map[string]acquisition.Quantity{"r": acquisition.Reflectance, "t": acquisition.Transmittance}[initial("measurementtype")],
		Aperture: loose.Aperture, UV: loose.UV,
	}
}
