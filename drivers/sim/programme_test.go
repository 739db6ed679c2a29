package sim

import (
	"strings"
	"testing"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
)

// judged gives n readings' results against the line's own colour, with a limit of 1 and a warning from 0.7.
func judged(t *testing.T, o Options, n int) (results []pipeline.Result) {
	t.Helper()
	nominal, err := Nominal(o)
	if err != nil {
		t.Fatal(err)
	}
	judge, err := pipeline.NewJudge(pipeline.Standard{Name: "Green", Spectrum: nominal.Raster, Tolerance: pipeline.Tolerance{Limit: 1, Warn: 0.7}})
	if err != nil {
		t.Fatal(err)
	}
	for _, reading := range measure(t, o, n) {
		results = append(results, judge.Judge(reading))
	}
	return results
}

func TestDemoProgramme(t *testing.T) {
	want := strings.Repeat(strings.Repeat("p", 31)+"wwwwffff"+strings.Repeat("p", 7)+"mmmmmm"+strings.Repeat("p", 8), 3)
	for seed := range int64(20) {
		got := ""
		for _, result := range judged(t, Options{Programme: Demo, Seed: seed}, len(want)) {
			if result.Verdict == pipeline.Pass && result.Metamerism.Under("A").Spectr > 2 {
				got += "m"
			} else {
				got += string(result.Verdict[0])
			}
		}
		if got != want {
			t.Fatalf("seed %d:\n got %s\nwant %s", seed, got, want)
		}
	}
}

func TestDemoBatchesAreNumberedOn(t *testing.T) {
	in := instrument{options: Options{Programme: Demo}}
	for name, want := range map[string]string{
		"Sample 1": "B-4101", "Sample 39": "B-4103", "Sample 40": "B-4103-R", "Sample 47": "B-4104", "Sample 61": "B-4106", "Sample 0": "", "7": "", "Sample x": "",
	} {
		if got := in.DefaultBatch(name); got != want {
			t.Errorf("%s is of the batch %q, want %q", name, got, want)
		}
	}
}

func TestSteadyLinePassesAndDriftFails(t *testing.T) {
	for i, result := range judged(t, Options{}, 100) {
		if result.Verdict != pipeline.Pass {
			t.Errorf("reading %d of a steady line: %s", i, result.Reason)
		}
	}
	if last := judged(t, Options{Drift: 1}, 15)[14]; last.Verdict != pipeline.Fail || last.Delta.L >= 0 {
		t.Errorf("14 %% too much tint is %s, %s", last.Verdict, last.Direction)
	}
}

func TestSubstituteMatchesOnlyInDaylight(t *testing.T) {
	for _, file := range []string{"", testenv.Data("green-1.csv")} {
		results := judged(t, Options{Spectrum: acquisition.Path(file), MetamericAfter: 1, Noise: new(0.0)}, 2)
		before, after := results[0].Metamerism.Under("A").Spectr, results[1].Metamerism.Under("A").Spectr
		if !(results[1].Deciding < 1e-6 && before < 1e-6 && after > 1.5) {
			t.Errorf("%q: ΔE %g under D65; the index under A goes from %g to %g", file, results[1].Deciding, before, after)
		}
	}
}
