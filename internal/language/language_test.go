package language

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"colord/acquisition"
	"colord/config"
	"colord/internal/reason"
	"colord/internal/testkit/testenv"
)

func TestTheCataloguesHaveEveryTextAndReason(t *testing.T) {
	var sources []byte
	for _, name := range []string{"web/pages/templates/line.html", "web/pages/static/controls.js", "web/pages/static/request.js", "web/pages/line_words.go", "present/tint.go", "report/certificate.go"} {
		text, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, text...)
	}
	texts := regexp.MustCompile(`(?:\.T[ (]|say\()"([^"]+)"`).FindAllSubmatch(sources, -1)
	all, err := os.ReadFile("../reason/codes.go")
	lineCodes, _, _ := bytes.Cut(all, []byte("// Why a request is refused"))
	codes := regexp.MustCompile(`Code = "(.+)"`).FindAllSubmatch(lineCodes, -1)
	if err != nil || len(texts) < 80 || len(codes) < 40 {
		t.Fatal(err, len(texts), len(codes))
	}
	for _, code := range []string{"de", "es", "fr", "zh"} {
		l := English()
		if source, _ := Source(code); l.read(source) != nil || !l.ModelTranslated {
			t.Fatal(code, l.read(source))
		}
		for _, text := range texts {
			if l.Words[string(text[1])] == "" {
				t.Errorf("%s lacks %q", code, text[1])
			}
		}
		for _, c := range codes[1:] { // the first is any other text
			if l.Reasons[string(c[1])] == "" {
				t.Errorf("%s lacks the reason %s", code, c[1])
			}
		}
	}
}

func load(t *testing.T, name, text string) (Library, error) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(config.Language{Folder: acquisition.Path(dir)})
}

func TestAPlantAddsAndCorrects(t *testing.T) {
	own, _ := load(t, "de.toml", "\ufeff[words]\nPASS = 'I.O.'")
	if de := own.Choose("", "it, de-AT;q=0.8"); de.T("PASS") != "I.O." || de.T("FAIL") != "NICHT OK" || (Library{}).Choose("de", "").T("PASS") != "OK" {
		t.Errorf("%q and %q", de.T("PASS"), de.T("FAIL"))
	}
	own, _ = load(t, "pl.toml", "decimal = ','\n[reasons]\nover-limit = '{check} {value} ponad {limit}'")
	if got := own.Choose("pl", "").Reason(reason.OverLimit.With("M_D6.5", "1.25", "0.5")); got != "M_D6.5 1,25 ponad 0,5" {
		t.Error(got)
	}
	if got := English().T("{1}, batch {2}", "{2}", "7"); got != "{2}, batch 7" {
		t.Error(got)
	}
	for text, want := range map[string]string{"[words]\nPASS = ": "line 2", "nmae = 'x'": "line 1", "[reasons]\nover-limit = 'za duzo'": "[check limit value]", "[reasons]\nx = ''": "no reason has", "decimal = ''": "decimal"} {
		_, err := load(t, "pl.toml", text)
		testenv.WantError(t, err, "pl.toml", want)
	}
}
