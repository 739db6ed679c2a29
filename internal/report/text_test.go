package report

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

var languages = []string{
	"Sơn màu xanh lá, Nguyễn Thị Hường, ẶỠỰ", "Zażółć gęślą jaźń", "Işık yeşili, İĞŞ", "Příliš žluťoučký kůň", "Știință și țară", "Őszi fű", "Þórður, Œuvre, Straße ẞ",
	"Ģirts Ķēniņš, Ħamrun, Ŵyn, Əli", "Ђорђе Љубић, џеп, ћуп", "Ґанок, їжак, є", "Ѓорѓи, ѕвезда, ќе, ў", "Әсем Қызыл өң ұүһі ғ", "Ҷӯра ҳ ӣ, Ҙур ҫ ҡ",
	"Πράσινο φύλλου, ΐΰς, ᾠδή", "Ẹ̀kọ́ ɛɔŋƙɗ, за́мок", "ΔE ≤ 1 ≥ 0 ± 2°, TiO₂ Fe₂O₃ m² µm № € (a\\b) {nb}",
}

func TestLatinGreekAndCyrillic(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	r.setStandard("Зелёный Ψ-7", pipeline.DefaultTolerance())
	var p Particulars
	for _, text := range languages {
		p.Remarks = append(p.Remarks, norm.NFD.String(text))
	}
	report := r.ofResult(r.measure(nil, r.blend("Mẫu thử", 0.2)), p)
	if lacking, err := report.Write(io.Discard, PDF); len(lacking) > 0 || err != nil {
		t.Fatalf("lacking %q, %v", lacking, err)
	}
	// pdftotext guesses spaces from the gaps between letters, which a loose accent upsets.
	text := strings.ReplaceAll(textOf(t, report, PDF), " ", "")
	for _, want := range append(languages, "Зелёный Ψ-7", "Mẫu thử") {
		if !strings.Contains(text, strings.ReplaceAll(norm.NFC.String(want), " ", "")) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestLackingCharactersAreShownAndReported(t *testing.T) {
	testenv.ChineseFont(t)
	r := newRig(t, pipeline.DefaultTolerance())
	report := r.ofResult(r.measure(nil, r.blend("a", 0)), Particulars{Laboratory: "🎨", Customer: "绿 🎨 א 60 ℃ 10⁹ RAL\u20116002 \xff\x1b"})
	if lacking, err := report.Write(io.Discard, PDF); !strings.HasPrefix(string(lacking), "🎨א") || err != nil {
		t.Errorf("lacking %q, %v", lacking, err)
	}
	if text := textOf(t, report, PDF); !strings.Contains(text, "绿 [U+1F3A8] [U+05D0] 60 ℃ 10⁹ RAL‑6002") || !strings.Contains(text, "font lacks") {
		t.Error(text)
	}
	if text := textOf(t, report, HTML); !strings.Contains(text, "绿 🎨 א") {
		t.Error(text)
	}
}

func TestLongTextStaysOnThePage(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	r.setStandard(strings.Repeat("Ж", 90), pipeline.DefaultTolerance())
	id := r.measure(nil, r.blend(strings.Repeat("Щ", 3000), 0.2))
	r.decide(id, store.Held, strings.Repeat("because ", 100))
	name := strings.Repeat("W", maxName)
	report := r.ofResult(id, Particulars{Laboratory: name, Customer: name, Remarks: []string{strings.Repeat("Ω\n", 150)}})
	path, _ := save(t, report, PDF)
	words := regexp.MustCompile(`xMax="([\d.]+)" yMax="([\d.]+)">([^<]*)`).FindAllStringSubmatch(poppler(t, "pdftotext", "-bbox", path, "-"), -1)
	var text strings.Builder
	for _, word := range words {
		x, _ := strconv.ParseFloat(word[1], 64)
		if y, _ := strconv.ParseFloat(word[2], 64); x > left+width+1 || y > pageHeight-15 {
			t.Errorf("%q ends at %v, %v", word[3], x, y)
		}
		text.WriteString(word[3])
	}
	for part, want := range map[string]int{"Щ": 3000, "Ω": 150, "because": 100} {
		if got := strings.Count(text.String(), part); got != want {
			t.Errorf("%s stands %d times, want %d", part, got, want)
		}
	}
}

func TestPDFEmbedsItsFontsAndHasNoBitmap(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	report := r.ofResult(r.measure(nil, r.blend("a", 1)), Particulars{})
	path, _ := save(t, report, PDF)
	fonts := poppler(t, "pdffonts", path)
	if len(regexp.MustCompile(`Identity-H +yes`).FindAllString(fonts, -1)) != 2 || strings.Count(fonts, "\n") != 4 {
		t.Error(fonts)
	}
	if images := poppler(t, "pdfimages", "-list", path); strings.Count(images, "\n") != 2 {
		t.Error(images)
	}
	if text := textOf(t, report, PDF); !strings.Contains(text, "Page 1 of 2") || !strings.Contains(text, "Page 2 of 2") {
		t.Error(text)
	}
}

func TestUsersTextStaysTextInASelfContainedPage(t *testing.T) {
	const markup = `</title><i id="x">&amp;`
	r := newRig(t, pipeline.DefaultTolerance())
	r.setStandard(markup, pipeline.DefaultTolerance())
	id := r.measure(func(r *store.Result) { r.Batch = markup }, r.blend(markup, 0))
	r.decide(id, store.Held, markup)
	list := []string{markup}
	report, err := OfBatch(t.Context(), r.db, markup, Particulars{Laboratory: markup, Customer: markup, Product: markup, Deviations: list, Remarks: list})
	if err != nil {
		t.Fatal(err)
	}
	_, page := save(t, report, HTML)
	if found := regexp.MustCompile(`<i |<script|<link|src=|href=|url\(|ZgotmplZ`).Find(page); found != nil {
		t.Errorf("the page has %q", found)
	}
	expect(t, report, "Customer "+markup, "Batch "+markup)
}

func TestParseFormat(t *testing.T) {
	for text, want := range map[string]Format{"pdf": PDF, "a.b/X.PDF": PDF, "x.htm": HTML, "html": HTML, "x.docx": "", "": ""} {
		if got, err := ParseFormat(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
}

func FuzzFirstFont(f *testing.F) {
	f.Add([]byte("ttcf\x00\x01\x00\x00\x00\x00\x00\x01\x00\x00\x00\x10\x00\x01\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00glyf\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x05"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if font, err := firstFont(file); err == nil && (len(font)%4 != 0 || len(font) > 2*len(file)+3) {
			t.Errorf("%d bytes became %d", len(file), len(font))
		}
	})
}
