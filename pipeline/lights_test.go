package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	st "colord/internal/testkit/spectratest"
	"colord/internal/testkit/testenv"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

func TestReferenceLights(t *testing.T) {
	for _, c := range st.Reference[struct {
		Kind                                 string
		Standard, Sample, Power, Reflectance []float64
		NM                                   int
		Strength                             float64
		Spectr                               map[string]float64
		Lab                                  [3]float64
	}](t, "lights.jsonl") {
		judge := func(tolerance Tolerance) Result {
			standard := Standard{Spectrum: spectrum.Spectrum{FirstNM: 400, R: c.Standard}, Tolerance: tolerance}
			return st.Must(NewJudge(standard)).Judge(readingOf(spectrum.Spectrum{FirstNM: 400, R: c.Sample}))
		}
		switch c.Kind {
		case "strength":
			r := judge(Tolerance{Limit: 9, Limits: []Limit{st.Must(ParseLimit("strength=95..105")), st.Must(ParseLimit("strength(400)"))}})
			expect(t, r, Fail, "strength 80.")
			st.Near(t, "strength", r.Checks[1].Value, c.Strength, 0.1)
			if want := fmt.Sprintf("strength at %d nm", c.NM); r.Checks[1].Title() != want || r.Checks[2].Title() != "strength at 400 nm" || r.Checks[2].Value < 94 {
				t.Errorf("%+v", r.Checks)
			}
		case "lights":
			r := judge(Tolerance{Limit: 9, Tests: []Test{{Illuminant: "all"}, {Illuminant: "d65/2°"}}})
			for name, want := range c.Spectr {
				st.Near(t, name, r.Metamerism.Under(name).Spectr, want, 0.01)
			}
		case "lamp":
			lamp := st.Must(colorimetry.NewLamp("own", spectrum.Measured{NM: spectrum.Grid(360, 1, len(c.Power)), R: c.Power}))
			got := st.Must(colorimetry.NewWeights(lamp, colorimetry.Observer10)).Lab(spectrum.Spectrum{FirstNM: 360, R: c.Reflectance})
			st.Near(t, "ΔE from full integration", difference.Point(got).Distance(difference.Point{L: c.Lab[0], A: c.Lab[1], B: c.Lab[2]}), 0, 0.03)
		}
	}
}

func TestALampMustCoverTheVisibleRange(t *testing.T) {
	for _, nm := range [][]float64{spectrum.Grid(410, 5, 70), spectrum.Grid(380, 5, 63), slices.Delete(spectrum.Grid(380, 5, 81), 30, 50)} {
		_, err := colorimetry.NewLamp("short", st.Flat(1).At(nm))
		testenv.WantError(t, err, "must cover 400-700 nm")
	}
}

func TestAllLightsComeWorstFirstAndALimitBoundsTheWorst(t *testing.T) {
	lamp := st.Must(colorimetry.NewLamp("shop", st.Shape(func(nm float64) float64 { return 1.1 + math.Sin(nm/20) }).At(spectrum.Grid(380, 5, 81))))
	tolerance := Tolerance{Limit: 1, Tests: []Test{{Illuminant: "ALL"}}, Lamps: []colorimetry.Illuminant{lamp}}
	r := judgeOf(green, tolerance).Judge(metamer(0.02))
	expect(t, r, Pass, "", NoteMetameric)
	worst := r.Metamerism[0]
	if len(r.Metamerism) != len(colorimetry.IlluminantNames()) || !r.Metamerism.Under("shop").Spectr.Finite() ||
		!slices.IsSortedFunc(r.Metamerism, func(a, b MetamerismIndex) int { return cmp.Compare(b.Spectr, a.Spectr) }) || r.Shifts[0].Illuminant != worst.Illuminant {
		t.Fatalf("%+v", r.Metamerism)
	}
	for _, c := range []struct {
		factor  float64
		verdict Verdict
		reason  string
	}{{1.01, Pass, ""}, {0.99, Fail, "M_worst(spectr)"}} {
		limit := fmt.Sprint("all=", c.factor*float64(worst.Spectr))
		byTest := Tolerance{Limit: 1, Lamps: tolerance.Lamps}
		byLimit := judgeOf(green, byTest, "M@"+limit)
		if err := byTest.SetMetamerismLimit(limit); err != nil {
			t.Fatal(err)
		}
		for _, j := range []*Judge{byLimit, judgeOf(green, byTest)} {
			r := j.Judge(metamer(0.02))
			expect(t, r, c.verdict, c.reason)
			if shift, _ := r.ShiftOf("M_worst(spectr)"); shift.Illuminant != worst.Illuminant || slices.ContainsFunc(r.Notes, func(n acquisition.Note) bool { return n.Code == NoteMetameric }) {
				t.Errorf("%+v, %v", shift, r.Notes)
			}
		}
	}
}

// In CIELAB an index is the length of its shift, and the wavelengths' shares make all of it.
func TestShiftsAndCausesAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		standard, other := st.Smooth(t), st.Smooth(t)
		sample := reading(func(nm float64) float64 { return 0.95*standard(nm) + 0.05*other(nm) })
		j := judgeOf(standard, Tolerance{Formula: difference.Formula{Name: difference.CIELAB}, Limit: 1}, "M(add)@A", "M(multipl)@FL2", "M@D65/2")
		r, d := j.Judge(sample), st.Must(j.Detail(sample))
		for _, c := range r.Checks[1:] {
			s, _ := r.ShiftOf(c.Name)
			st.Near(t, c.Name, c.Value, math.Sqrt(float64(s.L*s.L+s.A*s.A+s.B*s.B)), 2e-4)
		}
		for i, v := range d.Views[1:] {
			st.Near(t, "Δa", r.Shifts[i].A, float64(v.Corrected.Lab[1]-v.Standard.Lab[1]), 1e-4)
			if v.Shift.Direction != "" {
				st.Near(t, "shares", floats.Sum(v.Cause.R), 1, 1e-6)
			}
		}
	})
}

func TestTheCauseIsWhereTheCurvesDiffer(t *testing.T) {
	tail := reading(func(nm float64) float64 { return green(nm) + 0.1*math.Exp(-(nm-660)*(nm-660)/300) })
	cause := st.Must(judgeOf(green, DefaultTolerance()).Detail(tail)).Views[1].Cause
	if nm := cause.FirstNM + spectrum.StepNM*floats.MaxIdx(cause.R); nm < 640 || nm > 670 {
		t.Errorf("the index under A is put at %d nm", nm)
	}
}

func TestASteepSpecimenEqualsItselfInCoarseSteps(t *testing.T) {
	steep := st.Shape(func(nm float64) float64 { return 0.05 + 0.8/(1+math.Exp((572-nm)/5)) })
	fine := steep.Over(380, 730)
	for _, first := range []float64{380, 390, 400} {
		coarse := st.Must(spectrum.Resample(steep.At(spectrum.Grid(first, 20, 17))))
		mean := st.Must(Mean(acquisition.Curve{Raster: coarse}, acquisition.Curve{Raster: coarse}))
		for _, pair := range [][2]spectrum.Spectrum{{fine, coarse}, {coarse, fine}, {st.Must(spectrum.Resample(mean.Measured)), fine}} {
			j := st.Must(NewJudge(Standard{Spectrum: pair[0], Tolerance: DefaultTolerance()}))
			for _, r := range []Result{j.Judge(readingOf(pair[1])), j.JudgeAverage([]acquisition.Reading{readingOf(pair[1]), readingOf(pair[1])})} {
				expect(t, r, Pass, "")
				st.Near(t, "ΔE and M", r.Deciding+r.Metamerism.Under("FL11").Spectr, 0, 0.01)
			}
		}
	}
}

func TestTradeIndicesAsLimits(t *testing.T) {
	darker := reading(green.Times(0.92)) // ΔL* is -2.0
	for limit, want := range map[string]string{
		"d-hunter-L=1": "Δ hunter-L -2.", "grey-change=4-5": "not a number", "grey-change=4.5..": "grey-change 3.50", "grey-stain=5..": "grey-stain 4.50",
		"shade(1,9,9,lch)=1": "shade 2.00", "shade=1": "whole width", "strength(300)": "within 400-700", "dL@all=1": "only the metamerism index",
		"grey-change@A=4..": "D65/10° alone",
	} {
		l, err := ParseLimit(limit)
		tolerance := Tolerance{Limit: 9, Limits: []Limit{l}}
		got := fmt.Sprint(cmp.Or(err, tolerance.Validate()))
		if got == "<nil>" {
			got = judgeOf(green, tolerance).Judge(darker).Reason
			if again := st.Must(ParseLimit(l.String())); again.String() != l.String() || again.Blocks != l.Blocks {
				t.Errorf("%s reads back as %s", l, again)
			}
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gave %q, want %q", limit, got, want)
		}
	}
}

func TestAProposalKeepsEachLimitWithItsLight(t *testing.T) {
	j := judgeOf(green, Tolerance{Limit: 1, Tests: []Test{{Illuminant: "d50"}, {Illuminant: "all"}}})
	r := j.Judge(metamer(0.02))
	proposed := st.Must(Propose(j.Standard(), slices.Repeat([]acquisition.Reading{metamer(0.02)}, MinAccepted)))
	st.Near(t, "under D50", r.Metamerism.Under("D50").Spectr, proposed.Tests[0].Limit, 0.05)
	st.Near(t, "under the worst", r.Metamerism[0].Spectr, proposed.Tests[1].Limit, 0.05)
}
