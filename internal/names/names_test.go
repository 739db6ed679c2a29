package names

import (
	"testing"
	"unicode/utf8"
)

func TestNamesThatLookAlike(t *testing.T) {
	for _, c := range []struct{ typed, clean, key string }{
		{" B1 ", "B1", "b1"},
		{"Gru\u0308n", "Grün", "grün"},
		{"\ufeffGr\u200bün\u00a0", "Grün", "grün"},
		{"STRASSE", "STRASSE", "strasse"},
		{"Straße", "Straße", "strasse"},
		{"Ｂ１", "Ｂ１", "b1"},
		{"a\u200cb", "a\u200cb", "ab"},
	} {
		if clean, key := Clean(c.typed), BatchKey(c.typed); clean != c.clean || key != c.key {
			t.Errorf("%+q gives %+q and the key %+q, want %+q and %+q", c.typed, clean, key, c.clean, c.key)
		}
	}
}

func FuzzClean(f *testing.F) {
	f.Add(" e\u200b\u0301 ")
	f.Fuzz(func(t *testing.T, name string) {
		clean := Clean(name)
		if Clean(clean) != clean || utf8.ValidString(name) && BatchKey(clean) != BatchKey(name) {
			t.Errorf("%+q gives %+q, then %+q; the keys are %+q and %+q", name, clean, Clean(clean), BatchKey(name), BatchKey(clean))
		}
	})
}
