//go:build wine && linux

// Package windows tests the Windows program and its installer under Wine. "make check-windows" runs it.
package windows

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"colord/internal/testkit/testenv"
)

// pc is a folder on Wine's drive C:, in which programs are run.
type pc struct {
	*testing.T
	dir string
}

func driveC(elem ...string) string {
	return filepath.Join(os.Getenv("WINEPREFIX"), "drive_c", filepath.Join(elem...))
}

var exe = filepath.Join(testenv.Root(), "bin", "windows", "colord.exe")

func newPC(t *testing.T) pc {
	if os.Getenv("WINEPREFIX") == "" {
		t.Fatal("run this with 'make check-windows'")
	}
	dir, err := os.MkdirTemp(driveC(), "colörd ")
	p := pc{t, dir}
	p.must(err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	for _, name := range []string{"green-1.csv", "green-2.csv"} {
		p.put(name, p.text(testenv.Data(name)))
	}
	return p
}

func (p pc) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p pc) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(p.dir, name)
}

func (p pc) put(name, text string) {
	p.Helper()
	p.must(os.MkdirAll(filepath.Dir(p.path(name)), 0o755))
	p.must(os.WriteFile(p.path(name), []byte(text), 0o644))
}

// text is empty for a file that is not there.
func (p pc) text(name string) string {
	data, _ := os.ReadFile(p.path(name))
	return string(data)
}

// process is a program that has been started.
type process struct {
	pc
	cmd *exec.Cmd
	log string
}

// start gives the program a file for its output: what Wine starts beside it would keep a pipe open.
func (p pc) start(program string, args ...string) process {
	p.Helper()
	if strings.HasSuffix(program, ".exe") {
		program, args = "wine", append([]string{program}, args...)
	}
	log, err := os.CreateTemp(p.TempDir(), "output")
	p.must(err)
	defer log.Close()
	running := process{p, exec.Command(program, args...), log.Name()}
	running.cmd.Dir, running.cmd.Stdout, running.cmd.Stderr = p.dir, log, log
	p.must(running.cmd.Start())
	p.Cleanup(func() {
		if running.cmd.ProcessState == nil && p.Failed() {
			p.Logf("%v:\n%s", args, p.text(running.log))
		}
		running.kill()
	})
	return running
}

func (r process) kill() {
	_, _ = r.cmd.Process.Kill(), r.cmd.Wait() // it may have ended
}

func (r process) await(text string) process {
	r.Helper()
	testenv.Eventually(r, "it says "+text, func() bool { return strings.Contains(r.text(r.log), text) })
	return r
}

func (p pc) try(program string, args ...string) (output string, status int) {
	p.Helper()
	running := p.start(program, args...)
	_ = running.cmd.Wait() // the status says it
	return p.text(running.log), running.cmd.ProcessState.ExitCode()
}

// run runs a program that must succeed.
func (p pc) run(program string, args ...string) string {
	p.Helper()
	output, status := p.try(program, args...)
	if status != 0 {
		p.Fatalf("%s %q: status %d\n%s", program, args, status, output)
	}
	return output
}

func (p pc) has(text string, wanted ...string) {
	p.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			p.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func (p pc) until(want, program string, args ...string) {
	p.Helper()
	testenv.Eventually(p, fmt.Sprint(args, " gives ", want), func() bool {
		output, _ := p.try(program, args...)
		return strings.Contains(output, want)
	})
}

func (p pc) build(output, source string, env ...string) string {
	p.Helper()
	p.run("env", slices.Concat(env, []string{"go", "-C", testenv.Root(), "build", "-o", p.path(output), source})...)
	return p.path(output)
}

// export is a file with one failing sample.
func (p pc) export(sample string) string {
	return strings.Replace(p.text("green-2.csv"), "Green-2", sample, 1)
}

// call gives an empty answer if nothing listens.
func call(line, body string) string {
	method, address, _ := strings.Cut(line, " ")
	request, _ := http.NewRequest(method, address, strings.NewReader(body))
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return ""
	}
	defer response.Body.Close()
	answer, _ := io.ReadAll(response.Body)
	return string(answer)
}
