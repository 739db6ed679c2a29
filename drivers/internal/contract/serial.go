package contract

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"sync"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"colord/acquisition"
	"colord/drivers/internal/traffic"
	"colord/drivers/simulator"
	"colord/internal/platform"
)

// Serve serves a simulator until the test ends, and returns its port.
func Serve(t testing.TB, sim *simulator.Serial) acquisition.Path {
	t.Helper()
	if !platform.HasTerminals {
		return serveTCP(t, sim)
	}
	return serveAt(t, sim, filepath.Join(t.TempDir(), "port"))
}

func serveAt(t testing.TB, sim *simulator.Serial, link string) acquisition.Path {
	t.Helper()
	if err := sim.Serve(link); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := sim.Close(); err != nil {
			t.Error(err)
		}
	})
	return acquisition.Path(sim.Port())
}

// Serial describes to the suite a driver whose simulator is on a pseudo-terminal.
type Serial struct {
	NewSimulator func(...simulator.Sample) *simulator.Serial
	NewDriver    func(port acquisition.Path) (acquisition.Driver, error)
	Tolerance    float64
	Button       bool
	Unannounced  bool // see Rig
}

// Run runs the suite on a pseudo-terminal.
func (s Serial) Run(t *testing.T) { s.run(t, Serve) }

// serveTCP gives each test an address of its own, or another might take its port while it is unplugged.
func serveTCP(t testing.TB, sim *simulator.Serial) acquisition.Path {
	return serveAt(t, sim, fmt.Sprintf("tcp://127.%d.%d.%d:0", 1+rand.IntN(250), rand.IntN(250), 1+rand.IntN(250)))
}

func (s Serial) run(t *testing.T, serve func(testing.TB, *simulator.Serial) acquisition.Path) {
	Run(t, func(t *testing.T, samples ...simulator.Sample) Rig {
		sim := s.NewSimulator(samples...)
		driver, err := s.NewDriver(serve(t, sim))
		if err != nil {
			t.Fatal(err)
		}
		rig := Rig{Unannounced: s.Unannounced, Driver: driver, Simulator: sim, Tolerance: s.Tolerance}
		if s.Button {
			rig.Press = sim.Press
		}
		return rig
	})
}

// Protocol describes a serial driver by its options, so that traffic logs can be replayed to it too.
type Protocol[Options any] struct {
	New          func(Options) (acquisition.Driver, error)
	NewSimulator func(...simulator.Sample) *simulator.Serial
	Tolerance    float64
	Button       bool
	Unannounced  bool   // see Rig
	Options      string // in TOML, for a driver that needs some
}

// driver makes one from options in TOML, on the test's own port and with short waits.
func (s Protocol[Options]) driver(text string, port, log acquisition.Path) (acquisition.Driver, error) {
	table := map[string]any{}
	if err := toml.Unmarshal([]byte(cmp.Or(text, s.Options)), &table); err != nil {
		return nil, err
	}
	maps.Copy(table, map[string]any{"port": port, "traffic_log": log, "timeout": Timeout, "pause": "1ns"})
	merged, err := toml.Marshal(table)
	if err != nil {
		return nil, err
	}
	var options Options
	if err := toml.Unmarshal(merged, &options); err != nil {
		return nil, err
	}
	return s.New(options)
}

func (s Protocol[Options]) mustDriver(t testing.TB, text string, port, log acquisition.Path) acquisition.Driver {
	t.Helper()
	driver, err := s.driver(text, port, log)
	if err != nil {
		t.Fatal(err)
	}
	return driver
}

// Run runs the suite through a real pseudo-terminal. It then records a
// session and replays it, and replays every log in testdata/logs.
func (s Protocol[Options]) Run(t *testing.T) {
	newDriver := func(port acquisition.Path) (acquisition.Driver, error) { return s.driver("", port, "") }
	suite := Serial{s.NewSimulator, newDriver, s.Tolerance, s.Button, s.Unannounced}
	var both sync.WaitGroup
	both.Go(func() { suite.Run(t) })
	if platform.HasTerminals {
		t.Run("tcp", func(t *testing.T) { suite.run(t, serveTCP) })
	}
	both.Wait()
	t.Run("traffic log", s.recordAndReplay)
	logs, _ := filepath.Glob("testdata/logs/*.log") // the pattern is well formed
	for _, log := range logs {
		t.Run(filepath.Base(log), func(t *testing.T) { Want(t, log, s.Replay(t, Load(t, log))) })
	}
}

func (s Protocol[Options]) recordAndReplay(t *testing.T) {
	sim := s.NewSimulator(Sample(0), Sample(1), Sample(2))
	log := filepath.Join(t.TempDir(), "traffic.log")
	c := caller{driver: s.mustDriver(t, "", Serve(t, sim), acquisition.Path(log))}
	calls := func(names ...string) {
		for _, name := range names {
			if c.call(t.Context(), name); c.device == nil && name != traffic.Close {
				t.Fatal(&c.outcomes)
			}
		}
	}
	calls(traffic.Open, traffic.Measure, traffic.Calibrate+" 0", traffic.Calibrate+" 1")
	if sim.Press() == nil {
		calls(traffic.Listen, traffic.Listen, traffic.Listen)
	}
	if err := sim.Inject(simulator.BadChecksum, 1); err != nil && sim.Inject(simulator.Garbled, 1) != nil {
		t.Fatal(err)
	}
	calls(traffic.Measure, traffic.Close, traffic.Open, traffic.Measure)
	if sim.Press() == nil {
		calls(traffic.Measure) // which comes upon the press
	}
	// A daemon is stopped in the middle of a call, and later started again.
	stopped, stop := context.WithCancel(t.Context())
	stop()
	c.call(stopped, traffic.Measure)
	calls(traffic.Close, traffic.Open, traffic.Measure, traffic.Close)

	// A step that does not exist is refused without any traffic.
	want := withoutLines(withoutLines(c.outcomes.String(), "no calibration step"), context.Canceled.Error())
	if got := s.Replay(t, Load(t, log)); got != want {
		t.Errorf("the replay gave\n%s\nbut the session gave\n%s", got, want)
	}
}

// Benchmark times Measure against the simulator: the whole exchange, not only its end.
func (s Protocol[Options]) Benchmark(b *testing.B) {
	device, err := s.mustDriver(b, "", Serve(b, s.NewSimulator(Sample(0))), "").Open(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	defer device.Close()
	for b.Loop() {
		if _, err := device.(acquisition.Measurer).Measure(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
