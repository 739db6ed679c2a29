package present

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/pipeline/difference"
)

// JSONLines gives an encoder that writes one object a line, and leaves <, > and & as they are.
func JSONLines(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

// appendString appends text as a JSON string, with every control character escaped.
func appendString(b []byte, text string) []byte {
	b = append(b, '"')
	done := 0
	for i := 0; i < len(text); {
		if i+8 <= len(text) && isPlain(text[i:i+8]) {
			i += 8
			continue
		}
		if c := text[i]; c >= ' ' && c <= '~' && c != '"' && c != '\\' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == '"' || r == '\\' {
			b, done = append(append(b, text[done:i]...), '\\', byte(r)), i+size
		} else if r == utf8.RuneError || unicode.IsControl(r) {
			b, done = fmt.Appendf(append(b, text[done:i]...), `\u%04x`, r), i+size
		}
		i += size
	}
	return append(append(b, text[done:]...), '"')
}

// isPlain reports whether none of eight bytes needs a closer look. Notes are long, and most results have some.
func isPlain(text string) bool {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	word := binary.LittleEndian.Uint64([]byte(text))
	// A byte's top bit gets set if it is a control, is beyond '~', or equals the quote or the backslash.
	return (word|(word-' '*ones)|(word+ones)|((word^('"'*ones))-ones)|((word^('\\'*ones))-ones))&tops == 0
}

// appendField appends `,"name":"text"`, unless text is empty.
func appendField(b []byte, name, text string) []byte {
	if text == "" {
		return b
	}
	return appendString(appendName(b, name), text)
}

func appendName(b []byte, name string) []byte {
	return append(append(append(b, ',', '"'), name...), '"', ':')
}

func appendNumber(b []byte, name string, n pipeline.Number) []byte {
	return n.AppendJSON(appendName(b, name))
}

// appendResult appends a result's fields, each after a comma, to an open JSON
// object. They are those of encoding/json, at a fraction of its cost.
func appendResult(b []byte, r *pipeline.Result, last *known) []byte {
	b = appendField(b, "verdict", string(r.Verdict))
	b = appendString(appendName(b, "reason"), r.Reason)
	b = appendList(b, "reasons", r.Reasons, appendReason)
	if r.Curve != 0 {
		b = strconv.AppendInt(appendName(b, "curve"), int64(r.Curve), 10)
	}
	b = appendField(b, "illuminant", r.Illuminant)
	b = strconv.AppendInt(appendName(b, "observer"), int64(r.Observer), 10)
	b = appendTriple(appendName(b, "lab"), r.Lab)
	b = last.appendLab(appendName(b, "standard_lab"), r.StandardLab)
	b = appendField(b, "formula", string(r.Formula))
	b = appendField(b, "parameters", r.Parameters)
	b = last.deciding.append(appendName(b, "deciding"), r.Deciding)
	b = appendNumber(b, "limit", r.Limit)
	b = appendDifferences(appendName(b, "delta_e"), &r.DeltaE, &last.deciding)
	b = appendComponents(appendName(b, "delta"), &r.Delta)
	b = appendComponents(appendName(b, "delta_din99o"), &r.DeltaDIN99o)
	b = appendNumber(b, "cam16_delta_e_prime", r.CAM16Prime)
	b = appendField(b, "direction", r.Direction)
	b = r.Metamerism.AppendJSON(appendName(b, "metamerism"))
	b = appendList(b, "metamerism_delta", r.Shifts, appendShift)
	b = appendList(b, "checks", r.Checks, last.appendCheck)
	if r.Average != nil {
		average, _ := json.Marshal(r.Average) // it holds only Numbers and integers
		b = append(appendName(b, "average"), average...)
	}
	return appendList(b, "notes", r.Notes, appendNote)
}

// known keeps the text of numbers that recur, since digits are what writing costs most.
type known struct {
	lab      [3]pipeline.Number // the standard's, which is the same in every result
	text     []byte
	deciding digits // which a result has three times
}

type digits struct {
	value pipeline.Number
	text  []byte
}

func (d *digits) append(b []byte, n pipeline.Number) []byte {
	d.value, d.text = n, n.AppendJSON(d.text[:0])
	return append(b, d.text...)
}

func (d *digits) reuse(b []byte, n pipeline.Number) []byte {
	if n == d.value && n != 0 {
		return append(b, d.text...)
	}
	return n.AppendJSON(b)
}

func (s *known) appendLab(b []byte, lab [3]pipeline.Number) []byte {
	if s.text == nil || s.lab != lab {
		s.lab, s.text = lab, appendTriple(s.text[:0], lab)
	}
	return append(b, s.text...)
}

func appendShift(b []byte, s *pipeline.Shift) []byte {
	b = appendField(appendString(append(b, `{"index":`...), s.Index), "illuminant", s.Illuminant)
	b = appendShort(append(b, `,"l":`...), s.L)
	b = appendShort(append(b, `,"a":`...), s.A)
	b = appendShort(append(b, `,"b":`...), s.B)
	return append(appendField(b, "direction", s.Direction), '}')
}

// appendShort is AppendJSON, but quicker for a number of up to four decimals.
func appendShort(b []byte, n pipeline.Number) []byte {
	const scale = 10_000
	size := math.Abs(float64(n))
	units := uint32(min(size, scale)*scale + 0.5)
	if units == 0 || float64(units)/scale != size {
		return n.AppendJSON(b)
	}
	if n < 0 {
		b = append(b, '-')
	}
	b = strconv.AppendUint(b, uint64(units/scale), 10)
	if rest := units % scale; rest > 0 {
		b = append(b, '.', '0'+byte(rest/1000), '0'+byte(rest/100%10), '0'+byte(rest/10%10), '0'+byte(rest%10))
		return bytes.TrimRight(b, "0")
	}
	return b
}

func appendTriple(b []byte, v [3]pipeline.Number) []byte {
	b = v[0].AppendJSON(append(b, '['))
	b = v[1].AppendJSON(append(b, ','))
	return append(v[2].AppendJSON(append(b, ',')), ']')
}

func appendDifferences(b []byte, d *pipeline.Differences, deciding *digits) []byte {
	separator, values := len(b), d.All()
	for i, name := range difference.Names() {
		b = deciding.reuse(appendName(b, string(name)), values[i])
	}
	b[separator] = '{'
	return append(b, '}')
}

func appendComponents(b []byte, d *pipeline.Components) []byte {
	b = d.L.AppendJSON(append(b, `{"l":`...))
	b = appendNumber(appendNumber(b, "a", d.A), "b", d.B)
	return append(appendNumber(appendNumber(b, "c", d.C), "h", d.H), '}')
}

func appendList[T any](b []byte, name string, items []T, appendItem func([]byte, *T) []byte) []byte {
	if len(items) == 0 {
		return b
	}
	b = append(appendName(b, name), '[')
	for i := range items {
		b = append(appendItem(b, &items[i]), ',')
	}
	b[len(b)-1] = ']'
	return b
}

func (s *known) appendCheck(b []byte, c *pipeline.Check) []byte {
	b = appendString(append(b, `{"name":`...), c.Name)
	b = appendNumber(appendNumber(s.deciding.reuse(appendName(b, "value"), c.Value), "min", c.Min), "max", c.Max)
	b = appendField(appendField(b, "outcome", string(c.Outcome)), "role", string(c.Role))
	if c.Uncertainty != 0 {
		b = appendNumber(b, "uncertainty", pipeline.Number(c.Uncertainty))
	}
	if c.NM != 0 {
		b = strconv.AppendInt(appendName(b, "nm"), int64(c.NM), 10)
	}
	return append(appendField(b, "grade", c.Grade), '}')
}

func appendNote(b []byte, n *acquisition.Note) []byte {
	b = appendString(append(b, `{"code":`...), string(n.Code))
	return append(appendString(appendName(b, "text"), n.Text), '}')
}

func appendReason(b []byte, r *reason.Reason) []byte {
	b = appendString(append(b, `{"code":`...), string(r.Code))
	if len(r.Args) == 0 {
		return append(b, '}')
	}
	b = appendName(b, "args")
	separator, names := len(b), make([]string, 0, 4)
	for name := range r.Args {
		names = append(names, name)
	}
	slices.Sort(names)
	for _, name := range names {
		b = appendString(appendName(b, name), r.Args[name])
	}
	b[separator] = '{'
	return append(b, '}', '}')
}
