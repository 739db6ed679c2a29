// Package spectratest gives tests their spectra, and compares numbers.
package spectratest

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition/spectrum"
	"colord/internal/testkit/testenv"
)

// Reporter is what testing.T and rapid.T have in common.
type Reporter interface {
	Helper()
	Errorf(format string, args ...any)
	Fatal(args ...any)
}

// Near checks that got is a number within tolerance of want.
func Near[T ~float64](t Reporter, what string, got T, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %g", what, float64(got), want, tolerance)
	}
}

// Must unwraps a call that a test does not expect to fail.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Reference reads the JSON lines of a file in testdata/reference.
func Reference[T any](t testing.TB, name string) (cases []T) {
	t.Helper()
	file := Must(os.Open(testenv.Data("reference", name)))
	defer file.Close()
	for decoder := json.NewDecoder(file); decoder.More(); {
		var c T
		if err := decoder.Decode(&c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	if len(cases) == 0 {
		t.Fatalf("%s is empty", name)
	}
	return cases
}

// Shape is a reflectance by wavelength.
type Shape func(nm float64) float64

// Flat is a grey.
func Flat(r float64) Shape { return func(float64) float64 { return r } }

// Green is a smooth mid green.
func Green(nm float64) float64 { return 0.08 + 0.3*math.Exp(-(nm-530)*(nm-530)/4000) }

// Smooth draws a shape between 0.04 and 0.96.
func Smooth(t *rapid.T) Shape {
	level, depth := rapid.Float64Range(-2, 2).Draw(t, "level"), rapid.Float64Range(0, 1).Draw(t, "depth")
	period, phase := rapid.Float64Range(30, 120).Draw(t, "period"), rapid.Float64Range(0, 7).Draw(t, "phase")
	return func(nm float64) float64 { return 1 / (1 + math.Exp(level+depth*math.Sin(nm/period+phase))) }
}

// Times scales the shape.
func (f Shape) Times(factor float64) Shape { return func(nm float64) float64 { return factor * f(nm) } }

// At measures the shape at the given wavelengths.
func (f Shape) At(nm []float64) spectrum.Measured {
	m := spectrum.Measured{NM: nm, R: make([]float64, len(nm))}
	for i, x := range nm {
		m.R[i] = f(x)
	}
	return m
}

// Over measures the shape every 10 nm, and resamples that.
func (f Shape) Over(firstNM, lastNM int) spectrum.Spectrum {
	return Must(spectrum.Resample(f.At(spectrum.Grid(float64(firstNM), 10, (lastNM-firstNM)/10+1))))
}
