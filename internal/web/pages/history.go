package pages

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"colord/internal/station"
	"colord/internal/web/route"
	"colord/store"
)

type historyPage struct {
	search
	Results      []store.Result // newest first
	Instruments  []station.Status
	Newer, Older string // links, if there are such pages
}

const pageLength = 50

// history pages by id and counts nothing, so a page costs the same however many results there are.
func (p Pages) history(r *http.Request) (historyPage, error) {
	h := historyPage{search: search{r.URL.Query()}, Instruments: p.Station.Statuses()}
	filter, err := route.Filter(h.Query)
	if err != nil {
		return h, err
	}
	// One result more than is shown tells whether another page follows.
	hasNewer, hasOlder := filter.BeforeID != 0, filter.AfterID != 0
	if filter.AfterID != 0 {
		h.Results, err = route.FirstResults(r.Context(), p.DB, filter, pageLength+1)
		hasNewer, h.Results = len(h.Results) > pageLength, h.Results[:min(len(h.Results), pageLength)]
	} else {
		h.Results, err = p.DB.LastResults(r.Context(), filter, pageLength+1)
		hasOlder, h.Results = len(h.Results) > pageLength, h.Results[max(len(h.Results)-pageLength, 0):]
	}
	slices.Reverse(h.Results)
	h.Query.Del("before")
	h.Query.Del("after")
	if hasNewer && len(h.Results) > 0 {
		h.Newer = h.link("/results", "after", strconv.FormatInt(h.Results[0].ID, 10))
	}
	if hasOlder && len(h.Results) > 0 {
		h.Older = h.link("/results", "before", strconv.FormatInt(h.Results[len(h.Results)-1].ID, 10))
	}
	return h, err
}

// search is the filter of a page that lists.
type search struct{ Query url.Values }

// link keeps the filter.
func (s search) link(path, key, value string) string {
	query := maps.Clone(s.Query)
	query.Set(key, value)
	return path + "?" + query.Encode()
}

// Export is the link to all that the filter chooses, as a file.
func (h historyPage) Export(format string) string {
	return h.link("/api/v1/export/results", "format", format)
}
