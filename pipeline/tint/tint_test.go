package tint_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/reason"
	"colord/internal/tank"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/pipeline/difference"
	"colord/pipeline/tint"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func recipe(text string) tint.Recipe { return must(tint.ParseRecipe(text)) }

func calibrated(records []tint.Record) *tint.Model {
	m, _, err := tint.Calibrate(records)
	return must(m, err)
}

func curve(r []float64) acquisition.Curve {
	return acquisition.Curve{Raster: spectrum.Spectrum{FirstNM: 400, R: r}}
}

func reading(c acquisition.Curve) acquisition.Reading {
	return acquisition.Reading{Curves: []acquisition.Curve{c}}
}

func judgeOf(standard acquisition.Curve, t pipeline.Tolerance) *pipeline.Judge {
	return must(pipeline.NewJudge(pipeline.Standard{Spectrum: standard.Raster, Tolerance: t.WithDefaults()}))
}

func paints(t *testing.T, name string) (records []tint.Record) {
	err := format.ReadFile(testenv.Shared(t, "public", name), format.Options{Columns: format.Columns{Batch: "Recipe"}}, func(r format.Record) error {
		records = append(records, tint.Record{Name: r.Reading.Name, Recipe: recipe(r.Reading.Batch), Reflectance: r.Reading.Curves[0].Raster.Core()})
		return r.Err
	})
	return must(records, err)
}

func TestRealMixturesArePredictedWithWrongRecordsAmongThem(t *testing.T) {
	ladders, mixtures := paints(t, "paint-ladders.csv"), paints(t, "paint-mixtures.csv")
	wrong := []string{"a04", "a07", "a11", "a18", "b03", "b12"}
	var sum, worst, n float64
	for i, held := range mixtures {
		if slices.Contains(wrong, held.Name) {
			continue
		}
		predicted := must(calibrated(slices.Concat(ladders, mixtures[:i], mixtures[i+1:])).Predict(held.Recipe))
		miss := float64(judgeOf(curve(held.Reflectance), pipeline.DefaultTolerance()).Judge(reading(curve(predicted.R))).Deciding)
		sum, worst, n = sum+miss, max(worst, miss), n+1
	}
	model, fits, _ := tint.Calibrate(slices.Concat(ladders, mixtures))
	var named []string
	for _, fit := range fits {
		if fit.Misfit {
			named = append(named, fit.Name)
		}
	}
	t.Logf("%g mixtures: mean %.2f, max %.2f; the set's own figure %+v; misfits %v", n, sum/n, worst, model.HeldOut, named)
	if sum/n > 1 || n != 33 || model.HeldOut.Mean > 1.1 || model.HeldOut.Mean < 0.7 {
		t.Error("the mean is over 1, or the set's own figure is far from it")
	}
	if !slices.Equal(named, wrong[1:]) { // a04 misses by less than 3
		t.Errorf("misfits %v, want those of %v", named, wrong[1:])
	}
}

func TestRealAdditionsAreAdvised(t *testing.T) {
	ladders := paints(t, "paint-ladders.csv")
	model := calibrated(slices.DeleteFunc(slices.Clone(ladders), func(r tint.Record) bool { return r.Name != "base" && !strings.HasSuffix(r.Name, "-3") }))
	var errs []float64
	for i, first := range ladders {
		name, isFirst := strings.CutSuffix(first.Name, "-1")
		for _, room := range []float64{0, 25} {
			if !isFirst {
				break
			}
			second := ladders[i+1]
			a := must(model.Advise(tint.Request{Judge: judgeOf(curve(second.Reflectance), pipeline.DefaultTolerance()),
				Sample: reading(curve(first.Reflectance)), Tank: tint.Tank{Size: 50, Room: room}, Use: []string{name}}))
			added := second.Recipe.Colorants[name] - first.Recipe.Colorants[name]
			if errs = append(errs, math.Abs(a.Additions[name]/added-1)); errs[len(errs)-1] > 0.1 {
				t.Errorf("%s with room %g: advised %v %s, but %.3f was added", name, room, a.Recipe(), a.Reason, added)
			}
		}
	}
	slices.Sort(errs)
	if t.Logf("median %.1f %%, max %.1f %%", 100*errs[len(errs)/2], 100*slices.Max(errs)); len(errs) != 2*21 {
		t.Errorf("%d additions", len(errs))
	}
}

var simulated = calibrated(tank.Letdowns())

// product is a random recipe of three pastes, and its colour.
func product(random *rand.Rand) (tint.Recipe, acquisition.Curve) {
	r := tint.Recipe{Base: 100, Colorants: map[string]float64{}}
	for _, i := range random.Perm(len(simulated.Colorants))[:3] {
		r.Colorants[simulated.Colorants[i].Name] = 0.1 + 0.8*random.Float64()
	}
	return r, tank.New(random.Uint64(), 0).Add(r).Measure()
}

func TestNineBatchesInTenAreCorrectedAtOneGo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var failed, near, withinMargin, before float64
	for failed < 500 {
		r, standard := product(random)
		judge, vessel := judgeOf(standard, pipeline.DefaultTolerance()), tank.New(random.Uint64(), 0.2).Add(r)
		sample := reading(vessel.Measure())
		if judge.Judge(sample).Verdict != pipeline.Fail {
			continue
		}
		failed, before = failed+1, before+float64(judge.Judge(sample).Deciding)
		a := must(simulated.Advise(tint.Request{Judge: judge, Sample: sample, Tank: tint.Tank{Size: 100, Room: 25}, Recipe: r}))
		after := judge.Judge(reading(vessel.Add(a.Recipe()).Measure())).Deciding
		if after <= 0.5 {
			near++
		}
		if p := a.Predicted; p != nil && after <= p.Deciding+p.Margin {
			withinMargin++
		}
	}
	t.Logf("of %g fails with a mean ΔE of %.2f, %g came within 0.5, and %g within the stated margin", failed, before/failed, near, withinMargin)
	if near < 0.9*failed || withinMargin < 0.9*failed {
		t.Fail()
	}
}

func TestAdviceOnlyAddsFitsTheRoomAndGains(t *testing.T) {
	advised := 0
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		r, standard := product(random)
		vessel := tank.New(random.Uint64(), rapid.SampledFrom([]float64{0, 0.1, 0.3, 0.9}).Draw(t, "off")).Add(r)
		vessel.Add(recipe(rapid.SampledFrom([]string{"", "black=0.02", "violet=3", "base=40"}).Draw(t, "mishap")))
		formulas := difference.Names()
		judge := judgeOf(standard, pipeline.Tolerance{Formula: difference.Formula{Name: rapid.SampledFrom(formulas[:]).Draw(t, "formula")}, Limit: rapid.Float64Range(0.2, 3).Draw(t, "limit")})
		size := rapid.Float64Range(0.1, 5000).Draw(t, "size")
		request := tint.Request{Judge: judge, Sample: reading(vessel.Measure()), Tank: tint.Tank{
			Size: size, Room: size * rapid.Float64Range(0, 0.6).Draw(t, "room"), Step: rapid.SampledFrom([]float64{0, 0.001, 0.05, 7}).Draw(t, "step")}}
		a := must(simulated.Advise(request))
		if a.Predicted == nil {
			if a.Reason == "" || !a.Recipe().IsZero() {
				t.Fatalf("a refusal needs a reason and no amounts: %+v", a)
			}
			return
		}
		advised++
		for name, amount := range a.Additions {
			if step := request.Tank.Step; !(amount > 0) || step > 0 && math.Abs(math.Remainder(amount, step)) > 1e-9 {
				t.Fatalf("%s: %g", name, amount)
			}
		}
		after := judge.Judge(reading(acquisition.Curve{Raster: must(simulated.After(request.Sample.Curves[0].Raster, size, a.Recipe()))}))
		if a.Base < 0 || a.Base > request.Tank.Room || after.Verdict == pipeline.Fail || after.Deciding > judge.Judge(request.Sample).Deciding ||
			math.Abs(float64(after.Deciding-a.Predicted.Deciding)) > 1e-9 {
			t.Fatalf("%v gives %v, predicted as %v", a.Recipe(), after.Deciding, a.Predicted.Deciding)
		}
	})
	if advised == 0 {
		t.Error("nothing was ever advised")
	}
}

func TestNoAmountsComeWithTheReason(t *testing.T) {
	const made = "base=100 blue=0.5 ochre=0.6"
	judge := judgeOf(tank.New(1, 0).Add(recipe(made)).Measure(), pipeline.DefaultTolerance())
	with := func(more string) acquisition.Curve {
		return tank.New(2, 0).Add(recipe(made)).Add(recipe(more)).Measure()
	}
	dark, bright, matt := with("blue=0.1"), with("blue=0.1"), with("blue=0.1")
	dark.Raster.R[20], bright.Raster.R[5], matt.Condition.Specular = 0.039, 1.2, acquisition.SCE
	for _, c := range []struct {
		sample acquisition.Curve
		step   float64
		want   reason.Code
		excess string
	}{
		{with("blue=0.5"), 0, reason.TintExcess, "blue"}, {with("magenta=0.3"), 0, reason.TintForeign, ""}, {with(""), 0, reason.TintNoGain, ""},
		{with("base=20"), 1, reason.TintTooFine, ""}, {dark, 0, reason.TintTooDark, ""}, {bright, 0, reason.TintTooBright, ""}, {matt, 0, reason.TintCondition, ""},
	} {
		a := must(simulated.Advise(tint.Request{Judge: judge, Sample: reading(c.sample), Tank: tint.Tank{Size: 100, Room: 5, Step: c.step}, Recipe: recipe(made)}))
		if a.Why.Code != c.want || strings.Join(a.Excess, " ") != c.excess || !a.Recipe().IsZero() {
			t.Errorf("want %s, got %v %q", c.want, a.Recipe(), a.Reason)
		}
	}
}

func TestAdditionsAloneAreEnoughInTime(t *testing.T) {
	const made = "base=100 blue=0.5 ochre=0.6"
	var records []tint.Record
	for i, added := range []string{"blue=0.1 ochre=0.1", "blue=0.05 ochre=0.05", "blue=0.12 base=10", "ochre=0.15 base=15", "blue=0.04 ochre=0.1", "base=12"} {
		vessel := tank.New(uint64(i), 0).Add(recipe(made))
		before := vessel.Measure()
		records = append(records, tint.Record{Recipe: recipe(added), Size: 100, Before: before.Raster.R, Reflectance: vessel.Add(recipe(added)).Measure().Raster.R})
	}
	if known := calibrated(records[:2]).Known(); len(known) > 0 {
		t.Errorf("%v are known, though they only ever went in together", known)
	}
	judge, vessel := judgeOf(tank.New(7, 0).Add(recipe(made)).Measure(), pipeline.DefaultTolerance()), tank.New(8, 0).Add(recipe("base=100 blue=0.38 ochre=0.55"))
	a := must(calibrated(records).Advise(tint.Request{Judge: judge, Sample: reading(vessel.Measure()), Tank: tint.Tank{Size: 100}}))
	if after := judge.Judge(reading(vessel.Add(a.Recipe()).Measure())).Deciding; after > 0.3 || a.HeldOut.Count == 0 {
		t.Errorf("%v %s gave %v, with %+v", a.Recipe(), a.Reason, after, a.HeldOut)
	}
}

func FuzzParseRecipe(f *testing.F) {
	f.Add("base=50 07H=0,4; x=1e-3")
	f.Add("base=NaN =3 a=-1")
	f.Fuzz(func(t *testing.T, text string) {
		if r, err := tint.ParseRecipe(text); err == nil && (recipe(r.String()).String() != r.String() || !(r.Base >= 0)) {
			t.Errorf("%q does not read back", r)
		}
	})
}

// BenchmarkAdviceAgainstCommit advises among 8 colorants. The goal is under 20 bare commits.
func BenchmarkAdviceAgainstCommit(b *testing.B) {
	random, commit := rand.New(rand.NewPCG(3, 4)), storetest.BareCommit(b)
	var requests []tint.Request
	for range 50 {
		r, standard := product(random)
		requests = append(requests, tint.Request{Judge: judgeOf(standard, pipeline.DefaultTolerance()), Sample: reading(tank.New(random.Uint64(), 0.3).Add(r).Measure()), Tank: tint.Tank{Size: 100, Room: 25}})
	}
	for i := 0; b.Loop(); i++ {
		must(simulated.Advise(requests[i%len(requests)]))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(commit), "commits/op")
}

func ExampleModel_Advise() {
	model, _, _ := tint.Calibrate(tank.Letdowns())
	standard, _ := model.Predict(recipe("base=100 black=0.5"))
	weak, _ := model.Predict(recipe("base=100 black=0.4"))
	judge, _ := pipeline.NewJudge(pipeline.Standard{Spectrum: standard, Tolerance: pipeline.DefaultTolerance()})
	advice, _ := model.Advise(tint.Request{
		Judge: judge, Sample: acquisition.Reading{Curves: []acquisition.Curve{{Raster: weak}}},
		Tank: tint.Tank{Size: 1000, Room: 100, Step: 0.1}, Use: []string{"black", "ochre"},
	})
	fmt.Println(advice.Recipe())
	// Output: black=1
}
