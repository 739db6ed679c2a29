package format

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// cgatsHeader is what stands above a table of a CGATS.17 or ArgyllCMS file.
type cgatsHeader struct {
	kind     string // the first line, such as "CTI3"
	keywords map[string]string
	columns  [][]byte
	phrases  [][]byte // the columns, if their names may hold spaces
	line     int      // of the columns
	sep      byte     // of the columns, if a spreadsheet has put in its own
}

// keywordLine parts a line into its first word, in upper case, and the rest.
func keywordLine(line []byte) (keyword, value string) {
	line = bytes.TrimRight(scan.Trim(line), "\t ,;")
	if cells, _ := scan.Split(nil, line, '\t'); len(cells) == 1 {
		line = cells[0] // a spreadsheet may have quoted all of it
	}
	end := bytes.IndexAny(line, " \t,;")
	if end < 0 {
		end = len(line)
	}
	keyword, value = strings.ToUpper(strings.Trim(string(line[:end]), `"`)), strings.TrimLeft(string(line[end:]), " \t,;")
	if strings.HasPrefix(value, `"`) {
		value = strings.TrimLeft(value, `"`)
		value, _, _ = strings.Cut(value, `"`)
	} else {
		value, _, _ = strings.Cut(value, "#")
	}
	return keyword, strings.TrimSpace(value)
}

func readCGATS(p *pass) error {
	h := cgatsHeader{keywords: map[string]string{}}
	var refusal error // of a table without spectra
	tables, open := 0, true
	for p.lines.Next() {
		keyword, value := keywordLine(p.lines.Text)
		if _, clock, found := bytes.Cut(p.lines.Text, []byte("# Time:")); found && keyword == "CREATED" {
			value += string(clock) // MeasureTool's
		}
		switch {
		case keyword == "" || keyword[0] == '#':
		case keyword == "BEGIN_DATA_FORMAT":
			open = true
			if err := h.readColumns(p, value); err != nil {
				return err
			}
		case keyword == "BEGIN_DATA":
			t, err := h.newTable(p)
			if isUnusable(err) {
				refusal, err = cmp.Or(refusal, err), nil
				skipCGATSData(p)
			} else if err == nil {
				tables++
				err = t.readRows(tables == 1)
			}
			if err != nil {
				return err
			}
			open = false
			delete(h.keywords, "NUMBER_OF_SETS")
		case value == "" && isCGATSKind(keyword):
			h = cgatsHeader{kind: keyword, keywords: map[string]string{}}
		case len(h.keywords) < 1000:
			h.keywords[keyword] = value[:min(len(value), maxText)]
		}
	}
	if open {
		p.cutShort(p.lines.Pos().Line, "BEGIN_DATA is missing")
	}
	if tables == 0 {
		return refusal
	}
	return nil
}

func isCGATSKind(keyword string) bool {
	return startsWithAny(keyword, "CGATS ISO28178 IT8.7 CTI1 CTI2 CTI3 ECI2002") || among(keyword, "SPECT CAL CCSS CMF")
}

func skipCGATSData(p *pass) {
	for p.lines.Next() && !endsCGATSData(p.lines.Text) {
		continue
	}
}

func endsCGATSData(line []byte) bool {
	if line = bytes.TrimLeft(line, " \t\""); len(line) < 8 || !bytes.EqualFold(line[:8], []byte("END_DATA")) {
		return false
	}
	rest := bytes.Trim(line[8:], " \t\",;\x00\x1a")
	return len(rest) == 0 || rest[0] == '#'
}

func (h *cgatsHeader) readColumns(p *pass, text string) error {
	h.columns, h.phrases, h.line, h.sep = nil, nil, p.lines.Pos().Line+1, '\t'
	for {
		if text, _, _ = strings.Cut(text, "#"); strings.Count(text, ";") > 2 {
			h.sep = ';'
		} else if strings.Count(text, ",") > 2 {
			h.sep = ','
		}
		for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r <= ' ' || strings.ContainsRune("\",;\u00a0", r) }) {
			if strings.EqualFold(name, "END_DATA_FORMAT") {
				return nil
			}
			if h.columns = append(h.columns, []byte(name)); len(h.columns) > 2*maxPoints {
				return p.errorf(h.line, "%w", errTooManyPoints())
			}
		}
		h.addPhrases([]byte(text))
		if !p.lines.Next() {
			return nil
		}
		text = string(p.lines.Text)
	}
}

// addPhrases reads a line of columns whose names are kept whole by tabs or quotes.
func (h *cgatsHeader) addPhrases(line []byte) {
	sep := h.sep
	if bytes.IndexByte(line, sep) < 0 {
		sep = scan.Blanks
	}
	cells, _ := scan.Split(nil, line, sep)
	if len(h.phrases) <= 2*maxPoints {
		h.phrases = append(h.phrases, slices.DeleteFunc(cells, func(cell []byte) bool { return len(cell) == 0 })...)
	}
}

func (h *cgatsHeader) number(keyword string) (float64, bool) {
	return scan.Decimal(0).Number([]byte(h.keywords[keyword]))
}

// refusal finds the signs of a light source.
func (h *cgatsHeader) refusal() unusable {
	class, kind := strings.ToUpper(h.keywords["DEVICE_CLASS"]), strings.ToUpper(h.keywords["MEAS_TYPE"]+h.keywords["SPECTRUM_TYPE"])
	norm, hasNorm := h.number("SPECTRAL_NORM")
	switch {
	case startsWithAny(kind, "REFLECTIVE TRANSMISSIVE"):
		return ""
	case class == "DISPLAY" || class == "EMISINPUT" || among(h.kind, "CCSS CMF"),
		startsWithAny(kind, "EMISSI AMBIENT SENSITIVITY OBSERVER"), hasNorm && norm != 1 && norm != 100,
		h.kind == "SPECT" && describesLamp(h.keywords["DESCRIPTOR"]+" "+h.keywords["DISPLAY"]),
		strings.Contains(key(h.keywords["MEASUREMENT_SOURCE"]), "illuminationemission"): // MeasureTool's
		return errEmission
	}
	u, _ := parseUnit(h.keywords["QUANTITY"] + " " + h.keywords["MEASUREMENT_MODE"] + " " + h.barbieriMode())
	return u.refusal
}

// describesLamp is not misled by "Spectral power/reflectance information", which ArgyllCMS writes above anything.
func describesLamp(description string) bool {
	text := key(description)
	return strings.Contains(text, "spectralpower") && !strings.Contains(text, "reflectance") && !strings.Contains(text, "transmi") ||
		slices.ContainsFunc(words(description), func(w string) bool { return among(w, "illuminant lamp") })
}

func (h *cgatsHeader) barbieriMode() string {
	first, _, _ := strings.Cut(h.keywords["BARBIERI_INFO_0"], ",")
	return first
}

func (h *cgatsHeader) condition() acquisition.Condition {
	var text []string
	for keyword := range strings.FieldsSeq("MEASUREMENT_SOURCE MEASUREMENT_CONDITION MEASUREMENT_GEOMETRY MEASUREMENT_MODE " +
		"BARBIERI_INFO_0 ISIS_INFO QUANTITY MEAS_TYPE SPECTRUM_TYPE SPECULAR SPECULAR_COMPONENT") {
		text = append(text, h.keywords[keyword])
	}
	c := conditionIn(strings.Join(text, " "))
	filter := key(h.keywords["INSTRUMENT_FILTER"] + h.keywords["FILTER"])
	source := key(h.keywords["MEASUREMENT_SOURCE"] + " " + h.keywords["ISIS_INFO"])
	switch {
	case c.Mode != "":
	case strings.HasPrefix(filter, "pol") || strings.Contains(source, "filterpol"):
		c.Mode = acquisition.M3
	case filter == "uvcut" || strings.Contains(source, "filteruvcut"):
		c.Mode = acquisition.M2
	}
	return c
}

// template is what all rows of the table share.
func (h *cgatsHeader) template(label string) entry {
	e := entry{condition: h.condition(), date: h.keywords["CREATED"]}
	norm, _ := h.number("SPECTRAL_NORM")
	switch u, _ := parseUnit(label); {
	case u.scale != "":
		e.scale = u.scale
	case norm == 1 || strings.Contains(label, "dec"):
		e.scale = spectrum.Factor
	case norm > 0 || h.kind == "CTI3":
		e.scale = spectrum.Percent
	default:
		e.usualScale = !among(key(label), "spec r")
	}
	if h.kind == "SPECT" && h.keywords["MEAS_TYPE"] == "" {
		e.note("the file does not say whether this is a surface or a lamp")
	}
	return e
}

// nanometreColumns renames columns such as SPEC_380000, which GNOME's colour tools give in thousandths of a nanometre.
func (h *cgatsHeader) nanometreColumns() {
	for i, name := range h.columns {
		if digits, found := bytes.CutPrefix(name, []byte("SPEC_")); found && len(digits) == 6 && len(bytes.Trim(digits, "0123456789")) == 0 {
			h.columns[i] = fmt.Appendf(nil, "SPEC_%s.%s", digits[:3], digits[3:])
		}
	}
}

// exactGrid replaces ArgyllCMS's rounded column names by the wavelengths that they stand for.
func (h *cgatsHeader) exactGrid(b *bands) {
	first, _ := h.number("SPECTRAL_START_NM")
	last, _ := h.number("SPECTRAL_END_NM")
	exact := spectrum.Grid(first, (last-first)/float64(len(b.nm)-1), len(b.nm))
	for i, nm := range exact {
		if exact[i] = math.Round(nm*1e9) / 1e9; !(math.Abs(nm-b.nm[i]) < 1) || i > 0 && exact[i] <= exact[i-1] {
			return
		}
	}
	b.nm = exact
}

// meaning is all that a row's reading depends on, but for the date, which a writer may renew with each row.
func (t *cgatsTable) meaning() string {
	return fmt.Sprintf("%q %v %v %v %v", t.columns, t.norm, t.template.scale, t.template.condition, t.bands.nm)
}

func (h *cgatsHeader) declaredRows() int {
	n, _ := strconv.Atoi(h.keywords["NUMBER_OF_SETS"]) // 0 if it is not given
	return n
}
