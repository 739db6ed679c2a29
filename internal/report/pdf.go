package report

import (
	"fmt"
	"io"
	"strings"

	"colord/internal/version"
)

func (r *Report) writePDF(w io.Writer) ([]rune, error) {
	s, err := newSheet("A4", r.Font)
	if err != nil {
		return nil, err
	}
	s.describe(r)
	s.head(r)
	s.stamps(r)
	for _, section := range r.Sections {
		if err := s.section(&section); err != nil {
			return nil, err
		}
	}
	if len(s.lacking) > 0 {
		s.y += 8
		s.note("A character that this document's font lacks is given by its Unicode number, in the form [U+0000]. The report in HTML shows it as it is.")
	}
	s.signatures()
	s.feet(r)
	return s.lacking, s.pdf.Output(w)
}

func (r *Report) issuedText() string { return "Issued " + when(r.Issued, r.Issued.Location()) }

func producer() string { return "colord " + version.String() }

var signatureLabels = []string{"Tested by", "Approved by", "Date and signature"}

func (s *sheet) describe(r *Report) {
	oneLine := func(text string) string { return s.fit(strings.Join(paragraphs(text), " ")) }
	s.pdf.SetTitle(title+": "+oneLine(r.Subject), true)
	s.pdf.SetAuthor(oneLine(r.Laboratory), true)
	s.pdf.SetCreator(producer(), true)
	s.pdf.SetLang("en-GB")
	s.pdf.SetCreationDate(r.Issued)
	s.pdf.SetModificationDate(r.Issued)
}

func (s *sheet) head(r *Report) {
	const column = 0.56 * width
	y := s.put(s.wrap(style{20, true, accent}, left, column, title), s.y-4)
	y = s.put(s.wrap(style{9.5, false, ink}, left, column, r.Laboratory).cut(12), y)
	x, room := left+column+10, width-column-10
	s.y = s.put(s.wrap(style{11, true, ink}, x, room, r.Subject).cut(3).flushRight(true), s.y)
	s.y = s.put(s.wrap(labelStyle, x, room, r.issuedText()).flushRight(true), s.y)
	s.y = max(s.y, y) + 6
	s.fill(left, s.y, width, 1.2, accent)
	s.y += 11
}

func (s *sheet) stamps(r *Report) {
	const gap, pad = 8, 7
	type box struct {
		*Stamp
		x, width float64
		blocks   []block
	}
	boxes := []box{{Stamp: &r.Verdict, x: left, width: width}}
	if r.Decision != nil {
		boxes[0].width = 0.58 * width
		boxes = append(boxes, box{Stamp: r.Decision, x: left + boxes[0].width + gap, width: width - boxes[0].width - gap})
	}
	height := 0.0
	for i, b := range boxes {
		strong, _ := b.Tone.colours()
		x, room := b.x+12, b.width-20
		blocks := []block{s.wrap(style{8, false, muted}, x, room, b.Label), s.wrap(style{17, true, strong}, x, room, b.Word),
			s.wrap(bodyStyle, x, room, strings.Join(b.Lines, "\n")).cut(30)}
		boxes[i].blocks, height = blocks, max(height, blocks[0].height()+blocks[1].height()+blocks[2].height()+2*pad)
	}
	for _, b := range boxes {
		strong, tint := b.Tone.colours()
		s.fill(b.x, s.y, b.width, height, tint)
		s.fill(b.x, s.y, 3.5, height, strong)
		y := s.y + pad
		for _, text := range b.blocks {
			y = s.put(text, y)
		}
	}
	s.y += height
	for _, notice := range r.Notices {
		s.y += 5
		s.flow(s.wrap(style{9, true, ink}, left, width, notice))
	}
}

func (s *sheet) signatures() {
	const gap, height = 18, 46
	s.need(height)
	s.y += height - smallStyle.leading() - 2
	each := (width+gap)/float64(len(signatureLabels)) - gap
	for i, label := range signatureLabels {
		x := left + float64(i)*(each+gap)
		s.fill(x, s.y, each, 0.5, muted)
		s.put(s.wrap(smallStyle, x, each, label), s.y+2)
	}
}

// feet are set last, when the number of pages is known.
func (s *sheet) feet(r *Report) {
	const y = bottom + 14
	pages := s.pdf.PageCount()
	for page := 1; page <= pages; page++ {
		s.pdf.SetPage(page)
		s.fill(left, y, width, 0.5, ruling)
		s.put(s.wrap(smallStyle, left, width-90, title+" · "+r.Subject).cut(1), y+4)
		s.put(s.wrap(smallStyle, left, width, r.issuedText()+" · "+producer()).cut(1), y+4+smallStyle.leading())
		s.put(s.wrap(smallStyle, left, width, fmt.Sprintf("Page %d of %d", page, pages)).flushRight(true), y+4)
	}
}
