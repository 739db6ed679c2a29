package pages

import (
	"io"
	"net/http"
	"slices"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/present"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

const maxRows = 300

// firstRows keeps a table short enough to read, and says how many rows it left out.
func firstRows[T any](rows []T) ([]T, int) {
	return rows[:min(len(rows), maxRows)], max(len(rows)-maxRows, 0)
}

// version loads the version of a standard that the path names.
func (p Pages) version(r *http.Request) (store.Standard, error) {
	id, err := route.ID(r)
	if err != nil {
		return store.Standard{}, err
	}
	return p.DB.StandardByID(r.Context(), id)
}

type standardPage struct {
	app.StandardView
	Versions []store.Standard // newest first
	Gamuts   gamutSection
}

func (p Pages) standard(r *http.Request) (view standardPage, err error) {
	standard, err := p.version(r)
	if err != nil {
		return view, err
	}
	if view.Versions, err = p.DB.StandardVersions(r.Context(), standard.Name); err != nil {
		return view, err
	}
	slices.Reverse(view.Versions)
	view.Gamuts = p.gamuts(r.Context(), standard, nil)
	view.StandardView, err = app.Describe(standard)
	return view, err
}

func (p Pages) standardChart(w io.Writer, r *http.Request) error {
	standard, err := p.version(r)
	if err != nil {
		return err
	}
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		return err
	}
	recent, err := p.DB.LastResults(r.Context(), store.Filter{Standard: standard.Name, Current: true}, pageLength)
	if err != nil {
		return err
	}
	scatter := chart.Difference{Outline: judge.Outline()}
	for _, result := range recent {
		if result.StandardID == standard.ID && result.Verdict != pipeline.NotJudged {
			scatter.Samples = append(scatter.Samples, result.Delta)
		}
	}
	figures := map[string]chart.Figure{"spectra": chart.Spectra{Quantity: present.Quantity(standard.Condition), Standard: standard.Spectrum}, "difference": scatter}
	return writeChart(w, figures[r.PathValue("name")])
}
