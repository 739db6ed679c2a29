package api

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"net/http"
	"slices"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/report"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

func (a API) labRoutes() []route.Route {
	return slices.Concat([]route.Route{
		route.Viewer("GET "+Prefix+"/results/{id}/record", get(a.record)),
		route.Viewer("GET "+Prefix+"/results/{id}/report", route.ResultReport(a.App)),
		route.Operator("POST "+Prefix+"/results/average", change(a.average)),
		route.Admin("POST "+Prefix+"/results/{id}/waive-tile", change(a.waiveTile)),
		route.Operator("POST "+Prefix+"/nearest", get(a.identify)).WithFiles(),
		route.Operator("POST "+Prefix+"/uploads", get(a.upload)).WithFiles(),
		route.Viewer("GET "+Prefix+"/batches/{name}", get(a.batch)),
		route.Viewer("GET "+Prefix+"/batches/{name}/report", route.BatchReport(a.App)),
		route.Admin("POST "+Prefix+"/batches/{name}/certificate", change(a.certify)),
		route.Viewer("GET "+Prefix+"/certificates", get(a.certificates)),
		route.Viewer("GET "+Prefix+"/certificates/{id}", route.Certificate(a.DB)),

		route.Admin("POST "+Prefix+"/standards/{name}/preview", change(a.trial(false))),
		route.Admin("POST "+Prefix+"/standards/{name}/propose", change(a.trial(true))),

		route.Viewer("GET "+Prefix+"/instruments/{name}/drift", get(a.drift)),
		route.Operator("POST "+Prefix+"/instruments/{name}/tile-check", change(a.checkTile)),

		route.Viewer("GET "+Prefix+"/audit", get(a.audit)),
		route.Viewer("GET "+Prefix+"/audit/check", get(func(*http.Request) (app.ChainCheck, error) { return a.Checker.Last(), nil })),
		route.Viewer("POST "+Prefix+"/audit/check", change(a.checkChain)),
	}, route.Decisions(Prefix+"/results/{id}", a.decide), route.Decisions(Prefix+"/batches/{name}", a.decideBatch))
}

func (a API) record(r *http.Request) (app.Record, error) {
	id, err := route.ID(r)
	if err != nil {
		return app.Record{}, err
	}
	return app.RecordOf(r.Context(), a.DB, id)
}

func (a API) average(r *http.Request, in struct {
	Results []int64 `json:"results"`
	By
}) (store.Result, error) {
	return a.Average(r.Context(), in.Results, in.author(r))
}

// exportIn reads a request's body as an export file.
func exportIn(r *http.Request) (name string, read func(yield func(format.Record) error) error, err error) {
	file, err := io.ReadAll(r.Body)
	name, options := cmp.Or(r.URL.Query().Get("file"), "upload"), format.Options{Scale: spectrum.Scale(r.URL.Query().Get("scale"))}
	return name, func(yield func(format.Record) error) error {
		summary, err := format.Read(name, bytes.NewReader(file), int64(len(file)), options, yield)
		return cmp.Or(err, summary.Unfinished)
	}, route.Invalid(err)
}

func (a API) identify(r *http.Request) ([]app.Unknown, error) {
	_, read, err := exportIn(r)
	if err != nil {
		return nil, err
	}
	library, err := app.LoadLibrary(r.Context(), a.DB)
	if err != nil {
		return nil, err
	}
	all, err := library.IdentifyFile(read)
	return all, route.Invalid(err)
}

func (a API) upload(r *http.Request) ([]store.Result, error) {
	name, read, err := exportIn(r)
	if err != nil {
		return nil, err
	}
	q := r.URL.Query()
	return a.Upload(r.Context(), app.Upload{File: name, Standard: q.Get("standard"), Batch: q.Get("batch"), Read: read}, By{q.Get("who"), q.Get("why")}.author(r))
}

func (a API) batch(r *http.Request) (app.Batch, error) {
	return app.BatchOf(r.Context(), a.DB, r.PathValue("name"))
}

func (a API) certify(r *http.Request, in struct {
	Customer string `json:"customer"`
	Order    string `json:"order"`
	Language string `json:"language"`
	Paper    string `json:"paper"`
	By
}) (store.Certificate, error) {
	wanted := store.Certificate{Batch: r.PathValue("name"), Customer: in.Customer, Order: in.Order, Language: in.Language, Author: in.author(r)}
	issued, _, err := report.Issue(r.Context(), a.App, wanted, in.Paper)
	return issued, err
}

func (a API) certificates(r *http.Request) ([]store.Certificate, error) {
	n, err := limit(r)
	if err != nil {
		return nil, err
	}
	return list(a.DB.Certificates(r.Context(), r.URL.Query().Get("batch"), n))
}

func (a API) decide(kind store.Decision) route.Handler {
	return change(func(r *http.Request, by By) (app.Outcome, error) {
		id, err := route.ID(r)
		if err != nil {
			return app.Outcome{}, err
		}
		return last(a.Decide(r.Context(), app.Decision{Kind: kind, By: by.author(r)}, id))
	})
}

func (a API) decideBatch(kind store.Decision) route.Handler {
	return change(func(r *http.Request, in struct {
		Standard string `json:"standard"`
		By
	}) (app.Outcome, error) {
		return last(a.DecideBatch(r.Context(), app.Decision{Kind: kind, By: in.author(r)}, r.PathValue("name"), in.Standard))
	})
}

func last(made []app.Outcome, err error) (app.Outcome, error) {
	if err != nil {
		return app.Outcome{}, err
	}
	return made[len(made)-1], nil
}

type trialRequest struct {
	Tolerance *pipeline.Tolerance `json:"tolerance"`
	Results   []int64             `json:"results"` // the accepted ones, for a proposal
	Last      int                 `json:"last"`
}

func (a API) trial(propose bool) func(*http.Request, trialRequest) (app.Trial, error) {
	return func(r *http.Request, in trialRequest) (app.Trial, error) {
		filter, err := route.Filter(r.URL.Query())
		if err != nil {
			return app.Trial{}, err
		}
		s, err := a.DB.Standard(r.Context(), r.PathValue("name"))
		if err != nil {
			return app.Trial{}, err
		}
		s.Tolerance = cmp.Or(in.Tolerance, &s.Tolerance).WithDefaults()
		switch last, err := cmp.Or(in.Last, app.DefaultPreview), s.Tolerance.Validate(); {
		case err != nil:
			return app.Trial{}, route.Invalid(err)
		case propose:
			return app.TryProposal(r.Context(), a.DB, s, filter, in.Results, last)
		case len(in.Results) > 0:
			return app.Trial{}, route.Errorf(http.StatusBadRequest, "results are for a proposal: narrow a preview by the query's filters")
		default:
			return app.Try(r.Context(), a.DB, s, filter, last)
		}
	}
}

func (a API) drift(r *http.Request) (app.Trend, error) {
	return route.Trend(r.Context(), a.Station, r.PathValue("name"), r.URL.Query())
}

func (a API) checkTile(r *http.Request, _ By) (store.Result, error) {
	return route.Operate(r.Context(), func(ctx context.Context) (store.Result, error) { return a.CheckTile(ctx, r.PathValue("name")) })
}

func (a API) waiveTile(r *http.Request, by By) (store.Result, error) {
	id, err := route.ID(r)
	if err != nil {
		return store.Result{}, err
	}
	return a.WaiveTile(r.Context(), id, by.author(r))
}

func (a API) audit(r *http.Request) ([]store.Change, error) {
	filter, err := route.ChangeFilter(r.URL.Query())
	if err != nil {
		return nil, err
	}
	n, err := limit(r)
	if err != nil {
		return nil, err
	}
	return list(a.DB.LastChanges(r.Context(), filter, n))
}

func (a API) checkChain(_ *http.Request, in struct {
	Heads []string `json:"heads"`
}) (app.ChainCheck, error) {
	return a.Checker.Start(in.Heads)
}
