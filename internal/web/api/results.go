package api

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/export"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

const (
	usualLimit = 100
	maxLimit   = 1000
	maxNearest = 5
)

func limit(r *http.Request) (int, error) {
	n, err := route.Count(r.URL.Query(), "limit")
	if n > maxLimit {
		return 0, route.Errorf(http.StatusBadRequest, "limit is %d, but may be at most %d", n, maxLimit)
	}
	return int(cmp.Or(n, usualLimit)), err
}

// results gives the newest that match or, with after, the next ones. Either way the oldest comes first.
func (a API) results(r *http.Request) ([]store.Result, error) {
	filter, err := route.Filter(r.URL.Query())
	if err != nil {
		return nil, err
	}
	n, err := limit(r)
	if err != nil {
		return nil, err
	}
	if !r.URL.Query().Has("after") {
		return list(a.DB.LastResults(r.Context(), filter, n))
	}
	return list(route.FirstResults(r.Context(), a.DB, filter, n))
}

func (a API) result(r *http.Request) (store.Result, error) { return route.Result(r, a.DB) }

type curve struct {
	Condition   acquisition.Condition `json:"condition"`
	FirstNM     int                   `json:"first_nm"`
	LastNM      int                   `json:"last_nm"`
	Reflectance []pipeline.Number     `json:"reflectance"`
}

func (a API) spectra(r *http.Request) ([]curve, error) {
	result, err := a.result(r)
	if err != nil {
		return nil, err
	}
	reading, err := a.DB.Reading(r.Context(), result.ReadingID)
	curves := make([]curve, len(reading.Curves))
	for i, c := range reading.Curves {
		curves[i] = curve{c.Condition, c.Raster.FirstNM, c.Raster.LastNM(), make([]pipeline.Number, len(c.Raster.R))}
		for band, v := range c.Raster.R {
			curves[i].Reflectance[band] = pipeline.Number(v)
		}
	}
	return curves, err
}

func (a API) nearest(r *http.Request) ([]pipeline.Match, error) {
	result, err := a.result(r)
	if err != nil {
		return nil, err
	}
	return list(app.Nearest(r.Context(), a.DB, result, maxNearest))
}

func (a API) assign(r *http.Request, to JobRequest) (store.Result, error) {
	id, err := route.ID(r)
	if err != nil {
		return store.Result{}, err
	}
	return a.Assign(r.Context(), id, route.Assignment(r, to.Standard, to.Batch), to.author(r))
}

// download reads the format that is asked for, and names the file.
func download(w http.ResponseWriter, r *http.Request, what string) (export.Format, error) {
	format, err := export.ParseFormat(cmp.Or(r.URL.Query().Get("format"), string(export.CSV)))
	if err != nil {
		return "", route.Invalid(err)
	}
	w.Header().Set("Content-Type", format.MediaType())
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="colord-%s-%s%s"`, what, time.Now().Format(time.DateOnly), format.Extension()))
	return format, nil
}

func (a API) exportResults(w http.ResponseWriter, r *http.Request) error {
	filter, err := route.Filter(r.URL.Query())
	if err != nil {
		return err
	}
	format, err := download(w, r, "results")
	if err != nil {
		return err
	}
	return app.ExportResults(r.Context(), w, format, a.DB, filter, nil)
}

func (a API) rejected(r *http.Request) ([]store.RejectedFile, error) {
	return list(a.DB.Rejected(r.Context()))
}

func (a API) alerts(r *http.Request) ([]store.Alert, error) {
	n, err := limit(r)
	if err != nil {
		return nil, err
	}
	return list(a.DB.Undelivered(r.Context(), n))
}
