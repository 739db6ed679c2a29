package report

import (
	"bytes"
	_ "embed" // for the page's template
	"errors"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"colord/internal/chart"
)

//go:embed report.html
var pageSource string

var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report").Funcs(template.FuncMap{
		"text":       func(text string) string { return strings.Join(paragraphs(text), "\n") },
		"prose":      prose,
		"percent":    func(t Table, column int) string { return fmt.Sprintf("%.1f%%", 100*t.Fraction(column)) },
		"svg":        inlineSVG,
		"issued":     (*Report).issuedText,
		"producer":   producer,
		"title":      func() string { return title },
		"signatures": func() []string { return signatureLabels },
	}).Parse(pageSource))
})

func (r *Report) writeHTML(w io.Writer) error {
	var b bytes.Buffer
	if err := page().Execute(&b, r); err != nil {
		return err
	}
	_, err := b.WriteTo(w)
	return err
}

// prose escapes a text, and sets its subscripts.
func prose(text string) (html template.HTML) {
	text = strings.Join(paragraphs(text), "\n")
	pieces := splitSubscripts(text)
	for i, piece := range pieces {
		if piece = template.HTMLEscapeString(piece); i%2 == 1 {
			piece = "<sub>" + piece + "</sub>"
		}
		html += template.HTML(piece)
	}
	if len(pieces) == 1 {
		return html
	}
	// The plain form is the one that commands and JSON use, and that a search of the file finds.
	return `<span title="` + template.HTML(template.HTMLEscapeString(text)) + `">` + html + `</span>`
}

// inlineSVG can vouch for its markup, as a plot holds no users' text but lamps' names, which the canvas escapes.
func inlineSVG(f chart.Figure) (template.HTML, error) {
	var b strings.Builder
	if err := chart.WriteSVG(&b, f); errors.Is(err, chart.ErrNothingToDraw) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	_, rest, _ := strings.Cut(b.String(), "<svg")
	return template.HTML("<svg" + rest), nil
}
