package pages

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"colord/internal/report"
	"colord/internal/web/route"
	"colord/store"
)

func (p Pages) certificateRoutes() []route.Route {
	return []route.Route{
		route.Admin("POST /batch/certificate", submit(p.certify)),
		route.Viewer("GET /certificates", page("certificates", p.certificates)),
		route.Viewer("GET /certificates/{id}", route.Certificate(p.DB)),
		route.Viewer("GET /certificates/logo", p.logo),
		route.Admin("POST /certificates/letterhead", submit(p.saveLetterhead)),
	}
}

func (p Pages) certify(f form, by store.Author) (string, error) {
	wanted := store.Certificate{Batch: f.PostForm.Get("batch"), Customer: f.text("customer"), Order: f.text("order"), Language: f.text("language"), Author: by}
	_, _, err := report.Issue(f.Context(), p.App, wanted, f.text("paper"))
	return "/batch?name=" + url.QueryEscape(wanted.Batch), err
}

type certificatesPage struct {
	Issued     []store.Certificate
	Letterhead store.Letterhead
}

func (p Pages) certificates(r *http.Request) (view certificatesPage, err error) {
	if view.Issued, err = p.DB.Certificates(r.Context(), "", pageLength); err == nil {
		view.Letterhead, err = p.DB.Letterhead(r.Context())
	}
	return view, err
}

func (p Pages) logo(w http.ResponseWriter, r *http.Request) error {
	l, err := p.DB.Letterhead(r.Context())
	if err != nil || len(l.Logo) == 0 {
		return cmp.Or(err, route.Errorf(http.StatusNotFound, "there is no logo"))
	}
	w.Header().Set("Content-Type", "image/png")
	_, err = w.Write(l.Logo)
	return err
}

func (p Pages) saveLetterhead(f form, by store.Author) (string, error) {
	return "/certificates", p.SetLetterhead(f.Context(), by, func(l *store.Letterhead) (err error) {
		l.Company, l.Address = f.text("company"), strings.ReplaceAll(f.text("address"), "\r", "")
		if f.PostForm.Has("remove_logo") {
			l.Logo = nil
		}
		if l.Letter, err = report.IsLetter(f.text("paper")); err != nil || f.fileName("logo") == "" {
			return err
		}
		file, header, err := f.FormFile("logo")
		if err != nil {
			return err
		}
		defer file.Close()
		l.Logo, err = report.ReadLogo(header.Filename, file)
		return err
	})
}
