package rules

import (
	"cmp"
	"slices"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

// Finals gives the attempts that decide a batch, out of the last at each standard, in their order.
// With a standard, only its own counts. One without any standard counts only as the very last.
func Finals(last []store.Result, standard string) (finals []store.Result) {
	for i, r := range last {
		if standard != "" && r.Standard == standard || standard == "" && (r.Standard != "" || i == len(last)-1) {
			finals = append(finals, r)
		}
	}
	return finals
}

// Worst gives the attempt whose verdict is the batch's: the latest of the gravest.
func Worst(finals []store.Result) *store.Result {
	order := []pipeline.Verdict{pipeline.Pass, pipeline.Warn, pipeline.NotJudged, pipeline.Fail}
	worst := &finals[0]
	for i := range finals {
		if slices.Index(order, finals[i].Verdict) >= slices.Index(order, worst.Verdict) {
			worst = &finals[i]
		}
	}
	return worst
}

// BatchHolds gives the holds on a batch and on its deciding attempts, oldest first.
func BatchHolds(holds store.Holds, batch, standard string, finals []store.Result) []*store.Hold {
	all := holds.OnBatch(batch, standard)
	for i := range finals {
		all = append(all, holds.OnResult(finals[i].ID)...)
	}
	slices.SortFunc(all, func(a, b *store.Hold) int { return cmp.Compare(a.ID, b.ID) })
	return slices.Compact(all)
}

// HoldsOver gives all the holds that cover a result, oldest first.
func HoldsOver(holds store.Holds, r *store.Result) []*store.Hold {
	return BatchHolds(holds, r.Batch, r.Standard, []store.Result{*r})
}

// HeldUnder lists the standards under which holds were made.
func HeldUnder(holds []*store.Hold) (standards []string) {
	for _, hold := range holds {
		if hold.Standard != "" && !slices.Contains(standards, hold.Standard) {
			standards = append(standards, hold.Standard)
		}
	}
	return standards
}

// Subjects gives the attempts on which a decision on their batch is recorded. A concession is
// on each that has not passed, and a release needs all of them to have passed or been conceded.
func Subjects(decision store.Decision, finals []store.Result) []store.Result {
	var passed, open []store.Result
	for _, r := range finals {
		if Passed(r.Verdict) {
			passed = append(passed, r)
		} else if Open(r) {
			open = append(open, r)
		}
	}
	switch {
	case decision != store.Held && len(open) > 0:
		return open // which refuses a release
	case decision == store.Released && len(passed) > 0:
		return passed[len(passed)-1:]
	case decision == store.Conceded:
		return []store.Result{*Worst(finals)}
	}
	return finals[len(finals)-1:]
}

// CheckAssignment refuses what an operator may not do by judging old again as next: clear a fail, or escape a hold.
func CheckAssignment(old, next *store.Result, holds store.Holds) error {
	movedOut := old.Batch != "" && names.BatchKey(old.Batch) != names.BatchKey(next.Batch)
	switch {
	case old.Verdict == pipeline.Fail && (movedOut || next.Standard != old.Standard && next.Verdict != pipeline.Fail):
		return reason.FailNeedsAdmin.With(old.ID)
	case holds.Over(old) != nil && len(holds.OnResult(old.ID)) == 0 && holds.Over(next) == nil:
		return reason.HeldNeedsAdmin.With(old.ID)
	}
	return nil
}

// Open reports whether an attempt has neither passed nor been conceded.
func Open(r store.Result) bool {
	return !Passed(r.Verdict) && (r.Disposition == nil || r.Disposition.Decision != store.Conceded)
}

// Release gives the decision that has let a batch go, if there is one and no attempt came after it. Holds are not looked at.
func Release(finals []store.Result, decisions []store.Disposition) *store.Disposition {
	if len(decisions) == 0 || slices.ContainsFunc(finals, Open) {
		return nil
	}
	last := &decisions[len(decisions)-1]
	if last.Decision == store.Held || slices.ContainsFunc(finals, func(r store.Result) bool { return r.Judged.After(last.Time) }) {
		return nil
	}
	return last
}
