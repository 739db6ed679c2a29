package datacolor

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"colord/acquisition"
	"colord/drivers/internal/contract"
	"colord/drivers/internal/traffic"
	"colord/drivers/simulator"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{
	New:          New,
	NewSimulator: NewSimulator,
	Tolerance:    5.1e-6, // half the last digit
}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

func TestExampleAgainstDriver(t *testing.T) {
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func TestExampleAgainstSimulator(t *testing.T) {
	// The example's instrument starts with the gloss excluded.
	before, err := traffic.Parse("call open\nH \"GE  ****:\\r\\n\"\nI \"*ENR000xxxx1xxxxs1.000698:\\r\\n\"")
	if err != nil {
		t.Fatal(err)
	}
	sim := NewSimulator(simulator.Sample{SCI: contract.Ramp(360, 35, 0.10, 0.0125)})
	contract.ReplayHost(t, sim, append(before, contract.Load(t, example)...))
}

// These three replies were noted from real instruments, an SF600 and an 800.
func TestRealStatusReplies(t *testing.T) {
	for reply, uncalibrated := range map[string]bool{
		"*INR000xxxx1xxxxs9.2306A9": false, "\xFC*INx000x0xx1xxxxs1.00067A": false, "*INB000x0xx1xxxxs1.020646": true,
	} {
		s, _, err := parse([]byte(reply + terminator))
		if err != nil || s.fault() != nil || s.uncalibrated() != uncalibrated {
			t.Errorf("%q gave %q, %v", reply, s, err)
		}
	}
}

func TestACancelledCallLeavesTheLastAnswerForClose(t *testing.T) {
	driver, err := New(Options{Port: contract.Serve(t, NewSimulator(contract.Sample(0))), Pause: 1})
	if err != nil {
		t.Fatal(err)
	}
	opened, err := driver.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer opened.Close()
	d := opened.(*device)
	if _, err := d.Measure(t.Context()); err != nil {
		t.Fatal(err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := d.Measure(stopped); !errors.Is(err, context.Canceled) || !d.acknowledged {
		t.Errorf("got %v, and an answer is awaited: %v", err, d.acknowledged)
	}
}

func TestConditionsAreSetAndRecorded(t *testing.T) {
	port := contract.Serve(t, NewSimulator(contract.Sample(0)))
	driver, err := New(Options{Port: port, Specular: "sce", Aperture: "SAV", UV: "420", Flashes: 3, AskSerial: true, Pause: 1})
	if err != nil {
		t.Fatal(err)
	}
	device, err := driver.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer device.Close()
	if id := device.Identity(); id.Model != "Datacolor SF600" || id.Serial != "8812345" {
		t.Errorf("identity %+v", id)
	}
	reading, err := device.(acquisition.Measurer).Measure(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	curve := reading.Curves[0]
	if got := curve.Condition.String(); got != "SCE reflectance SAV UV cut 420 nm" {
		t.Errorf("condition %q", got)
	}
	want := contract.Sample(0).Matt().At(420)
	if r := curve.Measured.R; curve.Measured.NM[0] != 400 || r[0] != r[2] || r[2] < want-1e-5 || r[2] > want+1e-5 || len(reading.Notes) != 1 {
		t.Errorf("want 400 and 410 nm held at %g, with a note; got %+v", want, reading)
	}
}

func TestBandsWithoutLight(t *testing.T) {
	values := contract.Ramp(firstNM, bands, 0.3, 0.01).R
	values[0], values[1], values[20], values[39] = 0, 0, 0, 0
	first, measured, notes := measuredBands(values, 0)
	if first != 380 || len(measured) != 37 || len(notes) != 1 || !strings.Contains(notes[0].Text, "560 nm") {
		t.Errorf("got %d bands from %d nm, notes %v", len(measured), first, notes)
	}
	if _, _, notes := measuredBands(make([]float64, bands), 0); notes != nil {
		t.Errorf("a black trap drew the notes %v", notes)
	}
}

func TestFaultsBecomeSentences(t *testing.T) {
	for faults, want := range map[string]string{
		"E1xxxx": "firmware", "x2xxxx": "Close it", "x4xxxx": "sensor has failed", "x1Txxx": "Hold the sample still",
		"x1Exxx": "measurement failed", "x1xTxx": "specular port did not move", "x1xxEx": "setting of the aperture", "x1xxxT": "UV filter",
	} {
		_, err := decode(status("INR000xxx"+faults+"s1.00"), table(slices.Repeat([]float64{0.5}, bands)))
		var refusal *acquisition.Refusal
		if !errors.As(err, &refusal) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want a refusal with %q", faults, err, want)
		}
	}
}

func TestWrongOptions(t *testing.T) {
	_, err := New(Options{Baud: 1234, Specular: "both", Aperture: "huge", UV: "410", Flashes: 10})
	for _, key := range []string{"port", "specular", "aperture", "uv", "flashes"} {
		if err == nil || !strings.Contains(err.Error(), key+" ") {
			t.Errorf("want %s named in %v", key, err)
		}
	}
}

func FuzzFrame(f *testing.F) {
	contract.Seed(f, example)
	f.Fuzz(func(t *testing.T, input []byte) {
		contract.Feed(t, &instrument{bench: simulator.NewBench(nil), status: []byte("INR000xxxx1xxxxs1.00")}, input)
		// The second is sealed anew, so that the fuzzer gets past the checksum.
		body := strings.TrimPrefix(string(input), "*")
		body = body[:max(len(body)-4-len(terminator), 0)]
		for _, frame := range [][]byte{input[:cut(input)], []byte("*" + seal(body))} {
			if s, data, err := parse(frame); err == nil {
				if reading, err := decode(s, data); err == nil && len(reading.Curves[0].Measured.R) < 31 {
					t.Errorf("%q gave %+v", frame, reading)
				}
			}
		}
	})
}

func TestMovingTheLensOrTheFilterVoidsTheCalibration(t *testing.T) {
	port := contract.Serve(t, NewSimulator())
	for _, c := range []struct{ aperture, uv, want string }{{"LAV", "", ""}, {"SAV", "", "lens"}, {"SAV", "", ""}, {"SAV", "400", "UV filter"}} {
		driver, err := New(Options{Port: port, Pause: 1, Aperture: c.aperture, UV: c.uv})
		if err != nil {
			t.Fatal(err)
		}
		opened, err := driver.Open(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		voider := opened.(acquisition.Voider)
		if got := voider.Voided(); !strings.Contains(got, c.want) || (got == "") != (c.want == "") || voider.Voided() != "" {
			t.Errorf("%+v gave %q", c, got)
		}
		opened.Close()
	}
}
