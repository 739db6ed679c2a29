package pages

import (
	"cmp"
	"errors"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"colord/internal/app"
	"colord/internal/web/route"
	"colord/pipeline/difference"
	"colord/store"
)

type standardsPage struct {
	search
	Filter         store.StandardFilter
	Views          []app.StandardView
	From, To, All  int
	Previous, Next string
	Groups         []string
	Sets           []store.ColorantSet
}

// Formulas lists those to choose from.
func (standardsPage) Formulas() [7]difference.Name { return difference.Names() }

// Heads reports whether the i-th row begins a group.
func (s standardsPage) Heads(i int) bool {
	return s.Filter.ByGroup && (i == 0 || s.Views[i].Group != s.Views[i-1].Group)
}

func standardFilter(query url.Values) store.StandardFilter {
	return store.StandardFilter{Text: strings.TrimSpace(query.Get("search")), Group: query.Get("group"), Retired: query.Has("retired"), ByGroup: query.Has("grouped")}
}

func (p Pages) standards(r *http.Request) (standardsPage, error) {
	view := standardsPage{search: search{r.URL.Query()}, Filter: standardFilter(r.URL.Query())}
	skip, err := route.Count(view.Query, "skip")
	if err != nil {
		return view, err
	}
	standards, all, err := p.DB.FindStandards(r.Context(), view.Filter, int(skip), pageLength)
	if view.From, view.To, view.All = int(skip)+1, int(skip)+len(standards), all; skip > 0 {
		view.Previous = view.link("/standards", "skip", strconv.Itoa(max(int(skip)-pageLength, 0)))
	}
	if view.To < all {
		view.Next = view.link("/standards", "skip", strconv.Itoa(view.To))
	}
	var problems [3]error
	view.Groups, problems[0] = p.DB.StandardGroups(r.Context())
	view.Sets, problems[1] = p.DB.ColorantSets(r.Context())
	view.Views, problems[2] = app.DescribeAll(standards)
	return view, errors.Join(err, errors.Join(problems[:]...))
}

// editStandards changes the ticked standards, or all that the list's filter chooses. An empty field changes nothing.
func (p Pages) editStandards(f form, by store.Author) (string, error) {
	standards, err := p.ticked(f)
	if err != nil {
		return "", err
	}
	if len(standards) == 0 || !slices.ContainsFunc([]string{"limit", "warn", "formula", "new_group", "colorant_set", "instruction"}, func(key string) bool { return f.text(key) != "" }) {
		return "", route.Errorf(http.StatusBadRequest, "tick some standards, and fill in what is to change")
	}
	return ownPage(f.text("next")), p.EditAll(f.Context(), standards, by, func(s *store.Standard) (err error) {
		s.Group, s.Tinting.Set = cmp.Or(f.text("new_group"), s.Group), cmp.Or(f.text("colorant_set"), s.Tinting.Set)
		s.Tinting.Instruction = cmp.Or(f.text("instruction"), s.Tinting.Instruction)
		if f.text("formula") != "" {
			s.Tolerance.Formula, err = difference.ParseFormula(f.text("formula"))
		}
		if err == nil && f.text("limit") != "" {
			s.Tolerance.Limit, err = f.number("limit", "the limit")
		}
		if err == nil && f.text("warn") != "" {
			s.Tolerance.Warn, err = f.number("warn", "the warning level")
		}
		return err
	})
}

func (p Pages) ticked(f form) (standards []store.Standard, err error) {
	if f.PostForm.Has("all") {
		standards, all, err := p.DB.FindStandards(f.Context(), standardFilter(f.PostForm), 0, math.MaxInt32)
		if err == nil && strconv.Itoa(all) != f.text("all") {
			err = route.Errorf(http.StatusConflict, "%d standards match by now: reload this page", all)
		}
		return standards, err
	}
	ids, err := parseIDs(strings.Join(f.PostForm["standard"], ","))
	standards = make([]store.Standard, len(ids))
	for i := 0; i < len(ids) && err == nil; i++ {
		standards[i], err = p.DB.StandardByID(f.Context(), ids[i])
	}
	return standards, err
}
