package pipeline

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/reason"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

var (
	green = st.Shape(st.Green)
	sci   = acquisition.Condition{Specular: acquisition.SCI}
	sce   = acquisition.Condition{Specular: acquisition.SCE}
)

func readingOf(s spectrum.Spectrum) acquisition.Reading {
	return acquisition.Reading{Curves: []acquisition.Curve{{Raster: s}}}
}

func reading(shape st.Shape) acquisition.Reading { return readingOf(shape.Over(400, 700)) }

func judgeOf(shape st.Shape, t Tolerance, limits ...string) *Judge {
	for _, text := range limits {
		t.Limits = append(t.Limits, st.Must(ParseLimit(text)))
	}
	return st.Must(NewJudge(Standard{Name: "standard", Spectrum: shape.Over(400, 700), Tolerance: t}))
}

func expect(t *testing.T, r Result, verdict Verdict, reason string, notes ...acquisition.NoteCode) {
	t.Helper()
	if r.Verdict != verdict || !strings.Contains(r.Reason, reason) || (r.Reason == "") != (verdict == Pass) {
		t.Errorf("got %s (%s), want %s (%s)", r.Verdict, r.Reason, verdict, reason)
	}
	for _, code := range notes {
		if !slices.ContainsFunc(r.Notes, func(n acquisition.Note) bool { return n.Code == code }) {
			t.Errorf("no note %s among %v", code, r.Notes)
		}
	}
}

// metamer matches green under D65/10°, and differs under other lights.
func metamer(strength float64) acquisition.Reading {
	wave := st.Shape(func(nm float64) float64 { return green(nm) + strength*math.Sin(nm/20) }).Over(400, 700)
	return readingOf(st.Must(metamerism.NewProjector(daylight(), wave.Range())).Correct(green.Over(400, 700), wave))
}

func TestReferencePairs(t *testing.T) {
	type pair struct {
		FirstNM          int `json:"first_nm"`
		Standard, Sample []float64
		DeltaE           map[difference.Name]float64 `json:"delta_e"`
		Metamerism       map[string]map[difference.Name]map[metamerism.Correction]float64
	}
	var worst float64
	near := func(what string, got Number, want float64) {
		st.Near(t, what, got, want, 0.002)
		worst = max(worst, math.Abs(float64(got)-want))
	}
	for _, p := range st.Reference[pair](t, "pairs.jsonl") {
		for _, name := range difference.Names() {
			f := difference.Formula{Name: name}
			j := st.Must(NewJudge(Standard{Spectrum: spectrum.Spectrum{FirstNM: p.FirstNM, R: p.Standard}, Tolerance: Tolerance{Formula: f, Limit: 1}}))
			r := j.Judge(readingOf(spectrum.Spectrum{FirstNM: p.FirstNM, R: p.Sample}))
			near(string(name), r.Deciding, p.DeltaE[name])
			for other, want := range p.DeltaE {
				near(string(other), r.DeltaE.Of(other), want)
			}
			for _, illuminant := range []string{"A", "FL11"} {
				for _, c := range []metamerism.Correction{"add", "multipl", "spectr"} {
					near(metamerism.Notation(illuminant, c), r.Metamerism.Under(illuminant).Of(c), p.Metamerism[illuminant][metamerism.FormulaFor(f).Name][c])
				}
			}
		}
	}
	t.Log("largest deviation:", worst)
}

func TestVerdicts(t *testing.T) {
	j := judgeOf(green, Tolerance{Limit: 1, Warn: 0.5})
	if r := j.Judge(reading(green)); r.Verdict != Pass || r.Deciding != 0 || r.Direction != "" || r.Notes != nil {
		t.Errorf("the standard against itself: %+v", r)
	}
	expect(t, j.Judge(reading(green.Times(1.03))), Warn, "is over the warning level 0.5")
	r := j.Judge(reading(green.Times(0.9)))
	expect(t, r, Fail, "ΔE CIEDE2000 "+r.Deciding.String()+" is over the limit 1")
	expect(t, judgeOf(green, Tolerance{Limit: float64(r.Deciding)}).Judge(reading(green.Times(0.9))), Pass, "")
	expect(t, j.Judge(reading(st.Flat(0.8))), Fail, "over the limit", NoteBeyondRange)
	if got := (&Check{Name: "ΔE", Value: 1.004}).explain(reason.OverLimit, 1, "1").Error(); got != "ΔE 1.004 is over the limit 1" {
		t.Error(got)
	}
}

func TestDirection(t *testing.T) {
	for want, d := range map[string]Components{
		"lighter, redder": {L: 1, A: 0.5, B: 0.1}, "darker, greener, bluer": {L: -1, A: -1, B: -1}, "yellower": {B: 0.2}, "": {L: 0.02},
	} {
		if got := direction(d); got != want {
			t.Errorf("%+v is %q, want %q", d, got, want)
		}
	}
}

func TestBadSpectraNeverPass(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := difference.Names()[rapid.IntRange(0, 6).Draw(t, "formula")]
		s := green.Over(380, 730)
		s.R[rapid.IntRange(0, 35).Draw(t, "band")] = rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}).Draw(t, "value")
		j := judgeOf(green, Tolerance{Formula: difference.Formula{Name: name}, Limit: 1e300})
		for _, bad := range []acquisition.Reading{readingOf(s), reading(st.Flat(0)), readingOf(spectrum.Spectrum{}), {}} {
			if r := j.Judge(bad); r.Verdict != NotJudged || r.Reason == "" || !json.Valid(st.Must(json.Marshal(r))) {
				t.Errorf("%+v", r)
			}
		}
	})
	for _, bad := range []spectrum.Spectrum{st.Flat(0).Over(400, 700), st.Flat(math.NaN()).Over(400, 700), {FirstNM: 500, R: []float64{1}}} {
		if _, err := NewJudge(Standard{Spectrum: bad, Tolerance: DefaultTolerance()}); err == nil {
			t.Errorf("%v was taken as a standard", bad)
		}
	}
}

func TestJetBlackIsAColour(t *testing.T) {
	jet := st.Flat(0.0004)
	noisy := st.Shape(func(nm float64) float64 { return 0.0004 + 0.0005*math.Sin(nm/3) })
	j := judgeOf(jet, DefaultTolerance())
	expect(t, j.Judge(reading(noisy)), Pass, "")
	expect(t, j.Judge(reading(st.Flat(0.004))), Fail, "over the limit")
	expect(t, j.Judge(reading(st.Flat(0))), NotJudged, "all zero")
	dead := st.Flat(0.001).Over(380, 730)
	clear(dead.Core())
	expect(t, j.Judge(readingOf(dead)), NotJudged, "all zero")
	dipping := st.Shape(func(nm float64) float64 { return -0.0001 + 0.00011*math.Exp(-(nm-550)*(nm-550)/50) })
	if r := j.Judge(reading(dipping)); r.Verdict != Pass || r.DeltaE.OSAUCS.Finite() {
		t.Errorf("a formula without a value spoilt the others: %+v", r)
	}
	osa := judgeOf(jet, Tolerance{Formula: difference.Formula{Name: difference.OSAUCS}, Limit: 1})
	expect(t, osa.Judge(reading(dipping)), NotJudged, "OSA-UCS cannot be computed", NoteOSA)
}

func TestAssumedScale(t *testing.T) {
	j := judgeOf(st.Flat(0.005), DefaultTolerance())
	r := reading(st.Flat(0.5))
	expect(t, j.Judge(r), Fail, "over the limit")
	r.Curves[0].AssumedScale = spectrum.Factor
	expect(t, j.Judge(r), NotJudged, "100 times", NoteAssumedScale)
	expect(t, judgeOf(st.Flat(0.04), DefaultTolerance()).Judge(r), Fail, "over the limit", NoteAssumedScale)
	black := reading(st.Flat(0.0095))
	black.Curves[0].AssumedScale = spectrum.Percent // a row of factors, perhaps, among rows in percent
	expect(t, judgeOf(st.Flat(0.95), DefaultTolerance()).Judge(black), NotJudged, "100 times")
	black.Curves[0].Raster = st.Flat(0.021).Over(400, 700) // 2.1 can only be percent
	expect(t, judgeOf(st.Flat(0.95), DefaultTolerance()).Judge(black), Fail, "over the limit")
	r.Curves[0].AssumedScale = spectrum.Percent // as factors, it would be further off still
	expect(t, j.Judge(r), Fail, "over the limit")
	guessed := st.Must(NewJudge(Standard{Spectrum: r.Curves[0].Raster, AssumedScale: spectrum.Factor, Tolerance: DefaultTolerance()}))
	expect(t, guessed.Judge(reading(st.Flat(0.005))), NotJudged, "100 times", NoteAssumedScale)
	r.Curves[0].AssumedScale = spectrum.Factor
	if _, err := Mean(reading(st.Flat(0.005)).Curves[0], r.Curves[0]); err == nil || !strings.Contains(err.Error(), "100 times") {
		t.Errorf("a black was averaged with itself on another scale: %v", err)
	}
}

func TestConditions(t *testing.T) {
	s, darker := green.Over(400, 700), green.Times(0.8).Over(400, 700)
	j := st.Must(NewJudge(Standard{Spectrum: s, Condition: sci, Tolerance: DefaultTolerance()}))
	curves := []acquisition.Curve{{Condition: sce, Raster: darker}, {Raster: darker}, {Condition: sci, Raster: s}}
	if r := j.Judge(acquisition.Reading{Curves: curves}); r.Verdict != Pass || r.Curve != 2 || r.Notes != nil {
		t.Errorf("%+v", r)
	}
	r := j.Judge(acquisition.Reading{Curves: curves[:1]})
	expect(t, r, NotJudged, "the sample is SCE, the standard SCI")
	if !r.Deciding.Finite() || r.Checks[0].Outcome != NotJudged {
		t.Errorf("%+v", r)
	}
	expect(t, j.Judge(readingOf(s)), Pass, "", NoteUnstatedCondition)
	expect(t, judgeOf(green, DefaultTolerance()).Judge(acquisition.Reading{Curves: curves[2:]}), Pass, "", NoteUnstatedCondition)
}

func TestRangeIsNotColour(t *testing.T) {
	ramp := st.Shape(func(nm float64) float64 { return 0.3 + 0.25*math.Sin(nm/15) })
	j := st.Must(NewJudge(Standard{Spectrum: ramp.Over(360, 690), Tolerance: DefaultTolerance()}))
	var group sync.WaitGroup
	for _, span := range [][2]int{{420, 780}, {420, 780}, {400, 700}, {360, 680}, {380, 730}} {
		group.Go(func() {
			r := j.Judge(readingOf(ramp.Over(span[0], span[1])))
			expect(t, r, Pass, "", NoteExtrapolated)
			st.Near(t, "ΔE and M", r.Deciding+r.Metamerism[0].Spectr, 0, 0)
		})
	}
	group.Wait()
}

func TestNotes(t *testing.T) {
	j := judgeOf(green, DefaultTolerance())
	sparse := readingOf(st.Must(spectrum.Resample(green.At(spectrum.Grid(400, 20, 16)))))
	sparse.Notes = []acquisition.Note{{Code: acquisition.NoteInstrument, Text: "weak lamp"}}
	expect(t, j.Judge(sparse), Pass, "", NoteInterpolated, acquisition.NoteInstrument)
	expect(t, j.Judge(reading(green.Times(3))), Fail, "", NoteFluorescent)
	expect(t, j.Judge(metamer(0.3)), Pass, "", NoteNegativeCorrected, NoteMetamerismRange)
	osa := Tolerance{Formula: difference.Formula{Name: difference.OSAUCS}, Limit: 5}
	expect(t, judgeOf(st.Flat(0.3), osa).Judge(reading(st.Flat(0.301))), Pass, "", NoteOSA)
	osa.Illuminant = "A"
	expect(t, judgeOf(green, osa).Judge(reading(green)), NotJudged, "D65/10° alone", NoteOSA)
}

func TestUnjudgedAndWithheld(t *testing.T) {
	r := Unjudged(reading(st.Flat(1)), "no standard")
	expect(t, r, NotJudged, "no standard")
	if r.Lab != [3]Number{100, 0, 0} || r.Deciding.Finite() || Unjudged(acquisition.Reading{}, "x").Lab[0].Finite() {
		t.Errorf("%+v", r)
	}
	passed := judgeOf(green, DefaultTolerance()).Judge(reading(green))
	r = passed
	r.Withhold("calibration expired")
	expect(t, r, NotJudged, "calibration expired")
	if r.Deciding != 0 || r.Checks[0].Outcome != NotJudged || passed.Checks[0].Outcome != Pass {
		t.Errorf("%+v", r)
	}
}

func TestResultSurvivesJSON(t *testing.T) {
	j := judgeOf(green, Tolerance{Limit: 1, Tests: []Test{{Illuminant: "tl84"}, {Illuminant: "A", Limit: 1}}}, "dL=1", "tint")
	for _, r := range []Result{j.Judge(metamer(0.1)), j.JudgeAverage([]acquisition.Reading{metamer(0.1), reading(green)}), Unjudged(reading(green), "none")} {
		text := st.Must(json.Marshal(r))
		var back Result
		if err := json.Unmarshal(text, &back); err != nil {
			t.Fatal(err)
		}
		if again := st.Must(json.Marshal(back)); string(again) != string(text) || back.Limit.Finite() != r.Limit.Finite() {
			t.Errorf("%s\nbecame\n%s", text, again)
		}
	}
}

func BenchmarkJudge(b *testing.B) {
	j := judgeOf(green, DefaultTolerance())
	for name, strength := range map[string]float64{"pass": 1.01, "fail": 1.1} {
		r := metamer(0.01)
		for i := range r.Curves[0].Raster.R {
			r.Curves[0].Raster.R[i] *= strength
		}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				j.Judge(r)
			}
		})
	}
}

func TestUVFiltersAreComparedByWhatTheyAre(t *testing.T) {
	filters := [][]string{
		{"UV Inc", "UVINC", "UV included", "100% Full", "no filter"},
		{"UV 400", "UV cut 400 nm", "400 nm cut", "UV Exc", "UV cut filter", "UVcut"},
		{"UV 420", "UV cut 420 nm"},
		{"UV Cal", "UV position 071", "UV position 072"},
		{"custom filter", "Custom"},
	}
	judge := func(standard, sample acquisition.Condition) Result {
		j := st.Must(NewJudge(Standard{Spectrum: green.Over(400, 700), Condition: standard, Tolerance: DefaultTolerance()}))
		return j.Judge(acquisition.Reading{Curves: []acquisition.Curve{{Raster: green.Over(400, 700), Condition: sample}}})
	}
	for i, same := range filters {
		for _, standard := range same {
			for j, others := range filters {
				for _, sample := range others {
					r := judge(acquisition.Condition{UV: standard}, acquisition.Condition{UV: sample})
					if want := map[bool]Verdict{true: Pass, false: NotJudged}[i == j]; r.Verdict != want {
						t.Errorf("%q against %q: %s, want %s", sample, standard, r.Verdict, want)
					}
				}
			}
			expect(t, judge(acquisition.Condition{UV: standard}, acquisition.Condition{}), Pass, "", NoteUnstatedCondition)
		}
	}
	expect(t, judge(acquisition.Condition{Aperture: "LAV"}, acquisition.Condition{Aperture: "SAV"}), Pass, "", NoteAperture)
	if r := judge(acquisition.Condition{Aperture: "LAV"}, acquisition.Condition{Aperture: "lav"}); len(r.Notes) > 0 {
		t.Errorf("one aperture gives the notes %v", r.Notes)
	}
}

func TestANegativeSpectrumIsNoBlack(t *testing.T) {
	judge := judgeOf(func(float64) float64 { return 0.0004 }, DefaultTolerance())
	expect(t, judge.Judge(reading(func(float64) float64 { return -0.0001 })), NotJudged, "nowhere above zero")
	expect(t, judge.Judge(reading(func(nm float64) float64 { return 0.0003 + 0.0005*math.Sin(nm) })), Pass, "")
}
