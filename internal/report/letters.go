package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

// letters fits text to the PDF's fonts, and remembers the characters that they lack.
type letters struct {
	fonts   []*sfnt.Font
	buffer  sfnt.Buffer
	lacking []rune

	own       string // the font that the config names
	files     []string
	fallbacks []*fallback
	found     map[rune]*fallback // nil for a letter that no font has
}

func newLetters(own string) (*letters, error) {
	l := &letters{own: own, found: map[rune]*fallback{}}
	for _, ttf := range [][]byte{liberationsansregular.TTF, liberationsansbold.TTF} {
		font, err := sfnt.Parse(ttf)
		if err != nil {
			return nil, err
		}
		l.fonts = append(l.fonts, font)
	}
	return l, nil
}

// lacks also refuses right-to-left letters, which would be set backwards.
func (l *letters) lacks(r rune) bool {
	if r < unicode.MaxASCII {
		return false
	}
	if p, _ := bidi.LookupRune(r); p.Class() == bidi.R || p.Class() == bidi.AL {
		return true
	}
	return l.foreign(r) && l.fallbackFor(r) == nil
}

// fallbackFor looks among the fonts in use, and then among the machine's.
func (l *letters) fallbackFor(r rune) *fallback {
	const mostFonts, mostLacking = 8, 200
	// The PDF library cannot go beyond 16 bits.
	if f, known := l.found[r]; known || r > 0xFFFF {
		return f
	}
	at := slices.IndexFunc(l.fallbacks, func(f *fallback) bool { return hasLetter(f.font, r) })
	if at >= 0 {
		l.found[r] = l.fallbacks[at]
		return l.found[r]
	}
	if l.files == nil {
		l.files = append([]string{l.own}, fontFiles()...)
	}
	l.found[r] = nil
	for i := 0; i < len(l.files) && l.found[r] == nil && len(l.fallbacks) < mostFonts && len(l.lacking) < mostLacking; i++ {
		if l.found[r] = openFallback(l.files[i], r); l.found[r] != nil {
			l.fallbacks = append(l.fallbacks, l.found[r])
		}
	}
	return l.found[r]
}

// foreign is true for a letter that the built-in fonts lack.
func (l *letters) foreign(r rune) bool {
	return r >= unicode.MaxASCII && slices.ContainsFunc(l.fonts, func(f *sfnt.Font) bool {
		glyph, err := f.GlyphIndex(&l.buffer, r)
		return err != nil || glyph == 0
	})
}

// fit composes accents, and gives a character that the fonts lack by its equivalent, such as °C for ℃, or else by its code point.
func (l *letters) fit(text string) string {
	var b strings.Builder
	for _, r := range norm.NFC.String(text) {
		switch {
		case unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Variation_Selector, r): // never seen, such as a soft hyphen
		case !l.lacks(r):
			b.WriteRune(r)
		default:
			b.WriteString(l.standIn(r))
		}
	}
	return b.String()
}

func (l *letters) standIn(r rune) string {
	// A raised or lowered figure on the line would read as another number.
	if same := norm.NFKC.String(string(r)); !unicode.In(r, unicode.No, unicode.Sm) && !strings.ContainsFunc(same, l.lacks) {
		return same
	}
	if !slices.Contains(l.lacking, r) {
		l.lacking = append(l.lacking, r)
	}
	return fmt.Sprintf("[%U]", r)
}
