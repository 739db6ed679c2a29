package pipeline

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/difference"
)

// drawShape draws a colour, a jet black that may dip under zero but not throughout, or a fluorescent one.
func drawShape(t *rapid.T) st.Shape {
	shape := st.Smooth(t)
	return rapid.SampledFrom([]st.Shape{shape, shape, shape.Times(2), func(nm float64) float64 { return (shape(nm) - shape(550) + 0.02) / 500 }}).Draw(t, "kind")
}

func drawOver(t *rapid.T, shape st.Shape) spectrum.Spectrum {
	return shape.Over(10*rapid.IntRange(36, 42).Draw(t, "first"), 10*rapid.IntRange(68, 78).Draw(t, "last"))
}

// drawReadings draws one to three readings near a shape.
func drawReadings(t *rapid.T, near st.Shape) []acquisition.Reading {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) acquisition.Reading {
		gain, ripple := rapid.Float64Range(0.95, 1.05).Draw(t, "gain"), rapid.Float64Range(0, 0.05).Draw(t, "ripple")
		return readingOf(drawOver(t, func(nm float64) float64 { return near(nm) * (gain + ripple*math.Sin(nm/17)) }))
	}), 1, 3).Draw(t, "readings")
}

// drawTolerance draws a tolerance that the standard itself meets, wherever its limits have a value.
func drawTolerance(t *rapid.T) Tolerance {
	names := difference.Names()
	tolerance := Tolerance{
		Formula: difference.Formula{Name: rapid.SampledFrom(names[:]).Draw(t, "formula")}, Limit: rapid.Float64Range(0.1, 3).Draw(t, "limit"),
		Illuminant: rapid.SampledFrom([]string{"D65", "D65", "C", "FL2"}).Draw(t, "illuminant"), WarnUncertain: rapid.Bool().Draw(t, "uncertain"),
	}
	tolerance.Warn = tolerance.Limit * rapid.SampledFrom([]float64{0, 0.7}).Draw(t, "warn")
	for _, form := range rapid.SliceOfN(rapid.SampledFrom([]string{
		"dL=%g", "da=-0.1..%g", "db@A=%g", "dC(din99o)=%g", "dH=-%g..0.1", "dE(osa-ucs)=%g", "dE(cmc:1:1)@FL11=%g", "M@A=%g", "M(add,cam16-ucs)@FL12=%g",
		"M(multipl)@FL11=%g", "d-whiteness=%g", "d-yellowness=%g", "d-jetness=%g", "d-strength(saunderson)=%g", "d-strength-sum=%g", "d-opacity=%g",
	}), 0, 4).Draw(t, "limits") {
		role := rapid.SampledFrom([]string{"", "", ":warn", ":report"}).Draw(t, "role")
		tolerance.Limits = append(tolerance.Limits, st.Must(ParseLimit(fmt.Sprintf(form, rapid.Float64Range(0.01, 2).Draw(t, "bound"))+role)))
	}
	return tolerance
}

func judgeBy(standard spectrum.Spectrum, t Tolerance, readings ...acquisition.Reading) Result {
	return st.Must(NewJudge(Standard{Spectrum: standard, Tolerance: t})).JudgeAverage(readings)
}

func TestWhatIsLetGoMeetsEveryLimit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := drawShape(t)
		r := judgeBy(drawOver(t, shape), drawTolerance(t), drawReadings(t, shape)...)
		broken := func(roles ...Role) bool {
			return slices.ContainsFunc(r.Checks, func(c Check) bool {
				return slices.Contains(roles, c.Role) && (!c.Value.Finite() || c.Value < c.Min || c.Value > c.Max)
			})
		}
		if r.Verdict == Pass && broken(Decides, WarnOnly) || r.Verdict == Warn && broken(Decides) || r.Verdict == Fail && !broken(Decides) || (r.Reason == "") != (r.Verdict == Pass) {
			t.Errorf("%s (%s) for %+v", r.Verdict, r.Reason, r.Checks)
		}
	})
}

func TestTighteningNeverImprovesAVerdict(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := drawShape(t)
		standard, loose, readings := drawOver(t, shape), drawTolerance(t), drawReadings(t, shape)
		share := rapid.Float64Range(0.1, 1).Draw(t, "share")
		tight := loose
		tight.Limit, tight.Warn, tight.Limits = share*loose.Limit, share*loose.Warn, drawTolerance(t).Limits
		for _, l := range loose.Limits {
			l.Max = new(share * *l.Max)
			tight.Limits = append(tight.Limits, l)
		}
		if was, is := judgeBy(standard, loose, readings...), judgeBy(standard, tight, readings...); gravity(is.Verdict) < gravity(was.Verdict) {
			t.Errorf("%s by %s, but %s by %s", was.Verdict, loose, is.Verdict, tight)
		}
	})
}

func TestAValueOnTheLimitMeetsIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := st.Smooth(t)
		standard, tolerance, readings := drawOver(t, shape), drawTolerance(t), drawReadings(t, shape.Times(0.9))
		tolerance.Illuminant, tolerance.Warn, tolerance.WarnUncertain, tolerance.Limits = "D65", 0, false, nil
		tolerance.Limit = float64(judgeBy(standard, tolerance, readings...).Deciding)
		on := judgeBy(standard, tolerance, readings...)
		tolerance.Limit = math.Nextafter(tolerance.Limit, 0)
		if over := judgeBy(standard, tolerance, readings...); on.Verdict != Pass || over.Verdict != Fail {
			t.Errorf("%s on the limit, %s just over it", on.Verdict, over.Verdict)
		}
	})
}

func TestAStandardPassesOverAnyRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape, tolerance := drawShape(t), drawTolerance(t)
		for _, text := range []string{"strength=100..100", "strength-sum=100..100", "opacity=100..100"} {
			tolerance.Limits = append(tolerance.Limits, st.Must(ParseLimit(text)))
		}
		r := judgeBy(drawOver(t, shape), tolerance, readingOf(drawOver(t, shape)))
		if r.Verdict == Fail || r.Verdict == Warn || r.DeltaE.CIELAB != 0 || r.Direction != "" {
			t.Errorf("%s (%s), ΔE*ab %g, %q", r.Verdict, r.Reason, r.DeltaE.CIELAB, r.Direction)
		}
	})
}

func TestTheOrderOfReadingsDoesNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := st.Smooth(t)
		standard, tolerance, readings := drawOver(t, shape), drawTolerance(t), drawReadings(t, shape)
		forward := judgeBy(standard, tolerance, readings...)
		slices.Reverse(readings)
		for i, c := range judgeBy(standard, tolerance, readings...).Checks {
			// CAM16-UCS's power of 0.63 magnifies rounding near 0.
			if was := forward.Checks[i]; c.Value.Finite() != was.Value.Finite() || math.Abs(float64(c.Value-was.Value)) > 1e-6 || math.Abs(c.Uncertainty-was.Uncertainty) > 1e-6 {
				t.Errorf("%+v became %+v", was, c)
			}
		}
	})
}
