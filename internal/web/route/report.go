package route

import (
	"cmp"
	"mime"
	"net/http"
	"strings"
	"unicode"

	"colord/internal/app"
	"colord/internal/report"
)

// ResultReport serves the test report of the result that the path's {id} names.
func ResultReport(a app.App) Handler {
	return serveReport(a, func(r *http.Request, p report.Particulars) (*report.Report, error) {
		id, err := ID(r)
		if err != nil {
			return nil, err
		}
		return report.OfResult(r.Context(), a.DB, id, p)
	})
}

// BatchReport serves the test report of the batch that the path's {name} names, or else the query's.
func BatchReport(a app.App) Handler {
	return serveReport(a, func(r *http.Request, p report.Particulars) (*report.Report, error) {
		return report.OfBatch(r.Context(), a.DB, cmp.Or(r.PathValue("name"), r.URL.Query().Get("name")), p)
	})
}

func serveReport(a app.App, gather func(*http.Request, report.Particulars) (*report.Report, error)) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		q := r.URL.Query()
		format, err := report.ParseFormat(cmp.Or(q.Get("format"), string(report.PDF)))
		if err != nil {
			return err
		}
		made, err := gather(r, report.Particulars{
			Laboratory: q.Get("laboratory"), Customer: q.Get("customer"), Product: q.Get("product"), Order: q.Get("order"),
			Deviations: q["deviation"], Anomalies: q["anomaly"], Remarks: q["remark"], Annex: q.Get("annex"),
		})
		if err != nil {
			return err
		}
		made.Font = a.Languages.Font
		disposition := "attachment"
		if format == report.HTML {
			disposition = "inline"
			AllowInlineStyle(w)
		}
		w.Header().Set("Content-Type", format.ContentType())
		w.Header().Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": fileName("Report "+made.Subject) + "." + string(format)}))
		_, err = made.Write(w, format)
		return err
	}
}

// AllowInlineStyle is for a document that carries its own styles. It may load and run nothing.
func AllowInlineStyle(w http.ResponseWriter) {
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
}

// fileName keeps letters and digits alone, so that a name can neither leave a folder nor pose as another type of file.
func fileName(text string) string {
	const longest = 60
	words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	name := []rune(strings.Join(words, "-"))
	return string(name[:min(len(name), longest)])
}
