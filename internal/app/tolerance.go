package app

import (
	"context"
	"fmt"
	"slices"
	"time"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// The bounds on a proposal and a preview, in results.
const (
	MaxAccepted    = 1000
	DefaultPreview = 1000
	MaxPreview     = 100_000
	maxListed      = 100
	pageSize       = 500
)

// Basis is which results a proposal took as accepted.
type Basis string

// The bases, the best first.
const (
	Chosen  Basis = "chosen"
	Decided Basis = "released or conceded"
	Passing Basis = "passed"
)

// Proposal is a tolerance that admits what was accepted.
type Proposal struct {
	Tolerance pipeline.Tolerance `json:"tolerance"`
	Basis     Basis              `json:"basis"`
	Results   []int64            `json:"results"` // that it was made from
}

// Propose derives a standard's tolerance from the chosen results. Without any it
// takes, among the standard's results that f chooses, those that a person released
// or conceded; and if these are too few, those that passed and are not on hold too.
func Propose(ctx context.Context, db *store.Store, s store.Standard, f store.Filter, chosen []int64) (Proposal, error) {
	f.Standard, f.Current = s.Name, true
	results, basis, err := accepted(ctx, db, f, chosen)
	if err != nil {
		return Proposal{}, err
	}
	judge, err := pipeline.NewJudge(s.Standard)
	if err != nil {
		return Proposal{}, err
	}
	p := Proposal{Basis: basis}
	var readings []acquisition.Reading
	for _, r := range results {
		reading, err := db.Reading(ctx, r.ReadingID)
		if err != nil {
			return p, err
		}
		switch again := rules.Judge(judge, store.Sample{Readings: []store.Reading{reading}}); {
		case again.Verdict != pipeline.NotJudged:
			readings, p.Results = append(readings, reading.Reading), append(p.Results, r.ID)
		case basis == Chosen:
			return p, fmt.Errorf("%w choice: result %d cannot be judged against %q: %s", store.ErrInvalid, r.ID, s.Name, again.Reason)
		}
	}
	slices.Sort(p.Results)
	if p.Tolerance, err = pipeline.Propose(s.Standard, readings); err != nil {
		return p, fmt.Errorf("%w basis: %w; release or concede more results, or choose them by id", store.ErrInvalid, err)
	}
	return p, nil
}

func accepted(ctx context.Context, db *store.Store, f store.Filter, chosen []int64) ([]store.Result, Basis, error) {
	if len(chosen) > 0 {
		results, err := resultsByID(ctx, db, chosen)
		return results, Chosen, err
	}
	decided, err := db.AcceptedResults(ctx, f, MaxAccepted)
	decided = slices.DeleteFunc(decided, isHeld)
	if err != nil || len(decided) >= pipeline.MinAccepted {
		return decided, Decided, err
	}
	f.Verdicts = []pipeline.Verdict{pipeline.Pass, pipeline.Warn}
	passed, err := db.LastResults(ctx, f, MaxAccepted-len(decided))
	passed = slices.DeleteFunc(passed, func(r store.Result) bool { return r.Disposition != nil || isHeld(r) })
	return append(passed, decided...), Passing, err
}

func resultsByID(ctx context.Context, db *store.Store, ids []int64) (results []store.Result, err error) {
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	if len(ids) > MaxAccepted {
		return nil, fmt.Errorf("%w choice: a proposal takes at most %d results", store.ErrInvalid, MaxAccepted)
	}
	results = make([]store.Result, len(ids))
	for i, id := range ids {
		if results[i], err = db.Result(ctx, id); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func isHeld(r store.Result) bool { return r.Hold != nil }

// Preview is how past results would fare under another tolerance.
type Preview struct {
	Results int          `json:"results"`
	More    bool         `json:"more"` // older ones were left out
	Changed int          `json:"changed"`
	Counts  []Transition `json:"counts"`
	Changes []Rejudged   `json:"changes"` // the newest hundred, oldest first
}

// Transition counts the results that had one verdict and would get another, or the same.
type Transition struct {
	Was     pipeline.Verdict `json:"was"`
	WouldBe pipeline.Verdict `json:"would_be"`
	Count   int              `json:"count"`
}

// Rejudged is a result whose verdict would change.
type Rejudged struct {
	ID          int64              `json:"id"`
	Time        time.Time          `json:"time"`
	Name        string             `json:"name"`
	Batch       string             `json:"batch"`
	Was         pipeline.Verdict   `json:"was"`
	WouldBe     pipeline.Verdict   `json:"would_be"`
	Reason      string             `json:"reason"`
	Reasons     []reason.Reason    `json:"reasons,omitempty"`
	Disposition *store.Disposition `json:"disposition,omitempty"`
}

// PreviewOf judges the newest n of a standard's results that f chooses by s, which need not be stored. It stores nothing.
func PreviewOf(ctx context.Context, db *store.Store, s pipeline.Standard, f store.Filter, n int) (Preview, error) {
	p := Preview{Counts: []Transition{}, Changes: []Rejudged{}}
	if n < 1 || n > MaxPreview {
		return p, fmt.Errorf("%w length %d: a preview takes 1 to %d results", store.ErrInvalid, n, MaxPreview)
	}
	judge, err := pipeline.NewJudge(s)
	if err != nil {
		return p, err
	}
	f.Standard, f.Current = s.Name, true
	for !p.More {
		page, err := db.LastResults(ctx, f, min(pageSize, n+1-p.Results))
		if err != nil {
			return p, err
		}
		if len(page) == 0 {
			break
		}
		f.BeforeID, p.More = page[0].ID, p.Results+len(page) > n
		if p.More {
			page = page[1:]
		}
		for _, r := range slices.Backward(page) {
			sample, err := db.Sample(ctx, &r)
			if err != nil {
				return p, err
			}
			p.add(&r, rules.Judge(judge, sample))
		}
	}
	slices.Reverse(p.Changes)
	slices.SortStableFunc(p.Counts, func(a, b Transition) int { return b.Count - a.Count })
	return p, nil
}

func (p *Preview) add(r *store.Result, again pipeline.Result) {
	p.Results++
	at := slices.IndexFunc(p.Counts, func(t Transition) bool { return t.Was == r.Verdict && t.WouldBe == again.Verdict })
	if at < 0 {
		at, p.Counts = len(p.Counts), append(p.Counts, Transition{r.Verdict, again.Verdict, 0})
	}
	p.Counts[at].Count++
	if r.Verdict == again.Verdict {
		return
	}
	p.Changed++
	if len(p.Changes) < maxListed {
		p.Changes = append(p.Changes, Rejudged{r.ID, r.Time, r.Name, r.Batch, r.Verdict, again.Verdict, again.Reason, again.Reasons, r.Disposition})
	}
}
