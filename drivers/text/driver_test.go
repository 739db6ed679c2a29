package text

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"colord/acquisition"
	"colord/drivers/internal/contract"
	"colord/drivers/simulator"
	"colord/internal/testkit/testenv"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{New: New, NewSimulator: NewSimulator, Tolerance: 5.1e-6, Button: true, Unannounced: true, Options: simulatedOptions()}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

func TestExampleAgainstDriver(t *testing.T) {
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func simulatedOptions() string {
	text, _ := toml.Marshal(Simulated("")) // it has only plain values
	return string(text)
}

// try gives each record's first value in each curve, or its fault.
func try(o Options, capture string) string {
	o.FirstNM, o.StepNM, o.Count, o.Scale = 400, 20, 16, "percent"
	var all []string
	err := Try(o, capture, func(_ int, reading acquisition.Reading, fault error) {
		var text []string
		for _, curve := range reading.Curves {
			text = append(text, strings.TrimSpace(fmt.Sprint(curve.Condition, " ", curve.Measured.R[0])))
		}
		if fault != nil {
			text = append(text, fault.Error())
		}
		all = append(all, strings.Join(text, ", "))
	})
	if err != nil {
		return err.Error()
	}
	return strings.Join(all, " | ")
}

func TestRecords(t *testing.T) {
	values := func(value, separator string, n int) string {
		return strings.Repeat(value+separator, n-1) + value + "\r\n"
	}
	a, b := values("12.5", ",", 16), values("50", "\t", 16)
	for _, c := range []struct {
		name          string
		options       Options
		capture, want string
	}{
		{"by silence", Options{}, a + pauseMark + values("50", "\r", 16), `^0.125 \| 0.5$`},
		{"by count", Options{EndAtCount: true}, a + b, `^0.125 \| 0.5$`},
		{"by pattern", Options{Start: "^DATA", End: "<00>"}, "L* 50.1\r\nDATA\r\n" + a + "<00>", `^0.125$`},
		{"two without a pause", Options{}, a + b, `^a reply .*more than 16`},
		{"one too few", Options{EndAtCount: true}, values("12.5", " ", 15) + pauseMark + b, `15 values instead of 16.* \| 0.5$`},
		{"one too many", Options{EndAtCount: true}, values("12.5", " ", 17), `^a reply .*more than 16`},
		{"cut in its last value", Options{}, a[:len(a)-4], `^a reply .*broke off`},
		{"no last line", Options{End: "^END"}, a, `^a reply .*last line is missing`},
		{"an error before", Options{Errors: []string{"^ER"}, EndAtCount: true}, "ER05\r\n" + a, `^The instrument reports "ER05"[^|]*$`},
		{"an error after", Options{Errors: []string{"^ER"}}, a + "ER05", `^The instrument reports`},
		{"a word", Options{}, "OK00," + a, `"OK00" is not a number`},
		{"two spectra", Options{Spectra: []string{"SCI", "SCE"}}, a + b, `^SCI 0.125, SCE 0.5$`},
		{"the second of two", Options{Spectra: []string{"-", "SCE"}}, a + b, `^SCE 0.5$`},
		{"a bad pattern", Options{Strip: []string{"("}}, a, `^strip is no regular expression`},
	} {
		if got := try(c.options, c.capture); !regexp.MustCompile(c.want).MatchString(got) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAnInstrumentThatOnlyPrints(t *testing.T) {
	sim := NewSimulator(contract.Sample(0))
	o := Simulated(contract.Serve(t, sim))
	o.Measure, o.Calibrate, o.Ping = nil, nil, ""
	driver, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	d, err := driver.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	if _, measures := d.(acquisition.Measurer); measures || sim.Press() != nil {
		t.Fatal("it offers to measure on request")
	}
	testenv.Eventually(t, "the press is heard", func() bool {
		_, ok, err := d.(acquisition.Listener).Listen(t.Context())
		return ok && err == nil
	})
}

func FuzzRecord(f *testing.F) {
	contract.Seed(f, example)
	f.Add(instrument{simulator.NewBench(nil)}.Press().Data)
	f.Fuzz(func(t *testing.T, input []byte) {
		err := Try(Simulated(""), string(input), func(_ int, reading acquisition.Reading, fault error) {
			if fault == nil && (len(reading.Curves[0].Measured.R) != 31 || !reading.Curves[0].Raster.Finite()) {
				t.Errorf("%q gave %v", input, reading.Curves)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}
