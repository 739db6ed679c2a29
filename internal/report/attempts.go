package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"colord/internal/app"
	"colord/internal/chart"
	"colord/internal/rules"
	"colord/pipeline"
)

// summary has a row for each version of a standard, since only those share a formula and a limit.
func (b *batchBuilder) summary() Section {
	var order []int64
	groups := map[int64][]*app.Attempt{}
	for i := range b.batch.Attempts {
		if a := &b.batch.Attempts[i]; a.Verdict != pipeline.NotJudged {
			if groups[a.StandardID] == nil {
				order = append(order, a.StandardID)
			}
			groups[a.StandardID] = append(groups[a.StandardID], a)
		}
	}
	s := Section{Title: "Summary of the judged attempts"}
	if over := len(order) - maxListed; over > 0 {
		order, s.Notes = order[over:], []string{"Not listed: " + count(over, "earlier standard") + "."}
	}
	t := Table{Columns: slices.Concat([]Column{{"Standard", 1.9, false}, {"Limit on ΔE", 2.6, false}},
		numeric("Judged", "Failed", "Min. ΔE", "Mean ΔE", "Max. ΔE"), []Column{{"Last", 1, false}})}
	for _, id := range order {
		t.Rows = append(t.Rows, b.summaryRow(groups[id]))
	}
	if len(t.Rows) > 0 {
		s.Tables = []Table{t}
	}
	return s
}

func (b *batchBuilder) summaryRow(group []*app.Attempt) []Cell {
	var mean pipeline.Number
	failed, last := 0, group[len(group)-1]
	for _, a := range group {
		if mean += a.Deciding / pipeline.Number(len(group)); a.Verdict == pipeline.Fail {
			failed++
		}
	}
	byDeltaE := func(x, y *app.Attempt) int { return cmp.Compare(x.Deciding, y.Deciding) }
	figure := func(v pipeline.Number) string { return against(v, 0, last.Limit) }
	limit := fmt.Sprintf("%s ≤ %s, %s/%s", b.standards[last.StandardID].Tolerance.Formula.Title(), bound(last.Limit), last.Illuminant, last.Observer)
	return append(cells(fmt.Sprintf("%s, version %d", last.Standard, last.StandardVersion), limit, strconv.Itoa(len(group)), strconv.Itoa(failed),
		figure(slices.MinFunc(group, byDeltaE).Deciding), figure(mean), figure(slices.MaxFunc(group, byDeltaE).Deciding)), verdictCell(last.Verdict))
}

// trend plots the attempts that can be compared with the last judged one.
func (b *batchBuilder) trend() Section {
	var last *app.Attempt
	var points []chart.Attempt
	for i := range slices.Backward(b.batch.Attempts) {
		a := &b.batch.Attempts[i]
		if a.Verdict == pipeline.NotJudged {
			continue
		}
		last = cmp.Or(last, a)
		if a.Standard == last.Standard && a.Formula == last.Formula && a.Parameters == last.Parameters && a.Illuminant == last.Illuminant && a.Observer == last.Observer {
			points = append(points, chart.Attempt{Number: a.Number, DeltaE: a.Deciding, Limit: a.Limit, Delta: a.Delta})
		}
	}
	if len(points) < 2 {
		return Section{}
	}
	slices.Reverse(points)
	s := Section{Title: "Trend", Figures: []Figure{
		{"ΔE " + last.Formula.Title() + " by attempt", chart.Attempts{Attempts: points}},
		{"ΔL*, Δa* and Δb* by attempt", chart.Attempts{Attempts: points, Components: true}},
	}}
	if left := len(b.batch.Attempts) - len(points); left > 0 {
		s.Notes = []string{"Not plotted: " + count(left, "attempt") + ", not judged or judged by another standard, formula or illuminant."}
	}
	if len(points) > chart.MostAttempts {
		s.Notes = append(s.Notes, "Of each short stretch of attempts, the lowest and the highest value are plotted.")
	}
	return s
}

// A long batch lists its first and last attempts, and between them those that did not pass, up to maxRows in all.
const (
	maxRows = 100
	endRows = 15
)

func (b *batchBuilder) listed() (listed []*app.Attempt) {
	all, room := b.batch.Attempts, maxRows-2*endRows
	for i := range all {
		switch a := &all[i]; {
		case len(all) <= maxRows || i < endRows || i >= len(all)-endRows:
			listed = append(listed, a)
		case !rules.Passed(a.Verdict) && room > 0:
			listed, room = append(listed, a), room-1
		}
	}
	return listed
}

func (b *batchBuilder) attempts() Section {
	t := Table{Columns: slices.Concat(
		[]Column{{"No.", 0.85, true}, {"Result", 1.15, true}, {"Time", 2.55, false}, {"Sample", 2.1, false}},
		numeric("ΔE", "ΔL*", "Δa*", "Δb*"), []Column{{"DIN99o", 1.15, true}, {"Verdict", 1.5, false}})}
	for _, a := range b.listed() {
		t.Rows = append(t.Rows, b.attemptRow(a))
	}
	s := Section{Title: "Attempts", Tables: []Table{t}, Notes: []string{
		"ΔE is in the deciding formula, and DIN99o is ΔE in DIN99o. An attempt that was judged again is shown by its new result."}}
	if n := len(b.batch.Attempts); len(t.Rows) < n {
		s.Title = fmt.Sprintf("Attempts (%d of %d)", len(t.Rows), n)
		s.Items = []string{fmt.Sprintf("Listed are %d of the %d attempts: the first and last %d, and up to %d between them that failed or were not judged. "+
			"The summary, the trend and the anomalies take in all.", len(t.Rows), n, endRows, maxRows-2*endRows)}
	}
	return s
}

func (b *batchBuilder) attemptRow(a *app.Attempt) []Cell {
	n, name := numbersOf(&a.Result, b.standards[a.StandardID]), a.Name
	if len(a.Readings) > 1 {
		name += fmt.Sprintf("\naverage of %d", len(a.Readings))
	}
	if a.Supersedes != 0 {
		name += "\njudged again"
	}
	if a.StandardID != 0 && a.StandardID != b.StandardID {
		name += fmt.Sprintf("\nagainst %s, version %d", a.Standard, a.StandardVersion)
	}
	return append(cells(strconv.Itoa(a.Number), strconv.FormatInt(a.ID, 10), b.batch.Attempts[a.Number-1].Measured.In(b.given.Issued.Location()).Format("2006-01-02 15:04"), name,
		n.plain(a.Deciding), n.signed(a.Delta.L), n.signed(a.Delta.A), n.signed(a.Delta.B), n.plain(a.DeltaE.DIN99o)), verdictCell(a.Verdict))
}
