package app

import (
	"regexp"
	"strings"
	"testing"
)

func FuzzParseCode(f *testing.F) {
	pattern := regexp.MustCompile(`^(?P<number>\d{4})-(?P<batch>.+)$`)
	for _, code := range []string{"Green-1", " Green-1 | 7 ", "|7", "0042-7", ""} {
		f.Add(code)
	}
	f.Fuzz(func(t *testing.T, code string) {
		got := parseCode(pattern, code)
		for _, part := range []string{got.standard, got.number, got.batch} {
			if !strings.Contains(code, part) || part != strings.TrimSpace(part) {
				t.Errorf("%q gives %+v", code, got)
			}
		}
	})
}
