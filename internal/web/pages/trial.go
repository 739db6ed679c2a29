package pages

import (
	"net/http"
	"net/url"

	"colord/internal/app"
	"colord/internal/web/route"
	"colord/pipeline/difference"
	"colord/store"
)

type editPage struct {
	standardForm
	Query    url.Values
	Proposal *app.Trial
	Problem  error // why there is no proposal
}

// editStandard fills the form with the stored tolerance or, if asked, with a proposed one.
func (p Pages) editStandard(r *http.Request) (editPage, error) {
	standard, err := p.version(r)
	view := editPage{standardForm: standardForm{Standard: standard, Fields: toleranceFields{standard.Tolerance}}, Query: r.URL.Query()}
	if err == nil {
		view.Sets, err = p.DB.ColorantSets(r.Context())
	}
	if err != nil || !view.Query.Has("propose") {
		return view, err
	}
	trial, err := p.propose(r, standard)
	switch {
	case err == nil:
		view.Proposal, view.Fields = &trial, toleranceFields{trial.Tolerance}
	case route.Status(err) < http.StatusInternalServerError:
		view.Problem, err = err, nil
	}
	return view, err
}

func (p Pages) propose(r *http.Request, s store.Standard) (app.Trial, error) {
	query := r.URL.Query()
	filter, err := route.Filter(query)
	if err != nil {
		return app.Trial{}, err
	}
	chosen, err := parseIDs(query.Get("results"))
	if err != nil {
		return app.Trial{}, err
	}
	if name := query.Get("formula"); name != "" && name != string(s.Tolerance.Formula.Name) {
		if s.Tolerance.Formula, err = difference.ParseFormula(name); err != nil {
			return app.Trial{}, route.Invalid(err)
		}
	}
	return app.TryProposal(r.Context(), p.DB, s, filter, chosen, app.DefaultPreview)
}

// previewStandard answers the edit form with how past results would fare, and stores nothing.
func (p Pages) previewStandard(f form) (app.Trial, error) {
	standard, err := p.version(f.Request)
	if err != nil {
		return app.Trial{}, err
	}
	if standard.Tolerance, err = f.tolerance(standard.Tolerance.Lamps); err != nil {
		return app.Trial{}, route.Invalid(err)
	}
	return app.Try(f.Context(), p.DB, standard, store.Filter{}, app.DefaultPreview)
}
