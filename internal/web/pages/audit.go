package pages

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"colord/internal/app"
	"colord/internal/web/route"
	"colord/store"
)

type auditPage struct {
	search
	Changes       []store.Change // newest first
	Newest, Older string         // links, if there are such pages
	Check         app.ChainCheck
}

func (p Pages) audit(r *http.Request) (auditPage, error) {
	view := auditPage{search: search{r.URL.Query()}, Check: p.Checker.Last()}
	filter, err := route.ChangeFilter(view.Query)
	if err != nil {
		return view, err
	}
	view.Changes, err = p.DB.LastChanges(r.Context(), filter, pageLength+1)
	slices.Reverse(view.Changes)
	if filter.BeforeSeq != 0 {
		view.Newest = view.link("/audit", "before", "")
	}
	if len(view.Changes) > pageLength {
		view.Changes = view.Changes[:pageLength]
		view.Older = view.link("/audit", "before", strconv.FormatInt(view.Changes[pageLength-1].Seq, 10))
	}
	return view, err
}

func (p Pages) checkChain(w http.ResponseWriter, r *http.Request) error {
	_, err := p.Checker.Start(strings.Fields(r.PostFormValue("heads")))
	if err == nil {
		http.Redirect(w, r, "/audit/check", http.StatusSeeOther)
	}
	return err
}
