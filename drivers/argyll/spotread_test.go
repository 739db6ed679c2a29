//go:build linux

package argyll

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"colord/acquisition"
	"colord/drivers/internal/contract"
	"colord/drivers/simulator"
	"colord/drivers/spectrolino"
	"colord/internal/testkit/testenv"
)

// tolerance is for the six digits that spotread prints.
const tolerance = 1e-6

func needSpotread(t *testing.T) {
	t.Helper()
	testenv.Program(t, "spotread", "argyll")
	if out, err := exec.Command("unshare", "--user", "--map-root-user", "--mount", "mount", "-t", "tmpfs", "tmpfs", "/dev").CombinedOutput(); err != nil {
		testenv.Missing(t, "spotread needs a private /dev, and user namespaces are not available: "+string(out))
	}
}

// install writes a script as a program. Another process writes it, since one
// forked meanwhile by a parallel test would keep it open, and so unrunnable.
func install(t *testing.T, dir, script string) string {
	t.Helper()
	path := filepath.Join(dir, "spotread")
	cmd := exec.Command("sh", "-c", `cat >"$0" && chmod +x "$0"`, path)
	cmd.Stdin = strings.NewReader(script)
	if err := cmd.Run(); err != nil {
		t.Fatal(err)
	}
	return path
}

// realDriver drives Debian's spotread, which talks to the Spectrolino simulator.
func realDriver(t *testing.T, sim *simulator.Serial) acquisition.Driver {
	t.Helper()
	script, err := os.ReadFile("testdata/spotread.sh")
	if err != nil {
		t.Fatal(err)
	}
	driver, err := New(Options{Program: install(t, filepath.Dir(string(contract.Serve(t, sim))), string(script))})
	if err != nil {
		t.Fatal(err)
	}
	return driver
}

func TestSpotread(t *testing.T) {
	needSpotread(t)
	var wg sync.WaitGroup // each run of spotread sleeps for seconds
	defer wg.Wait()
	run := func(name string, fault simulator.Fault, test func(*testing.T, *device)) {
		wg.Go(func() {
			t.Run(name, func(t *testing.T) {
				sim := spectrolino.NewSimulator(contract.Sample(1))
				opened, err := realDriver(t, sim).Open(t.Context())
				if err == nil && fault != "" {
					err = sim.Inject(fault, simulator.UntilCleared)
				}
				if err != nil {
					t.Fatal(err)
				}
				test(t, opened.(*device))
			})
		})
	}
	run("reads the simulator's spectrum", "", func(t *testing.T, d *device) {
		if want := (acquisition.Identity{Model: "Spectrolino", Serial: "12345", Firmware: "1.00"}); d.Identity() != want {
			t.Errorf("identity %+v, want %+v", d.Identity(), want)
		}
		measureSample(t, d)
	})
	run("calibrates", simulator.Uncalibrated, func(t *testing.T, d *device) {
		if err := d.Calibrate(t.Context(), 0); err != nil {
			t.Fatal(err)
		}
		measureSample(t, d)
	})
	run("uncalibrated", simulator.Uncalibrated, func(t *testing.T, d *device) {
		if _, err := d.Measure(t.Context()); !errors.Is(err, acquisition.ErrUncalibrated) {
			t.Errorf("got %v", err)
		}
	})
	// An i1Pro's calibration runs out in spite of -N. For a Spectrolino, dropping -N has the same effect.
	run("a calibration that has run out is not renewed on the sample", "", func(t *testing.T, d *device) {
		said := wrap(t, d, `for a; do shift; [ "$a" = -N ] || set -- "$@" "$a"; done`)
		_, err := d.Measure(t.Context())
		if !errors.Is(err, acquisition.ErrUncalibrated) || errors.Is(err, acquisition.ErrSpoilt) || said().calibrated() || !said().has(calibratePrompt) {
			t.Errorf("got %v after\n%s", err, said())
		}
	})
	run("a wrapper that calibrates spoils the calibration", "", func(t *testing.T, d *device) {
		said := wrap(t, d, `for a; do shift; [ "$a" = -N ] && a=-O; set -- "$@" "$a"; done`)
		if _, err := d.Measure(t.Context()); !errors.Is(err, acquisition.ErrSpoilt) {
			t.Errorf("got %v after\n%s", err, said())
		}
	})
	run("exit status 0 after an error", simulator.LampFailure, func(t *testing.T, d *device) {
		if _, err := d.Measure(t.Context()); err == nil || !strings.Contains(err.Error(), "Lamp failure") {
			t.Errorf("got %v", err)
		}
	})
	run("unplugged", simulator.Unplugged, func(t *testing.T, d *device) {
		if d.Ping(t.Context()) == nil {
			t.Error("the loss went unnoticed")
		}
	})
}

// wrap changes spotread's arguments with a line of shell. The function gives what it printed last.
func wrap(t *testing.T, d *device, line string) func() output {
	dir := t.TempDir()
	d.program.name = install(t, dir, "#!/bin/sh\n"+line+"\n"+d.program.name+` "$@" 2>&1 | tee `+dir+"/said")
	return func() output {
		text, _ := os.ReadFile(filepath.Join(dir, "said"))
		return output(text)
	}
}

func measureSample(t *testing.T, d *device) {
	t.Helper()
	reading, err := d.Measure(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	got, want := reading.Curves[0].Measured, contract.Sample(1).Bands(380, 36)
	if got.NM[0] != 380 || !slices.EqualFunc(got.R, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("got %v, want %v from 380 nm", got, want)
	}
}

// detectable leaves out two faults. spotread fetches a spectrum once, so it cannot
// notice a changed digit; and a silent instrument shows only when it is asked to measure.
type detectable struct{ *simulator.Serial }

func (d detectable) Faults() []simulator.Fault {
	return slices.DeleteFunc(d.Serial.Faults(), func(f simulator.Fault) bool { return f == simulator.BadChecksum || f == simulator.Silent })
}

func TestContract(t *testing.T) {
	if os.Getenv("COLORD_TEST_STRICT") == "" {
		t.Skip("takes a minute, as each reading starts spotread; set COLORD_TEST_STRICT=1, as CI does")
	}
	needSpotread(t)
	contract.Run(t, func(t *testing.T, samples ...simulator.Sample) contract.Rig {
		sim := spectrolino.NewSimulator(samples...)
		return contract.Rig{Driver: realDriver(t, sim), Simulator: detectable{sim}, Tolerance: tolerance}
	})
}
