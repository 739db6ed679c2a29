package sim

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
)

func open(t *testing.T, o Options) *instrument {
	t.Helper()
	driver, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	device, err := driver.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return device.(*instrument)
}

func measure(t *testing.T, o Options, n int) []acquisition.Reading {
	t.Helper()
	in := open(t, o)
	readings := make([]acquisition.Reading, n)
	for i := range readings {
		var err error
		if readings[i], err = in.Measure(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	return readings
}

func TestSeedDecidesTheReadings(t *testing.T) {
	first := measure(t, Options{Seed: 1}, 3)
	if !reflect.DeepEqual(first, measure(t, Options{Seed: 1}, 3)) {
		t.Error("one seed gave different readings")
	}
	if reflect.DeepEqual(first, measure(t, Options{Seed: 2}, 3)) {
		t.Error("two seeds gave the same readings")
	}
}

func TestNoiseIsAsStated(t *testing.T) {
	noise := 0.5
	var sum, n float64
	for _, reading := range measure(t, Options{Noise: &noise}, 200) {
		for i, r := range green().R {
			off := reading.Curves[0].Raster.R[i] - r
			sum += off * off
			n++
		}
	}
	if got := 100 * math.Sqrt(sum/n); math.Abs(got-noise) > 0.02 {
		t.Errorf("standard deviation %.3f %%, want %g", got, noise)
	}
}

func TestColourFromAFile(t *testing.T) {
	o := Options{Spectrum: acquisition.Path(testenv.Data("green-1.csv")), Noise: new(0.0)}
	if got := measure(t, o, 1)[0].Curves[0].Raster.R[1]; math.Abs(got-0.1244) > 1e-9 {
		t.Errorf("410 nm is %g, want 0.1244", got)
	}
}

func TestFaultsStrikeInTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx := t.Context()
		in := open(t, Options{Faults: []Fault{Silence, Unplug, LostCalibration, NotANumber}, FaultEvery: 1})
		expect := func(want string) {
			t.Helper()
			got := "good"
			if reading, err := in.Measure(ctx); err != nil {
				got = err.Error()
			} else if slices.ContainsFunc(reading.Curves[0].Raster.R, math.IsNaN) {
				got = "NaN"
			}
			if !strings.Contains(got, want) {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
		for _, want := range []string{"good", "does not answer", "good", "unplugged"} {
			expect(want)
		}
		if _, err := in.Open(ctx); err == nil {
			t.Error("an unplugged instrument opened at once")
		}
		if _, err := in.Open(ctx); err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{"good", "needs calibration", "needs calibration"} {
			expect(want)
		}
		if in.Calibrate(ctx, 1) == nil || !in.Identity().Uncalibrated {
			t.Error("the white tile alone calibrated it")
		}
		if err := errors.Join(in.Calibrate(ctx, 0), in.Calibrate(ctx, 1)); err != nil {
			t.Fatal(err)
		}
		expect("good")
		expect("NaN")
	})
}

func TestBadOptionsAreNamed(t *testing.T) {
	for want, o := range map[string]Options{
		"programme":       {Programme: "party"},
		"own course":      {Programme: Demo, Drift: 1},
		"noise":           {Noise: new(math.NaN())},
		"drift":           {Drift: math.Inf(1)},
		"fault_every":     {FaultEvery: -1},
		`"fire"`:          {Faults: []Fault{"fire"}},
		"no-such-file.sp": {Spectrum: "no-such-file.sp"},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
