package pipeline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"colord/acquisition"
	"colord/internal/reason"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/difference"
)

func readings(factors ...float64) (all []acquisition.Reading) {
	for _, f := range factors {
		all = append(all, reading(green.Times(f)))
	}
	return all
}

func TestAverage(t *testing.T) {
	j := judgeOf(green, DefaultTolerance())
	r := j.JudgeAverage(readings(1.01, 1.02, 1.03))
	expect(t, r, Pass, "")
	st.Near(t, "ΔE", r.Deciding, float64(j.Judge(reading(green.Times(1.02))).Deciding), 1e-9)
	step := float64(j.Judge(reading(green.Times(1.03))).Deciding - r.Deciding)
	st.Near(t, "uncertainty", r.Average.Uncertainty, 2*step/math.Sqrt(3), 0.003)
	st.Near(t, "spread", r.Average.Spread, 2*step/3, 0.003)
	st.Near(t, "deviation of L*", r.Average.Deviation[0], 0.247, 0.003)
	if r.Average.Count != 3 || r.Average.Outliers != nil {
		t.Errorf("%+v", r.Average)
	}

	r = j.JudgeAverage(readings(1, 1.001, 1.06, 0.999))
	expect(t, r, Pass, "", NoteOutlier)
	if !slices.Equal(r.Average.Outliers, []int{2}) {
		t.Errorf("outliers %v", r.Average.Outliers)
	}
	expect(t, j.JudgeAverage(readings(1.5, 0, 1.5)), NotJudged, "reading 2 of 3: the spectrum is all zero")
	expect(t, j.JudgeAverage(nil), NotJudged, "no spectrum")

	mixed := readings(1, 1, 1)
	mixed[1].Curves[0].Condition, mixed[2].Curves[0].Condition = sci, sce
	expect(t, j.JudgeAverage(mixed), NotJudged, "as SCI and as SCE")
}

func TestAnUncertainPassWarns(t *testing.T) {
	scattered, steady := readings(1.02, 1.035, 1.05), readings(1.034, 1.035, 1.036)
	expect(t, judgeOf(green, DefaultTolerance()).JudgeAverage(scattered), Pass, "")
	careful := Tolerance{Limit: 1, WarnUncertain: true}
	expect(t, judgeOf(green, careful).JudgeAverage(scattered), Warn, "too uncertain for the limit 1")
	expect(t, judgeOf(green, careful).JudgeAverage(steady), Pass, "")
	expect(t, judgeOf(green, careful, "dL=-0.6..5").JudgeAverage(readings(0.97, 0.98, 0.99)), Warn, "too uncertain for the limit -0.6")
}

func TestMeanKeepsToTheSharedRange(t *testing.T) {
	mean := st.Must(Mean(acquisition.Curve{Raster: green.Over(360, 740)}, acquisition.Curve{Raster: green.Times(2).Over(410, 780), Condition: sci}))
	want := green.Times(1.5).Over(410, 740)
	if mean.Raster.MeasuredRange() != want.MeasuredRange() || mean.Condition != sci || mean.Measured.NM[0] != 410 || len(mean.Measured.R) != 34 {
		t.Fatalf("%+v", mean)
	}
	for i, r := range want.R {
		st.Near(t, "value", mean.Raster.R[i], r, 1e-15)
	}
}

func TestDetail(t *testing.T) {
	j, sample := judgeOf(green, DefaultTolerance()), reading(st.Shape(func(nm float64) float64 { return green(nm-3) + 0.01 }))
	r, d := j.Judge(sample), st.Must(j.Detail(sample))
	if len(d.Views) != 3 || d.Views[2].Illuminant != "FL11" || d.Views[0].Sample.Lab != r.Lab || d.Views[0].DeltaE != r.DeltaE || d.Formulas[din99oAt].Components != r.DeltaDIN99o {
		t.Errorf("%+v disagrees with %+v", d, r)
	}
	for i, v := range d.Views[0].Corrected.Lab {
		st.Near(t, "the corrected sample", v, float64(r.StandardLab[i]), 1e-9)
	}
	if swatch := d.Views[0].Standard.SRGB; swatch.G <= max(swatch.R, swatch.B) {
		t.Errorf("green looks %s", swatch)
	}
}

func TestOutline(t *testing.T) {
	tolerance := Tolerance{Formula: difference.Formula{Name: difference.CIELAB}, Limit: 2, Warn: 1}
	o := judgeOf(green, tolerance, "dL=-0.5..3", "da=..1.5", "db=0.1:report", "db@A=0.1").Outline()
	st.Near(t, "least ΔL", o.Limit.LMin, -0.5, 1e-4)
	st.Near(t, "greatest ΔL", o.Limit.LMax, 2, 1e-4)
	for i, p := range o.Limit.AB {
		st.Near(t, "the limit's edge", max(math.Hypot(p[0], p[1])/2, p[0]/1.5), 1, 1e-4)
		st.Near(t, "the warning's edge", math.Hypot(o.Warn.AB[i][0], o.Warn.AB[i][1]), 1, 1e-4)
	}
	if len(o.Limit.AB) < 60 || o.Limit.AB[0] != o.Limit.AB[len(o.Limit.AB)-1] {
		t.Error("the outline is not a closed curve")
	}
}

func TestNearest(t *testing.T) {
	sample := reading(green)
	sample.Curves[0].Condition = sci
	matches := Nearest(sample, []Standard{
		{Name: "grey", Spectrum: st.Flat(0.3).Over(400, 700)}, {Name: "matt", Spectrum: green.Over(400, 700), Condition: sce},
		{Name: "green", Spectrum: green.Times(0.95).Over(360, 780)}, {Name: "broken"},
	})
	if len(matches) != 2 || matches[0].Name != "green" || matches[0].Index != 2 || matches[0].Direction[:7] != "lighter" {
		t.Errorf("%+v", matches)
	}
}

func TestPropose(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	batch := func(offset float64) acquisition.Reading {
		shift, factor := 0.2*random.NormFloat64(), offset+0.004*random.NormFloat64()
		return reading(func(nm float64) float64 { return factor * green(nm+shift) })
	}
	var accepted []acquisition.Reading
	for range 30 {
		accepted = append(accepted, batch(1.015))
	}
	s := judgeOf(green, DefaultTolerance(), "dL=9", "tint").Standard()
	if _, err := Propose(s, append(readings(0), accepted[:2]...)); err == nil {
		t.Error("two readings were enough")
	}
	s.Tolerance = st.Must(Propose(s, accepted))
	j := st.Must(NewJudge(s))
	for _, r := range append(accepted, reading(green)) {
		if result := j.Judge(r); result.Verdict != Pass && result.Verdict != Warn {
			t.Errorf("%s fails an accepted batch: %s", s.Tolerance, result.Reason)
		}
	}
	expect(t, j.Judge(batch(0.985)), Fail, "ΔL*") // as far off as the accepted batches, but the other way
	expect(t, j.Judge(metamer(0.05)), Fail, "M_")
	if len(s.Tolerance.Limits) != 4 || s.Tolerance.Limits[0].Quantity != Tint {
		t.Error(s.Tolerance)
	}
}

func TestAnAverageOfScatteredReadingsIsNotJudged(t *testing.T) {
	judge := judgeOf(green, DefaultTolerance())
	average := func(shares ...float64) Result {
		var readings []acquisition.Reading
		for _, share := range shares {
			readings = append(readings, reading(func(nm float64) float64 { return green(nm) * (1 + share) }))
		}
		return judge.JudgeAverage(readings)
	}
	for _, scattered := range [][]float64{{0.3, -0.2, -0.1}, {0.2, -0.2}} {
		r := average(scattered...)
		if expect(t, r, NotJudged, "with more readings"); r.Deciding > 0.001 || r.Reasons[0].Code != reason.TooUncertain {
			t.Errorf("%v: ΔE %v, %v", scattered, r.Deciding, r.Reasons)
		}
	}
	expect(t, average(0.03, -0.02, -0.01), Pass, "")
	expect(t, average(0.7, 0.2, 0.3), Fail, "over the limit")
}
