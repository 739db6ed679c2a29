//go:build linux

package main

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"colord/internal/operate"
	"colord/internal/testkit/testenv"
	"colord/store"
)

// rig is a station in a temporary folder. Its daemon, simulators and commands are real processes.
type rig struct {
	testing.TB
	dir string
}

func newRig(t testing.TB) rig {
	r := rig{t, t.TempDir()}
	_, second, _ := strings.Cut(r.text(testenv.Data("green-2.csv")), "\n")
	r.add("greens.csv", r.text(testenv.Data("green-1.csv"))+second)
	r.add("colord.toml", "[http]\nlisten = 'off'\n")
	r.expect(0, "", "standard", "add", "Green-1", "greens.csv")
	return r
}

func (r rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// text is empty for a file that is not there yet.
func (r rig) text(name string) string {
	if !filepath.IsAbs(name) {
		name = filepath.Join(r.dir, name)
	}
	data, _ := os.ReadFile(name)
	return string(data)
}

func (r rig) add(name, text string) {
	r.must(os.WriteFile(filepath.Join(r.dir, name), []byte(r.text(name)+text), 0o644))
}

func (r rig) command(args ...string) *exec.Cmd {
	cmd := exec.Command("colord", args...)
	cmd.Dir = r.dir
	return cmd
}

// expect runs a command to its end, checks its exit status, and gives both of its outputs.
func (r rig) expect(status int, input string, args ...string) (stdout, stderr string) {
	r.Helper()
	var out, complaints bytes.Buffer
	cmd := r.command(args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &complaints
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		r.Fatalf("colord %v: %v, want status %d\n%s%s", args, err, status, &out, &complaints)
	}
	return out.String(), complaints.String()
}

// background is a command that is still running.
type background struct {
	rig
	cmd   *exec.Cmd
	input io.WriteCloser
	log   string
}

func (r rig) start(args ...string) background { return r.launch(r.command(args...)) }

func (r rig) launch(cmd *exec.Cmd) background {
	log, err := os.CreateTemp(r.dir, "output")
	r.must(err)
	defer log.Close()
	b := background{rig: r, cmd: cmd, log: log.Name()}
	b.cmd.Stdout, b.cmd.Stderr = log, log
	b.input, err = b.cmd.StdinPipe()
	r.must(err)
	r.must(b.cmd.Start())
	r.Cleanup(func() {
		running := b.cmd.ProcessState == nil
		if status := b.end(syscall.SIGKILL); r.Failed() && (running || status != -1) {
			r.Logf("%v:\n%s", cmd.Args, r.text(b.log))
		}
	})
	return b
}

// end sends a signal, which may be 0, and gives the exit status.
func (b background) end(signal syscall.Signal) int {
	if b.cmd.ProcessState == nil {
		_ = b.cmd.Process.Signal(signal) // it may have ended
		_ = b.cmd.Wait()
	}
	return b.cmd.ProcessState.ExitCode()
}

func (b background) await(text string) background {
	b.Helper()
	testenv.Eventually(b, "it says "+text, func() bool { return strings.Contains(b.text(b.log), text) })
	return b
}

// order types a command at a simulator, and waits until it is obeyed.
func (b background) order(line string) {
	b.Helper()
	before := strings.Count(b.text(b.log), "ok: ")
	fmt.Fprintln(b.input, line)
	testenv.Eventually(b, line+" is obeyed", func() bool { return strings.Count(b.text(b.log), "ok: ") > before })
}

// simulate adds an instrument that is named as its model, and starts its simulator.
func (r rig) simulate(model, options string, flags ...string) background {
	r.add("colord.toml", fmt.Sprintf("[[instrument]]\nname = %q\ndriver = %[1]q\nport = %[1]q\nstandard = 'Green-1'\n%s\n", model, options))
	return r.startSimulator(model, flags...)
}

// startSimulator keeps the terminal's number taken until the test ends. A killed simulator
// leaves its link, which would otherwise lead the daemon to another test's terminal.
func (r rig) startSimulator(model string, flags ...string) background {
	simulator := r.start(append([]string{"simulate", model, "--link", model, "--spectra", "greens.csv"}, flags...)...).await("Simulating")
	port, err := os.OpenFile(r.path(model), os.O_RDONLY|syscall.O_NOCTTY, 0)
	if !errors.Is(err, syscall.EBUSY) { // a running daemon may have it to itself already
		r.must(err)
		r.Cleanup(func() { port.Close() })
	}
	return simulator
}

func (r rig) daemon() background { return r.start("run").await("colord is running") }

func decodeLines[T any](r rig, args ...string) (all []T) {
	r.Helper()
	out, _ := r.expect(0, "", append(args, "--json")...)
	for line := range strings.Lines(out) {
		var item T
		r.must(json.Unmarshal([]byte(line), &item))
		all = append(all, item)
	}
	return all
}

func (r rig) results(instrument string) []store.Result {
	return decodeLines[store.Result](r, "results", "--instrument", instrument)
}

// awaitResults waits for n more results, and gives all.
func (r rig) awaitResults(instrument string, n int) (all []store.Result) {
	r.Helper()
	n += len(r.results(instrument))
	testenv.Eventually(r, instrument+" has measured", func() bool { all = r.results(instrument); return len(all) >= n })
	return all
}

func (r rig) awaitOverview(instrument, what string, holds func(operate.Overview) bool) {
	r.Helper()
	testenv.Eventually(r, instrument+" "+what, func() bool {
		for _, o := range decodeLines[operate.Overview](r, "instruments") {
			if o.Instrument == instrument {
				return holds(o)
			}
		}
		return false
	})
}

func (r rig) contains(text string, wanted ...string) {
	r.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			r.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func (r rig) path(name string) string { return filepath.Join(r.dir, name) }
func (r rig) database() string        { return r.path("colord.db") }

func (r rig) put(name, text string) {
	r.must(os.WriteFile(r.path(name), []byte(text), 0o644))
}

// colord runs a command that must succeed.
func (r rig) colord(args ...string) []byte {
	r.Helper()
	out, _ := r.expect(0, "", args...)
	return []byte(out)
}

// run starts the daemon, and gives the function that kills it.
func (r rig) run() (kill func()) { return r.start("run").kill }

func (b background) kill() {
	b.Helper()
	if status := b.end(syscall.SIGKILL); status != -1 {
		b.Fatalf("it had ended by itself, with status %d", status)
	}
}

// find waits for a pattern in the output, and gives its group.
func (b background) find(pattern string) string {
	b.Helper()
	var found []string
	testenv.Eventually(b, "it says "+pattern, func() bool {
		found = regexp.MustCompile(pattern).FindStringSubmatch(b.text(b.log))
		return found != nil
	})
	return found[1]
}

// column gives an answer's only column. It holds the database open only for the
// moment, so that a daemon that starts has to recover the killed one's log.
func column[T any](r rig, query string) (values []T) {
	r.Helper()
	db, err := sql.Open("sqlite3", "file:"+r.database()+"?mode=ro&_busy_timeout=60000")
	r.must(err)
	defer db.Close()
	rows, err := db.Query(query)
	r.must(err)
	defer rows.Close()
	for rows.Next() {
		var value T
		r.must(rows.Scan(&value))
		values = append(values, value)
	}
	r.must(rows.Err())
	return values
}

// stored counts the results cheaply.
func (r rig) stored() int { return column[int](r, `SELECT count(*) FROM results`)[0] }

// intrude opens the database as another program would.
func (r rig) intrude() *sql.DB {
	db, err := sql.Open("sqlite3", "file:"+r.database()+"?_txlock=immediate&_busy_timeout=60000")
	r.must(err)
	r.Cleanup(func() { db.Close() })
	return db
}

// lock holds the database's write lock until release.
func (r rig) lock() (release func()) {
	db := r.intrude()
	tx, err := db.Begin()
	r.must(err)
	return func() { r.must(errors.Join(tx.Rollback(), db.Close())) }
}
