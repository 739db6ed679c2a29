package pages

import (
	"net/http"

	"colord/internal/app"
	"colord/internal/web/route"
)

type nearestPage struct {
	ResultID int64
	Samples  []app.Unknown
}

func (p Pages) resultNearest(r *http.Request) (nearestPage, error) {
	result, err := route.Result(r, p.DB)
	if err != nil {
		return nearestPage{}, err
	}
	reading, err := p.DB.Reading(r.Context(), result.ReadingID)
	if err != nil {
		return nearestPage{}, err
	}
	library, err := app.LoadLibrary(r.Context(), p.DB)
	if err != nil {
		return nearestPage{}, err
	}
	sample, err := library.Identify(reading.Reading)
	return nearestPage{result.ID, []app.Unknown{sample}}, err
}

func (p Pages) identifyFile(f form) ([]app.Unknown, error) {
	library, err := app.LoadLibrary(f.Context(), p.DB)
	if err != nil {
		return nil, err
	}
	samples, err := library.IdentifyFile(f.readFile)
	return samples, route.Invalid(err)
}
