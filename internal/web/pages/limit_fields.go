package pages

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"colord/internal/chart"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

// limitField is a limit that has a row of its own in the form: one on a quantity alone, with no option.
type limitField struct {
	Key, Title string // Key is the limit as text, without its range
	Min, Max   *float64
	Role       pipeline.Role
}

func limitFields() []limitField {
	var all []limitField
	for _, f := range [][2]string{
		{"dL", "ΔL*"}, {"da", "Δa*"}, {"db", "Δb*"}, {"dC", "ΔC*"}, {"dH", "ΔH*"},
		{"strength", "Strength, %"}, {"strength-sum", "Strength, summed, %"}, {"opacity", "Opacity, %"}, {"whiteness", "Whiteness"}, {"tint", "Tint"},
		{"yellowness", "Yellowness"}, {"d-yellowness", "Δ yellowness"}, {"blackness", "Blackness"}, {"jetness", "Jetness"}, {"undertone", "Undertone"},
		{"d-hunter-L", "Δ Hunter L"}, {"d-hunter-a", "Δ Hunter a"}, {"d-hunter-b", "Δ Hunter b"}, {"grey-change", "Grey scale, change"}, {"grey-stain", "Grey scale, staining"},
	} {
		all = append(all, limitField{Key: f[0], Title: f[1]})
	}
	return all
}

// limitsForm is a tolerance's further limits: those with fields, and the rest as text.
type limitsForm struct {
	Components, Indices []limitField
	HasIndex            bool
	Rest                []pipeline.Limit
}

// Further sorts the limits into their fields.
func (t toleranceFields) Further() (form limitsForm) {
	const components = 5
	fields := limitFields()
	for _, l := range t.Limits {
		bare := l
		bare.Min, bare.Max, bare.Role = nil, nil, pipeline.Decides
		at := slices.IndexFunc(fields, func(f limitField) bool {
			return f.Key == bare.String() && f.Min == nil && f.Max == nil && f.Role == pipeline.Decides
		})
		if at < 0 {
			form.Rest = append(form.Rest, l)
			continue
		}
		fields[at].Min, fields[at].Max, fields[at].Role = l.Min, l.Max, l.Role
		form.HasIndex = form.HasIndex || at >= components
	}
	form.Components, form.Indices = fields[:components], fields[components:]
	return form
}

func (f form) limits() (limits []pipeline.Limit, err error) {
	for _, field := range limitFields() {
		text, role := field.Key, f.text(field.Key+"_role")
		for _, side := range []string{"_min", "_max"} {
			if _, err := f.number(field.Key+side, field.Title); err != nil {
				return nil, err
			}
		}
		if bounds := f.bound(field.Key+"_min") + ".." + f.bound(field.Key+"_max"); bounds != ".." {
			text += "=" + bounds
		} else if role != string(pipeline.ReportOnly) {
			continue
		}
		limit, err := pipeline.ParseLimit(strings.TrimSuffix(text+":"+role, ":"))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", field.Title, errors.Unwrap(err))
		}
		limits = append(limits, limit)
	}
	rest, err := parseLimits(f.text("limits"))
	return append(limits, rest...), err
}

// bound writes a field's number anew, since ".5" beside ".." could be read in two ways.
func (f form) bound(key string) string {
	v, err := pipeline.ParseNumber(f.text(key))
	if err != nil {
		return ""
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// statedColour reads a standard's L*a*b*, if the form has one.
func (f form) statedColour() (lab [3]float64, given bool, err error) {
	for i, axis := range []string{"L", "a", "b"} {
		v, wrong := pipeline.ParseNumber(f.text("lab_" + axis))
		if wrong != nil {
			err = fmt.Errorf("%s*: %w", axis, wrong)
		}
		lab[i], given = v, given || f.text("lab_"+axis) != ""
	}
	if !given {
		return lab, false, nil
	}
	return lab, true, err
}

// outline draws the tolerance that a form has while it is typed, round its standard's colour, or else a mid grey.
func (p Pages) outline(w io.Writer, r *http.Request) error {
	f, s := form{r}, store.Standard{}
	f.PostForm = r.URL.Query()
	base, err := route.Count(f.PostForm, "base")
	if err == nil && base != 0 {
		s, err = p.DB.StandardByID(r.Context(), base)
	}
	if err != nil {
		return err
	}
	if s.Tolerance, err = f.tolerance(s.Tolerance.Lamps); err != nil {
		return route.Invalid(err)
	}
	switch lab, given, wrong := f.statedColour(); {
	case given:
		err = cmp.Or(wrong, s.SetColour(lab))
	case base == 0:
		err = s.SetColour([3]float64{50, 0, 0})
	}
	judge, unusable := pipeline.NewJudge(s.Standard)
	if err = cmp.Or(err, unusable); err != nil {
		return route.Invalid(err)
	}
	return writeChart(w, chart.Difference{Outline: judge.Outline()})
}
