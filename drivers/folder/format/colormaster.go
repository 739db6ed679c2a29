package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// colorMaster reads X-RiteColor Master's MIF and XTF files, which hold the same things under other keys.
// Their times are left out, as the epochs are not established.
type colorMaster struct {
	*pass
	sphere   bool
	angles   []string // of a multi-angle XTF file, whose curves have only their index
	parent   string   // the standard that samples and alternatives follow
	section  string
	open     bool
	record   entry
	curves   []entry
	skip     bool // a predicted match, which was never measured
	grid     grids
	cells    [][]byte
	previous scan.Pos
}

func readColorMaster(p *pass) error {
	m := &colorMaster{pass: p}
	for m.previous = p.lines.Pos(); p.lines.Next(); m.previous = p.lines.Pos() {
		head, name, value := sectionLine(p.lines.Text)
		if (among(head, "STANDARD SAMPLE") || head == "ALT STANDARD") && p.body == nil {
			var err error
			if m.parent, err = p.resume(m.previous, fmt.Sprint(m.sphere, m.angles)); err != nil {
				return err
			} else if p.from != nil {
				continue
			}
		}
		switch {
		case head != "":
			if err := m.begin(head); err != nil {
				return err
			}
		case name != "":
			m.set(name, value)
		case len(value) > 0 && value[0] == '[' && p.lines.End == "":
			p.cutShort(p.lines.Pos().Line, "a section has only begun")
			continue
		}
		m.record.end, m.record.unterminated = p.lines.Pos(), p.lines.End == ""
	}
	if p.body == nil {
		p.cutShort(p.lines.Pos().Line, "no standard or sample follows the header")
	}
	return m.finish(true)
}

func (m *colorMaster) begin(head string) error {
	m.section = head
	if head == "MEASUREMENT" && len(m.curves) == 0 {
		return nil
	}
	record := m.record
	if err := m.finish(false); err != nil {
		return err
	}
	switch head {
	case "MEASUREMENT": // another of the same sample
		m.record, m.open = record, record.line > 0
		m.record.line = m.lines.Pos().Line
	case "STANDARD", "ALT STANDARD", "SAMPLE":
		m.record, m.open, m.skip = entry{line: m.lines.Pos().Line, isStandard: head != "SAMPLE"}, true, false
		if head == "SAMPLE" {
			m.record.standard = m.parent
		}
	default:
		m.record = entry{}
	}
	return nil
}

func (m *colorMaster) set(name string, value []byte) {
	e, text := &m.record, string(value[:min(len(value), maxText)])
	fields := strings.Split(text+"`````", "`")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	switch {
	case name == "ANGLE" && m.section == "FILE INFO":
		m.format, m.sphere = "MIF", strings.EqualFold(text, "InEx")
	case name == "ANGLES" && m.section == "FILE INFO":
		m.format, m.sphere = "XTF", fields[0] == "2"
		m.angles = map[string][]string{"3": {"25", "45", "75"}, "5": {"15", "25", "45", "75", "110"}}[fields[0]]
	case !m.open:
	case name == "NAME" && m.section == "STANDARD":
		e.name = text
	case name == "NAME" && m.section == "SAMPLE":
		e.standard = text
	case name == "LOT":
		e.name, e.batch, e.batchIsName = text, text, true
	case name == "CTYPE":
		m.skip = strings.EqualFold(text, "M")
	case name == "STD":
		e.name, m.parent = fields[0], fields[0]
	case name == "ALT":
		e.name = m.parent + " (" + fields[0] + ")"
	case name == "SAMP":
		e.name, e.batch, e.batchIsName = fields[2], fields[2], true
		m.skip = strings.EqualFold(fields[0], "M")
	case name == "TOLR":
		e.tolerance = mifTolerance(e.tolerance, text)
	case name == "TOL":
		e.tolerance = m.xtfTolerance(e.tolerance, fields)
	case name == "ANGL":
		m.addCurve(value, scan.Blanks)
	case name == "REFL":
		m.addCurve(value, '`')
	}
}

// addCurve reads a tag and 31 percent values for 400-700 nm.
func (m *colorMaster) addCurve(value []byte, sep byte) {
	const points, maxCurves = 31, 16
	m.cells, _ = scan.Split(m.cells, value, sep)
	row := scan.Row{Cells: m.cells}
	e := entry{scale: spectrum.Percent, condition: acquisition.Condition{Specular: m.specular(string(row.Cell(0)))}}
	if row.Width() != points+1 {
		e.err, e.line = errCount(max(row.Width()-1, 0), points), m.lines.Pos().Line
	} else if m.grid.list(m.pass, &e, spectrum.CoreFirstNM, spectrum.StepNM, m.cells[1:points+1]); e.err != nil {
		e.line = m.lines.Pos().Line
	}
	e.name = string(bytes.ToLower(row.Cell(0)))
	if i, err := strconv.Atoi(e.name); err == nil && i >= 0 && i < len(m.angles) {
		e.name = m.angles[i]
	}
	if len(m.curves) < maxCurves {
		m.curves = append(m.curves, e)
	}
}

func (m *colorMaster) specular(tag string) acquisition.Specular {
	switch {
	case strings.EqualFold(tag, "In") || m.sphere && tag == "0":
		return acquisition.SCI
	case strings.EqualFold(tag, "Ex") || m.sphere && tag == "1":
		return acquisition.SCE
	}
	return ""
}

func (m *colorMaster) finish(last bool) error {
	curves, open := m.curves, m.open
	if m.curves, m.open = m.curves[:0], false; !open || m.skip {
		return nil
	}
	if len(curves) == 0 {
		curves = append(curves, entry{err: errors.New("its spectrum is missing: export it with reflectance data")})
		m.record.unterminated = last
	}
	for i, curve := range curves {
		e := m.record
		e.nm, e.values, e.scale, e.condition, e.err = curve.nm, curve.values, curve.scale, curve.condition, curve.err
		e.line, e.fresh, e.paired, e.carry = max(e.line, curve.line), i == 0, m.sphere, m.parent
		// A condition has no angle, so each angle is a sample of its own and is never judged as another.
		if curve.condition.Specular == "" && len(curves) > 1 {
			angle := " @" + curve.name
			if e.name = cmp.Or(e.name, m.stem()) + angle; e.standard != "" {
				e.standard += angle
			}
			e.tolerance = e.tolerance.withoutLimits()
		}
		if err := m.emit(&e); err != nil {
			return err
		}
	}
	return nil
}
