package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"colord/drivers/folder/format/internal/scan"
)

// jcampBlock is one spectrum of a JCAMP-DX file (McDonald and Wilks, Appl. Spectrosc. 42, 1988).
type jcampBlock struct {
	entry
	labels     map[string]string
	table      string // the form of the data, such as "(X++(Y..Y))"
	reading    bool   // lines are data
	difference bool   // the line before ended in a difference, so its last value is repeated as a check
	starts     []jcampStart

	unreferenced bool // SpectraSuite had no white reference, whatever unit it states
}

// jcampStart is the X that opens a line, and the index of its value.
type jcampStart struct {
	x     float64
	index int
}

func readJCAMP(p *pass) error {
	b := &jcampBlock{labels: map[string]string{}}
	for p.lines.Next() {
		line, _, _ := bytes.Cut(p.lines.Text, []byte("$$"))
		line = scan.Trim(line)
		if !bytes.HasPrefix(line, []byte("##")) {
			if b.reading && b.err == nil && len(line) > 0 {
				if b.err = b.readLine(p, string(line)); b.err != nil {
					b.line = p.lines.Pos().Line
				}
			}
			continue
		}
		label, value, _ := strings.Cut(string(line[2:min(len(line), maxText)]), "=")
		label, value, b.reading = key(label), strings.TrimSpace(value), false
		switch {
		case label == "end" || label == "title":
			if err := b.finish(p); err != nil {
				return err
			}
			b = &jcampBlock{labels: map[string]string{label: value}}
		case among(label, "xydata xypoints peaktable") && b.table == "":
			b.table, b.reading, b.line = value+" ", true, p.lines.Pos().Line
		case label == "dataprocessing": // may recur
			b.unreferenced = b.unreferenced || strings.Contains(key(value), "referenceno")
		case len(b.labels) < 1000:
			b.labels[label] = value
		}
	}
	if _, ended := b.labels["end"]; !ended {
		p.cutShort(p.lines.Pos().Line, "##END is missing")
	}
	return nil
}

func (b *jcampBlock) readLine(p *pass, line string) error {
	const longestPair = 32 // bytes
	if len(b.values) > maxPoints || len(line) > maxPoints*longestPair {
		return errTooManyPoints()
	}
	if strings.Contains(b.table, "++") {
		return b.readCompressed(line)
	}
	// Beside spaces, a comma between digits is a decimal mark, unless it is all that parts an X from its Y.
	fields := strings.FieldsFunc(strings.ReplaceAll(line, ", ", " "), func(r rune) bool { return r <= ' ' || r == ';' })
	if strings.Contains(line, ".") || len(fields) != 2 || !strings.Contains(line, ", ") && strings.Count(line, ",") == 2 && p.decimal != ',' {
		fields = strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == ';' || r == ',' })
		if len(fields) == 4 && !strings.ContainsAny(line, ". \t;") {
			fields = []string{fields[0] + "," + fields[1], fields[2] + "," + fields[3]}
		}
	}
	if len(fields)%2 != 0 {
		return errCount(len(fields), len(fields)+1)
	}
	for pair := range slices.Chunk(fields, 2) {
		x, ok := p.decimal.Wavelength([]byte(pair[0]))
		if !ok {
			return fmt.Errorf("%.40q is not a wavelength: export it again", pair[0])
		}
		b.nm, b.values = append(b.nm, x), append(b.values, p.value(&b.entry, []byte(pair[1]), x*b.number("xfactor", 1)))
	}
	return b.err
}

// readCompressed reads one X and its Ys, plain or in the standard's letter codes.
func (b *jcampBlock) readCompressed(line string) error {
	if !strings.Contains(line, ".") && strings.Contains(line, " ") && !strings.Contains(line, ", ") {
		line = strings.ReplaceAll(line, ",", ".")
	}
	var step float64 // the last difference
	checks, isDifference := b.difference, false
	for n := 0; ; n++ {
		if line = strings.TrimLeft(line, " \t,;"); line == "" {
			b.difference = isDifference
			return nil
		}
		kind, v, rest, ok := jcampToken(line)
		last := len(b.values) - 1
		if !ok || kind != '=' && (n < 2 || last < 0) {
			return fmt.Errorf("%.20q is not a number: export it again", line)
		}
		switch line = rest; {
		case n == 0 && checks:
			b.starts = append(b.starts, jcampStart{v, last})
		case n == 0:
			b.starts = append(b.starts, jcampStart{v, last + 1})
		case n == 1 && checks:
			if math.Abs(v-b.values[last]) > 1e-6 {
				return errors.New("the line's check value does not match the line before: export it again")
			}
		case kind == '=':
			b.values, step, isDifference = append(b.values, v), 0, false
		case kind == '+':
			b.values, step, isDifference = append(b.values, b.values[last]+v), v, true
		default:
			for i := 0; i < int(min(v, maxPoints+2))-1; i++ {
				b.values = append(b.values, b.values[last+i]+step)
			}
		}
		if len(b.values) > maxPoints || len(b.starts) > maxPoints {
			return errTooManyPoints()
		}
	}
}

// jcampToken reads a value ('='), a difference ('+') or a count of repeats ('*').
func jcampToken(s string) (kind byte, v float64, rest string, ok bool) {
	digits := func(from int) int { return len(s) - len(strings.TrimLeft(s[from:], "0123456789.")) }
	kind, lead, end := byte('='), s[:1], digits(1)
	for _, code := range [...]struct {
		kind          byte
		sign, letters string
	}{{'=', "", "@ABCDEFGHI"}, {'=', "-", " abcdefghi"}, {'+', "", "%JKLMNOPQR"}, {'+', "-", " jklmnopqr"}, {'*', "", " STUVWXYZs"}} {
		if i := strings.IndexByte(code.letters, s[0]); i >= 0 {
			kind, lead = code.kind, code.sign+strconv.Itoa(i)
		}
	}
	if lead == s[:1] && end+2 < len(s) && s[end]|0x20 == 'e' && (s[end+1] == '+' || s[end+1] == '-') {
		end = digits(end + 2)
	}
	v, err := strconv.ParseFloat(lead+s[1:end], 64)
	return kind, v, s[end:], err == nil
}

func (b *jcampBlock) number(label string, otherwise float64) float64 {
	if v, ok := scan.Decimal(0).Number([]byte(b.labels[label])); ok && v-v == 0 {
		return v
	}
	return otherwise
}

func (b *jcampBlock) finish(p *pass) error {
	title := strings.ToLower(b.labels["title"])
	// SpectraSuite adds the counts from which it computed the spectrum, under the same unit.
	if b.table == "" || b.labels["blockid"] != "" && (strings.Contains(title, "dark spectrum") || strings.Contains(title, "reference spectrum")) {
		return nil
	}
	u, refusal := b.units(p)
	if b.scale, b.condition = u.scale, u.condition; !strings.HasPrefix(title, "spectrasuite exported") {
		b.name = b.labels["title"]
	}
	b.time = scan.ParseDate(b.labels["longdate"], "ymd").Time
	if b.time.IsZero() {
		b.time = scan.ParseDate(b.labels["date"]+" "+b.labels["time"], "ymd").Time
	}
	if n := b.number("npoints", 0); b.err == nil && n > 0 && float64(len(b.values)) < n {
		b.err = fmt.Errorf("there are %d of %g points: export it again", len(b.values), n)
	}
	if b.err == nil {
		b.err = b.place()
	}
	if refusal != nil {
		b.err = refusal
	}
	b.arrange()
	return p.emit(&b.entry)
}

func (b *jcampBlock) units(p *pass) (unit, error) {
	u, refusal := axisUnits(b.labels["xunits"], b.labels["yunits"])
	switch kind := key(b.labels["datatype"]); {
	case refusal != "":
	case b.unreferenced:
		refusal = errCounts
	case u.condition.Quantity != "":
	case startsWithAny(kind, "fluor lumin photolumin emission raman"):
		refusal = errEmission
	case key(b.labels["yunits"]) == "arbitraryunits" && p.opt.Scale == "" && !p.lamp:
		return u, doubt("the values are in arbitrary units: export %R or %T, or if that is what they are, set scale")
	}
	return u, p.refuses(refusal)
}

// place gives each value its wavelength, and applies the factors.
func (b *jcampBlock) place() error {
	xFactor, yFactor := b.number("xfactor", 1), b.number("yfactor", 1)
	for i := range b.nm {
		b.nm[i] *= xFactor
	}
	for i, v := range b.values {
		if v != blank {
			b.values[i] = v * yFactor
		}
	}
	if len(b.starts) > 0 {
		first, steps := b.number("firstx", b.starts[0].x*xFactor), float64(max(len(b.values)-1, 1))
		step := (b.number("lastx", first+steps*b.number("deltax", 0)) - first) / steps
		for i := range b.values {
			b.nm = append(b.nm, math.Round((first+float64(i)*step)*1e9)/1e9)
		}
		if len(b.starts) == len(b.values) { // one to a line, and so perhaps uneven
			for i, start := range b.starts {
				b.nm[i] = start.x * xFactor
			}
		}
		for _, start := range b.starts {
			if start.index >= len(b.nm) || math.Abs(start.x*xFactor-b.nm[start.index]) > 1.01*math.Abs(step)+math.Abs(xFactor)/2 {
				return errors.New("the wavelengths of the lines do not match FIRSTX and LASTX: export it again")
			}
		}
	}
	if slices.ContainsFunc(b.nm, func(nm float64) bool { return !(nm > 0 && nm < 1e7) }) {
		return errors.New("FIRSTX, LASTX or XFACTOR gives impossible wavelengths: export it again")
	}
	return nil
}
