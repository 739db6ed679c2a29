package cm700d

import (
	"fmt"
	"strings"
	"testing"

	"colord/drivers/internal/contract"
	"colord/drivers/simulator"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{
	New:          New,
	NewSimulator: NewSimulator,
	Tolerance:    1.51e-4, // half a count, and a count of noise
	Button:       true,
}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

func TestExampleAgainstDriver(t *testing.T) {
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func TestExampleAgainstSimulator(t *testing.T) {
	sim := NewSimulator(simulator.Sample{SCI: contract.Ramp(400, 31, 0.12, 0.015), SCE: contract.Ramp(400, 31, 0.08, 0.015)})
	if err := sim.Inject(simulator.Uncalibrated, simulator.UntilCleared); err != nil {
		t.Fatal(err)
	}
	contract.ReplayHost(t, sim, contract.Load(t, example))
}

// log writes requests and replies in turn.
func log(lines ...string) (text string) {
	for i, line := range lines {
		text += fmt.Sprintf("%c %q\n", "HI"[i%2], line+"\r\n")
	}
	return text
}

func opening(options, status, mode string) string {
	return "option ignore_button = true\n" + options + "\ncall open\n" +
		log("IDR", "OK00, 100,123,10012345,0, 400, 700, 10", "CPR", "OK00,1,1,00,01,01", "CPS,1,"+mode+",00,01,01", "OK00", "STR", status)
}

const (
	ready   = "OK00,1,0,3,4000,0,0,0,0"
	sciOnly = "option specular = 'SCI'"
)

func flat(code, value string) string { return code + strings.Repeat(","+value, bands) }

func TestExchanges(t *testing.T) {
	measuring := opening(sciOnly, ready, "1") + "call measure\n"
	measured := measuring + log("MES,1", "OK00", "STR", ready)
	for name, c := range map[string]struct{ log, want string }{
		"a changed digit is outvoted": {
			measured + log("MDR,1", flat("OK00", "9000"), "MDR,1", flat("OK00", "1000"), "MDR,1", flat("OK00", "1000")), "[0.1 0.1 "},
		"reading clears the spectrum": {measured + log("MDR,1", flat("OK00", "  -12"), "MDR,1", "ER10"), "SCI reflectance SAV, 400-700 nm: [-0.0012 "},
		"a warning becomes a note":    {measured + log("MDR,1", flat("OK02", "1000"), "MDR,1", flat("OK02", "1000")), "note: The lamp is weak"},
		"a fault at the start":        {measuring + log("MES,1", "ER02"), "Charge it"},
		"a fault during the flash":    {measuring + log("MES,1", "ER28", "MES,1", "OK00", "STR", "ER27"), "did not charge"},
		"SCE alone": {opening("option specular = 'SCE'\noption fetch_once = true", ready, "3") + "call measure\n" +
			log("MES,1", "OK00", "STR", ready, "MDR,2", flat("OK00", "500")), "measure: SCE"},
		"user calibration": {opening(sciOnly, "OK00,1,0,2,4000,0,0,0,0", "1") + "call calibrate 1\n" + log("USR", "OK00,1", "USC", "OK00"), "done"},
		"the wrong slider": {"option aperture = 'MAV'\ncall open\n" +
			log("IDR", "OK00,0100,123,1,0,400,700,10", "CPR", "OK00,1,1,00,01,01"), "move it to MAV"},
		"a CM-2600d": {"call open\n" + log("IDR", "OK00,03,123,1,0,360,740,10"), "no CM-700d"},
	} {
		t.Run(name, func(t *testing.T) { suite.Exchange(t, c.log, c.want) })
	}
}

func FuzzFrame(f *testing.F) {
	contract.Seed(f, example)
	f.Fuzz(func(t *testing.T, input []byte) {
		contract.Feed(t, &instrument{bench: simulator.NewBench(nil), conditions: [5]int{2, 3, 0, 1, 1}}, input)
		if r, err := parse(input); err == nil && r.err() == nil {
			if values, err := r.spectrum(); err == nil && len(values) != bands {
				t.Errorf("%q gave %v", input, values)
			}
		}
	})
}
