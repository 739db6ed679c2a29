package api

import (
	"cmp"
	"net/http"
	"strings"

	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/web/route"
	"colord/pipeline/tint"
	"colord/store"
)

func (a API) tintRoutes() []route.Route {
	const set = Prefix + "/colorant-sets/{name}"
	return []route.Route{
		route.Viewer("GET "+Prefix+"/results/{id}/advice", get(a.advice)),
		route.Operator("POST "+Prefix+"/results/{id}/addition", change(a.recordAddition)),
		route.Viewer("GET "+Prefix+"/colorant-sets", get(func(r *http.Request) ([]store.ColorantSet, error) { return list(a.DB.ColorantSets(r.Context())) })),
		route.Viewer("GET "+set, get(func(r *http.Request) (app.Calibration, error) {
			return app.CalibrationOf(r.Context(), a.DB, r.PathValue("name"))
		})),
		route.Admin("PUT "+set, change(a.putColorantSet)),
		route.Admin("GET "+set+"/learn", get(func(r *http.Request) (app.SetProposal, error) {
			return app.ProposeSet(r.Context(), a.DB, app.SetChange{Name: r.PathValue("name"), Learn: true})
		})),
		route.Admin("POST "+set+"/learn", change(a.learn)),
	}
}

func (a API) advice(r *http.Request) (app.Guidance, error) {
	result, err := route.Result(r, a.DB)
	if err != nil {
		return app.Guidance{}, err
	}
	tank, err := route.Tank(r.URL.Query())
	if err != nil {
		return app.Guidance{}, err
	}
	return app.GuidanceFor(r.Context(), a.DB, &result, tank)
}

func (a API) recordAddition(r *http.Request, in struct {
	Added tint.Recipe `json:"added"`
	Size  float64     `json:"size"`
	Room  float64     `json:"room"`
	By
}) (store.Addition, error) {
	id, err := route.ID(r)
	if err != nil {
		return store.Addition{}, err
	}
	return a.RecordAddition(r.Context(), id, tint.Tank{Size: in.Size, Room: in.Room}, in.Added, in.author(r))
}

func (a API) putColorantSet(r *http.Request, in struct {
	Unit    string   `json:"unit"`
	Step    *float64 `json:"step"`
	Table   string   `json:"table"`
	Results []string `json:"results"`
	Remove  []string `json:"remove"`
	By
}) (app.SetProposal, error) {
	records, err := app.ResultRecords(r.Context(), a.DB, in.Results)
	if err != nil {
		return app.SetProposal{}, err
	}
	if in.Table != "" {
		more, err := app.ReadColorants("table", func(yield func(format.Record) error) error {
			summary, err := format.Read("table", strings.NewReader(in.Table), int64(len(in.Table)), format.Options{Columns: format.Columns{Batch: app.RecipeColumn}}, yield)
			return cmp.Or(err, summary.Unfinished)
		})
		if err != nil {
			return app.SetProposal{}, route.Invalid(err)
		}
		records = append(records, more...)
	}
	return a.AcceptSet(r.Context(), app.SetChange{Name: r.PathValue("name"), Unit: in.Unit, Step: in.Step, Add: records, Remove: in.Remove}, "", in.author(r))
}

func (a API) learn(r *http.Request, in struct {
	Seen string `json:"seen"`
	By
}) (app.SetProposal, error) {
	if in.Seen == "" {
		return app.SetProposal{}, route.Errorf(http.StatusBadRequest, "look at the proposal first, with GET, and send its \"seen\"")
	}
	return a.AcceptSet(r.Context(), app.SetChange{Name: r.PathValue("name"), Learn: true}, in.Seen, in.author(r))
}
