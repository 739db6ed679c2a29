package pipeline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Number is a value that may not be computable. It is then NaN, and null in JSON.
type Number float64

func none() Number { return Number(math.NaN()) }

// ParseNumber reads a finite number as people type it, with a decimal point or comma.
func ParseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(strings.TrimSpace(text)), 64)
	if err != nil || !Number(v).Finite() {
		return 0, fmt.Errorf("%q is not a number like 0.5", text)
	}
	return v, nil
}

// Finite reports whether there is a value.
func (n Number) Finite() bool { return math.Abs(float64(n)) <= math.MaxFloat64 }

// String gives two decimals, or "n/a".
func (n Number) String() string {
	if !n.Finite() {
		return "n/a"
	}
	text := strconv.FormatFloat(float64(n), 'f', 2, 64)
	if text == "-0.00" {
		return "0.00"
	}
	return text
}

// Signed is String with a plus sign before a positive value.
func (n Number) Signed() string {
	text := n.String()
	if n.Finite() && text != "0.00" && !strings.HasPrefix(text, "-") {
		return "+" + text
	}
	return text
}

// AppendJSON appends the value at full precision, or null.
func (n Number) AppendJSON(b []byte) []byte {
	switch size := math.Abs(float64(n)); {
	case !n.Finite():
		return append(b, "null"...)
	case size >= 1 && size < 1e15 && size == math.Trunc(size): // as limits mostly are
		return strconv.AppendInt(b, int64(n), 10)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(b, float64(n), 'e', -1, 64)
	}
	return strconv.AppendFloat(b, float64(n), 'f', -1, 64)
}

// MarshalJSON writes the value, or null.
func (n Number) MarshalJSON() ([]byte, error) { return n.AppendJSON(make([]byte, 0, 24)), nil }

// UnmarshalJSON reads a number, or null as NaN.
func (n *Number) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*n = none()
		return nil
	}
	v, err := strconv.ParseFloat(string(data), 64)
	*n = Number(v)
	return err
}

// MarshalJSON writes an object whose keys keep the order of the tests.
func (m Metamerism) MarshalJSON() ([]byte, error) { return m.AppendJSON(make([]byte, 0, 256)), nil }

// AppendJSON appends what MarshalJSON gives.
func (m Metamerism) AppendJSON(b []byte) []byte {
	b = append(b, '{')
	for i, index := range m {
		if i > 0 {
			b = append(b, ',')
		}
		b = strconv.AppendQuote(b, index.Illuminant) // a valid illuminant's name needs no escapes
		b = index.Add.AppendJSON(append(b, `:{"add":`...))
		b = index.Multipl.AppendJSON(append(b, `,"multipl":`...))
		b = append(index.Spectr.AppendJSON(append(b, `,"spectr":`...)), '}')
	}
	return append(b, '}')
}

// UnmarshalJSON reads the object, and keeps its order.
func (m *Metamerism) UnmarshalJSON(data []byte) error {
	if m.readOwn(data) {
		return nil
	}
	*m = nil
	decoder := json.NewDecoder(bytes.NewReader(data))
	if open, err := decoder.Token(); err != nil || open != nil && open != json.Delim('{') {
		return errors.New("metamerism must be an object keyed by illuminant")
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		name, _ := key.(string)
		index := MetamerismIndex{name, none(), none(), none()}
		if err := decoder.Decode(&index); err != nil {
			return err
		}
		*m = append(*m, index)
	}
	return nil
}

// readOwn reads just what AppendJSON writes, several times as fast as a decoder. Every stored result has it.
func (m *Metamerism) readOwn(data []byte) bool {
	rest, ok := bytes.CutPrefix(data, []byte(`{"`))
	upTo := func(end string) (text []byte) {
		var found bool
		text, rest, found = bytes.Cut(rest, []byte(end))
		ok = ok && found
		return text
	}
	for *m = nil; ok && bytes.IndexByte(rest, '\\') < 0; {
		index := MetamerismIndex{Illuminant: string(upTo(`":{"add":`))}
		err := cmp.Or(index.Add.UnmarshalJSON(upTo(`,"multipl":`)), index.Multipl.UnmarshalJSON(upTo(`,"spectr":`)), index.Spectr.UnmarshalJSON(upTo(`}`)))
		if !ok || err != nil || strings.Contains(index.Illuminant, `"`) {
			return false
		}
		if *m = append(*m, index); string(rest) == "}" {
			return true
		}
		rest, ok = bytes.CutPrefix(rest, []byte(`,"`))
	}
	return false
}
