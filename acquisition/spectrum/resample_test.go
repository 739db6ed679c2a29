package spectrum_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition/spectrum"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

var (
	green = st.Shape(st.Green)
	grid  = spectrum.Grid
)

func TestFitAgreesWithFullIntegration(t *testing.T) {
	type reference struct {
		Noise           float64
		NM, Reflectance []float64
		Lab             map[string][3]float64
	}
	worst := map[string]float64{}
	for _, c := range st.Reference[reference](t, "resampling.jsonl") {
		s := st.Must(spectrum.Resample(spectrum.Measured{NM: c.NM, R: c.Reflectance}))
		if s.Interpolated || s.HeldBelow+s.HeldAbove > 0 {
			t.Errorf("%d fine points were not simply fitted: %+v", len(c.NM), s)
		}
		for name, tolerance := range map[string]float64{"D65": 0.01, "A": 0.01, "FL11": 0.06} {
			want, kind := c.Lab[name+"/10"], name
			if c.Noise > 0 {
				tolerance, kind = 0.12, "noisy"
			}
			got := st.Must(colorimetry.NewWeights(colorimetry.Illuminant{Name: name}, 10)).Lab(s)
			d := difference.Point(got).Distance(difference.Point{L: want[0], A: want[1], B: want[2]})
			st.Near(t, kind+" ΔE*ab", d, 0, tolerance)
			worst[kind] = max(worst[kind], d)
		}
	}
	t.Log("largest ΔE*ab:", worst)
}

func TestRanges(t *testing.T) {
	for name, c := range map[string]struct {
		nm                        []float64
		first, last, below, above int
		interpolated              bool
	}{
		"on the raster":        {nm: grid(380, 10, 36), first: 380, last: 730},
		"rounded wavelengths":  {nm: grid(399.9999, 10, 31), first: 400, last: 700},
		"cut to the bounds":    {nm: grid(300, 10, 61), first: 360, last: 780},
		"ends round inward":    {nm: grid(381, 2, 175), first: 390, last: 720},
		"pixels past bounds":   {nm: grid(345.2, 0.38, 1300), first: 360, last: 780},
		"20 nm short":          {nm: grid(420, 10, 27), first: 400, last: 700, below: 2, above: 2},
		"fine and short":       {nm: grid(403, 1, 290), first: 400, last: 700, below: 1, above: 1},
		"8 nm":                 {nm: grid(380, 8, 46), first: 380, last: 740},
		"off the raster":       {nm: grid(385, 10, 35), first: 390, last: 720, interpolated: true},
		"20 nm":                {nm: grid(400, 20, 16), first: 400, last: 700, interpolated: true},
		"a missing band":       {nm: slices.Delete(grid(400, 10, 31), 12, 13), first: 400, last: 700, interpolated: true},
		"fine with a gap":      {nm: slices.Delete(grid(400, 1, 301), 146, 165), first: 400, last: 700, interpolated: true},
		"fine, then sparse":    {nm: append(grid(400, 5, 30), grid(560, 20, 8)...), first: 400, last: 700, interpolated: true},
		"fine, then on raster": {nm: append(grid(400, 5, 30), grid(550, 10, 16)...), first: 400, last: 700},
		"stray outer points":   {nm: slices.Concat([]float64{360}, grid(400, 10, 31), []float64{780}), first: 400, last: 700},
	} {
		t.Run(name, func(t *testing.T) {
			s := st.Must(spectrum.Resample(green.At(c.nm)))
			if s.FirstNM != c.first || s.LastNM() != c.last || s.HeldBelow != c.below || s.HeldAbove != c.above || s.Interpolated != c.interpolated || s.Validate() != nil {
				t.Fatalf("got %d-%d nm, held %d and %d, interpolated %v", s.FirstNM, s.LastNM(), s.HeldBelow, s.HeldAbove, s.Interpolated)
			}
			measured := s.MeasuredRange()
			for i, r := range s.R {
				st.Near(t, "value", r, green(float64(min(max(s.FirstNM+10*i, measured.FirstNM), measured.LastNM))), 0.001)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for want, m := range map[string]spectrum.Measured{
		"empty":                  {},
		"31 wavelengths but 0":   {NM: grid(400, 10, 31)},
		"covers 430-700":         green.At(grid(430, 10, 28)),
		"covers 400-670":         green.At(grid(400, 10, 28)),
		"covers 900-1000":        green.At(grid(900, 10, 11)),
		"covers 550-550":         green.At([]float64{550}),
		"between 400 and 425":    green.At(grid(400, 25, 13)),
		"690 nm follows 700":     green.At(grid(700, -10, 31)),
		"NaN nm follows 700":     green.At(append(grid(400, 10, 31), math.NaN())),
		"700 nm follows 700 nm":  green.At(append(grid(400, 10, 31), 700)),
		"+Inf nm follows 700 nm": green.At(append(grid(400, 10, 31), math.Inf(1))),
	} {
		if _, err := spectrum.Resample(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWhatLiesOutsideIsIgnored(t *testing.T) {
	for _, step := range []float64{1, 5, 10, 20} {
		for _, c := range []struct{ first, last, outside float64 }{{400, 700, 0}, {380, 740, 0}, {360, 780, 1e9}, {360, 780, math.NaN()}} {
			padded := st.Shape(func(nm float64) float64 {
				if nm < c.first || nm > c.last {
					return c.outside
				}
				return green(nm)
			})
			got := st.Must(spectrum.Resample(padded.At(grid(300, step, int(600/step)))))
			want := st.Must(spectrum.Resample(green.At(grid(c.first, step, int((c.last-c.first)/step)+1))))
			if got.FirstNM != want.FirstNM || !slices.Equal(got.R, want.R) {
				t.Errorf("step %g, %+v: got %v, want %v", step, c, got, want)
			}
		}
	}
}

func TestValuesAreKeptAsTheyAre(t *testing.T) {
	m := green.At(grid(400, 10, 31))
	m.R[0], m.R[5], m.R[6], m.R[30] = 0, 1.4, -0.002, 0
	if s := st.Must(spectrum.Resample(m)); !slices.Equal(s.R, m.R) || s.HeldBelow+s.HeldAbove > 0 {
		t.Errorf("got %+v", s)
	}
}

func TestNonFiniteValuesPropagate(t *testing.T) {
	for _, step := range []float64{1, 3.3, 10, 20} {
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			m := green.At(grid(380, step, int(360/step)))
			m.R[len(m.R)/2] = bad
			if st.Must(spectrum.Resample(m)).Finite() {
				t.Errorf("%g at a step of %g nm was lost", bad, step)
			}
		}
	}
}

func TestNoiseIsNotMagnifiedAcrossAGap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noisy := st.Shape(func(nm float64) float64 { return green(nm) + 0.002*random.NormFloat64() })
	for i, r := range st.Must(spectrum.Resample(noisy.At(slices.Delete(grid(400, 0.25, 1201), 561, 640)))).R {
		st.Near(t, "value", r, green(float64(400+10*i)), 0.006)
	}
}

func TestAnyGridRecoversASmoothCurve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape, widest := st.Smooth(t), rapid.Float64Range(1, 20).Draw(t, "widest")
		nm := []float64{rapid.Float64Range(340, 400).Draw(t, "first")}
		for nm[len(nm)-1] < 705 {
			nm = append(nm, nm[len(nm)-1]+rapid.Float64Range(0.5, widest).Draw(t, "step"))
		}
		s := st.Must(spectrum.Resample(shape.At(nm)))
		for i, r := range s.R {
			st.Near(t, "value", r, shape(float64(s.FirstNM+10*i)), 0.01)
		}
	})
}

func TestCommonRangeHidesNoColourDifference(t *testing.T) {
	a, b := spectrum.Common(green.Over(360, 690), green.Over(410, 780))
	if !slices.Equal(a.R, b.R) || a.Range() != (spectrum.Range{FirstNM: 400, LastNM: 700}) || a.HeldBelow != 1 || b.HeldAbove != 1 {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestManyGridsAtOnce(t *testing.T) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i := range 50 {
				s := st.Must(spectrum.Resample(green.At(grid(399-float64(i)/10, 2, 160))))
				st.Near(t, "530 nm", s.R[13], green(530), 1e-4)
			}
		})
	}
	group.Wait()
}

func FuzzResample(f *testing.F) {
	f.Add(380.0, []byte(strings.Repeat("\x64", 36)))
	f.Add(355.5, []byte(strings.Repeat("\x01\xc8\x20", 20)))
	f.Fuzz(func(t *testing.T, first float64, steps []byte) {
		nm := []float64{first}
		for _, step := range steps {
			nm = append(nm, nm[len(nm)-1]+float64(step)/10)
		}
		s, err := spectrum.Resample(st.Flat(0.5).At(nm))
		if err == nil && s.Validate() != nil {
			t.Fatal(s.Validate())
		}
		for _, r := range s.R {
			st.Near(t, "value", r, 0.5, 1e-6)
		}
	})
}

func BenchmarkResamplePixels(b *testing.B) {
	m := green.At(grid(345.2, 0.38, 1300))
	for b.Loop() {
		st.Must(spectrum.Resample(m))
	}
}
