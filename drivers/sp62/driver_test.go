package sp62

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"colord/acquisition"
	"colord/drivers/internal/contract"
	"colord/drivers/simulator"
)

const example = "testdata/example.log"

var suite = contract.Protocol[Options]{
	New:          New,
	NewSimulator: NewSimulator,
	Tolerance:    5.1e-6, // half the last digit
	Button:       true,
}

func TestContract(t *testing.T) { suite.Run(t) }

func BenchmarkMeasure(b *testing.B) { suite.Benchmark(b) }

// exampleDriver fetches SCI after a request and SCE after a press, as the example's host does.
type exampleDriver struct{ acquisition.Driver }

type exampleDevice struct{ *device }

func (d exampleDriver) Open(ctx context.Context) (acquisition.Device, error) {
	opened, err := d.Driver.Open(ctx)
	if err != nil {
		return nil, err
	}
	return exampleDevice{opened.(*device)}, nil
}

func (d exampleDevice) Listen(ctx context.Context) (acquisition.Reading, bool, error) {
	d.conditions[0].Specular = acquisition.SCE
	return d.device.Listen(ctx)
}

func TestExampleAgainstDriver(t *testing.T) {
	suite := suite
	suite.New = func(o Options) (acquisition.Driver, error) {
		driver, err := New(o)
		return exampleDriver{driver}, err
	}
	contract.Want(t, example, suite.Replay(t, contract.Load(t, example)))
}

func TestExampleAgainstSimulator(t *testing.T) {
	sim := NewSimulator(simulator.Sample{SCI: contract.Ramp(400, 31, 0.12, 0.015), SCE: contract.Ramp(400, 31, 0.10, 0.015)})
	if err := sim.Inject(simulator.Uncalibrated, simulator.UntilCleared); err != nil {
		t.Fatal(err)
	}
	contract.ReplayHost(t, sim, contract.Load(t, example))
}

// TestOtherLooks tries what is not known of a real instrument's replies.
func TestOtherLooks(t *testing.T) {
	text, err := os.ReadFile(example)
	if err != nil {
		t.Fatal(err)
	}
	opening, _, _ := strings.Cut(string(text), "call measure")
	ask := func(command, reply string) string { return fmt.Sprintf("H %q\nI %q\n", command+"\r", reply) }
	values, earlier := strings.Repeat(" 25.00\r\n", bands), strings.Repeat(" 60.00\r\n", bands)
	const reading = ": SCI reflectance, 400-700 nm: [0.25 "
	for name, c := range map[string]struct{ log, want string }{
		"line ends after the tag": {"call measure\n" + ask("RM", "<01>\r\n") + ask("0001GM", values+"<00>\r\n"), reading},
		"echoed commands":         {"call measure\n" + ask("RM", "RM\r<00>") + ask("0001GM", "0001GM\r"+values+"<00>"), reading},
		"a notice, then busy":     {"call measure\n" + ask("RM", "<03><00>") + ask("0001GM", "<14>") + ask("0001GM", values+"<00>"), reading},
		"lower case":              {"call measure\n" + ask("RM", "<3b>"), "Charge or fit it"},
		"a press told by 01":      {"call listen\nI \"<03>\\r\\n<01>\\r\\n\"\n" + ask("0001GM", values+"<00>"), reading},
		"a calibration's end is no press": {"call measure\n" + ask("RM", "<00>") + ask("0001GM", values+"<00>") +
			"call calibrate 0\n" + ask("10XD", "<00>") + "call listen\nI \"<00>\"\n" + ask("0001GM", values+"<00>") +
			"call measure\n" + ask("RM", "<15>"), "calibrate 0: done\nmeasure: error: It was cancelled"},
		"RM answered before the measurement ends": {"call measure\n" + ask("RM", "<00>") + ask("0001GM", earlier+"<00>") +
			"call measure\n" + ask("RM", "<00>") + ask("0001GM", earlier+"<00>") + ask("0001GM", values+"<00>"), reading},
		"a late spectrum": {fmt.Sprintf("call listen\nI %q\n", values+"<00>"), "came unasked"},
		"a press during a probe": {"call listen\n" + ask("00SN", "<00>012345\r\n<00>") +
			"call listen\n" + ask("0001GM", values+"<00>"), reading},
	} {
		t.Run(name, func(t *testing.T) { suite.Exchange(t, opening+c.log, c.want) })
	}
}

func FuzzFrame(f *testing.F) {
	contract.Seed(f, example)
	f.Fuzz(func(t *testing.T, input []byte) {
		contract.Feed(t, &instrument{bench: simulator.NewBench(nil), separator: ","}, input)
		if r, err := parse(input[:cut(input)]); err == nil && r.err() == nil && r.code > lastNotice {
			t.Errorf("%q passed as a success", input)
		}
	})
}
