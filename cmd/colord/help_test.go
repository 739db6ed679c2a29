//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"colord/config"
	"colord/internal/daemon"
	"colord/internal/testkit/testenv"
)

func TestEveryCommandHasAnExample(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example of itself", cmd.CommandPath())
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(newRootCommand())
}

func TestSampleConfigHoldsWithEveryKeySwitchedOn(t *testing.T) {
	text := regexp.MustCompile(`(?m)^#([a-z\[])`).ReplaceAllString(config.Sample, "$1")
	cfg, err := config.Parse(filepath.Join(t.TempDir(), "colord.toml"), []byte(text))
	if err == nil {
		err = daemon.Check(cfg)
	}
	if err != nil {
		t.Error(err)
	}
}

func manualPages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(testenv.Root(), "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	for page, text := range manualPages(t) {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(#[\w-]+)?\)`).FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			}
		}
	}
}

func TestEverySnippetWorksWhenPastedIntoTheSample(t *testing.T) {
	r := newRig(t)
	var tile strings.Builder
	for nm := 410; nm <= 700; nm += 10 {
		fmt.Fprintln(&tile, nm, ",90")
	}
	cert, key := testenv.Certificate(t, "qc")
	for name, text := range map[string]string{
		"qc.crt": cert, "qc.key": key, "chat-url.txt": "http://127.0.0.1:9/chat", "mail-password.txt": "secret", "plant.password": "secret",
		"green-1.csv": r.text("greens.csv"), "tile-4711.csv": "nm,%R\n400,90\n" + tile.String(), "instrument.py": "", "print-label": "",
	} {
		r.must(os.WriteFile(r.path(name), []byte(text), 0o755))
	}
	for page, text := range manualPages(t) {
		for _, snippet := range regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllStringSubmatch(text, -1) {
			if strings.Contains(snippet[1], "[[step]]") {
				continue // a scenario
			}
			cfg, err := config.Parse(r.path("colord.toml"), []byte(config.Sample+snippet[1]))
			if err == nil {
				err = daemon.Check(cfg)
			}
			if err != nil {
				t.Errorf("%s: %v\n%s", filepath.Base(page), err, snippet[1])
			}
		}
	}
}
