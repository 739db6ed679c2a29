package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// batchBuilder words a batch. What it embeds is the attempt that decides it.
type batchBuilder struct {
	*builder
	batch       app.Batch
	standards   map[int64]*store.Standard
	noted       findings
	instruments tally
}

// OfBatch makes the report of a batch: its attempts in order, and the last of them in full.
func OfBatch(ctx context.Context, db *store.Store, name string, p Particulars) (*Report, error) {
	batch, err := app.BatchOf(ctx, db, name)
	if err != nil {
		return nil, err
	}
	b := batchBuilder{batch: batch, standards: map[int64]*store.Standard{}}
	if b.builder, err = newBuilder(ctx, db, batch.Deciding().ID, p); err != nil {
		return nil, err
	}
	if err := b.survey(ctx, db); err != nil {
		return nil, err
	}
	which := "the last attempt"
	if len(batch.Finals) > 1 {
		which = "the deciding attempt"
	}
	label := fmt.Sprintf("Verdict of %s (%d of %d, result %d)", which, batch.Deciding().Number, len(batch.Attempts), b.ID)
	r := b.start("Batch "+name, label, app.Standing(batch.Dispositions, batch.Holds))
	r.Notices = append(b.batchNotices(), r.Notices...)
	r.add(b.identity(Fact{"Attempts", b.counts()}, Fact{"Date of test", b.period()}))
	r.add(b.summary(), b.trend(), b.attempts())
	r.add(b.results("Results of " + which)...)
	r.add(b.method("Method of " + which))
	if len(b.instruments.entries) > 1 {
		r.add(Section{Title: "Instruments and calibrations of all attempts", Items: b.instruments.items()})
	}
	r.add(b.noted.sections(&b.given)...)
	r.add(b.decisions(batch.Dispositions), Section{Title: "Remarks", Items: written(p.Remarks)})
	return r, b.addAnnex(ctx, db, r)
}

// survey goes through every attempt for its standard, its instrument and its anomalies.
func (b *batchBuilder) survey(ctx context.Context, db *store.Store) error {
	calibrations := map[int64]*acquisition.Calibration{}
	for i := range b.batch.Attempts {
		a := &b.batch.Attempts[i]
		if id := a.StandardID; id != 0 && b.standards[id] == nil {
			standard, err := db.StandardByID(ctx, id)
			if err != nil {
				return err
			}
			b.standards[id] = &standard
		}
		reading, err := db.Reading(ctx, a.ReadingID)
		if err != nil {
			return err
		}
		if id := reading.CalibrationID; id != 0 && calibrations[id] == nil {
			calibration, err := db.Calibration(ctx, id)
			if err != nil {
				return err
			}
			calibrations[id] = &calibration
		}
		b.noted.add(&a.Result, b.standards[a.StandardID], a.Number)
		b.instruments.add(instrumentText(&reading)+". Calibration: "+calibrationText(&reading, calibrations[reading.CalibrationID], b.given.Issued.Location())+".", a.Number)
	}
	return nil
}

func (b *batchBuilder) batchNotices() (notices []string) {
	if b.batch.More {
		notices = append(notices, fmt.Sprintf("The batch has more than %d results. This report covers only the newest %[1]d.", app.MaxAttempts))
	}
	var failed, unjudged int
	others := false
	for i := range b.batch.Attempts {
		a := &b.batch.Attempts[i]
		others = others || a.StandardID != 0 && a.Standard != b.Standard
		switch a.Verdict {
		case pipeline.Fail:
			failed++
		case pipeline.NotJudged:
			unjudged++
		}
	}
	if rules.Passed(b.Verdict) && failed+unjudged > 0 {
		notices = append(notices, "Not every earlier attempt passed: "+join(", ", share(failed, "failed"), share(unjudged, "not judged"))+".")
	}
	if others {
		notices = append(notices, "The batch was judged against more than one standard. The verdict above is the worst of the last attempts at each: see the summary for the others.")
	}
	return notices
}

func share(n int, what string) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf("%d %s", n, what)
}

func (b *batchBuilder) counts() string {
	byVerdict := map[pipeline.Verdict]int{}
	for i := range b.batch.Attempts {
		byVerdict[b.batch.Attempts[i].Verdict]++
	}
	return fmt.Sprintf("%d: ", len(b.batch.Attempts)) + join(", ", share(byVerdict[pipeline.Pass], "passed"),
		share(byVerdict[pipeline.Warn], "passed with a warning"), share(byVerdict[pipeline.Fail], "failed"), share(byVerdict[pipeline.NotJudged], "not judged"))
}

func (b *batchBuilder) period() string {
	byDate := func(x, y app.Attempt) int { return x.Measured.Compare(y.Measured) }
	first, last := slices.MinFunc(b.batch.Attempts, byDate).Measured, slices.MaxFunc(b.batch.Attempts, byDate).Measured
	return strings.Join(slices.Compact([]string{b.when(first), b.when(last)}), " to ")
}
