package pages

import (
	"bytes"
	"cmp"
	"html/template"
	"net/http"
	"time"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"

	"colord/docs"
	"colord/internal/web/route"
)

// helpFor gives the part of the manual that explains a page, by the name of its template.
func helpFor(page string) string {
	return cmp.Or(map[string]string{
		"line": "operator.md", "start": "first-day.md", "sign-in": "access.md", "users": "access.md", "backups": "backup.md",
		"history": "web.md#the-other-pages", "result": "words.md", "batch": "lab.md#one-result-one-batch", "nearest": "lab.md#an-unknown-sample", "upload": "lab.md#a-file-by-hand",
		"standards": "verdicts.md", "standard": "tolerances.md", "standard-new": "first-day.md#3-make-a-standard", "standard-edit": "tolerances.md", "standard-import": "formats.md#tolerances-in-an-import",
		"workbench": "workbench.md", "batches": "workbench.md#batches", "certificates": "certificates.md",
		"colorants": "tinting.md", "colorant-set": "tinting.md",
		"drift": "drift.md", "audit": "audit.md", "chain": "audit.md#the-chain", "station": "faults.md", "export-layout": "not-read.md",
	}[page], "README.md")
}

// helped is a page whose part of the manual depends on what it shows.
type helped interface{ help() string }

type manualPage struct {
	Title string
	HTML  template.HTML
}

func manual(r *http.Request) (page manualPage, err error) {
	name := cmp.Or(r.PathValue("name"), "README.md")
	source, err := docs.Files.ReadFile(name)
	if err != nil {
		return page, route.Errorf(http.StatusNotFound, "the manual has no such page")
	}
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute))),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()), goldmark.WithRendererOptions(html.WithUnsafe())) // the text is our own
	document := markdown.Parser().Parse(text.NewReader(source))
	unlinkSources(document)
	var body bytes.Buffer
	err = markdown.Renderer().Render(&body, source, document)
	title, _, _ := bytes.Cut(bytes.TrimPrefix(source, []byte("# ")), []byte("\n"))
	return manualPage{string(title), template.HTML(body.String())}, err
}

// unlinkSources leaves just the words of a link into the source code, which is not served.
func unlinkSources(parent ast.Node) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		if link, ok := node.(*ast.Link); ok && bytes.HasPrefix(link.Destination, []byte("../")) {
			words := ast.NewEmphasis(1)
			for link.HasChildren() {
				words.AppendChild(words, link.FirstChild())
			}
			parent.ReplaceChild(parent, link, words)
			node = words
		}
		unlinkSources(node)
	}
}

func manualImage(w http.ResponseWriter, r *http.Request) error {
	content, err := docs.Files.ReadFile("images/" + r.PathValue("name"))
	if err != nil {
		return route.Errorf(http.StatusNotFound, "the manual has no such picture")
	}
	http.ServeContent(w, r, r.PathValue("name"), time.Time{}, bytes.NewReader(content))
	return nil
}
