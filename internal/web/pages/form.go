package pages

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/web/access"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

// form is a request with its fields read.
type form struct{ *http.Request }

// withForm reads a request's fields and files, and removes the files afterwards.
func withForm(r *http.Request, use func(form) error) error {
	const inMemory = 1 << 20
	err := r.ParseForm()
	if err == nil {
		err = r.ParseMultipartForm(inMemory)
	}
	if r.MultipartForm != nil {
		defer r.MultipartForm.RemoveAll() //nolint:errcheck // the answer stands either way
	}
	if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return route.Invalid(err)
	}
	return use(form{r})
}

// submit makes a handler of a function that takes a signed form, and names the page to show next.
func submit(change func(form, store.Author) (next string, err error)) route.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return withForm(r, func(f form) error {
			by, err := f.author()
			if err != nil {
				return err
			}
			next, err := change(f, by)
			if err == nil {
				http.Redirect(w, r, next, http.StatusSeeOther)
			}
			return err
		})
	}
}

// preview makes a handler of a function that takes a form and changes nothing. The page's "preview" template shows its answer.
func preview[T any](name string, gather func(form) (T, error)) route.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return withForm(r, func(f form) error {
			data, err := gather(f)
			if err != nil {
				return err
			}
			return writePreview(w, name, data)
		})
	}
}

func writePreview[T any](w http.ResponseWriter, page string, data T) error {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	return execute(w, page, "preview", data)
}

func (f form) text(key string) string { return strings.TrimSpace(f.PostForm.Get(key)) }

// number reads a field with a decimal point or comma. An empty one is 0.
func (f form) number(key, label string) (float64, error) {
	if f.text(key) == "" {
		return 0, nil
	}
	v, err := pipeline.ParseNumber(f.text(key))
	if err != nil {
		return 0, fmt.Errorf("%s: %w", label, err)
	}
	return v, nil
}

func (f form) author() (store.Author, error) {
	caller := access.CallerOf(f.Context())
	if caller.Name == "" && f.text("who") == "" {
		return store.Author{}, route.Invalid(errors.New("give your name, for the audit trail"))
	}
	return caller.Author(f.text("who"), f.text("why")), nil
}

func (f form) fileOptions() format.Options {
	return format.Options{
		Scale: spectrum.Scale(f.text("scale")), Encoding: f.text("encoding"), Decimal: f.text("decimal"), DateOrder: f.text("date_order"), Sheet: f.text("sheet"), Layout: f.text("layout"),
		Columns: format.Columns{Name: f.text("name_column"), Condition: f.text("condition_column"), Wavelength: f.text("wavelength_column"), Value: f.text("value_column")},
	}
}

// fileName is empty if the field has no file.
func (f form) fileName(key string) string {
	if f.MultipartForm == nil || len(f.MultipartForm.File[key]) == 0 {
		return ""
	}
	return f.MultipartForm.File[key][0].Filename
}

// readFile yields the records of the uploaded export.
func (f form) readFile(yield func(format.Record) error) error {
	return f.readFileAs(f.fileOptions(), yield)
}

func (f form) readFileAs(options format.Options, yield func(format.Record) error) error {
	file, header, err := f.FormFile("file")
	if err != nil {
		return errors.New("choose a file")
	}
	defer file.Close()
	summary, err := format.Read(header.Filename, file, header.Size, options, yield)
	if err != nil {
		return err
	}
	return summary.Unfinished
}
