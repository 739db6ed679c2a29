package pages

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/chart"
	"colord/internal/option"
	"colord/internal/settings"
	"colord/internal/web/route"
	"colord/store"
)

type layoutPage struct {
	tab
	settings.Preview
	Name   string
	Groups []fieldGroup
	Chart  string // the link to the curves

	table settings.Table
}

// Heads gives one for each column of the grid, also where no table was found.
func (l layoutPage) Heads() []format.GridColumn {
	heads := slices.Clone(l.Grid.Columns)
	for _, row := range l.Grid.Rows {
		for len(heads) < len(row.Cells) {
			heads = append(heads, format.GridColumn{Role: "?"})
		}
	}
	return heads
}

// Pinned reports whether files are already held to one layout.
func (l layoutPage) Pinned() bool {
	return l.table.Values.Text("layout") != "" && l.table.Values.Text("wavelengths") != ""
}

// previewOf reads a folder's export with the saved settings or, once its form has been sent, with that form's.
func (p Pages) previewOf(r *http.Request, sent url.Values) (view layoutPage, err error) {
	set := p.Editor.View()
	view = layoutPage{tab: newTab(r, "instrument", set), Name: sent.Get("name")}
	if view.table, err = set.Table(settings.Instrument, view.Name); err != nil {
		return view, err
	}
	form, tried := option.Reading(), view.table
	if tried.Values = view.table.Values.Clone(); sent.Has("tried") {
		values, err := valuesOf(sent, form, view.table)
		if err != nil {
			return view, err
		}
		assignColumns(values, sent["assign"])
		for _, o := range form.Options() {
			if !isFixed(o, view.table) {
				tried.Values.Set(o.Key, values.Get(o.Key))
			}
		}
	}
	view.Groups = p.fieldsOf(form, tried)
	view.Chart = "/settings/layout/chart?" + sent.Encode()
	view.Preview, err = p.Editor.Preview(r.Context(), view.Name, sent.Get("file"), tried.Own())
	return view, err
}

// assignColumns applies choices like "batch 2 name": the column with the index 2 is the batch, and no longer the name.
func assignColumns(values option.Values, choices []string) {
	for _, choice := range choices {
		var setting, was string
		var column int
		if n, _ := fmt.Sscan(choice, &setting, &column, &was); n < 2 {
			continue
		}
		place := "#" + strconv.Itoa(column+1)
		for key, named := range values.Table("columns") {
			if named == place {
				values.Set("columns."+key, nil)
			}
		}
		if was != "" {
			values.Set("columns."+was, "-")
		}
		if setting != "-" {
			values.Set("columns."+setting, place)
		}
	}
}

func (p Pages) exportLayout(r *http.Request) (layoutPage, error) {
	return p.previewOf(r, r.URL.Query())
}

func (p Pages) exportCurves(w io.Writer, r *http.Request) error {
	view, err := p.exportLayout(r)
	if err != nil {
		return err
	}
	figure := chart.Curves{Axis: "Reflectance (%)", Samples: make([]spectrum.Spectrum, len(view.Samples))}
	for i := range view.Samples {
		if curves := view.Samples[i].Reading.Curves; len(curves) > 0 {
			figure.Samples[i] = curves[0].Raster
		}
	}
	return writeChart(w, figure)
}

func (p Pages) pinLayout(f form, by store.Author) (string, error) {
	view, err := p.previewOf(f.Request, f.PostForm)
	if err != nil {
		return "", err
	}
	if view.Refusal != nil || view.Records == view.Bad {
		return "", route.Errorf(http.StatusBadRequest, "only a layout that reads the file can be pinned: correct it first")
	}
	next := "/settings/layout?saved&" + url.Values{"name": {view.Name}, "file": {view.File}}.Encode()
	return next, p.Editor.Put(f.Context(), f.setter(by), settings.Instrument, view.Name, view.table.WithReading(view.Pin).Own())
}
