package pages

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/station"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

type standardForm struct {
	store.Standard
	Results   string
	Measuring []station.Status
	Fields    toleranceFields
	Sets      []store.ColorantSet
}

// newStandard starts from nothing, or from the standard that is to get a new spectrum.
func (p Pages) newStandard(r *http.Request) (view standardForm, err error) {
	view.Tolerance, view.Results = pipeline.DefaultTolerance(), r.URL.Query().Get("result")
	if name := r.URL.Query().Get("name"); name != "" {
		view.Standard, err = p.DB.Standard(r.Context(), name)
	}
	view.Fields, view.Measuring = toleranceFields{view.Tolerance}, measuring(p.Station.Statuses())
	if err == nil {
		view.Sets, err = p.DB.ColorantSets(r.Context())
	}
	return view, err
}

func (p Pages) addStandard(f form, by store.Author) (string, error) {
	base, err := route.Count(f.PostForm, "base")
	if err != nil {
		return "", err
	}
	next, err := p.DB.Standard(f.Context(), f.text("name"))
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return "", err
	}
	next.Name, next.ID = f.text("name"), base
	if _, stated, _ := f.statedColour(); stated {
		if f.fileName("file")+f.text("results") != "" {
			return "", route.Errorf(http.StatusBadRequest, "give either a spectrum or an L*a*b*, but not both")
		}
		return p.putStandard(f, by, next)
	}
	curve, source, err := p.chosenCurve(f)
	if err != nil {
		return "", route.Invalid(err)
	}
	next.SetCurve(curve)
	next.Source = source
	return p.putStandard(f, by, next)
}

func (p Pages) chosenCurve(f form) (curve acquisition.Curve, source string, err error) {
	index, err := route.Count(f.PostForm, "index")
	if err != nil {
		return curve, "", err
	}
	choice := app.Choice{Sample: f.text("sample"), Index: int(index), Mean: f.PostForm.Has("mean"), Condition: f.text("condition")}
	ids, err := parseIDs(f.text("results"))
	if err != nil {
		return curve, "", err
	}
	switch file := f.fileName("file"); {
	case (file == "") == (len(ids) == 0):
		return curve, "", errors.New("choose either a file or results: take readings, or choose a file, but not both")
	case file != "":
		curve, err = choice.FromFile(file, f.readFile)
		return curve, file, err
	}
	curve, err = choice.FromResults(f.Context(), p.DB, ids...)
	return curve, app.ResultsSource(ids...), err
}

func (p Pages) saveStandard(f form, by store.Author) (string, error) {
	standard, err := p.version(f.Request)
	if err != nil {
		return "", err
	}
	return p.putStandard(f, by, standard)
}

// putStandard stores next with the form's settings, unless the latest version is no longer next.ID, which the form started from.
func (p Pages) putStandard(f form, by store.Author, next store.Standard) (string, error) {
	number, err := route.Count(f.PostForm, "number")
	if err != nil {
		return "", err
	}
	next.Number, next.Description = int(number), f.text("description")
	if next.Tolerance, err = f.tolerance(next.Tolerance.Lamps); err != nil {
		return "", route.Invalid(err)
	}
	if lab, stated, wrong := f.statedColour(); stated {
		condition, unknown := acquisition.ParseCondition(f.text("condition"))
		if !f.PostForm.Has("condition") {
			condition = next.Condition
		}
		if err := cmp.Or(wrong, unknown, next.SetColour(lab)); err != nil {
			return "", route.Invalid(err)
		}
		next.Condition = condition
	}
	if f.PostForm.Has("group") {
		next.Group = f.text("group")
	}
	if f.PostForm.Has("colorant_set") {
		if next.Tinting, err = f.tinting(); err != nil {
			return "", route.Invalid(err)
		}
	}
	saved, err := p.Replace(f.Context(), next, by)
	return fmt.Sprintf("/standards/%d", saved.ID), err
}

func (p Pages) retireStandard(f form, by store.Author) (string, error) {
	standard, err := p.version(f.Request)
	if err != nil {
		return "", err
	}
	saved, err := p.Retire(f.Context(), standard.Name, standard.ID, by)
	return fmt.Sprintf("/standards/%d", saved.ID), err
}

type importPreview struct {
	Steps           app.ImportPlan
	Problems        []error
	Changes, Hidden int
	Samples         int
}

// importStandards answers with what it would do, until the form comes again with apply.
func (p Pages) importStandards(w http.ResponseWriter, r *http.Request) error {
	return withForm(r, func(f form) error {
		by, err := f.author()
		if err != nil {
			return err
		}
		collector := app.Collector{Samples: f.PostForm.Has("samples")}
		if f.PostForm.Has("limit") {
			if collector.Tolerance, err = f.tolerance(nil); err != nil {
				return route.Invalid(err)
			}
		}
		if collector.Condition, err = acquisition.ParseCondition(f.text("condition")); err == nil {
			err = f.readFile(collector.Add)
		}
		if err != nil {
			return route.Invalid(err)
		}
		found := collector.Collected()
		plan, err := app.PlanImport(r.Context(), p.DB, f.fileName("file"), found.Standards)
		if err != nil {
			return err
		}
		if !f.PostForm.Has("apply") {
			preview := importPreview{Changes: plan.Changes(), Samples: found.Samples}
			preview.Steps, preview.Hidden = firstRows(plan)
			preview.Problems, _ = firstRows(found.Problems)
			return writePreview(w, "standard-import", preview)
		}
		if err = p.Import(r.Context(), plan, by, func(int) {}); err == nil {
			http.Redirect(w, r, "/standards", http.StatusSeeOther)
		}
		return err
	})
}
