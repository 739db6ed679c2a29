package cm3700d

import (
	"strings"
	"testing"

	"colord/drivers/internal/contract"
	"colord/drivers/internal/serialport"
	"colord/drivers/internal/traffic"
	"colord/drivers/simulator"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{New: New, NewSimulator: NewSimulator, Tolerance: 5.1e-5}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

func TestExampleAgainstDriver(t *testing.T) {
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func TestExampleAgainstSimulator(t *testing.T) {
	sim := NewSimulator(simulator.Sample{SCI: contract.Ramp(360, bands, 0.12, 0.01)})
	if err := sim.Inject(simulator.Uncalibrated, 1); err != nil {
		t.Fatal(err)
	}
	contract.ReplayHost(t, sim, contract.Load(t, example))
}

func TestAnotherRangeIsNoCM3700d(t *testing.T) {
	calls, err := traffic.Parse("call open\nH \"IDR\\r\"\nI \"OK00,0100,123,10012345,0,400,700,10\\r\\n\"")
	if got := suite.Replay(t, calls); err != nil || !strings.Contains(got, "this is no CM-3700d") {
		t.Errorf("%s, %v", got, err)
	}
}

func FuzzFrame(f *testing.F) {
	contract.Seed(f, example)
	f.Fuzz(func(t *testing.T, input []byte) {
		contract.Feed(t, &instrument{bench: simulator.NewBench(nil)}, input)
		if fields, _, err := parse(serialport.TrimLine(input), firstPart); err == nil && len(fields) != firstPart {
			t.Errorf("%q gave %d fields", input, len(fields))
		}
	})
}
