package pages

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/rules"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/store"
)

type batchPage struct {
	app.Batch
	Final    *app.Attempt
	Rows     []app.Attempt // the newest
	Hidden   int
	Failed   int // attempts that did not pass
	Judged   bool
	Standing *store.Disposition
	Hold     *store.Disposition // on the last attempt
}

func (p Pages) batch(r *http.Request) (view batchPage, err error) {
	if view.Batch, err = app.BatchOf(r.Context(), p.db(), r.URL.Query().Get("name")); err != nil {
		return view, err
	}
	if view.Hold, err = rules.HoldOn(r.Context(), p.db(), view.Last().ID); err != nil {
		return view, err
	}
	view.Dispositions = rules.WithHold(view.Dispositions, view.Hold)
	view.Final, view.Standing, view.Hidden = view.Last(), latest(view.Dispositions), max(len(view.Attempts)-maxRows, 0)
	view.Rows = view.Attempts[view.Hidden:]
	for i := range view.Attempts {
		if !rules.Passed(view.Attempts[i].Verdict) {
			view.Failed++
		}
		view.Judged = view.Judged || view.Attempts[i].Verdict != pipeline.NotJudged
	}
	return view, nil
}

func latest(all []store.Disposition) *store.Disposition {
	if len(all) == 0 {
		return nil
	}
	return &all[len(all)-1]
}

func (p Pages) batchChart(w io.Writer, r *http.Request) error {
	batch, err := app.BatchOf(r.Context(), p.db(), r.URL.Query().Get("name"))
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

// dispose decides on a result. From a batch's page it lets nothing go on the strength of an attempt that is no longer the last.
func (p Pages) dispose(decision store.Decision) route.Handler {
	return submit(func(f form, by store.Author) (string, error) {
		id, err := route.ID(f.Request)
		if err != nil {
			return "", err
		}
		next := fmt.Sprintf("/results/%d", id)
		if name := f.PostForm.Get("batch"); name != "" {
			batch, err := app.BatchOf(f.Context(), p.db(), name)
			if err != nil {
				return "", err
			}
			if batch.Last().ID != id && decision != store.Held {
				return "", route.Errorf(http.StatusConflict, "the batch has a newer attempt: reload this page, and decide again")
			}
			id, next = batch.Last().ID, "/batch?name="+url.QueryEscape(name)
		}
		if decision != store.Held {
			if err := p.checkHoldWasShown(f, id); err != nil {
				return "", err
			}
		}
		_, err = route.Dispose(f.Context(), p.db(), id, decision, by)
		return next, err
	})
}

// checkHoldWasShown keeps a page that was loaded before a hold from lifting it unseen.
func (p Pages) checkHoldWasShown(f form, id int64) error {
	hold, err := rules.HoldOn(f.Context(), p.db(), id)
	if err != nil || hold == nil || f.text("hold") == strconv.FormatInt(hold.ID, 10) {
		return err
	}
	return route.Errorf(http.StatusConflict, "reload this page, and decide again: the material has meanwhile been %s", hold)
}

func (p Pages) average(f form, by store.Author) (string, error) {
	ids, err := parseIDs(strings.Join(f.PostForm["result"], ","))
	if err != nil {
		return "", err
	}
	if len(ids) == 0 {
		return "", route.Errorf(http.StatusBadRequest, "tick the results to average")
	}
	result, err := app.Average(f.Context(), p.db(), ids, by)
	return fmt.Sprintf("/results/%d", result.ID), err
}

// parseIDs reads a list of results' numbers.
func parseIDs(text string) (ids []int64, err error) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",; ", r) }) {
		id, err := strconv.ParseInt(word, 10, 64)
		if err != nil || len(ids) == maxRows {
			return nil, route.Errorf(http.StatusBadRequest, "give up to %d results by their numbers, like 41, 42, 43", maxRows)
		}
		ids = append(ids, id)
	}
	return ids, nil
}
