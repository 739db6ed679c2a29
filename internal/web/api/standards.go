package api

import (
	"cmp"
	"errors"
	"math"
	"net/http"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

func (a API) standards(r *http.Request) ([]app.StandardView, error) {
	query := r.URL.Query()
	n, err := route.Count(query, "limit")
	if err != nil {
		return nil, err
	}
	var standards []store.Standard
	if len(query) == 0 {
		standards, err = a.DB.Standards(r.Context())
	} else {
		standards, _, err = a.DB.FindStandards(r.Context(), store.StandardFilter{Text: query.Get("search"), Group: query.Get("group")}, 0, int(cmp.Or(n, math.MaxInt32)))
	}
	if err != nil {
		return nil, err
	}
	return app.DescribeAll(standards)
}

func (a API) standard(r *http.Request) (app.StandardView, error) {
	return described(a.DB.Standard(r.Context(), r.PathValue("name")))
}

// standardRequest makes a standard's next version. What it leaves out stays as it was.
type standardRequest struct {
	Results     []int64             `json:"results"` // whose mean becomes the spectrum
	Tolerance   *pipeline.Tolerance `json:"tolerance"`
	Number      *int                `json:"number"`
	Description *string             `json:"description"`
	Group       *string             `json:"group"`
	Lab         []float64           `json:"lab"` // in place of a spectrum, under the tolerance's light
	Tinting     *store.Tinting      `json:"tinting"`
	By
}

func (a API) putStandard(r *http.Request, in standardRequest) (_ app.StandardView, err error) {
	put, curve := a.Edit, acquisition.Curve{}
	switch {
	case len(in.Results) > maxLimit:
		return app.StandardView{}, route.Errorf(http.StatusBadRequest, "a mean takes at most %d results", maxLimit)
	case in.Lab != nil && (len(in.Lab) != 3 || len(in.Results) > 0):
		return app.StandardView{}, route.Errorf(http.StatusBadRequest, "lab takes three numbers, and no results beside it")
	case in.Lab != nil:
		put = a.Put
	case len(in.Results) > 0:
		put = a.Put
		if curve, err = (app.Choice{}).FromResults(r.Context(), a.DB, in.Results...); err != nil {
			return app.StandardView{}, route.Invalid(err)
		}
	case in.Tolerance == nil && in.Number == nil && in.Description == nil && in.Tinting == nil && in.Group == nil:
		return app.StandardView{}, route.Invalid(errors.New("nothing to change: give results, tolerance, tinting, number or description"))
	}
	return described(put(r.Context(), r.PathValue("name"), in.author(r), func(s *store.Standard) error {
		in.apply(s, curve)
		if in.Lab != nil {
			return route.Invalid(s.SetColour([3]float64(in.Lab)))
		}
		return nil
	}))
}

func (in standardRequest) apply(s *store.Standard, curve acquisition.Curve) {
	if len(in.Results) > 0 {
		s.SetCurve(curve)
		s.Source = app.ResultsSource(in.Results...)
	}
	if in.Tolerance != nil {
		s.Tolerance = *in.Tolerance
	}
	if in.Tinting != nil {
		s.Tinting = *in.Tinting
	}
	if in.Group != nil {
		s.Group = *in.Group
	}
	if in.Number != nil {
		s.Number = *in.Number
	}
	if in.Description != nil {
		s.Description = *in.Description
	}
}

func (a API) retireStandard(r *http.Request, by By) (app.StandardView, error) {
	return described(a.Retire(r.Context(), r.PathValue("name"), 0, by.author(r)))
}

func described(s store.Standard, err error) (app.StandardView, error) {
	if err != nil {
		return app.StandardView{}, err
	}
	return app.Describe(s)
}

func (a API) exportStandards(w http.ResponseWriter, r *http.Request) error {
	standards, err := a.DB.Standards(r.Context())
	if err != nil {
		return err
	}
	format, err := download(w, r, "standards")
	if err != nil {
		return err
	}
	return app.ExportStandards(w, format, standards)
}
