package report

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/go-pdf/fpdf"

	"colord/internal/app"
	"colord/internal/language"
	"colord/internal/present"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// Issue records a batch's certificate, and gives its PDF. paper is a4 or letter, or empty for the letterhead's.
func Issue(ctx context.Context, a app.App, wanted store.Certificate, paper string) (store.Certificate, []byte, error) {
	words, err := a.Languages.Named(wanted.Language)
	if err != nil {
		return wanted, nil, err
	}
	letter, err := IsLetter(paper)
	if err != nil {
		return wanted, nil, err
	}
	wanted.Language = words.Code
	return a.Certify(ctx, wanted, func(c *app.Certified) ([]byte, error) {
		if paper != "" {
			c.Letterhead.Letter = letter
		}
		// A batch with many limits is set smaller, until it fits its one page.
		for size := 10.0; size >= 4; size -= 0.5 {
			page, err := newCertificate(c, words, a.Languages.Font, size)
			if err != nil {
				return nil, err
			}
			if page.draw() {
				return page.bytes()
			}
		}
		return nil, fmt.Errorf("%w certificate: the batch's limits do not fit one page: give the customer its test report", store.ErrInvalid)
	})
}

// IsLetter reads a paper's name.
func IsLetter(paper string) (bool, error) {
	if !slices.Contains([]string{"", "a4", "letter"}, strings.ToLower(paper)) {
		return false, fmt.Errorf("%w paper %.20q: use a4 or letter", store.ErrInvalid, paper)
	}
	return strings.EqualFold(paper, "letter"), nil
}

type certificate struct {
	*sheet
	*app.Certified
	words       *language.Language
	width, foot float64
	body, label style
}

func newCertificate(c *app.Certified, words *language.Language, font string, size float64) (*certificate, error) {
	paper := "A4"
	if c.Letterhead.Letter {
		paper = "Letter"
	}
	s, err := newSheet(paper, font)
	if err != nil {
		return nil, err
	}
	w, h := s.pdf.GetPageSize()
	return &certificate{s, c, words, w - 2*left, h - 50, style{size, false, ink}, style{size, false, muted}}, nil
}

func (c *certificate) title() string {
	if slices.ContainsFunc(c.Finals, func(r store.Result) bool { return !rules.Passed(r.Verdict) }) {
		return c.words.T("Certificate of colour, with a concession")
	}
	return c.words.T("Certificate of colour conformity")
}

// draw reports whether all has found room.
func (c *certificate) draw() bool {
	c.letterhead()
	number := c.words.T("No. {1}", fmt.Sprint(c.Number))
	c.put(c.wrap(style{11, true, ink}, left, c.width, number).flushRight(true), c.y+6)
	c.y = c.put(c.wrap(style{17, true, accent}, left, c.width-90, c.title()), c.y) + 12
	c.fact(c.words.T("Customer"), c.Customer)
	c.fact(c.words.T("Order"), c.Order)
	c.fact(c.words.T("Batch"), c.Batch)
	for i := range c.Finals {
		c.result(&c.Finals[i], &c.Products[i])
	}
	c.y += c.body.size
	if d := c.Release; d != nil {
		c.fact(c.words.T("Released by"), d.Who+", "+c.words.Date(d.Time))
	}
	c.fact(c.words.T("Issued by"), c.Who+", "+c.words.Date(c.Time))
	c.y += 4 * c.body.size
	c.fill(left, c.y, c.width/2, 0.5, muted)
	c.y = c.put(c.wrap(smallStyle, left, c.width, c.words.T("Signature")), c.y+2)
	foot := number + " · " + producer()
	if c.words.ModelTranslated {
		foot += " · " + c.words.T("This text was translated from English by a language model.")
	}
	c.put(c.wrap(smallStyle, left, c.width, foot), c.foot+6)
	return c.y <= c.foot
}

func (c *certificate) letterhead() {
	const logoWidth, logoHeight = 170.0, 64.0
	l, below := c.Letterhead, c.y
	if len(l.Logo) > 0 {
		options := fpdf.ImageOptions{ImageType: "PNG"}
		if image := c.pdf.RegisterImageOptionsReader("logo", options, bytes.NewReader(l.Logo)); image != nil {
			scale := min(logoWidth/image.Width(), logoHeight/image.Height())
			c.pdf.ImageOptions("logo", left+c.width-scale*image.Width(), c.y, scale*image.Width(), scale*image.Height(), false, options, 0, "")
			below += scale * image.Height()
		}
	}
	room := c.width - logoWidth - 10
	c.y = c.put(c.wrap(style{13, true, ink}, left, room, l.Company), c.y)
	c.y = max(c.put(c.wrap(labelStyle, left, room, l.Address).cut(8), c.y), below) + 8
	c.fill(left, c.y, c.width, 1.2, accent)
	c.y += 18
}

func (c *certificate) fact(label, value string) {
	const column = 130
	if value != "" {
		c.y = max(c.put(c.wrap(c.label, left, column-8, label), c.y), c.put(c.wrap(c.body, left+column, c.width-column, value), c.y)) + c.body.size/4
	}
}

func (c *certificate) row(st style, cells ...string) {
	x, below := left, c.y
	for i, share := range []float64{0.4, 0.22, 0.16, 0.22} {
		below = max(below, c.put(c.wrap(st, x, share*c.width-6, cells[i]).flushRight(i > 0), c.y+st.size/4))
		x += share * c.width
	}
	c.y = below + st.size/4
	c.fill(left, c.y, c.width, 0.5, ruling)
}

func (c *certificate) result(r *store.Result, product *store.Standard) {
	w := c.words
	lab := func(v [3]pipeline.Number) string {
		return fmt.Sprintf("L* %s    a* %s    b* %s", w.Number(v[0]), w.Number(v[1]), w.Number(v[2]))
	}
	c.y += c.body.size
	c.fact(w.T("Product"), strings.TrimSpace(r.Standard+"\n"+product.Description))
	c.fact(w.T("Measured"), w.Date(r.Measured))
	c.fact(w.T("Conditions"), strings.TrimSpace(r.Illuminant+"/"+r.Observer.String()+" "+product.Condition.String()))
	c.fact(w.T("Standard"), lab(r.StandardLab))
	c.fact(w.T("Sample"), lab(r.Lab))
	c.y += c.body.size / 2
	c.row(style{c.body.size, true, muted}, w.T("Property"), w.T("Limits"), w.T("Value"), w.T("Outcome"))
	for _, check := range r.Checks {
		bounds, outcome := w.N(present.Bounds(check)), w.T("within")
		switch {
		case check.Role != pipeline.Decides: // the plant's own early warning is no promise to a customer
			bounds, outcome = "", w.T("for information")
		case check.Outcome == pipeline.Fail:
			outcome = w.T("outside")
		case check.Outcome == pipeline.NotJudged:
			outcome = w.T("not judged")
		}
		c.row(c.body, w.T(check.Title()), bounds, w.N(valueAgainst(check)), outcome)
	}
	for i, value := range []pipeline.Number{r.Delta.L, r.Delta.A, r.Delta.B} {
		if name := []string{"ΔL*", "Δa*", "Δb*"}[i]; !slices.ContainsFunc(r.Checks, func(c pipeline.Check) bool { return c.Name == name }) {
			c.row(c.label, name, "", w.Number(value), w.T("for information"))
		}
	}
	tone, statement := Good, w.T("The batch is within the limits above.")
	if d := r.Disposition; !rules.Passed(r.Verdict) {
		tone, statement = Caution, w.T("The batch is not shown to be within all limits. It is supplied under a concession by {1}: {2}", d.Who, d.Why)
	}
	strong, tint := tone.colours()
	text := c.wrap(style{c.body.size, true, strong}, left+10, c.width-20, statement)
	c.fill(left, c.y+c.body.size, c.width, text.height()+c.body.size, tint)
	c.y = c.put(text, c.y+1.5*c.body.size) + c.body.size
}

// valueAgainst takes more decimals where two would put a value on the wrong side of its limit.
func valueAgainst(c pipeline.Check) string {
	outside := func(v pipeline.Number) bool { return v > c.Max || v < c.Min }
	text := c.Value.String()
	for decimals := 3; decimals <= 6; decimals++ {
		if shown, err := pipeline.ParseNumber(text); err != nil || outside(pipeline.Number(shown)) == outside(c.Value) {
			break
		}
		text = strconv.FormatFloat(float64(c.Value), 'f', decimals, 64)
	}
	return text
}

func (c *certificate) bytes() ([]byte, error) {
	if len(c.lacking) > 0 {
		return nil, fmt.Errorf("%w certificate: no font here can print %.20q: install one, such as fonts-wqy-microhei for Chinese, or name it as font_file in [language]. "+
			"Right-to-left scripts and emoji cannot be printed", store.ErrInvalid, string(c.lacking))
	}
	c.pdf.SetTitle(c.title(), true)
	c.pdf.SetCreator(producer(), true)
	c.pdf.SetLang(c.words.Code)
	c.pdf.SetCreationDate(c.Time)
	var out bytes.Buffer
	err := c.pdf.Output(&out)
	return out.Bytes(), err
}
