package config

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"colord/acquisition"
)

const bench = `[[instrument]]
name = "Prüfplatz"
driver = "folder"
`

type columns struct {
	Name string `toml:"name"`
}

type reading struct {
	Columns columns `toml:"columns"`
}

type options struct {
	reading
	Path  acquisition.Path `toml:"path"`
	Rules []columns        `toml:"rule"`
	Depth int              `toml:"depth"`
}

func parse(text string) (*Config, options, error) {
	var opt options
	c, err := Parse("/plant/colord.toml", []byte(text))
	if err != nil {
		return nil, opt, err
	}
	for _, in := range c.Instruments {
		err = errors.Join(err, in.Options.Decode(&opt))
	}
	return c, opt, err
}

func TestDefaultsAndPaths(t *testing.T) {
	c, opt, err := parse(bench + "path = 'exports'\ninterval = '20m'\n[instrument.columns]\nname = 'Probe'")
	if err != nil {
		t.Fatal(err)
	}
	plant, _ := filepath.Abs("/plant")
	if string(c.Store.Path) != filepath.Join(plant, "colord.db") || string(opt.Path) != filepath.Join(plant, "exports") || opt.Columns.Name != "Probe" {
		t.Errorf("store %q, options %+v", c.Store.Path, opt)
	}
	in := c.Instruments[0]
	if time.Duration(in.CalibrationExpiry) != 8*time.Hour || time.Duration(in.StaleAfter) != 40*time.Minute {
		t.Errorf("calibration expires after %v, a verdict after %v", in.CalibrationExpiry, in.StaleAfter)
	}
}

func TestErrorsNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"[store]\npth = 'x'":                       `:2: unknown key "pth": did you mean "path"?`,
		"\n[stoer]":                                `:2: unknown key "stoer": did you mean "store"?`,
		"[[store]]":                                ":1: store must be one table",
		"[store]\npath = ''":                       ":2: path is empty",
		"[instrument]\nname = 'a'":                 ":1: each instrument is a table headed [[instrument]]",
		bench + "standrad = 'x'":                   `:4: unknown key "standrad": did you mean "standard"?`,
		bench + "colour = 'x'":                     `:4: unknown key "colour": the keys here are name, driver`,
		bench + "interval = 30":                    ":4: interval must be a time span in quotes",
		bench + "interval = '30'":                  `:4: interval: "30" is not a time span`,
		bench + "interval = '-3s'":                 `:4: interval: "-3s" is not a time span`,
		bench + "depth = '3'":                      ":4: depth must be a whole number",
		bench + "standard = 5012":                  ":4: standard must be text in quotes",
		bench + "pattern = '('":                    ":4: pattern: error parsing regexp",
		bench + "pattern = 'abc'":                  ":4: pattern has no group",
		bench + "pattern = '(?P<std>.*)'":          `:4: pattern has a group named "std"`,
		bench + "[instrument.columns]\n\nnmae='x'": `:6: unknown key "nmae": did you mean "name"?`,
		bench + "[[instrument.rule]]\nname='a'\n[[instrument.rule]]\nname=3": ":7: name must be text",
		bench + "path\u00a0= 'x'":                    "no-break space",
		"[store]\npath = \"\x95\x5c\x8e\xa6\"":       "save the file as UTF-8",
		bench + bench:                                `:5: two instruments are named "Prüfplatz"`,
		bench + "[[instrument]]\ndriver = 'sim'":     ":4: this instrument has no name",
		bench + "[[instrument]]\nname = 'b'":         `:4: instrument "b" has no driver`,
		bench + `path = "C:\data"`:                   "put text that has a backslash in single quotes",
		bench + "path = “x”":                         "use straight quotes",
		bench + "name = 'again'":                     ":4: ",
		"instrument = [\n{name='a',driver='b',x=1}]": `:2: unknown key "x"`,
		strings.Repeat("#", maxSize+1):               "larger than 1 MiB",
	} {
		if _, _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestLocateFindsTheKeyThatAnErrorMentions(t *testing.T) {
	c, _, _ := parse(bench + "path = 'x'\ndepth = 9")
	if err := c.Instruments[0].Options.Locate(errors.New("depth is 9: use less")); !strings.Contains(err.Error(), "colord.toml:5: depth") {
		t.Error(err)
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(bench)
	ansi, _ := charmap.Windows1252.NewEncoder().String(bench)
	for name, text := range map[string]string{
		"BOM": "\ufeff" + bench, "UTF-16": utf16, "Windows-1252": ansi,
		"CRLF": strings.ReplaceAll(bench, "\n", "\r\n"), "CR": strings.ReplaceAll(bench, "\n", "\r"),
	} {
		if c, _, err := parse(text); err != nil || c.Instruments[0].Name != "Prüfplatz" {
			t.Errorf("%s: %+v, %v", name, c, err)
		}
	}
}

func TestAGuessedCodePageIsNeverSilent(t *testing.T) {
	for text, want := range map[string]string{
		bench:                      "",
		"# \xcf\xf0\xee\xe1\xe0\n": "",
		"\n[store]\npath = '\xcf\xf0\xee\xe1\xe0'": "colord.toml:3: the file is not Unicode",
	} {
		if c, _, err := parse(text); err != nil || !strings.Contains(c.Warning, want) || (want == "") != (c.Warning == "") {
			t.Errorf("%q: %+v, %v", text, c, err)
		}
	}
}

func TestMissingFileSaysHowToMakeOne(t *testing.T) {
	if _, err := Load(filepath.Join(t.TempDir(), "none.toml")); err == nil || !strings.Contains(err.Error(), "colord config sample") {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(Sample)
	f.Add(bench + "[instrument.columns]\nname = 'x'")
	f.Add("instrument = [{name = 'a', driver = 'b', depth = [1, {a = 2}]}]")
	f.Fuzz(func(t *testing.T, text string) {
		if _, _, err := parse(text); err != nil && !strings.Contains(err.Error(), "colord.toml") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
