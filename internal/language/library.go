package language

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"colord/config"
	"colord/internal/reason"
)

//go:embed catalogues
var builtIn embed.FS

// Library is a station's languages. The zero value has the built-in ones.
type Library struct {
	usual string
	own   map[string]*Language // built-in ones that the plant has changed, and its further ones
	// Font is tried first for letters that a PDF's own font lacks.
	Font string
}

// Source gives a built-in catalogue as it is written.
func Source(code string) ([]byte, error) {
	text, err := builtIn.ReadFile("catalogues/" + code + ".toml")
	if err != nil {
		return nil, fmt.Errorf("there is no built-in catalogue %q: use de, es, fr or zh", code)
	}
	return text, nil
}

// Each is read at its first use, so that a station which stays English pays nothing.
var parsed = map[string]func() *Language{"en": sync.OnceValue(English), "de": once("de"), "es": once("es"), "fr": once("fr"), "zh": once("zh")}

func once(code string) func() *Language {
	return sync.OnceValue(func() *Language {
		l := English()
		text, _ := Source(code)
		_ = l.read(text) // a test reads each
		l.Code = code
		return l
	})
}

// read lays a catalogue over what l has.
func (l *Language) read(text []byte) error {
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(l)
	if wrong, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := wrong.Position()
		return fmt.Errorf("line %d: %w; a catalogue has name, model_translated, decimal, date, [words] and [reasons]", line, wrong)
	}
	return cmp.Or(err, l.check())
}

// Load reads the plant's own catalogues, such as pl.toml, and checks the settings.
func Load(settings config.Language) (Library, error) {
	library := Library{own: map[string]*Language{}, Font: string(settings.FontFile)}
	var files []fs.DirEntry
	var err error
	if settings.Folder != "" {
		files, err = os.ReadDir(string(settings.Folder))
	}
	for _, file := range files {
		if code, isCatalogue := strings.CutSuffix(strings.ToLower(file.Name()), ".toml"); isCatalogue && err == nil {
			path := filepath.Join(string(settings.Folder), file.Name())
			if library.own[code], err = readOwn(code, path); err != nil {
				err = fmt.Errorf("%s: %w", path, err)
			}
		}
	}
	if err == nil && settings.Default != "" {
		_, err = library.Named(settings.Default)
	}
	if err == nil && library.Font != "" {
		_, err = os.Stat(library.Font)
	}
	if library.usual = settings.Default; err != nil {
		return Library{}, fmt.Errorf("[language]: %w", err)
	}
	return library, nil
}

func readOwn(code, path string) (*Language, error) {
	const largest = 1 << 20
	if ok, _ := regexp.MatchString(`^[a-z]{2,3}(-[a-z0-9]+)?$`, code); !ok {
		return nil, errors.New("name a catalogue by its language's code, such as pl.toml")
	}
	if info, err := os.Stat(path); err != nil || info.Size() > largest {
		return nil, cmp.Or(err, errors.New("it is larger than 1 MB, and so is no catalogue"))
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	l := English()
	l.Code, l.Name = code, code
	if base, known := parsed[code]; known {
		*l = *base()
		l.Words, l.Reasons = maps.Clone(l.Words), maps.Clone(l.Reasons)
	}
	return l, l.read(bytes.TrimPrefix(text, []byte("\ufeff")))
}

// Codes lists the languages.
func (b Library) Codes() []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(parsed)), maps.Keys(b.own)))))
}

// All gives each language.
func (b Library) All() (all []*Language) {
	for _, code := range b.Codes() {
		all = append(all, b.find(code))
	}
	return all
}

// find takes de-AT for de, unless that has a catalogue of its own.
func (b Library) find(code string) *Language {
	code = strings.ToLower(strings.TrimSpace(code))
	general, _, _ := strings.Cut(code, "-")
	if l := cmp.Or(b.own[code], b.own[general]); l != nil || parsed[general] == nil {
		return l
	}
	return parsed[general]()
}

// Named gives the language with a code, or the station's usual one for none.
func (b Library) Named(code string) (*Language, error) {
	code = cmp.Or(code, b.usual, "en")
	if l := b.find(code); l != nil {
		return l, nil
	}
	return nil, fmt.Errorf("%w language %.20q: use one of %s", reason.ErrInvalid, code, strings.Join(b.Codes(), ", "))
}

// Choose takes the first that there is of a person's choice, the station's usual language, and those that a browser accepts.
func (b Library) Choose(chosen, accepted string) *Language {
	for _, code := range append([]string{chosen, b.usual}, strings.SplitN(accepted, ",", 10)...) {
		code, _, _ = strings.Cut(code, ";")
		if l := b.find(code); l != nil {
			return l
		}
	}
	return b.find("en")
}
