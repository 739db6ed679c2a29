//go:build linux

package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"colord/internal/signal"
	"colord/internal/testkit/testenv"
)

func TestReloadsUnderLoadLoseNothing(t *testing.T) {
	busy := "[[instrument]]\nname = 'busy'\ndriver = 'sim'\ninterval = '20ms'\n" + judgedAsGreen
	configs := []string{
		noPages + benchFolder + busy,
		noPages + benchFolder + "stale_after = '1h'\n" + busy + "stale_after = '1h'\n",
		noPages + busy + benchFolder + "scan_interval = '50ms'\n",
		noPages + benchFolder + "exclude = ['*.bak']\n" + busy + "seed = 7\n",
		noPages + benchFolder + "scale = 'percent'\n" + busy + gatedPlugin,
	}
	m := manage(t, configs[0])
	m.colord("job", "set", "bench", "--standard", "Green-1", "--batch", "B7")
	m.watching()
	export := m.exporter(rand.New(rand.NewPCG(3, 4)))
	for round := range 30 {
		n := len(m.heard("READY=1"))
		end := m.beginReload(configs[(round+1)%len(configs)])
		for export(); len(m.heard("READY=1")) == n; {
			export()
		}
		if message := end(); strings.Contains(message, "refused") {
			t.Fatal(message)
		}
		export()
	}
	m.write("last.csv", m.header+m.rows(1), 0)
	testenv.Eventually(t, "all is read", func() bool { return m.status("bench").Results >= uint64(m.samples) })

	counts := map[string]int{}
	for _, r := range m.all() {
		if r.Instrument != "bench" {
			continue
		}
		if counts[r.Name]++; r.Name != "S0" && (r.Batch != "B7" || r.Verdict != "pass") || counts[r.Name] > 1 {
			t.Errorf("result %d of its sample: %+v", counts[r.Name], r)
		}
	}
	if len(counts) != m.samples || m.status("busy").Results == 0 {
		t.Errorf("%d of %d samples have a result, and the other instrument has %d", len(counts), m.samples, m.status("busy").Results)
	}
}

func TestReloadTakesNewlyIncludedFilesForABacklog(t *testing.T) {
	m := manage(t, noPages+benchFolder+"exclude = ['old']\n")
	m.colord("job", "set", "bench", "--standard", "Green-1", "--batch", "B7")
	m.must(os.Mkdir(filepath.Join(m.exports, "old"), 0o755))
	m.watching()
	m.write("old/a.csv", m.header+m.rows(1), 0)
	m.reload(noPages + benchFolder)
	m.until(2, func() {})
	if r, state := m.all()[1], m.status("bench").State; r.Batch != "" || state == signal.Pass {
		t.Errorf("an old file gave %+v, and the line shows %s", r, state)
	}
}

func TestReloadWaitsForAMeasurementInFlight(t *testing.T) {
	m := manage(t, noPages+gatedPlugin+judgedAsGreen)
	finish := m.beginMeasuring()
	end := m.beginReload(noPages + gatedPlugin + "standard = 'Another'\n")
	m.colord("results") // gives the reload time to go wrong
	m.must(finish())
	end()
	if results := m.all(); len(results) != 1 || results[0].Verdict != "pass" {
		t.Errorf("stored: %v", results)
	}
	if s := m.status("gated"); s.Standard != "Another" || s.State != signal.None || s.Results != 1 {
		t.Errorf("afterwards the line has the standard %q, shows %s, and counts %d results", s.Standard, s.State, s.Results)
	}
}

// modbusAddress is where the daemon last began to serve Modbus.
func (m *managed) modbusAddress(nth int) string {
	var found [][]string
	testenv.Eventually(m, "Modbus is served", func() bool {
		found = regexp.MustCompile(`Modbus TCP" address=(\S+)`).FindAllStringSubmatch(m.text(m.process.log), -1)
		return len(found) >= nth
	})
	return found[nth-1][1]
}

func (m *managed) dialModbus(address string) net.Conn {
	conn, err := net.Dial("tcp", address)
	m.must(err)
	m.Cleanup(func() { conn.Close() })
	return conn
}

// stateRegister reads input register 0 of a unit.
func (m *managed) stateRegister(conn net.Conn, unit byte) byte {
	m.Helper()
	_, err := conn.Write([]byte{0, 1, 0, 0, 0, 6, unit, 4, 0, 0, 0, 1})
	m.must(err)
	answer := make([]byte, 11)
	_, err = io.ReadFull(conn, answer)
	m.must(err)
	return answer[10]
}

const anyModbusPort = "[modbus]\nlisten = '127.0.0.1:0'\n"

func TestReloadLeavesAloneWhatIsTheSame(t *testing.T) {
	gated := gatedPlugin + judgedAsGreen
	m := manage(t, noPages+anyModbusPort+gated+benchFolder)
	m.must(m.beginMeasuring()())
	plc := m.dialModbus(m.modbusAddress(1))
	finish := m.beginMeasuring()

	m.reload(noPages + anyModbusPort + gated + benchFolder + judgedAsGreen)
	if state := m.stateRegister(plc, 1); state != 0 {
		t.Errorf("the PLC reads the state %d during a measurement", state)
	}
	m.reload(noPages + anyModbusPort + benchFolder + "modbus_unit = 2\n" + gated + "modbus_unit = 7\n")
	m.must(finish())
	if state := m.stateRegister(m.dialModbus(m.modbusAddress(2)), 7); state != 1 {
		t.Errorf("as unit 7 it has the state %d", state)
	}
	if starts := len(m.text("starts")); starts != 1 {
		t.Errorf("the plugin was started %d times", starts)
	}
}

func TestReloadKeepsAnAlarm(t *testing.T) {
	m := manage(t, noPages+gatedPlugin+"standard = 'Green-2'\n")
	m.colord("standard", "add", "Green-2", testenv.Data("green-2.csv"), "--limit", "0.1")
	_ = m.beginMeasuring()() // the exit status is the verdict's
	m.reload(noPages + gatedPlugin + "standard = 'Green-2'\nsilent_after = '1h'\n")
	if state := m.status("gated").State; state != signal.Fail {
		t.Errorf("the line shows %s", state)
	}
}

func TestRefusedReloadsChangeNothing(t *testing.T) {
	running := noPages + anyModbusPort + gatedPlugin + judgedAsGreen
	m := manage(t, running)
	m.must(m.beginMeasuring()())
	plc := m.dialModbus(m.modbusAddress(1))
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	m.must(err)
	defer taken.Close()
	listen := fmt.Sprintf("listen = '%s'\n", taken.Addr())

	for why, config := range map[string]string{
		"colord.toml:1":                "[[[",
		"no_such_key":                  running + "no_such_key = 1\n",
		"lost all its instruments":     noPages + anyModbusPort,
		"Modbus unit 1 would go from":  noPages + anyModbusPort + benchFolder + gatedPlugin + judgedAsGreen,
		"store.path has changed":       running + "[store]\npath = 'other.db'\n",
		"http.listen cannot be used":   "[http]\n" + listen + gatedPlugin,
		"modbus.listen cannot be used": noPages + "[modbus]\n" + listen + gatedPlugin,
	} {
		if message := m.beginReload(config)(); !strings.Contains(message, "STATUS=reload refused") || !strings.Contains(message, why) || !strings.Contains(m.text(m.process.log), why) {
			t.Errorf("%q, and the log, should say %q", message, why)
		}
		if state := m.stateRegister(plc, 1); state != 1 || len(m.text("starts")) != 1 {
			t.Errorf("after %q the state is %d, and the plugin was started %d times", why, state, len(m.text("starts")))
		}
	}
	if message := m.beginReload(running)(); !strings.HasSuffix(message, "STATUS=1 of 1 instruments working") {
		t.Errorf("a good reload ended with %q", message)
	}
}

func TestReloadGoesBackIfAPartFailsLate(t *testing.T) {
	m := manage(t, noPages+anyModbusPort+gatedPlugin+judgedAsGreen)
	listen := fmt.Sprintf("listen = '%s'\n", testenv.FreeAddress(t))
	// Each can have the address, but not both.
	if message := m.beginReload("[http]\n" + listen + "[modbus]\n" + listen + gatedPlugin + "standard = 'Another'\n")(); !strings.Contains(message, "refused") {
		t.Fatal(message)
	}
	m.must(m.beginMeasuring()())
	if state := m.stateRegister(m.dialModbus(m.modbusAddress(3)), 1); state != 1 {
		t.Errorf("the PLC reads the state %d", state)
	}
}

func TestReloadTakesUpANewReceiverAndANewToken(t *testing.T) {
	config := noPages + gatedPlugin + judgedAsGreen
	m := manage(t, config)
	tokens := make(chan string, 16)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { tokens <- r.Header.Get("Authorization") }))
	defer receiver.Close()
	config += fmt.Sprintf("[[alert]]\ntype = 'webhook'\nurl = '%s'\non = ['pass']\ntoken_file = 'token'\n", receiver.URL)
	for _, token := range []string{"first-token", "second-token"} {
		m.put("token", token)
		m.reload(config)
		m.must(m.beginMeasuring()())
		testenv.Eventually(t, token+" is sent", func() bool { return len(tokens) > 0 && strings.HasSuffix(<-tokens, token) })
	}
}
