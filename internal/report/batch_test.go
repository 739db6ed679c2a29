package report

import (
	"context"
	"io"
	"strings"
	"testing"

	"colord/acquisition"
	"colord/internal/app"
	"colord/pipeline"
	"colord/store"
)

func TestBatchThroughItsCorrections(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	first := r.blend("as made", 1)
	first.Notes = []acquisition.Note{{Code: acquisition.NoteInstrument, Text: "the lamp is weak"}}
	r.decide(r.measure(nil, first), store.Held, "Needs tinting.")
	r.measure(nil, r.blend("first tint", 0.8))
	r.measure(func(r *store.Result) { r.Withhold("the calibration has expired") }, r.blend("second tint", 0.35))
	r.decide(r.measure(nil, r.blend("third tint", 0.1), r.blend("third tint", 0.12)), store.Released, "Within tolerance.")
	expect(t, r.ofBatch(Particulars{}), "made on result 1 HELD", "!RELEASED")
	r.releaseBatch()
	report := r.ofBatch(Particulars{Customer: "Example Machines Ltd"})
	expect(t, report, "Batch B-1042", "last attempt (4 of 4, result 4) PASS", "RELEASED", "Needs tinting.",
		"4: 1 passed, 2 failed, 1 not judged", "Not every earlier attempt passed: 2 failed, 1 not judged",
		"2025-03-31 07:47 UTC to 2025-03-31 08:38 UTC", "Green-1, version 1 CIEDE2000 ≤ 1.00, D65/10° 3 2 ", "Not plotted: 1 attempt",
		"The lamp is weak. (Attempt 1)", "the calibration has expired. (Attempt 3)", "M_A(spectr)", "ISO 18314-5:2022")
	rest := textOf(t, report, HTML)
	for _, name := range []string{"as made", "first tint", "second tint", "third tint average of 2"} {
		var found bool
		if _, rest, found = strings.Cut(rest, name); !found {
			t.Fatalf("%q is missing, or out of order", name)
		}
	}
}

func TestBatchOfTwoStandards(t *testing.T) {
	r := newRig(t, tolerance(t, "cmc"))
	r.measure(nil, r.blend("base", 1))
	r.setStandard("Green-3", pipeline.DefaultTolerance())
	r.measure(nil, r.blend("top", 0))
	expect(t, r.ofBatch(Particulars{}), "deciding attempt (1 of 2, result 1) FAIL", "more than one standard", "against Green-3,", "k factors other than 1: l 2", "!Trend")
}

func TestLongBatchIsBounded(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	r.run(1200)
	report := r.ofBatch(Particulars{})
	expect(t, report, "1200: 1080 passed, 120 failed", "Listed are 100 of the 1200 attempts", "! 16 16 ", " 25 25 ", " 1200 1200 ")
	if text := textOf(t, report, PDF); strings.Count(text, "No. Result Time") < 2 || strings.Contains(text, "Page 7 of") {
		t.Errorf("want the table's heading on each of a few pages:\n%s", text)
	}
	if _, page := save(t, report, HTML); len(page) > 300<<10 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func BenchmarkResultPDF(b *testing.B) {
	r := newRig(b, pipeline.DefaultTolerance())
	id := r.measure(nil, r.blend("a", 1))
	for b.Loop() {
		if _, err := r.ofResult(id, Particulars{}).Write(io.Discard, PDF); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkLongestBatchPDF(b *testing.B) {
	r := newRig(b, pipeline.DefaultTolerance())
	r.run(app.MaxAttempts)
	for b.Loop() {
		if _, err := r.ofBatch(Particulars{}).Write(io.Discard, PDF); err != nil {
			b.Fatal(err)
		}
	}
}

func (r *rig) releaseBatch() {
	if _, err := (app.App{DB: r.db}).DecideBatch(context.Background(), app.Decision{Kind: store.Released, By: store.Author{Who: "QC manager", Why: "Reworked."}}, "B-1042", ""); err != nil {
		r.Fatal(err)
	}
}
