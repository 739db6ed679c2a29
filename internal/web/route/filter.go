package route

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"colord/store"
)

// Filter reads the query that chooses results, for the API and the history page alike.
func Filter(query url.Values) (f store.Filter, err error) {
	text := func(key string) string { return strings.TrimSpace(query.Get(key)) }
	f = store.Filter{Instrument: text("instrument"), Standard: text("standard"), Batch: text("batch"), Name: text("name")}
	if f.Current, err = strconv.ParseBool(cmp.Or(text("current"), "false")); err != nil {
		return f, Errorf(http.StatusBadRequest, "current is %.40q, but must be true or false", text("current"))
	}
	if verdicts := text("verdict"); verdicts != "" {
		if err := f.ParseVerdicts(strings.SplitN(verdicts, ",", 8)); err != nil {
			return f, err
		}
	}
	if f.Match = store.Match(text("match")); !slices.Contains([]store.Match{"", store.AnyPart, store.Beginning}, f.Match) {
		return f, Errorf(http.StatusBadRequest, "match is %.40q, but must be part or beginning", f.Match)
	}
	for _, id := range query["result"] {
		n, err := Count(url.Values{"result": {id}}, "result")
		if f.IDs = append(f.IDs, n); err != nil {
			return f, err
		}
	}
	if f.AfterID, err = Count(query, "after"); err != nil {
		return f, err
	}
	if f.BeforeID, err = Count(query, "before"); err != nil {
		return f, err
	}
	err = cmp.Or(f.ParsePeriod(text("since"), text("until")), f.ParseMeasuredPeriod(text("measured_since"), text("measured_until")))
	return f, err
}

// Count reads a whole number from a query or a form. One that is left out is 0.
func Count(values url.Values, key string) (int64, error) {
	text := strings.TrimSpace(values.Get(key))
	if text == "" {
		return 0, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 {
		return 0, Errorf(http.StatusBadRequest, "%s is %.40q, but must be a whole number from 0 up", key, text)
	}
	return n, nil
}

// FirstResults returns the oldest n results that a filter chooses.
func FirstResults(ctx context.Context, db *store.Store, f store.Filter, n int) (results []store.Result, err error) {
	for result, err := range db.Results(ctx, f) {
		if err != nil {
			return nil, err
		}
		if results = append(results, result); len(results) == n {
			break
		}
	}
	return results, nil
}
