//go:build linux

package argyll

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"colord/acquisition"
)

// scripted is a device whose spotread is a shell script.
func scripted(t *testing.T, script string) (d *device, dir string) {
	dir = t.TempDir()
	name := install(t, dir, "#!/bin/sh\ncd "+dir+"\n"+script)
	return &device{driver: &driver{program: program{name, time.Minute}}}, dir
}

const asksForEver = `while printf 'Place it on its white reference, or hit Esc or Q to abort: ' && read key; do echo "[$key]" >>keys; done`

func TestCalibrationPromptCannotLoop(t *testing.T) {
	d, dir := scripted(t, asksForEver)
	if err := d.Calibrate(t.Context(), 0); err == nil {
		t.Error("a calibration that never ends passed")
	}
	if keys, _ := os.ReadFile(filepath.Join(dir, "keys")); strings.Count(string(keys), "[]") != 1 {
		t.Errorf("want it told to go on once, got %s", keys)
	}
}

func TestMeasuringNeverCalibratesOnTheSample(t *testing.T) {
	d, dir := scripted(t, asksForEver)
	if _, err := d.Measure(t.Context()); !errors.Is(err, acquisition.ErrUncalibrated) {
		t.Errorf("got %v", err)
	}
	if keys, _ := os.ReadFile(filepath.Join(dir, "keys")); !strings.HasPrefix(string(keys), "[q]") || strings.Contains(string(keys), "[]") {
		t.Errorf("want it only told to quit, got %s", keys)
	}
}

func TestRunsAreBounded(t *testing.T) {
	d, _ := scripted(t, "sleep 600")
	d.program.timeout = 100 * time.Millisecond
	if _, err := d.Measure(t.Context()); err == nil || !strings.Contains(err.Error(), "did not finish") {
		t.Errorf("a hang gave %v", err)
	}
	d, _ = scripted(t, "yes chatter")
	if _, err := d.Measure(t.Context()); err == nil || !strings.Contains(err.Error(), "no spectrum") {
		t.Errorf("endless output gave %v", err)
	}
}

func TestOnlyAFailedGreetingIsTriedAgainAndOnlyOnce(t *testing.T) {
	for says, want := range map[string]int{"Failed to initialise communications with instrument": 2, "Spot read failed": 1} {
		d, dir := scripted(t, "printf x >>runs; echo "+says)
		_, err := d.Measure(t.Context())
		if runs, _ := os.ReadFile(filepath.Join(dir, "runs")); len(runs) != want || err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q gave %v after %d runs, want %d", says, err, len(runs), want)
		}
	}
}

func TestAnotherInstrumentIsNoticed(t *testing.T) {
	d, _ := scripted(t, "echo 'Serial Number: 2'")
	d.identity.Serial = "1"
	if _, err := d.Measure(t.Context()); err == nil || !strings.Contains(err.Error(), "2 instead of 1") {
		t.Errorf("got %v", err)
	}
}

func TestMissingProgramNamesThePackage(t *testing.T) {
	driver, err := New(Options{Program: filepath.Join(t.TempDir(), "spotread")})
	if err == nil {
		_, err = driver.Open(t.Context())
	}
	if err == nil || !strings.Contains(err.Error(), "package argyll") {
		t.Errorf("got %v", err)
	}
}

const usage = ` -c listno  Set instrument port from the following list (default 1)
    1 = '/dev/ttyS10'
    2 = '/dev/bus/usb/001/005 (X-Rite i1 Pro 2)'
    3 = '/dev/ttyS1'
 -t         Use transmission measurement mode
`

func TestChoosingAPort(t *testing.T) {
	for port, want := range map[string]string{`""`: "2", `1`: "1", `"3"`: "3", `"I1 pro"`: "2", `"/dev/ttyS1"`: "3", `"tty"`: "", `4`: ""} {
		var options Options
		if err := toml.Unmarshal([]byte("port = "+port), &options); err != nil {
			t.Fatal(err)
		}
		if got, err := output(usage).choose(options.Port); got.number != want || (err == nil) != (want != "") {
			t.Errorf("port = %s gave %v, %v; want %q", port, got, err, want)
		}
	}
}

func TestDamagedSpectra(t *testing.T) {
	for _, values := range []string{"1, 2\n", "1, 2, 3", "1, nan, 3\n", "1, , 3\n", "1, 2, 3, 4\n"} {
		if got, err := output("Spectrum from 400.000 to 700.000 nm in 3 steps\n" + values).spectrum(); err == nil {
			t.Errorf("%q gave %v", values, got)
		}
	}
}

func FuzzOutput(f *testing.F) {
	f.Add(usage)
	f.Add("Serial No: 1\nSpectrum from 400.000 to 700.000 nm in 3 steps\n1, 2, 3e-05\n")
	f.Fuzz(func(t *testing.T, text string) {
		out := output(text)
		_, _ = out.choose("x")
		if id := out.identity(); strings.ContainsAny(id.Model+id.Serial+out.lastWords(), "\n\x1b") {
			t.Errorf("%q left control characters in a message", text)
		}
		if measured, err := out.spectrum(); err == nil && out.failure() == nil && len(measured.NM) != len(measured.R) {
			t.Errorf("%q gave %v", text, measured)
		}
	})
}

func TestACalibrationDuringAReadingSpoilsIt(t *testing.T) {
	const spectrum = `echo 'Spectrum from 400.000 to 700.000 nm in 3 steps'; echo '1, 2, 3'`
	for name, script := range map[string]string{
		"unasked":                 "echo 'Calibration complete'; " + spectrum,
		"and failed":              "echo 'Calibration failed with'",
		"by the key of a reading": "printf 'any other key to take a reading: '; read key; printf 'or hit Esc or Q to abort: '; sleep 600",
	} {
		d, _ := scripted(t, script)
		if _, err := d.Measure(t.Context()); !errors.Is(err, acquisition.ErrSpoilt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAModeThatTheInstrumentLacksIsNamed(t *testing.T) {
	d, _ := scripted(t, "cat <<EOF\n"+usage+"Setting requested filter not supported by instrument\nEOF\n")
	d.program.name = install(t, t.TempDir(), "#!/bin/sh\n"+d.program.name+" | sed 's|/dev/bus|bus|'")
	d.mode = acquisition.M1
	if _, err := d.Open(t.Context()); err == nil || !strings.Contains(err.Error(), "remove mode from the config") {
		t.Errorf("got %v", err)
	}
}
