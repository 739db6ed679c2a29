package ce7000

import (
	"fmt"
	"strings"
	"testing"

	"colord/drivers/internal/contract"
	"colord/drivers/simulator"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{New: New, NewSimulator: NewSimulator, Tolerance: 5.1e-6}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

func TestExampleAgainstDriver(t *testing.T) {
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func TestEachFaultInTheStatusRefusesTheReading(t *testing.T) {
	const good = "1100200000000M0"
	for at, bad := range map[int]string{atWhite: "9", atBlack: "9", atSpecular: "9", atLens: "9", atArithmetic: "1", atLight: "3", atRatio: "1", atRepeatability: "1", atZero: "F", atReference: "1"} {
		if status(good[:at]+bad+good[at+1:]).fault() == nil || status(good).fault() != nil {
			t.Errorf("%s at place %d", bad, at)
		}
	}
}

func TestWhatFollowsTheValues(t *testing.T) {
	data := strings.Repeat("012.000,", bands)
	for rest, want := range map[string]string{"\n": "0 notes", "\n\xf6\r\n": "0 notes", "\nx\r\n": "1 notes", "\n013.000\r\n": "damaged"} {
		reading, err := decode("1100200000000M0", data, 0, []byte(rest))
		if got := fmt.Sprint(len(reading.Notes), " notes, ", err); !strings.Contains(got, want) || (err != nil) != (want == "damaged") {
			t.Errorf("%q gave %s", rest, got)
		}
	}
}

func FuzzFrame(f *testing.F) {
	contract.Seed(f, example)
	f.Fuzz(func(t *testing.T, input []byte) {
		contract.Feed(t, &instrument{bench: simulator.NewBench(nil)}, input)
		line, data, _ := strings.Cut(string(input), "\r\n")
		if s, err := parseStatus(line); err == nil && s.fault() == nil {
			if reading, err := decode(s, data, 0, nil); err == nil && !reading.Curves[0].Raster.Finite() {
				t.Errorf("%q gave values that are not finite", input)
			}
		}
	})
}
