// Package reason says why something is so, or was refused, as a code with arguments.
// Programs decide by the code. It becomes a sentence only where a person reads it.
package reason

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Code names one kind of reason. It is stored and given out, so it never changes.
type Code string

// Reason is a code with its arguments. It is also an error, which wraps the kind that its code has.
type Reason struct {
	Code Code `json:"code"`
	Args Args `json:"args,omitempty"`
}

// Args fill the places in a code's sentence, by their names.
type Args map[string]string

// The kinds of error.
var (
	ErrNotFound  = errors.New("not found")
	ErrInvalid   = errors.New("invalid")
	ErrConflict  = errors.New("conflict")  // it was asked for on a view of things that is out of date
	ErrForbidden = errors.New("forbidden") // it needs a higher role
)

// Reader is where a sentence is read, which decides its remedy.
type Reader int

// The readers.
const (
	Command Reader = iota // also JSON, alerts and the log
	Page
	Config // of a watched folder, whose settings are neither flags nor fields of a form
)

// wording is a code's sentence. {name} is an argument's place, and {name:q} puts it in quotes.
type wording struct {
	kind     error
	sentence string
	page     string // if the pages have another remedy
	config   string
}

// With gives a code its arguments, in the order of their places in its sentence.
func (c Code) With(values ...any) Reason {
	r := Reason{Code: c}
	fill(catalogue[c].sentence, func(name string) string {
		if _, known := r.Args[name]; !known && len(r.Args) < len(values) {
			if r.Args == nil {
				r.Args = make(Args, len(values))
			}
			r.Args[name] = fmt.Sprint(values[len(r.Args)])
		}
		return ""
	})
	return r
}

func fill(sentence string, value func(name string) string) string {
	var text strings.Builder
	text.Grow(2 * len(sentence))
	for {
		before, rest, found := strings.Cut(sentence, "{")
		if text.WriteString(before); !found {
			return text.String()
		}
		place, after, _ := strings.Cut(rest, "}")
		if name, quoted := strings.CutSuffix(place, ":q"); quoted {
			text.WriteString(strconv.Quote(value(name)))
		} else {
			text.WriteString(value(name))
		}
		sentence = after
	}
}

// For words a reason for one reader. The zero Reason has no words.
func (r Reason) For(reader Reader) string {
	w, known := catalogue[r.Code]
	if !known && r.Code != "" { // a later release has stored it
		text, _ := json.Marshal(r)
		return string(text)
	}
	own := [...]string{Command: "", Page: w.page, Config: w.config}[reader]
	return r.Args.In(cmp.Or(own, w.sentence))
}

func (r Reason) Error() string { return r.For(Command) }
func (r Reason) Unwrap() error { return catalogue[r.Code].kind }

// IsZero is true where there is no reason.
func (r Reason) IsZero() bool { return r.Code == "" }

// Of finds the reason in an error. One that has none, such as the system's or a driver's, is Other.
func Of(err error) Reason {
	if r, ok := errors.AsType[Reason](err); ok || err == nil {
		return r
	}
	return Other.With(err)
}

// Text words an error for one reader, and keeps what was put round its reason, such as a file's name.
func Text(err error, reader Reader) string {
	r := Of(err)
	return strings.Replace(err.Error(), r.Error(), r.For(reader), 1)
}

// Join words several reasons as one sentence.
func Join(reasons []Reason, reader Reader) string {
	if len(reasons) == 1 {
		return reasons[0].For(reader)
	}
	texts := make([]string, len(reasons))
	for i, r := range reasons {
		texts[i] = r.For(reader)
	}
	return strings.Join(texts, "; ")
}

// In fills the places of a sentence, such as a translation.
func (a Args) In(sentence string) string {
	return fill(sentence, func(name string) string { return a[name] })
}

// PlacesIn names a sentence's places, in the order of the alphabet.
func PlacesIn(sentence string) (places []string) {
	fill(sentence, func(name string) string {
		places = append(places, name)
		return ""
	})
	slices.Sort(places)
	return slices.Compact(places)
}

// Places names a code's arguments, if there is such a code.
func (c Code) Places() (places []string, known bool) {
	w, known := catalogue[c]
	return PlacesIn(w.sentence), known
}
