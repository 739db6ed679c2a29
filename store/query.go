package store

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"colord/pipeline"
)

// Filter chooses results. A field left at its zero value chooses all.
type Filter struct {
	Instrument string
	Standard   string
	Batch      string
	Name       string // a part of the sample's name, in any case
	Match      Match
	IDs        []int64
	Verdicts   []pipeline.Verdict
	Since      time.Time // inclusive
	Until      time.Time // exclusive
	// MeasuredSince and MeasuredUntil do the same by a Result's Measured.
	MeasuredSince, MeasuredUntil time.Time
	ReadingID                    int64

	// Current leaves out results that a later judgement superseded.
	Current bool

	// AfterID and BeforeID are exclusive bounds, for paging.
	AfterID, BeforeID int64

	// rowByRow looks at each result by its id, and uses no other index.
	rowByRow bool
}

const measuredOfResult = "coalesce((SELECT source_time FROM readings WHERE id = r.reading_id), r.time)"

// where gives the filter's terms over results r. SQLite has no statistics here,
// so a unary plus keeps it from every index but the most telling one.
func (f Filter) where() (string, []any) {
	terms, args := []string{"1"}, []any{}
	add := func(wanted bool, term string, values ...any) {
		if wanted {
			terms, args = append(terms, term), append(args, values...)
		}
	}
	unindexed := ""
	if f.rowByRow {
		unindexed = "+"
	}
	indexed := func(wanted bool, term string, values ...any) {
		if add(wanted, unindexed+term, values...); wanted {
			unindexed = "+"
		}
	}
	verdicts := make([]any, len(f.Verdicts))
	for i, verdict := range f.Verdicts {
		verdicts[i] = string(verdict)
	}
	anyVerdict := "r.verdict IN (" + strings.TrimSuffix(strings.Repeat("?,", len(verdicts)), ",") + ")"
	passes := slices.Contains(f.Verdicts, pipeline.Pass) // as most results do

	indexed(f.ReadingID != 0, "r.reading_id = ?", f.ReadingID)
	indexed(len(f.IDs) > 0, "r.id IN (SELECT value FROM json_each(?))", idList(f.IDs))
	term, values := f.Match.batch(f.Batch, f.rowByRow)
	indexed(f.Batch != "", term, values...)
	indexed(f.Name != "" && f.Match == Beginning && isASCII(f.Name) && !f.rowByRow,
		"r.reading_id IN (SELECT id FROM readings WHERE name >= ? COLLATE NOCASE AND name < ? COLLATE NOCASE)", f.Name, f.Name+afterAll)
	term, values = f.Match.standard(f.Standard)
	indexed(f.Standard != "", term, values...)
	indexed(len(verdicts) > 0 && !passes, anyVerdict, verdicts...)
	indexed(f.Instrument != "", "r.instrument = ?", f.Instrument)
	indexed(passes, anyVerdict, verdicts...)
	add(!f.Since.IsZero(), "r.time >= ?", timeText(f.Since))
	add(!f.Until.IsZero(), "r.time < ?", timeText(f.Until))
	add(!f.MeasuredSince.IsZero(), measuredOfResult+" >= ?", timeText(f.MeasuredSince))
	add(!f.MeasuredUntil.IsZero(), measuredOfResult+" < ?", timeText(f.MeasuredUntil))
	add(f.Name != "", f.Match.finds("(SELECT name FROM readings WHERE id = r.reading_id)", f.Name), strings.ToUpper(f.Name))
	add(f.Current, "NOT EXISTS (SELECT 1 FROM results WHERE supersedes = r.id)")
	add(f.AfterID != 0, "+r.id > ?", f.AfterID)
	add(f.BeforeID != 0, "+r.id < ?", f.BeforeID)
	return "WHERE " + strings.Join(terms, " AND "), args
}

// ids is a query for the chosen ids, in order, that does not slow down as results pile up.
func (f Filter) ids(order string) (string, []any) {
	where, args := f.where()
	before := cmp.Or(f.BeforeID, math.MaxInt64)
	spans, since, end := "result_spans", f.Since, f.Until
	if !f.MeasuredSince.IsZero() || !f.MeasuredUntil.IsZero() {
		spans, since, end = "measured_spans", f.MeasuredSince, f.MeasuredUntil
	}
	if since.IsZero() && end.IsZero() || f.Batch != "" || len(f.IDs) > 0 {
		return "SELECT r.id FROM results r " + where + " AND r.id > ? AND r.id < ? ORDER BY r.id " + order, append(args, f.AfterID, before)
	}
	until := "9"
	if !end.IsZero() {
		until = timeText(end)
	}
	return `SELECT r.id FROM ` + spans + ` s CROSS JOIN results r ON r.id BETWEEN s.first AND s.first + 255 ` + where +
			` AND s.first > ? AND s.first < ? AND s.latest >= ? AND s.earliest < ? ORDER BY s.first ` + order + `, r.id ` + order,
		append(args, f.AfterID-256, before, timeText(since), until)
}

func (s *Store) page(ctx context.Context, f Filter, order string, n int) ([]Result, error) {
	ids, args := f.ids(order)
	return s.results(ctx, "WHERE r.id IN ("+ids+" LIMIT +?) ORDER BY r.id "+order, append(args, n)...)
}

// recentPage looks among the newest results alone. A part of a name that most of them have is found
// there at once, where an index would first gather all that ever had it.
func (s *Store) recentPage(ctx context.Context, f Filter, n int) ([]Result, error) {
	const recent = 1000
	if f.Match == "" || f.Name == "" && f.Batch == "" {
		return nil, nil
	}
	var newest int64
	if err := s.read.QueryRowContext(ctx, `SELECT max(id) FROM results`).Scan(orZero(&newest)); err != nil {
		return nil, explain(err)
	}
	f.AfterID, f.rowByRow = max(f.AfterID, min(newest, cmp.Or(f.BeforeID, newest))-recent), true
	return s.page(ctx, f, "DESC", n)
}

// LastResults returns the newest n results that f chooses, oldest first.
func (s *Store) LastResults(ctx context.Context, f Filter, n int) ([]Result, error) {
	results, err := s.recentPage(ctx, f, n)
	if err == nil && len(results) < n {
		results, err = s.page(ctx, f, "DESC", n)
	}
	slices.Reverse(results)
	return results, err
}

// Results yields all that f chooses, oldest first. It reads a page at a time,
// so a slow consumer holds no transaction open, and cannot make the log grow.
func (s *Store) Results(ctx context.Context, f Filter) iter.Seq2[Result, error] {
	return paged(ctx, s, f, func(_ context.Context, page []Result) ([]Result, error) { return page, nil })
}

// ResultsWithReadings is Results with each one's reading.
func (s *Store) ResultsWithReadings(ctx context.Context, f Filter) iter.Seq2[Judged, error] {
	return paged(ctx, s, f, s.WithReadings)
}

func paged[T any](ctx context.Context, s *Store, f Filter, complete func(context.Context, []Result) ([]T, error)) iter.Seq2[T, error] {
	const pageSize = 500
	return func(yield func(T, error) bool) {
		for f := f; ctx.Err() == nil; {
			// With a context that can end, the driver starts a goroutine for each row.
			var items []T
			page, err := s.page(context.WithoutCancel(ctx), f, "ASC", pageSize)
			if err == nil {
				items, err = complete(context.WithoutCancel(ctx), page)
			}
			if err != nil {
				yield(*new(T), err)
				return
			}
			for _, item := range items {
				if !yield(item, nil) {
					return
				}
			}
			if len(page) < pageSize {
				return
			}
			f.AfterID = page[len(page)-1].ID
		}
		yield(*new(T), ctx.Err())
	}
}

// IDBeforeLast is the AfterID that leaves the newest n of the results that f
// chooses. It is 0 if there are no more than n.
func (s *Store) IDBeforeLast(ctx context.Context, f Filter, n int) (id int64, err error) {
	ids, args := f.ids("DESC")
	err = s.read.QueryRowContext(ctx, "SELECT ("+ids+" LIMIT 1 OFFSET ?)", append(args, n)...).Scan(orZero(&id))
	return id, explain(err)
}

// LastReadingTime is when an instrument's newest result was read. It is zero if there is none, or none can be looked up.
func (s *Store) LastReadingTime(ctx context.Context, instrument string) (t time.Time) {
	_ = s.read.QueryRowContext(ctx, `SELECT time FROM results WHERE instrument = ? ORDER BY id DESC LIMIT 1`, instrument).Scan(fromTime(&t))
	return t
}
