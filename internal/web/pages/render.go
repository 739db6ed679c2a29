package pages

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/present"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/web/access"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/store"
)

//go:embed templates static
var files embed.FS

// parsed holds each page's template from its first use on, so that a command that shows no page pays nothing.
var parsed sync.Map

func execute[T any](w io.Writer, page, part string, data T) error {
	t, known := parsed.Load(page)
	if !known {
		fresh, err := template.New(page).Funcs(functions()).ParseFS(files, "templates/layout.html", "templates/parts.html", "templates/lab.html", "templates/fields.html", "templates/tint.html", "templates/"+page+".html")
		if err != nil {
			return err
		}
		t, _ = parsed.LoadOrStore(page, fresh)
	}
	return t.(*template.Template).ExecuteTemplate(w, part, data)
}

func functions() template.FuncMap {
	return template.FuncMap{
		"when":     present.Time,
		"clock":    func(t time.Time) string { return t.Local().Format(time.TimeOnly) },
		"number":   func(v float64) pipeline.Number { return pipeline.Number(v) },
		"signed":   func(v float64) string { return pipeline.Number(v).Signed() },
		"passed":   rules.Passed,
		"bounds":   present.Bounds,
		"volume":   chart.GamutVolume,
		"swatch":   swatch,
		"sentence": sentence,
		"why":      why,
		"standing": func(r store.Result) *store.Disposition { return app.StandingOn(&r) },
		"problem":  func(err error) string { return reason.Text(err, reason.Page) },
		"advice":   func(r pipeline.Result) string { return present.Advice(&r) },
		"ink":      func(i int) string { c := chart.Ink(i); return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) },
		"size":     func(bytes int64) string { return fmt.Sprintf("%.1f MB", float64(bytes)/1e6) },
		"amount":   func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) },
		"doses":    present.DosesText,
		"heldOut":  present.HeldOut,
		"percent":  func(part, all int) string { return fmt.Sprintf("%.0f", 100*float64(part)/float64(all)) },
		"ratio":    func(part, all int) pipeline.Number { return pipeline.Number(part) / pipeline.Number(all) },
		"list":     func(items ...string) []string { return items },
	}
}

// swatch is a colour as SVG takes it, and no paint where there is no value.
func swatch(c [3]pipeline.Number) string {
	if !(c[0] + c[1] + c[2]).Finite() {
		return "none"
	}
	return colorimetry.Lab{L: float64(c[0]), A: float64(c[1]), B: float64(c[2])}.SRGB().String()
}

// why words reasons for the pages. A result that an earlier release stored has only its sentence.
func why(reasons []reason.Reason, stored string) string {
	if len(reasons) == 0 {
		return stored
	}
	return reason.Join(reasons, reason.Page)
}

// sentence gives a remark a capital, unless it begins with something other than a plain word, such as a file's name.
func sentence(text string) string {
	word, _, _ := strings.Cut(text, " ")
	first, size := utf8.DecodeRuneInString(word)
	if word == "" || strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLower(r) && r != ',' && r != '’' }) {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// frame is what every page's template gets.
type frame[T any] struct {
	Caller   access.Caller
	Section  string // the first part of the path
	Address  string
	Help     string // its part of the manual
	Language string
	Page     T
}

// Viewer reports whether the caller may look.
func (f frame[T]) Viewer() bool { return f.Caller.May(access.Viewer) }

// Operator reports whether the caller may run the line.
func (f frame[T]) Operator() bool { return f.Caller.May(access.Operator) }

// Admin reports whether the caller may change standards.
func (f frame[T]) Admin() bool { return f.Caller.May(access.Admin) }

// Of is the frame round one result, for a part that several pages show.
func (f frame[T]) Of(r store.Result) frame[store.Result] {
	return frame[store.Result]{f.Caller, f.Section, f.Address, f.Help, f.Language, r}
}

func newFrame[T any](r *http.Request, name string, data T) frame[T] {
	section, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	help := helpFor(name)
	if own, ok := any(data).(helped); ok {
		help = own.help()
	}
	code := "en-GB"
	if own, ok := any(data).(interface{ language() string }); ok {
		code = own.language()
	}
	return frame[T]{access.CallerOf(r.Context()), section, r.URL.RequestURI(), "/manual/" + help, code, data}
}

// render writes nothing unless the whole page could be made.
func render[T any](w http.ResponseWriter, r *http.Request, status int, name string, data T) error {
	var html bytes.Buffer
	if err := execute(&html, name, "layout", newFrame(r, name, data)); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, err := html.WriteTo(w)
	return err
}

// page makes a handler of a template's name and the function that gathers its data.
func page[T any](name string, gather func(*http.Request) (T, error)) route.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		data, err := gather(r)
		if err != nil {
			return err
		}
		return render(w, r, http.StatusOK, name, data)
	}
}

// picture makes a handler of a function that writes SVG.
func picture(draw func(io.Writer, *http.Request) error) route.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var svg bytes.Buffer
		if err := draw(&svg, r); err != nil {
			return err
		}
		w.Header().Set("Content-Type", "image/svg+xml")
		route.AllowInlineStyle(w)
		_, err := svg.WriteTo(w)
		return err
	}
}

func serveStatic(w http.ResponseWriter, r *http.Request) error {
	content, err := fs.ReadFile(files, "static/"+r.PathValue("name"))
	if err != nil {
		return route.Errorf(http.StatusNotFound, "there is no such file")
	}
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", `"`+edition()+`"`)
	http.ServeContent(w, r, r.PathValue("name"), time.Time{}, bytes.NewReader(content))
	return nil
}

// edition changes with each start of the daemon, which may bring other files.
var edition = sync.OnceValue(func() string { return time.Now().UTC().Format("20060102150405.000") })
