package report

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// An A4 page, in points from its top left corner.
const (
	pageWidth, pageHeight = 595.28, 841.89
	left, top, bottom     = 50.0, 46.0, pageHeight - 56
	width                 = pageWidth - 2*left
	family                = "sans"
)

var (
	ink    = color.NRGBA{0x1f, 0x29, 0x33, 0xff}
	muted  = color.NRGBA{0x52, 0x60, 0x6d, 0xff}
	accent = color.NRGBA{0x1d, 0x4e, 0x7e, 0xff}
	ruling = color.NRGBA{0xd0, 0xd7, 0xde, 0xff}
	shade  = color.NRGBA{0xf1, 0xf4, 0xf7, 0xff}
)

// colours gives a tone's ink, and the tint behind it.
func (t Tone) colours() (strong, tint color.NRGBA) {
	switch t {
	case Good:
		return color.NRGBA{0x14, 0x6c, 0x3a, 0xff}, color.NRGBA{0xe9, 0xf5, 0xed, 0xff}
	case Caution:
		return color.NRGBA{0x8a, 0x5a, 0x00, 0xff}, color.NRGBA{0xfd, 0xf4, 0xdc, 0xff}
	case Bad:
		return color.NRGBA{0xb0, 0x20, 0x1a, 0xff}, color.NRGBA{0xfc, 0xec, 0xea, 0xff}
	}
	return ink, shade
}

type style struct {
	size float64
	bold bool
	ink  color.NRGBA
}

var (
	bodyStyle    = style{9, false, ink}
	labelStyle   = style{9, false, muted}
	cellStyle    = style{8.5, false, ink}
	columnStyle  = style{8, true, muted}
	smallStyle   = style{7.5, false, muted}
	headingStyle = style{11, true, accent}
)

func (s style) leading() float64 { return 1.3 * s.size }

// sheet is a PDF that is filled from the top down.
type sheet struct {
	pdf *fpdf.Fpdf
	*letters
	y     float64
	inUse style
}

func newSheet(paper, font string) (*sheet, error) {
	letters, err := newLetters(font)
	if err != nil {
		return nil, err
	}
	pdf := fpdf.New("P", "pt", paper, "")
	// The library pads the tables of the font that it is given in place, so it gets copies.
	pdf.AddUTF8FontFromBytes(family, "", bytes.Clone(liberationsansregular.TTF))
	pdf.AddUTF8FontFromBytes(family, "B", bytes.Clone(liberationsansbold.TTF))
	pdf.SetAutoPageBreak(false, 0)
	pdf.AddPage()
	return &sheet{pdf: pdf, letters: letters, y: top}, pdf.Error()
}

// need turns the page unless height is left on it, and reports whether it did.
func (s *sheet) need(height float64) bool {
	if s.y+height <= bottom {
		return false
	}
	s.pdf.AddPage()
	s.y = top
	return true
}

func (s *sheet) use(st style) {
	weight := ""
	if st.bold {
		weight = "B"
	}
	s.pdf.SetFont(family, weight, st.size)
	s.inUse = st
}

// eachRun cuts a text where its font changes, and gives each piece with its font in use. A fallback has no bold.
func (s *sheet) eachRun(text string, do func(run string)) {
	fontOf := func(r rune) *fallback {
		if !s.foreign(r) {
			return nil
		}
		return s.fallbackFor(r)
	}
	for text != "" {
		first, _ := utf8.DecodeRuneInString(text)
		font := fontOf(first)
		end := strings.IndexFunc(text, func(r rune) bool { return fontOf(r) != font })
		if end < 0 {
			end = len(text)
		}
		if font != nil {
			name := fmt.Sprint("fallback", slices.Index(s.fallbacks, font))
			s.pdf.AddUTF8FontFromBytes(name, "", font.ttf) // which does nothing the second time
			s.pdf.SetFont(name, "", s.inUse.size)
		}
		if do(text[:end]); font != nil {
			s.use(s.inUse)
		}
		text = text[end:]
	}
}

func (s *sheet) widthOf(text string) (width float64) {
	s.eachRun(text, func(run string) { width += s.pdf.GetStringWidth(run) })
	return width
}

// write sets text on a baseline, and returns where it ends.
func (s *sheet) write(x, y float64, text string) float64 {
	s.eachRun(text, func(run string) {
		s.pdf.Text(x, y, run)
		x += s.pdf.GetStringWidth(run)
	})
	return x
}

func (s *sheet) paint(c color.Color) {
	n := color.NRGBAModel.Convert(c).(color.NRGBA)
	r, g, b := int(n.R), int(n.G), int(n.B)
	s.pdf.SetFillColor(r, g, b)
	s.pdf.SetTextColor(r, g, b)
}

func (s *sheet) fill(x, y, w, h float64, c color.Color) {
	s.paint(c)
	s.pdf.Rect(x, y, w, h, "F")
}

// block is text that has been broken into lines for its place.
type block struct {
	style
	x, width float64
	right    bool
	lines    []string
}

func (b block) height() float64 { return float64(len(b.lines)) * b.leading() }

func (b block) flushRight(right bool) block {
	b.right = right
	return b
}

func (s *sheet) wrap(st style, x, room float64, text string) block {
	s.use(st)
	b := block{style: st, x: x, width: room}
	for _, paragraph := range paragraphs(text) {
		for rest := strings.TrimSpace(s.fit(paragraph)); rest != ""; {
			n := s.lineEnd(rest, room)
			b.lines, rest = append(b.lines, strings.TrimSpace(rest[:n])), strings.TrimSpace(rest[n:])
		}
	}
	return b
}

// lineEnd breaks at the last space that fits. A word that is too long by itself is broken between letters.
func (s *sheet) lineEnd(text string, room float64) int {
	space := 0
	for i, r := range text {
		if r == ' ' || unicode.Is(unicode.Han, r) {
			space = i
		}
		if room -= s.widthOf(string(r)); room < 0 && i > 0 && !unicode.Is(unicode.Mn, r) {
			return cmp.Or(space, i)
		}
	}
	return len(text)
}

func (s *sheet) putLine(b block, i int, y float64) {
	s.use(b.style)
	s.paint(b.ink)
	x := b.x
	if b.right {
		x += b.width - s.widthOf(b.lines[i])
	}
	for k, piece := range splitSubscripts(b.lines[i]) {
		st, lowered := b.style, 0.0
		if k%2 == 1 {
			st.size, lowered = 0.75*b.size, 0.2*b.size
		}
		s.use(st)
		x = s.write(x, y+b.size+lowered, piece)
	}
}

// put sets a block at y, and returns where it ends.
func (s *sheet) put(b block, y float64) float64 {
	for i := range b.lines {
		s.putLine(b, i, y)
		y += b.leading()
	}
	return y
}

// longestKept is the height up to which a row is kept on one page.
const longestKept = 120

func rowHeight(blocks []block) (height float64) {
	for _, b := range blocks {
		height = max(height, b.height())
	}
	return height
}

// flow sets blocks of one size side by side, and carries them over to the next page if they are long.
func (s *sheet) flow(blocks ...block) {
	s.need(min(rowHeight(blocks), longestKept))
	for i := 0; slices.ContainsFunc(blocks, func(b block) bool { return i < len(b.lines) }); i++ {
		s.need(blocks[0].leading())
		for _, b := range blocks {
			if i < len(b.lines) {
				s.putLine(b, i, s.y)
			}
		}
		s.y += blocks[0].leading()
	}
}

// cut keeps a block's first lines, and marks that there were more.
func (b block) cut(lines int) block {
	if len(b.lines) > lines {
		b.lines = b.lines[:lines]
		b.lines[lines-1] += "…"
	}
	return b
}
