package pipeline_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
)

func TestAStandardWithoutASpectrumNeverPassesWhatNeedsOne(t *testing.T) {
	sample := storetest.Green1(t)
	lab, _ := pipeline.Standard{Spectrum: sample.Curves[0].Raster}.Lab()
	for text, want := range map[string]pipeline.Verdict{
		"dL=0.5": pipeline.Pass, "dL=0.2": pipeline.Fail, "dE(cmc)=1": pipeline.Pass, "yellowness=200": pipeline.Pass, "strength": pipeline.Pass,
		"M@A=9": pipeline.NotJudged, "M@all=9": pipeline.NotJudged, "dE@A=9": pipeline.NotJudged, "strength=0..999": pipeline.NotJudged, "d-yellowness=99:warn": pipeline.NotJudged,
	} {
		limit, _ := pipeline.ParseLimit(text)
		judge, err := pipeline.NewJudge(pipeline.Standard{Tolerance: pipeline.Tolerance{Limit: 1, Limits: []pipeline.Limit{limit}},
			Stated: &pipeline.StatedColour{Lab: [3]float64{lab.L - 0.3, lab.A, lab.B}, Illuminant: "D65", Observer: colorimetry.Observer10}})
		if err != nil {
			t.Fatal(text, err)
		}
		if r := judge.Judge(sample); r.Verdict != want || math.Abs(float64(r.Delta.L)-0.3) > 1e-9 || r.Metamerism.Under("A").Spectr.Finite() || len(r.Checks) != 2 {
			t.Errorf("%s: %+v", text, r)
		}
	}
}

func TestAFailIsNeverInsideItsOutline(t *testing.T) {
	standard, random, fails := storetest.Green1(t), rand.New(rand.NewPCG(1, 8)), 0
	for i := range 400 {
		limit, _ := pipeline.ParseLimit([]string{"dL=-0.3..0.6", "dH=0.2", "da=0.1..0.5", "strength=99..101"}[i%4])
		judge, _ := pipeline.NewJudge(pipeline.Standard{Spectrum: standard.Curves[0].Raster, Tolerance: pipeline.Tolerance{Limit: 0.7, Limits: []pipeline.Limit{limit}}})
		sample, level, phase := storetest.Green1(t), 0.03*random.NormFloat64(), 7*random.Float64()
		for band := range sample.Curves[0].Raster.R {
			sample.Curves[0].Raster.R[band] *= 1 + level + 0.01*math.Sin(phase+float64(band)/6)
		}
		r := judge.Judge(sample)
		outline, inside := judge.OutlineThrough(&r).Limit, false
		for k := 1; k < len(outline.AB); k++ {
			p, q, a, b := outline.AB[k-1], outline.AB[k], float64(r.Delta.A), float64(r.Delta.B)
			inside = inside != ((p[1] > b) != (q[1] > b) && a < p[0]+(b-p[1])*(q[0]-p[0])/(q[1]-p[1]))
		}
		inBar := outline.LMin < float64(r.Delta.L) && float64(r.Delta.L) < outline.LMax
		if r.Verdict == pipeline.Fail {
			fails++
		}
		if passed := r.Verdict == pipeline.Pass; inside != passed || inBar != passed {
			t.Errorf("%s, %v: %s, but inside is %v and %v", limit, r.Delta, r.Verdict, inside, inBar)
		}
	}
	if fails < 100 || fails > 380 {
		t.Errorf("%d fails", fails)
	}
}
