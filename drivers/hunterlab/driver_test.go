package hunterlab

import (
	"errors"
	"math"
	"testing"

	"colord/acquisition"
	"colord/drivers/internal/contract"
	"colord/drivers/simulator"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{New: New, NewSimulator: NewSimulator, Tolerance: 1e-7}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

func TestExampleAgainstDriver(t *testing.T) {
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func TestExampleAgainstSimulator(t *testing.T) {
	contract.ReplayHost(t, NewSimulator(simulator.Sample{SCI: contract.Ramp(firstNM, bands, 0.12, 0.015)}), contract.Load(t, example))
}

func TestTheScaleComesFromTheWhiteTile(t *testing.T) {
	for full, known := range map[float64]bool{1: true, 100: true, 10: false, 10_000: false} {
		driver, err := New(Options{Port: contract.Serve(t, newSimulator(full))})
		if err != nil {
			t.Fatal(err)
		}
		opened, err := driver.Open(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		defer opened.Close()
		d := opened.(*device)
		if _, err := d.Measure(t.Context()); !errors.Is(err, acquisition.ErrUncalibrated) || !d.Identity().Uncalibrated {
			t.Errorf("before the white tile: %v", err)
		}
		calibrationErr := errors.Join(d.Calibrate(t.Context(), 0), d.Calibrate(t.Context(), 1))
		reading, err := d.Measure(t.Context())
		if (calibrationErr == nil) != known || (err == nil) != known || known && math.Abs(reading.Curves[0].Raster.R[0]-0.18) > 1e-6 {
			t.Errorf("with 100 %% as %g: %v, %v, %v", full, calibrationErr, reading.Curves, err)
		}
	}
}

func FuzzFrame(f *testing.F) {
	contract.Seed(f, example)
	f.Fuzz(func(t *testing.T, input []byte) {
		contract.Feed(t, &instrument{bench: simulator.NewBench(nil)}, input)
		_, _ = parse(input[:cut(input)])
		if values, err := reals(string(input), bands); err == nil && len(values) != bands || fault(string(input)) == nil {
			t.Errorf("%q is taken for good", input)
		}
	})
}
