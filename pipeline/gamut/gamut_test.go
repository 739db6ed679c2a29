package gamut

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

func level(v float64) Reflectance { return slices.Repeat(Reflectance{v}, bands) }

func smooth(c Conditions, smoothness float64) Conditions {
	c.Smoothness = smoothness
	return c
}

func TestShapesAndReasons(t *testing.T) {
	usual, pigment := conditions("D65", "A", 10), referenceSpectra(t)[0].Reflectance
	all := conditions("C+D50+D55+D65+D75+FL1+FL2+FL3+FL4+FL7+FL8+FL11+FL12+LED-B1+LED-B2+LED-B3+LED-B4+LED-B5", "A", 10)
	twins := usual
	twins.Match = []colorimetry.Illuminant{{Name: "dim", Power: slices.Repeat([]float64{1}, 85)}}
	twins.View = colorimetry.Illuminant{Name: "bright", Power: slices.Repeat([]float64{7}, 85)}
	for name, c := range map[string]struct {
		r          Reflectance
		conditions Conditions
		shape      Shape
		reason     string
	}{
		"view matched":        {pigment, conditions("D65+A", "A", 10), Flat, "A is one of the matching illuminants"},
		"view nearly so":      {pigment, conditions("D50+D55+D75", "D65", 10), Solid, ""},
		"many matches":        {level(0.5), all, Solid, ""},
		"view's twin matched": {pigment, twins, Flat, "fixes the colour under bright"},
		"black":               {level(0), usual, Flat, "no room"},
		"jet black":           {level(0.002), usual, Solid, ""},
		"white":               {level(1), usual, Flat, "no room"},
		"near white":          {level(0.99), usual, Solid, ""},
		"fluorescent":         {level(1.2), usual, Empty, "fluorescent"},
		"mildly fluorescent":  {slices.Concat(level(1.02)[:12], level(0.85)[12:]), usual, Solid, ""},
		"negative":            {level(-0.01), usual, Empty, "below 0"},
		"enormous":            {level(1e300), usual, Empty, "wrong scale"},
		"overflowing":         {level(1e308), usual, Empty, "not a finite number"},
		"NaN":                 {append(level(0.5)[1:], math.NaN()), usual, Empty, "not a finite number"},
		"straight grey":       {level(0.5), smooth(usual, 0), Flat, "no room"},
		"straight pigment":    {pigment, smooth(usual, 0), Empty, "the smallest smoothness that has a match is 0.0"},
		"any roughness":       {pigment, smooth(usual, 1e300), Solid, ""},
	} {
		t.Run(name, func(t *testing.T) {
			g := compute(t, c.r, c.conditions, DefaultGrid())
			checkSound(t, g)
			if g.Shape != c.shape || !strings.Contains(g.Reason, c.reason) {
				t.Errorf("%s: %q, want %s: %q", g.Shape, g.Reason, c.shape, c.reason)
			}
		})
	}
}

func TestRepeatedMatchesChangeNothing(t *testing.T) {
	r := referenceSpectra(t)[0].Reflectance
	once := compute(t, r, conditions("D65+A", "FL11", 10), DefaultGrid())
	again := compute(t, r, conditions("A+D65+A+A+D65", "FL11", 10), DefaultGrid())
	if math.Abs(again.Volume/once.Volume-1) > 1e-6 {
		t.Errorf("volume %v became %v", once.Volume, again.Volume)
	}
}

func TestLampsOfLines(t *testing.T) {
	lamp := colorimetry.Illuminant{Name: "lasers", Power: make([]float64, 85)}
	for _, nm := range []int{450, 530, 630} {
		lamp.Power[(nm-360)/5] = 1
	}
	r, c := referenceSpectra(t)[0].Reflectance, conditions("D65", "D65", 2)
	for _, c := range []Conditions{{c.Match, lamp, 2, DefaultSmoothness}, {[]colorimetry.Illuminant{lamp}, c.View, 2, DefaultSmoothness}, {c.Match, lamp, 10, 2}} {
		g := compute(t, r, c, DefaultGrid())
		if checkSound(t, g); g.Shape != Solid {
			t.Errorf("%s: %s", c, g.Reason)
		}
	}
}

func TestRefusals(t *testing.T) {
	usual, options := conditions("D65", "A", 10), Options{Grid: DefaultGrid()}
	for want, c := range map[string]Conditions{
		"smoothness NaN": smooth(usual, math.NaN()), "smoothness -1": smooth(usual, -1), "smoothness +Inf": smooth(usual, math.Inf(1)),
		"no matching illuminant": {View: usual.View, Observer: 10}, "unknown illuminant": conditions("D66", "A", 10), "unknown observer": conditions("D65", "A", 3),
	} {
		if _, err := Compute(t.Context(), level(0.5), c, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if _, err := Compute(t.Context(), level(0.5)[1:], usual, options); err == nil {
		t.Error("a short spectrum was accepted")
	}
}

func TestProgressAndCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []float64
	_, err := Compute(ctx, level(0.5), conditions("D65", "A", 10), Options{Grid: Grid{10, 4}, Progress: func(done float64) {
		if seen = append(seen, done); len(seen) == 3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !slices.Equal(seen, []float64{0.1, 0.2, 0.3}) {
		t.Errorf("progress %v, error %v", seen, err)
	}
}

func TestVolumeOnAnyGrid(t *testing.T) {
	s := referenceSpectra(t)[0]
	for grid, within := range map[Grid]float64{{1, 1}: 0.03, {2, 3}: 0.03, {8, 8}: 0.03, {MaxGrid, 4}: 0.01} {
		if got, want := compute(t, s.Reflectance, conditions("D65", "FL11", 10), grid).Volume, s.Cases[2].Volume; math.Abs(got/want-1) > within {
			t.Errorf("grid %s: volume %v, want %v", grid, got, want)
		}
	}
}

// The worst match on the coarsest grid beats every point of a dense one.
func TestWorstIsTheWorst(t *testing.T) {
	for _, r := range []Reflectance{referenceSpectra(t)[0].Reflectance, referenceSpectra(t)[3].Reflectance, level(0.3), level(0.03)} {
		for _, c := range []Conditions{conditions("D65", "A", 10), smooth(conditions("A", "FL11", 2), 0.02)} {
			dense := slices.Concat(compute(t, r, c, Grid{60, 90}).Boundary...)
			for _, formula := range difference.Names() {
				g, err := Compute(t.Context(), r, c, Options{Grid: Grid{1, 1}, Formula: difference.Formula{Name: formula}})
				if err != nil {
					t.Fatal(err)
				}
				checkSound(t, g)
				deltaE, highest := measure(g.Worst.Formula, g.Standard.Lab, testLight(t, c.View, c.Observer).white), 0.0
				for _, p := range dense {
					highest = max(highest, deltaE(p.Lab))
				}
				if g.Worst.DeltaE < highest-1e-4 || math.Abs(g.Worst.DeltaE-deltaE(g.Worst.Lab)) > 1e-6 {
					t.Errorf("%s, %s: worst %v, but a boundary point has %v", c, formula, g.Worst.DeltaE, highest)
				}
			}
		}
	}
}

func TestLocate(t *testing.T) {
	g := compute(t, referenceSpectra(t)[0].Reflectance, conditions("D65", "A", 10), Grid{8, 4})
	view := testLight(t, g.View, g.Observer)
	for _, edge := range slices.Concat(g.Boundary[1], g.Boundary[6]) {
		for _, want := range []float64{0, 0.5, 0.99, 1.01, 3} {
			at, err := g.Locate(between(view.xyz(g.Standard.Spectrum), view.xyz(edge.Spectrum), want).Lab(view.white))
			if err != nil || math.Abs(at.Reach-want) > 1e-5 || at.Inside() != (want < 1) || at.FromCentre {
				t.Errorf("%v of the way to %v is located at %+v, %v", want, edge.Lab, at, err)
			}
		}
	}
	if _, err := g.Locate(colorimetry.Lab{L: math.NaN()}); err == nil {
		t.Error("NaN was located")
	}
	if _, err := compute(t, level(0), g.Conditions, Grid{1, 1}).Locate(colorimetry.Lab{}); !errors.Is(err, ErrNoInside) {
		t.Errorf("in a flat gamut: %v", err)
	}
}

func TestLocateWhenTheStandardIsOutside(t *testing.T) {
	spiky := level(0.4)
	spiky[(545-FirstNM)/StepNM] = 1 // on a line of FL11
	g := compute(t, spiky, conditions("D65", "FL11", 10), Grid{8, 4})
	if at, err := g.Locate(g.Standard.Lab); err != nil || at.Inside() || !at.FromCentre {
		t.Errorf("the standard is located at %+v, %v", at, err)
	}
	if at, err := g.Locate(g.Boundary[2][1].Lab); err != nil || math.Abs(at.Reach-1) > 1e-5 {
		t.Errorf("a boundary point is located at %+v, %v", at, err)
	}
}

func TestNewReflectance(t *testing.T) {
	wave := func(nm float64) float64 { return 0.5 + 0.3*math.Sin(nm/15) }
	for _, c := range []struct{ first, step, within float64 }{{380, 5, 0}, {400, 5, 0}, {380, 1, 0}, {381.1, 3.3, 1e-4}, {380, 10, 2e-3}, {400, 10, 6e-3}} {
		m := spectrum.Measured{NM: spectrum.Grid(c.first, c.step, int((730-c.first)/c.step))}
		for _, nm := range m.NM {
			m.R = append(m.R, wave(nm))
		}
		raster, err := spectrum.Resample(m)
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range NewReflectance(raster, m) {
			if nm := float64(FirstNM + i*StepNM); !(math.Abs(got-wave(nm)) <= c.within) {
				t.Errorf("from %v nm by %v: %v at %v nm, want %v", c.first, c.step, got, nm, wave(nm))
			}
		}
	}
}

func FuzzParseGrid(f *testing.F) {
	for _, seed := range []string{"16x16", "8 × 8", "1X360", "0x4", "361x1", "-1x-1", "8", "8x8x8", "99999999999999999999x1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		grid, err := ParseGrid(text)
		if err != nil {
			return
		}
		if again, _ := ParseGrid(grid.String()); again != grid || min(grid.Rows, grid.Points) < 1 || max(grid.Rows, grid.Points) > MaxGrid {
			t.Errorf("%q gives %s, then %s", text, grid, again)
		}
	})
}
