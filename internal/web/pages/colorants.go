package pages

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/present"
	"colord/internal/reason"
	"colord/internal/web/route"
	"colord/pipeline/tint"
	"colord/store"
)

func (p Pages) tintRoutes() []route.Route {
	return []route.Route{
		route.Viewer("GET /colorants", page("colorants", func(r *http.Request) ([]store.ColorantSet, error) { return p.DB.ColorantSets(r.Context()) })),
		route.Viewer("GET /colorants/set", page("colorant-set", p.colorantSet)),
		route.Viewer("GET /colorants/curve", picture(p.colorantCurve)),
		route.Admin("POST /colorants/set", p.changeColorantSet),
		route.Operator("POST /results/{id}/addition", submit(p.recordAddition)),
	}
}

type colorantSetPage struct {
	app.Calibration
	Versions []store.ColorantSet
}

func (p Pages) colorantSet(r *http.Request) (view colorantSetPage, err error) {
	if view.Calibration, err = app.CalibrationOf(r.Context(), p.DB, r.URL.Query().Get("name")); err == nil {
		view.Versions, err = p.DB.ColorantSetVersions(r.Context(), view.Name)
	}
	return view, err
}

// colorantCurve draws the base, and one colorant at three depths in it.
func (p Pages) colorantCurve(w io.Writer, r *http.Request) error {
	set, err := p.DB.ColorantSet(r.Context(), r.URL.Query().Get("name"))
	if err != nil {
		return err
	}
	figure := chart.Curves{Axis: "Reflectance (%)"}
	figure.Standard, err = set.Predict(tint.Recipe{Base: 100})
	for _, percent := range []float64{0.3, 1, 3} {
		s, unknown := set.Predict(tint.Recipe{Base: 100, Colorants: map[string]float64{r.URL.Query().Get("colorant"): percent}})
		figure.Samples, err = append(figure.Samples, s), cmp.Or(err, unknown)
	}
	if err != nil {
		return err
	}
	return writeChart(w, figure)
}

// changeColorantSet answers with the version that the form would make, until it comes again with what was seen.
func (p Pages) changeColorantSet(w http.ResponseWriter, r *http.Request) error {
	return withForm(r, func(f form) error {
		by, err := f.author()
		if err != nil {
			return err
		}
		change, err := p.setChange(f)
		if err != nil {
			return route.Invalid(err)
		}
		if seen := f.text("seen"); seen != "" {
			saved, err := p.AcceptSet(r.Context(), change, seen, by)
			if err == nil {
				http.Redirect(w, r, "/colorants/set?name="+url.QueryEscape(saved.Name), http.StatusSeeOther)
			}
			return err
		}
		proposal, err := app.ProposeSet(r.Context(), p.DB, change)
		if err == nil && change.Learn && proposal.New == 0 && len(proposal.Skipped) == 0 {
			err = reason.NothingToLearn.With(proposal.Name)
		}
		if err != nil {
			return err
		}
		return writePreview(w, "colorant-set", proposal)
	})
}

func (p Pages) setChange(f form) (c app.SetChange, err error) {
	c = app.SetChange{Name: f.text("name"), Unit: f.text("unit"), Remove: f.PostForm["remove"], Learn: f.PostForm.Has("learn")}
	if f.PostForm.Has("step") {
		c.Step = new(float64)
		if *c.Step, err = f.number("step", "the step"); err != nil {
			return c, err
		}
	}
	if c.Add, err = app.ResultRecords(f.Context(), p.DB, strings.Split(f.text("results"), "\n")); err != nil || f.fileName("file") == "" {
		return c, err
	}
	options := f.fileOptions()
	options.Columns.Batch = app.RecipeColumn
	records, err := app.ReadColorants(f.fileName("file"), func(yield func(format.Record) error) error { return f.readFileAs(options, yield) })
	c.Add = append(c.Add, records...)
	return c, err
}

// tinting reads a standard's part of a form.
func (f form) tinting() (t store.Tinting, err error) {
	t = store.Tinting{Set: f.text("colorant_set"), Colorants: strings.Fields(strings.ReplaceAll(f.text("use"), ",", " ")), Instruction: f.text("instruction")}
	tank, err := route.Tank(f.PostForm)
	if t.Size, t.Room = tank.Size, tank.Room; err == nil {
		t.Recipe, err = tint.ParseRecipe(f.text("recipe"))
	}
	return t, err
}

func (p Pages) recordAddition(f form, by store.Author) (string, error) {
	id, err := route.ID(f.Request)
	if err != nil {
		return "", err
	}
	text := f.text("others")
	for key := range f.PostForm {
		if name, isAmount := strings.CutPrefix(key, "amount:"); isAmount && f.text(key) != "" {
			text += " " + name + "=" + f.text(key)
		}
	}
	added, err := tint.ParseRecipe(text)
	tank, badTank := route.Tank(f.PostForm)
	if err = cmp.Or(err, badTank); err != nil {
		return "", route.Invalid(err)
	}
	_, err = p.RecordAddition(f.Context(), id, tank, added, by)
	return fmt.Sprintf("/results/%d", id), err
}

// guidance is the card that says what to do about a result.
type guidance struct {
	app.Guidance
	Result store.Result
}

func (p Pages) guidance(r *http.Request, result store.Result) (guidance, error) {
	tank, err := route.Tank(r.URL.Query())
	if err != nil {
		return guidance{}, err
	}
	g, err := app.GuidanceFor(r.Context(), p.DB, &result, tank)
	return guidance{g, result}, err
}

// Needed is false where there is nothing to say.
func (g guidance) Needed() bool { return g.Strength.Finite() || g.WrongProduct || g.Before != nil }

// Amounts fills the form with what has been recorded, else with the advice.
func (g guidance) Amounts() (all []present.Dose) {
	var r tint.Recipe
	switch {
	case g.Added != nil && !g.Added.Added.IsZero():
		r = g.Added.Added
	case g.Advice != nil && g.TankKnown:
		r = g.Advice.Recipe()
	}
	for _, name := range append(r.Names(), g.Colorants...) {
		if !slices.ContainsFunc(all, func(d present.Dose) bool { return strings.EqualFold(d.Name, name) }) {
			all = append(all, present.Dose{Name: name, Amount: r.Colorants[name]})
		}
	}
	return append(all, present.Dose{Amount: r.Base})
}
