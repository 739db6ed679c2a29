package pages

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"colord/acquisition"
	"colord/internal/option"
	"colord/internal/station"
	"colord/internal/web/access"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

// isNew is true for a station that has no standard, and has never had one.
func (p Pages) isNew(ctx context.Context) bool {
	_, err := p.DB.StandardByID(ctx, 1)
	return errors.Is(err, store.ErrNotFound)
}

// home is the line view, or the guide while there is nothing to show there.
func (p Pages) home(w http.ResponseWriter, r *http.Request) error {
	if p.Editable && access.CallerOf(r.Context()).May(access.Admin) && len(p.Station.Statuses()) == 0 && p.isNew(r.Context()) {
		http.Redirect(w, r, "/start", http.StatusSeeOther)
		return nil
	}
	return page("line", p.line)(w, r)
}

// The steps of the guide.
const (
	stepAdmin = iota + 1
	stepInstrument
	stepStandard
	stepTolerance
	stepVerdict
)

// startPage keeps no state: the step follows from what the station has, unless the query names one.
type startPage struct {
	Step        int
	Editable    bool
	HasUsers    bool
	Instruments []station.Status
	Folders     map[string]string // by instrument
	Drivers     []option.Variant
	Standard    store.Standard
	Result      *store.Result
}

type startStep struct {
	Number int
	Title  string
}

// Steps lists them for the heading.
func (startPage) Steps() []startStep {
	return []startStep{{stepAdmin, "Admin"}, {stepInstrument, "Instrument"}, {stepStandard, "Standard"}, {stepTolerance, "Tolerance"}, {stepVerdict, "Verdict"}}
}

// Measuring lists the instruments that can be asked for a reading.
func (s startPage) Measuring() []station.Status { return measuring(s.Instruments) }

func measuring(all []station.Status) []station.Status {
	return slices.DeleteFunc(slices.Clone(all), func(s station.Status) bool { return s.Driver == "folder" })
}

func (p Pages) start(r *http.Request) (view startPage, err error) {
	view = startPage{Editable: p.Editable, HasUsers: len(p.Editor.View().Users) > 0, Instruments: p.Station.Statuses(), Drivers: option.Drivers(), Folders: p.folders()}
	standards, err := p.DB.Standards(r.Context())
	if err != nil {
		return view, err
	}
	furthest := stepStandard
	if len(standards) > 0 {
		view.Standard, furthest = slices.MaxFunc(standards, func(a, b store.Standard) int { return cmp.Compare(a.ID, b.ID) }), stepVerdict
		results, err := p.DB.LastResults(r.Context(), store.Filter{Standard: view.Standard.Name}, 1)
		if err != nil {
			return view, err
		}
		if len(results) > 0 && results[0].StandardID == view.Standard.ID {
			view.Result = &results[0]
		}
	}
	switch asked, _ := strconv.Atoi(r.URL.Query().Get("step")); {
	case asked >= stepAdmin:
		view.Step = min(asked, furthest)
	case len(standards) > 0:
		view.Step = stepVerdict
	case !view.HasUsers && p.Editable:
		view.Step = stepAdmin
	default:
		view.Step = stepInstrument
	}
	return view, nil
}

func stepLink(step int) string { return "/start?step=" + strconv.Itoa(step) }

func (p Pages) firstStandard(f form, by store.Author) (string, error) {
	curve, source, err := p.chosenCurve(f)
	if err != nil {
		return "", route.Invalid(err)
	}
	standard := store.Standard{Standard: pipeline.Standard{Name: f.text("name"), Tolerance: pipeline.DefaultTolerance()}, Source: source}
	standard.SetCurve(curve)
	_, err = p.Replace(f.Context(), standard, by)
	return stepLink(stepTolerance), err
}

// firstTolerance also makes the standard the job of each instrument that has none.
func (p Pages) firstTolerance(f form, by store.Author) (string, error) {
	limit, badLimit := f.number("limit", "the limit")
	warn, badWarning := f.number("warn", "the warning level")
	if limit <= 0 && badLimit == nil {
		badLimit = errors.New("the limit must be more than 0")
	}
	if err := cmp.Or(badLimit, badWarning); err != nil {
		return "", route.Invalid(err)
	}
	saved, err := p.Edit(f.Context(), f.text("standard"), by, func(s *store.Standard) error {
		s.Tolerance.Limit, s.Tolerance.Warn = limit, warn
		return route.Invalid(s.Tolerance.Validate())
	})
	for _, line := range p.Station.Statuses() {
		if err == nil && line.Standard == "" {
			_, err = p.SetJob(f.Context(), line.Instrument, saved.Name, "", by)
		}
	}
	return stepLink(stepVerdict), err
}

func (p Pages) firstMeasurement(w http.ResponseWriter, r *http.Request) error {
	result, err := route.Operate(r.Context(), func(ctx context.Context) (store.Result, error) {
		return p.Measure(ctx, r.PostFormValue("instrument"), acquisition.Label{Standard: r.PostFormValue("standard")})
	})
	if err == nil && result.Waiting != nil {
		err = route.Errorf(http.StatusConflict, "%s", result.Reason)
	}
	if err == nil {
		http.Redirect(w, r, stepLink(stepVerdict), http.StatusSeeOther)
	}
	return err
}
