package pages

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/language"
	"colord/internal/rules"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

type batchPage struct {
	app.Batch
	Final        *app.Attempt
	Rows         []app.Attempt // the newest
	Hidden       int
	Failed       int // attempts that did not pass
	Judged       bool
	Guidance     guidance
	Certificates []store.Certificate
	Languages    []*language.Language
	Language     string
	Added        map[int64]*store.Addition // by reading
	Standing     *store.Disposition        // the newest hold, else the latest decision
}

func (p Pages) batch(r *http.Request) (view batchPage, err error) {
	if view.Batch, err = app.BatchOf(r.Context(), p.DB, r.URL.Query().Get("name")); err != nil {
		return view, err
	}
	view.Final, view.Standing, view.Hidden = view.Deciding(), app.Standing(view.Dispositions, view.Holds), max(len(view.Attempts)-maxRows, 0)
	view.Rows = view.Attempts[view.Hidden:]
	for i := range view.Attempts {
		if !rules.Passed(view.Attempts[i].Verdict) {
			view.Failed++
		}
		view.Judged = view.Judged || view.Attempts[i].Verdict != pipeline.NotJudged
	}
	additions, err := p.DB.Additions(r.Context(), view.Name)
	if err != nil {
		return view, err
	}
	view.Added = map[int64]*store.Addition{}
	for i, a := range additions {
		if !a.Added.IsZero() {
			view.Added[a.ReadingID] = &additions[i]
		}
	}
	if view.Certificates, err = p.DB.Certificates(r.Context(), view.Name, maxRows); err != nil {
		return view, err
	}
	view.Languages, view.Language = p.Languages.All(), p.Languages.Choose("", "").Code
	view.Guidance, err = p.guidance(r, view.Final.Result)
	return view, err
}

// Subject is what the page's decision names: the last attempt, with the batch's verdict.
func (b batchPage) Subject() store.Result {
	r := b.Last().Result
	r.Verdict = b.Verdict
	return r
}

// Standards lists those that a decision can be kept to, if there is a choice.
func (b batchPage) Standards() []string {
	standards := rules.HeldUnder(b.Holds)
	for i := range b.Finals {
		if name := b.Finals[i].Standard; name != "" && !slices.Contains(standards, name) {
			standards = append(standards, name)
		}
	}
	if len(standards) < 2 {
		return nil
	}
	return standards
}

func (p Pages) batchChart(w io.Writer, r *http.Request) error {
	batch, err := app.BatchOf(r.Context(), p.DB, r.URL.Query().Get("name"))
	if err != nil {
		return err
	}
	var attempts []chart.Attempt
	for i := range batch.Attempts {
		if a := &batch.Attempts[i]; a.Verdict != pipeline.NotJudged {
			attempts = append(attempts, chart.Attempt{Number: a.Number, DeltaE: a.Deciding, Limit: a.Limit, Delta: a.Delta})
		}
	}
	figures := map[string]chart.Figure{"difference": chart.Attempts{Attempts: attempts}, "components": chart.Attempts{Attempts: attempts, Components: true}}
	return writeChart(w, figures[r.PathValue("name")])
}

// decide decides on a result or, from a batch's page, on its batch. The form says which holds the page showed.
func (p Pages) decide(kind store.Decision) route.Handler {
	return submit(func(f form, by store.Author) (string, error) {
		id, err := route.ID(f.Request)
		if err != nil {
			return "", err
		}
		d := app.Decision{Kind: kind, By: by, Seen: &app.Seen{LastAttempt: id, Holds: f.holdsShown()}}
		if batch := f.PostForm.Get("batch"); batch != "" {
			_, err = p.DecideBatch(f.Context(), d, batch, f.PostForm.Get("standard"))
			return "/batch?name=" + url.QueryEscape(batch), err
		}
		_, err = p.Decide(f.Context(), d, id)
		return fmt.Sprintf("/results/%d", id), err
	})
}

func (f form) holdsShown() (ids []int64) {
	for _, text := range f.PostForm["hold"] {
		if hold, err := strconv.ParseInt(text, 10, 64); err == nil {
			ids = append(ids, hold)
		}
	}
	return ids
}

func (p Pages) average(f form, by store.Author) (string, error) {
	ids, err := parseIDs(strings.Join(f.PostForm["result"], ","))
	if err != nil {
		return "", err
	}
	if len(ids) == 0 {
		return "", route.Errorf(http.StatusBadRequest, "tick the results to average")
	}
	result, err := p.Average(f.Context(), ids, by)
	return fmt.Sprintf("/results/%d", result.ID), err
}

// parseIDs reads a list of results' numbers.
func parseIDs(text string) (ids []int64, err error) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
		id, err := strconv.ParseInt(word, 10, 64)
		if err != nil || len(ids) == mostBenchRows {
			return nil, route.Errorf(http.StatusBadRequest, "give up to %d results by their numbers, like 41, 42, 43", mostBenchRows)
		}
		ids = append(ids, id)
	}
	return ids, nil
}
