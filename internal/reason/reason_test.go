package reason

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEveryCodeHasWordsWithTheSamePlacesForEachReader(t *testing.T) {
	source, err := os.ReadFile("codes.go")
	if err != nil {
		t.Fatal(err)
	}
	codes := regexp.MustCompile(`Code = "(.+)"`).FindAllSubmatch(source, -1)
	if len(codes) != len(catalogue) {
		t.Errorf("%d codes, and words for %d", len(codes), len(catalogue))
	}
	for _, match := range codes {
		r := Code(match[1]).With("¹", "²", "³", "⁴")
		for _, reader := range []Reader{Page, Config} {
			fill(cmp.Or([]string{Page: catalogue[r.Code].page, Config: catalogue[r.Code].config}[reader]), func(name string) string {
				if r.Args[name] == "" {
					t.Errorf("%s has no argument %q", r.Code, name)
				}
				return ""
			})
		}
		if page := r.For(Page); page == "" || strings.Contains(page, "'colord ") || strings.Contains(page, "--") {
			t.Errorf("on a page, %s is %q", r.Code, page)
		}
	}
}

func TestAnErrorIsWordedForItsReader(t *testing.T) {
	err := fmt.Errorf("a.csv: %w", UnknownStandard.With("{standard} see 'colord standard list'"))
	const want = `a.csv: there is no standard named "{standard} see 'colord standard list'": add it, or choose one of those under Standards`
	if got := Text(err, Page); got != want || !errors.Is(err, ErrNotFound) || Of(err).Code != UnknownStandard {
		t.Errorf("got %q, with the code %s", got, Of(err).Code)
	}
	if plain := errors.New("disk full"); Text(plain, Page) != "disk full" || Of(plain).Code != Other {
		t.Errorf("got %q, with the code %s", Text(plain, Page), Of(plain).Code)
	}
}
