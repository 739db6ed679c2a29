// Package option describes each setting once. The settings pages, the sample config and the manual's list are made from it.
package option

import "slices"

// Kind is what an option takes, and so which field a form has for it.
type Kind string

// The kinds.
const (
	Text    Kind = "text"
	Whole   Kind = "whole"
	Number  Kind = "number"
	Span    Kind = "span"    // of time
	Switch  Kind = "switch"  // true or false
	Choice  Kind = "choice"  // one of Choices
	Set     Kind = "set"     // any of Choices
	List    Kind = "list"    // of texts
	Literal Kind = "literal" // typed as TOML, since it has control characters or tables
	Folder  Kind = "folder"
	Port    Kind = "port"
	Address Kind = "address" // a receiver's URL, which may hold a secret after its host
	File    Kind = "file"    // a file to read or write, or a program to run
)

// Option is one key of a table.
type Option struct {
	Key     string // with a dot for one inside another table
	Kind    Kind
	Label   string
	Help    string
	Default string // in words, or as it would be typed
	Example string // as TOML
	Choices []string

	Required   bool
	Secret     bool
	ConfigOnly bool // no page or route may set it
	// Offers names what the station has to choose from: "instruments" or "standards".
	Offers string
}

// Group is options that belong together.
type Group struct {
	Title   string
	Options []Option
	Rare    bool // most stations need none of them
}

// Form is all the options of one table.
type Form []Group

// Options lists them without their groups.
func (f Form) Options() (all []Option) {
	for _, group := range f {
		all = append(all, group.Options...)
	}
	return all
}

// Find gives the option with a key.
func (f Form) Find(key string) (Option, bool) {
	all := f.Options()
	if at := slices.IndexFunc(all, func(o Option) bool { return o.Key == key }); at >= 0 {
		return all[at], true
	}
	return Option{}, false
}

// Variant is a driver or a type of alert, with the options that only it has.
type Variant struct {
	Name, Title string
	Page        string // of the manual
	Own         Form
	ConfigOnly  bool
}

// Find gives the variant with a name.
func Find(variants []Variant, name string) (Variant, bool) {
	if at := slices.IndexFunc(variants, func(v Variant) bool { return v.Name == name }); at >= 0 {
		return variants[at], true
	}
	return Variant{}, false
}

// Error is a wrong setting. A form shows Err at the field of Key.
type Error struct {
	Place string // such as "colord.toml:12"; may be empty
	Key   string // empty if it is about a whole table
	Err   error
}

func (e Error) Unwrap() error { return e.Err }

func (e Error) Error() string {
	if e.Place == "" {
		return e.Err.Error()
	}
	return e.Place + ": " + e.Err.Error()
}

func describe(key string, kind Kind, label, help string) Option {
	return Option{Key: key, Kind: kind, Label: label, Help: help, ConfigOnly: kind == File}
}

func usual(title string, options ...Option) Group { return Group{title, options, false} }
func rare(title string, options ...Option) Group  { return Group{title, options, true} }

func (o Option) or(fallback string) Option   { o.Default = fallback; return o }
func (o Option) like(example string) Option  { o.Example = example; return o }
func (o Option) of(choices ...string) Option { o.Choices = choices; return o }
func (o Option) offering(what string) Option { o.Offers = what; return o }
func (o Option) required() Option            { o.Required = true; return o }
func (o Option) secret() Option              { o.Secret = true; return o }
func (o Option) configOnly() Option          { o.ConfigOnly = true; return o }
