//go:build linux

package main

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"colord/internal/station"
	"colord/internal/testkit/testenv"
	"colord/internal/web/client"
)

// managed is a daemon whose service manager is the test.
type managed struct {
	*exportBench
	process background
	control *client.Client

	mu       sync.Mutex
	messages []string
}

const (
	noPages     = "[http]\nlisten = 'off'\n"
	benchFolder = "[[instrument]]\nname = 'bench'\ndriver = 'folder'\npath = 'exports'\nsettle = '5ms'\n"
	gatedPlugin = "[[instrument]]\nname = 'gated'\ndriver = 'exec'\nprogram = '/bin/sh'\nargs = ['gated.sh']\ndirectory = '.'\ntimeout = '1h'\n"
)

// gatedScript is an instrument whose measurement lasts until there is a file named gate.
const gatedScript = `echo >>starts
while read -r line; do
	id=${line#*:} answer=
	case $line in
	*identify*) answer=',"instrument":{}' ;;
	*measure*)
		: >began
		until rm gate; do sleep 0.05; done 2>/dev/null
		rm began
		answer=',"reading":{"curves":[{"scale":"percent","nm":[%s],"values":[%s]}]}' ;;
	esac
	echo "{\"id\":${id%%%%,*}$answer}"
done
`

// manage starts a daemon, and returns once it has said that it is ready.
func manage(t *testing.T, config string, env ...string) *managed {
	t.Parallel()
	m := &managed{exportBench: newExportBench(t, "")}
	_, wavelengths, _ := strings.Cut(strings.TrimSpace(m.header), ",")
	m.put("gated.sh", fmt.Sprintf(gatedScript, wavelengths, strings.TrimSpace(m.values[1:])))
	m.put("colord.toml", config)

	cmd := m.command("run")
	cmd.Env = slices.Concat(os.Environ(), env, []string{"NOTIFY_SOCKET=" + m.listen()})
	m.process = m.launch(cmd)
	var err error
	m.await("READY=1", 1)
	m.control, err = client.Dial(t.Context(), m.database())
	m.must(err)
	return m
}

func (m *managed) listen() string {
	socket, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: "@colord-test-" + rand.Text()})
	m.must(err)
	m.Cleanup(func() { socket.Close() })
	go func() {
		buffer := make([]byte, 4096)
		for n, err := socket.Read(buffer); err == nil; n, err = socket.Read(buffer) {
			m.mu.Lock()
			m.messages = append(m.messages, string(buffer[:n]))
			m.mu.Unlock()
		}
	}()
	return socket.LocalAddr().String()
}

// heard gives the messages that contain text.
func (m *managed) heard(text string) []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(m.messages), func(message string) bool { return !strings.Contains(message, text) })
}

// await gives the nth message that contains text.
func (m *managed) await(text string, n int) string {
	m.Helper()
	testenv.Eventually(m, fmt.Sprintf("%q was sent %d times", text, n), func() bool { return len(m.heard(text)) >= n })
	return m.heard(text)[n-1]
}

// beginReload gives the function that waits for the reload's end, and gives its message.
func (m *managed) beginReload(config string) (end func() string) {
	m.Helper()
	n := len(m.heard("READY=1"))
	m.put("colord.toml", config)
	m.must(m.process.cmd.Process.Signal(syscall.SIGHUP))
	m.await("RELOADING=1\nMONOTONIC_USEC=", n)
	return func() string { return m.await("READY=1", n+1) }
}

func (m *managed) reload(config string) {
	m.Helper()
	if message := m.beginReload(config)(); strings.Contains(message, "refused") {
		m.Fatal(message)
	}
}

func (m *managed) status(instrument string) station.Status {
	m.Helper()
	status, err := m.control.Status(m.Context(), instrument)
	m.must(err)
	return status
}

// watching waits until the folder's first scan is over, so that what comes next is no backlog.
func (m *managed) watching() {
	m.write("first.csv", m.header+m.rows(1), 0)
	m.until(m.samples, func() {})
}

// beginMeasuring leaves the gated instrument in the middle of a measurement.
func (m *managed) beginMeasuring() (finish func() error) {
	m.Helper()
	measure := exec.CommandContext(m.Context(), "colord", "measure", "gated", "--config", m.path("colord.toml"))
	var out bytes.Buffer
	measure.Stdout, measure.Stderr = &out, &out
	m.must(measure.Start())
	testenv.Eventually(m, "it measures", func() bool { return exists(m.path("began")) })
	return func() error {
		m.put("gate", "")
		if err := measure.Wait(); err != nil {
			return fmt.Errorf("%w: %s", err, &out)
		}
		return nil
	}
}

type storedResult struct{ Instrument, Name, Batch, Standard, Verdict string }

func (m *managed) all() (results []storedResult) {
	for line := range bytes.Lines(m.colord("results", "--json")) {
		var result storedResult
		m.must(json.Unmarshal(line, &result))
		results = append(results, result)
	}
	return results
}
