//go:build linux

package main

import (
	"math"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"colord/internal/operate"
	"colord/internal/signal"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
)

var serialModels = []string{"datacolor", "cm700d", "spectrolino", "sp62", "cr30"}

func TestEverySerialModelGivesTheGreensOnTheInterval(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	var simulators []background
	for _, model := range serialModels {
		r.must(os.Symlink("gone", filepath.Join(r.dir, model)))
		simulator := r.simulate(model, "interval = '200ms'")
		r.must(simulator.input.Close())
		simulators = append(simulators, simulator)
	}
	daemon := r.daemon()
	for _, model := range serialModels {
		for i, got := range r.awaitResults(model, 2) {
			verdict, deltaE, index := pipeline.Pass, 0.0, 0.0
			if i%2 == 1 {
				verdict, deltaE = pipeline.Fail, 3.0051
				index = 2.33 // in CIEDE2000
			}
			if got.Verdict != verdict || !(math.Abs(float64(got.DeltaE.CIELAB)-deltaE) < 0.005) || !(math.Abs(float64(got.Metamerism.Under("A").Spectr)-index) < 0.01) {
				t.Errorf("%s, reading %d: %+v", model, i+1, got)
			}
		}
	}
	if status := daemon.end(syscall.SIGTERM); status != 0 {
		t.Errorf("the daemon ended with status %d", status)
	}
	for i, simulator := range simulators {
		status := simulator.end([]syscall.Signal{syscall.SIGTERM, syscall.SIGINT}[i%2])
		if _, err := os.Lstat(filepath.Join(r.dir, serialModels[i])); status != 0 || err == nil {
			t.Errorf("%s ended with status %d, or left its link (%v)", serialModels[i], status, err)
		}
	}
}

func TestALostInstrumentComesBackAndStallsNoOther(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const options = "interval = '200ms'\ntimeout = '2s'"
	r.simulate("cm700d", options)
	unplugged, silent, frozen, killed := r.simulate("spectrolino", options), r.simulate("sp62", options), r.simulate("cr30", options), r.simulate("datacolor", options)
	r.daemon()
	lost := []string{"spectrolino", "sp62", "cr30", "datacolor"}
	for _, name := range lost {
		r.awaitResults(name, 1)
	}
	unplugged.order("unplugged")
	silent.order("silent")
	r.must(frozen.cmd.Process.Signal(syscall.SIGSTOP))
	killed.end(syscall.SIGKILL)
	for _, name := range lost {
		r.awaitOverview(name, "is in fault", func(o operate.Overview) bool { return o.State == signal.Fault && !o.LastSuccess.IsZero() })
	}
	r.awaitResults("cm700d", 3)

	unplugged.order("clear unplugged")
	silent.order("clear")
	r.must(frozen.cmd.Process.Signal(syscall.SIGCONT))
	r.startSimulator("datacolor")
	for _, name := range lost {
		r.awaitResults(name, 2)
		r.awaitOverview(name, "works again", func(o operate.Overview) bool { return o.Connected && o.Fault == "" })
	}
}

func TestButtonPressesArrive(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	simulators := map[string]background{}
	for _, model := range serialModels[1:] {
		simulators[model] = r.simulate(model, "")
	}
	r.daemon()
	for model, simulator := range simulators {
		r.awaitOverview(model, "is connected", func(o operate.Overview) bool { return o.Connected })
		for i, want := range []pipeline.Verdict{pipeline.Pass, pipeline.Fail} {
			simulator.order("press")
			testenv.Eventually(t, "the press arrives", func() bool { return len(r.results(model)) > i })
			if got := r.results(model); len(got) != i+1 || got[i].Verdict != want {
				t.Errorf("%s, press %d: %+v", model, i+1, got)
			}
		}
	}
}
