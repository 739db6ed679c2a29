package scenario

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
)

var green = "[[standard]]\nname = 'Green-1'\nfile = '" + testenv.Data("green-1.csv") + "'\n"

func write(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "s.toml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func play(t *testing.T, path, model string) (reports []Report, err error) {
	s, err := Load(path)
	if err == nil {
		_, err = s.Choose("", []string{model})
	}
	if err != nil {
		return nil, err
	}
	err = s.Play(t.Context(), s.Instruments[0], func(r Report) error {
		reports = append(reports, r)
		return nil
	})
	return reports, err
}

// onEveryModel wants n samples, all as expected. The models mostly wait, so they all run at once.
func onEveryModel(t *testing.T, path string, n int, check func(*testing.T, []Report)) {
	var all sync.WaitGroup
	defer all.Wait()
	for _, model := range Models() {
		all.Go(func() {
			t.Run(model, func(t *testing.T) {
				reports, err := play(t, path, model)
				if err != nil || len(reports) != n {
					t.Fatalf("%d reports: %v", len(reports), err)
				}
				for _, r := range reports {
					if r.Wrong != "" {
						t.Fatal(r)
					}
				}
				check(t, reports)
			})
		})
	}
}

func TestTheExamplePassesOnEveryModel(t *testing.T) {
	onEveryModel(t, testenv.Data("scenarios", "green-line.toml"), 15, func(t *testing.T, reports []Report) {
		if got := reports[3].Result; math.Abs(float64(got.DeltaE.CIELAB)-3.0051) > 0.02 || got.Batch != "24-0118" || got.Standard != "Green-1" {
			t.Errorf("Green-2: %+v", got)
		}
	})
}

func TestEveryModelGetsOverFaultsInTheMiddleOfAveraging(t *testing.T) {
	text := "[[instrument]]\nname = 'a'\ndriver = 'sim'\nstandard = 'Green-1'\naverage = 2\n" + green
	for _, fault := range []string{"silent", "truncated", "late"} {
		text += "[[step]]\nfault = '" + fault + "'\nexpect = 'fault'\n[[step]]\noffset = {dL = 3}\nexpect = 'fail'\n[[step]]\nexpect = 'pass'\n"
	}
	onEveryModel(t, write(t, text), 9, func(t *testing.T, reports []Report) {
		if got := reports[7].Result; got.Average.Count != 2 || math.Abs(float64(got.Delta.L)-3) > 0.02 {
			t.Errorf("%+v", got)
		}
	})
}

func TestWrongExpectationsNameTheirLine(t *testing.T) {
	reports, err := play(t, write(t, green+`[[step]]
standard = "Green-1"
expect = ["pass", "fail"]
[[step]]
fault = "garbled"
expect = "pass"
[[step]]
offset = { dL = -2 }
expect = "fail"
reason = "lighter"
`), "sp62")
	if err != nil || len(reports) != 4 {
		t.Fatal(reports, err)
	}
	for i, want := range []string{"", ":6: expected fail, got pass", ":9: expected pass, got fault", `:13: expected the reason to have "lighter"`} {
		if _, got, _ := strings.Cut(reports[i].Wrong, "s.toml"); got != want {
			t.Errorf("sample %d: %q, want %q", i+1, got, want)
		}
	}
}

var badScenarios = map[string]string{
	"":                                   "nothing would be tested",
	"[[steps]]":                          `:4: unknown key "steps": did you mean "step"?`,
	"limt = 2":                           `:4: unknown key "limt"`,
	"limit = -1":                         ":4: ",
	"formula = 'de94x'":                  ":4: ",
	"percent = [1]":                      ":4: file and percent",
	"sample = 'Blue'":                    "has no such spectrum",
	green:                                `:5: two standards are named "Green-1"`,
	"[[step]]\nexpct = 'pass'":           `:5: unknown key "expct": did you mean "expect"?`,
	"[[step]]\nexpect = 'ok'":            `:5: cannot expect "ok"`,
	"[[step]]\nexpect = 1":               ":5: expect must be a verdict",
	"[[step]]\nexpect = []":              ":5: this step has a sample, but expects nothing",
	"[[step]]\nfault = 'silent'":         ":5: this step has a sample, but expects nothing",
	"[[step]]\npercent = [1, 2]":         ":5: percent has 2 values",
	"[[step]]\nfile = 'none.csv'":        "none.csv: no such file",
	"[[step]]\ndrift = { dE = 1 }":       `:5: unknown key "dE"`,
	"[[step]]\nexpect = 'pass'":          ":4: this step has nothing to measure",
	"[[step]]\nexpect='pass'\ncount = 0": ":6: a step has 1 to",

	"[[step]]\nexpect = ['pass', 'pass']\ncount = 3":                 ":5: expect lists 2 verdicts for 3 samples",
	"[[step]]\nexpect = 'pass'\nstandard = 'Blue'":                   ":6: ",
	"[[step]]\nexpect = 'pass'\nlike = 'Blue'":                       ":6: ",
	"[[step]]\nexpect = 'pass'\nfault = 'magnet'":                    `:6: the simulated sp62 has no fault "magnet"`,
	"[[step]]\nexpect = 'pass'\nlike = 'Green-1'\noffset = {dL=90}":  ":7: no surface is",
	"[[step]]\nexpect = 'pass'\nlike = 'Green-1'\noffset = {dL=nan}": ":7: no surface is",
}

func TestBadScenariosAreRefusedWithTheirPlace(t *testing.T) {
	for text, want := range badScenarios {
		if _, err := play(t, write(t, green+text), "sp62"); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "s.toml") {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for text := range badScenarios {
		if !strings.Contains(text, "file") {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "file") {
			t.Skip("it could name any file")
		}
		if s, err := Load(write(t, green+text)); err == nil && len(s.steps) == 0 || err != nil && !strings.Contains(err.Error(), "s.toml") {
			t.Errorf("%+v, %v", s, err)
		}
	})
}

func TestAShiftMovesTheColourByJustThat(t *testing.T) {
	from := storetest.Green1(t).Curves[0].Raster
	weights, err := pipeline.DefaultTolerance().Weights("")
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		amount := rapid.Float64Range(-8, 8)
		s := shift{amount.Draw(t, "L"), amount.Draw(t, "a"), amount.Draw(t, "b")}
		to, err := s.apply(from, weights)
		a, b := weights.Lab(from), weights.Lab(to)
		if err != nil || !(math.Abs(b.L-a.L-s.L)+math.Abs(b.A-a.A-s.A)+math.Abs(b.B-a.B-s.B) < 1e-5) {
			t.Fatalf("from %v to %v: %v", a, b, err)
		}
	})
}
