// Package pages serves the pages for people. A page is a row in Routes, a function
// that gathers its data, and a file in templates that defines "title" and "main".
package pages

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"colord/internal/app"
	"colord/internal/reason"
	"colord/internal/settings"
	"colord/internal/web/access"
	"colord/internal/web/route"
	"colord/pipeline"
)

// Pages shows a station.
type Pages struct {
	app.App
	Gate    *access.Gate
	Checker *app.Checker
	Editor  *settings.Editor
	// Editable is false if the config has switched the settings pages off.
	Editable bool
}

// Unknown is the pattern that takes what no other does.
const Unknown = "GET /"

// Routes is the pages' part of the route table.
func (p Pages) Routes() []route.Route {
	return append(slices.Concat(route.Decisions("/results/{id}", p.decide), p.settingsRoutes(), p.tintRoutes(), p.workbenchRoutes(), p.certificateRoutes()),
		route.Public(Unknown, func(http.ResponseWriter, *http.Request) error {
			return route.Errorf(http.StatusNotFound, "there is no such page")
		}),
		route.Public("GET /static/{name}", serveStatic),
		route.Public("GET /sign-in", page("sign-in", func(r *http.Request) (string, error) { return r.URL.Query().Get("next"), nil })),
		route.Public("POST /sign-in", p.signIn),
		route.Public("POST /sign-out", p.signOut),

		route.Public("GET /manual/{$}", page("manual", manual)),
		route.Public("GET /manual/{name}", page("manual", manual)),
		route.Public("GET /manual/images/{name}", manualImage),

		route.Admin("GET /start", page("start", p.start)),
		route.Admin("POST /start/standard", submit(p.firstStandard)),
		route.Admin("POST /start/tolerance", submit(p.firstTolerance)),
		route.Admin("POST /start/measure", p.firstMeasurement),
		route.Operator("GET /upload", page("upload", func(*http.Request) (struct{}, error) { return struct{}{}, nil })),
		route.Operator("POST /upload", submit(p.upload)).WithFiles(),

		route.Viewer("GET /{$}", p.home),
		route.Viewer("GET /live", p.live),

		route.Viewer("GET /results", page("history", p.history)),
		route.Viewer("GET /results/{id}", page("result", p.result)),
		route.Viewer("GET /results/{id}/charts/{name}", picture(p.resultChart)),
		route.Viewer("GET /results/{id}/gamuts/{name}", picture(p.resultGamut)),
		route.Operator("POST /results/{id}/assign", submit(p.assign)),
		route.Admin("POST /results/{id}/waive-tile", submit(p.waiveTile)),
		route.Viewer("GET /results/{id}/nearest", page("nearest", p.resultNearest)),
		route.Viewer("GET /results/{id}/report", route.ResultReport(p.App)),
		route.Operator("POST /results/average", submit(p.average)),

		// A batch is named in the query, since a browser would rewrite a name such as ".." in a path.
		route.Viewer("GET /batches", page("batches", p.batches)),
		route.Viewer("GET /batch", page("batch", p.batch)),
		route.Viewer("GET /batch/charts/{name}", picture(p.batchChart)),
		route.Viewer("GET /batch/report", route.BatchReport(p.App)),

		route.Viewer("GET /standards", page("standards", p.standards)),
		route.Admin("GET /standards/new", page("standard-new", p.newStandard)),
		route.Admin("POST /standards/new", submit(p.addStandard)),
		route.Admin("GET /standards/import", page("standard-import", func(*http.Request) (toleranceFields, error) { return toleranceFields{pipeline.DefaultTolerance()}, nil })),
		route.Admin("POST /standards/edit", submit(p.editStandards)),
		route.Admin("GET /standards/outline", picture(p.outline)),
		route.Admin("POST /standards/import", p.importStandards),
		route.Operator("GET /standards/nearest", page("nearest", func(*http.Request) (nearestPage, error) { return nearestPage{}, nil })),
		route.Operator("POST /standards/nearest", preview("nearest", p.identifyFile)).WithFiles(),
		route.Viewer("GET /standards/{id}", page("standard", p.standard)),
		route.Viewer("GET /standards/{id}/charts/{name}", picture(p.standardChart)),
		route.Viewer("GET /standards/{id}/gamuts/{name}", picture(p.standardGamut)),
		route.Admin("GET /standards/{id}/edit", page("standard-edit", p.editStandard)),
		route.Admin("POST /standards/{id}/edit", submit(p.saveStandard)),
		route.Admin("POST /standards/{id}/preview", preview("standard-edit", p.previewStandard)),
		route.Admin("POST /standards/{id}/retire", submit(p.retireStandard)),

		route.Viewer("GET /drift", page("drift", p.drift)),
		route.Viewer("GET /drift/chart", picture(p.driftChart)),
		route.Operator("POST /drift/tile", p.checkTile),

		route.Viewer("GET /audit", page("audit", p.audit)),
		route.Viewer("GET /audit/check", page("chain", func(*http.Request) (app.ChainCheck, error) { return p.Checker.Last(), nil })),
		route.Viewer("POST /audit/check", p.checkChain),

		route.Viewer("GET /station", page("station", p.station)),
		route.Admin("POST /station/alerts", submit(p.settleAlerts)),
	)
}

// Fail answers with a page that says what went wrong, or sends a stranger to sign in.
func Fail(w http.ResponseWriter, r *http.Request, err error) {
	status := route.Status(err)
	if status == http.StatusUnauthorized && r.Method == http.MethodGet && r.Header.Get("Authorization") == "" {
		http.Redirect(w, r, "/sign-in?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
		return
	}
	if render(w, r, status, "problem", struct{ Heading, Text string }{heading(status), reason.Text(err, reason.Page)}) != nil {
		http.Error(w, err.Error(), status)
	}
}

func heading(status int) string {
	switch status {
	case http.StatusNotFound:
		return "Not found"
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusTooManyRequests:
		return "Not allowed"
	}
	if status < http.StatusInternalServerError {
		return "That cannot be done"
	}
	return "Something went wrong"
}

func (p Pages) signIn(w http.ResponseWriter, r *http.Request) error {
	if err := p.Gate.SignIn(w, r, strings.TrimSpace(r.PostFormValue("name")), r.PostFormValue("password")); err != nil {
		return err
	}
	http.Redirect(w, r, ownPage(r.PostFormValue("next")), http.StatusSeeOther)
	return nil
}

// ownPage keeps a link to the sign-in page from leading on to another site.
func ownPage(target string) string {
	if _, err := url.Parse(target); err != nil || !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") || strings.Contains(target, `\`) {
		return "/"
	}
	return target
}

func (p Pages) signOut(w http.ResponseWriter, r *http.Request) error {
	if err := p.Gate.SignOut(w, r); err != nil {
		return err
	}
	http.Redirect(w, r, "/sign-in", http.StatusSeeOther)
	return nil
}
