//go:build linux

package plugin

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
)

const identified = `read r; echo '{"id":1,"instrument":{"model":"M"}}'; `

// grey is an answer with a flat spectrum.
func grey(id int, percent float64) string {
	var nm, values []string
	for x := 400; x <= 700; x += 10 {
		nm, values = append(nm, strconv.Itoa(x)), append(values, fmt.Sprint(percent))
	}
	return fmt.Sprintf(`{"id":%d,"reading":{"curves":[{"scale":"percent","nm":[%s],"values":[%s]}]}}`,
		id, strings.Join(nm, ","), strings.Join(values, ","))
}

func script(text string, args ...string) Options {
	return Options{Program: "/bin/sh", Args: append([]string{"-c", text, "sh"}, args...)}
}

func open(t *testing.T, options Options) acquisition.Device {
	t.Helper()
	device, err := tryOpen(t, options)
	if err != nil {
		t.Fatal(err)
	}
	return device
}

func tryOpen(t *testing.T, options Options) (acquisition.Device, error) {
	t.Helper()
	driver, err := New(options)
	if err != nil {
		return nil, err
	}
	device, err := driver.Open(t.Context())
	if err == nil {
		t.Cleanup(func() { device.Close() })
	}
	return device, err
}

func TestExampleProgram(t *testing.T) {
	t.Parallel()
	python, pidFile := testenv.Program(t, "python3", "python3"), filepath.Join(t.TempDir(), "pid")
	device, ctx := open(t, script(`echo $$ >"$1"; exec "$2" example/instrument.py`, pidFile, python)), t.Context()
	if got, want := device.Identity(), (acquisition.Identity{Model: "Example", Serial: "0001", Uncalibrated: true}); got != want {
		t.Errorf("identity = %+v, want %+v", got, want)
	}
	measurer, calibrator, listener := device.(acquisition.Measurer), device.(acquisition.Calibrator), device.(acquisition.Listener)
	if _, err := measurer.Measure(ctx); !errors.Is(err, acquisition.ErrUncalibrated) {
		t.Errorf("before calibration: %v", err)
	}
	if r, ok := errors.AsType[*acquisition.Refusal](calibrator.Calibrate(ctx, 1)); !ok || r.Reason != "Calibrate with the black trap first." {
		t.Errorf("white before black: %v", r)
	}
	if err := errors.Join(calibrator.Calibrate(ctx, 0), calibrator.Calibrate(ctx, 1), device.(acquisition.Pinger).Ping(ctx)); err != nil {
		t.Fatal(err)
	}
	reading, err := measurer.Measure(ctx)
	if err != nil {
		t.Fatal(err)
	}
	if c := reading.Curves[0]; c.Raster.FirstNM != 400 || math.Abs(c.Raster.R[13]-0.45) > 1e-12 || c.Condition.Specular != acquisition.SCI {
		t.Errorf("curve = %+v, want 45 %% at 530 nm, SCI", c)
	}
	if err := syscall.Kill(readPID(t, pidFile), syscall.SIGUSR1); err != nil {
		t.Fatal(err)
	}
	presses := 0
	for range 3 {
		_, pressed, err := listener.Listen(ctx)
		if err != nil {
			t.Fatal(err)
		}
		if pressed {
			presses++
		}
	}
	if presses != 1 {
		t.Errorf("one press gave %d readings", presses)
	}
}

func TestAbilitiesAreThoseDeclared(t *testing.T) {
	for _, c := range []struct {
		fields              string
		listens, calibrates bool
	}{
		{``, false, false},
		{`"button":true`, true, false},
		{`"calibration":[{"name":"white","prompt":"Tile."}]`, false, true},
	} {
		device := open(t, script(`read r; echo "$1"; read r`, `{"id":1,"instrument":{`+c.fields+`}}`))
		_, listens := device.(acquisition.Listener)
		_, calibrates := device.(acquisition.Calibrator)
		if listens != c.listens || calibrates != c.calibrates {
			t.Errorf("{%s}: listens %v, calibrates %v", c.fields, listens, calibrates)
		}
	}
}

func TestBadAnswersAreNoReadings(t *testing.T) {
	good := grey(2, 50)
	edit := func(old, replacement string) string { return strings.Replace(good, old, replacement, 1) }
	for name, c := range map[string]struct{ line, want string }{
		"chatter":          {"SDK 4.2 ready", "standard error"},
		"cut short":        {good[:100], "not understood"},
		"two on a line":    {good + good, "line feed"},
		"no id":            {edit(`"id":2,`, ""), "request's id"},
		"future id":        {grey(3, 50), "never made"},
		"no reading":       {`{"id":2}`, `needs a "reading"`},
		"no scale":         {edit(`"scale":"percent",`, ""), `"scale" is missing`},
		"other scale":      {edit("percent", "auto"), "must be one of"},
		"null":             {edit("[50,", "[null,"), "where a number belongs"},
		"text":             {edit("[50,", `["50",`), "where a number belongs"},
		"NaN":              {edit("[50,", "[NaN,"), "not understood"},
		"overflow":         {edit("[50,", "[1e999,"), "where a number belongs"},
		"value missing":    {edit("[50,", "["), "31 wavelengths but 30 values"},
		"falling":          {edit("400,410", "410,400"), "must rise"},
		"misspelt field":   {edit(`"scale"`, `"speculer":"SCE","scale"`), "speculer"},
		"other specular":   {edit(`"scale"`, `"specular":"spin","scale"`), "must be one of"},
		"absorbance":       {edit(`"scale"`, `"quantity":"absorbance","scale"`), "must be one of"},
		"error beside one": {edit(`"id":2,`, `"id":2,"error":{"code":"fault","message":"Lamp\u001b\ndead."},`), "sh: Lamp dead."},
	} {
		t.Run(name, func(t *testing.T) {
			device := open(t, script(identified+`read r; printf '%s\n' "$1"; read r`, c.line))
			_, err := device.(acquisition.Measurer).Measure(t.Context())
			testenv.WantError(t, err, c.want)
			if _, refused := errors.AsType[*acquisition.Refusal](err); refused {
				t.Error("a program that breaks the protocol must be started anew")
			}
		})
	}
}

func TestLateAnswerIsNoNewReading(t *testing.T) {
	// The first measurement is answered only once the second has been asked for.
	device := open(t, script(identified+`read r; read r; printf '%s\n\n%s\r\n' "$1" "$2"; read r`, grey(2, 10), grey(3, 70)))
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := device.(acquisition.Measurer).Measure(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("first: %v", err)
	}
	reading, err := device.(acquisition.Measurer).Measure(t.Context())
	if err != nil || reading.Curves[0].Raster.R[0] != 0.7 {
		t.Errorf("second: %+v, %v", reading, err)
	}
}

func TestProgramsThatFail(t *testing.T) {
	silent := script(`cat >/dev/null`)
	silent.Timeout = acquisition.Duration(50 * time.Millisecond)
	for name, c := range map[string]struct {
		options Options
		want    []string
	}{
		"none":           {Options{}, []string{"program is missing"}},
		"absent":         {Options{Program: "no-such-program --flag"}, []string{"no-such-program", "arguments in args"}},
		"silent":         {silent, []string{"did not answer identify within 50ms"}},
		"crash":          {script(`yes noise | head -c 200000 >&2; echo no licence >&2; exit 3`), []string{"exit status 3", "no licence"}},
		"leaves a child": {script(`sleep 60 & exit 4`), []string{"exit status 4"}},
		"endless line":   {script(`cat /dev/zero`), []string{"more than 1048576 bytes"}},
		"unended line":   {script(`read r; printf '{"id":1,"instrument":{}}'`), []string{"exit status 0"}},
		"no instrument":  {script(`read r; echo '{"id":1}'; read r`), []string{`lacks "instrument"`}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, err := tryOpen(t, c.options)
			testenv.WantError(t, err, c.want...)
			if err != nil && len(err.Error()) > 2*stderrKept {
				t.Errorf("the error has %d bytes", len(err.Error()))
			}
		})
	}
}

func TestArgumentsEnvironmentAndDirectoryArriveAsWritten(t *testing.T) {
	const odd = "$(id); `id` * ~"
	options := script(`read r; printf '{"id":1,"instrument":{"model":"%s","serial":"%s","firmware":"%s"}}\n' "$1" "$UNIT" "$(pwd)"; read r`, odd)
	options.Env, options.Directory = map[string]string{"UNIT": "7"}, acquisition.Path(t.TempDir())
	if got, want := open(t, options).Identity(), (acquisition.Identity{Model: odd, Serial: "7", Firmware: string(options.Directory)}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// stubborn has a child, ignores the end of its input and every polite signal.
func stubborn(dir string) Options {
	return script(`trap '' TERM HUP INT IO; sleep 60 & echo $! >"$1/child"; echo $$ >"$1/parent"; `+identified+`wait`, dir)
}

func TestCloseKillsTheGroup(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	open(t, stubborn(dir)).Close()
	awaitDeath(t, dir)
}

func TestDaemonsDeathKillsTheGroup(t *testing.T) {
	const variable = "COLORD_TEST_DAEMON_DIR"
	if dir := os.Getenv(variable); dir != "" {
		open(t, stubborn(dir))
		fmt.Println("open")
		_, _ = os.Stdin.Read(make([]byte, 1))
		return
	}
	t.Parallel()
	dir := t.TempDir()
	daemon := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	daemon.Env = append(os.Environ(), variable+"="+dir)
	_, inErr := daemon.StdinPipe()
	out, outErr := daemon.StdoutPipe()
	if err := errors.Join(inErr, outErr, daemon.Start()); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	_ = daemon.Process.Kill()
	_ = daemon.Wait()
	if line != "open\n" {
		t.Fatalf("the daemon said %q", line)
	}
	awaitDeath(t, dir)
}

func awaitDeath(t *testing.T, dir string) {
	t.Helper()
	for _, who := range []string{"parent", "child"} {
		pid := readPID(t, filepath.Join(dir, who))
		for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(5 * time.Millisecond) {
			if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err != nil || strings.Contains(string(stat), ") Z ") {
				break
			}
			if time.Now().After(deadline) {
				t.Fatalf("the %s lives on", who)
			}
		}
	}
}

func readPID(t *testing.T, path string) int {
	t.Helper()
	text, readErr := os.ReadFile(path)
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err := errors.Join(readErr, err); err != nil {
		t.Fatal(err)
	}
	return pid
}

func FuzzAnswer(f *testing.F) {
	f.Add(grey(1, 50))
	f.Add(`{"id":1,"instrument":{"button":true,"calibration":[{"name":"a","prompt":"b"}]}}`)
	f.Add(`{"id":1,"error":{"code":"refused","message":"No."}}`)
	f.Fuzz(func(t *testing.T, line string) {
		a, err := parseAnswer([]byte(line))
		if err != nil {
			return
		}
		_ = a.Instrument.check()
		if a.Error != nil && a.Error.err() == nil {
			t.Error("an error became a success")
		}
		reading, _ := a.Reading.convert()
		for _, c := range reading.Curves {
			if len(c.Measured.NM) != len(c.Measured.R) || c.Raster.FirstNM > 400 || c.Raster.LastNM() < 700 {
				t.Errorf("accepted %+v", c)
			}
		}
	})
}
