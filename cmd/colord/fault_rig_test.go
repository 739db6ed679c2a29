//go:build linux

package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/testenv"
	"colord/internal/web/api"
)

// shop is a station with a folder, web pages, Modbus and a webhook, and all that the outside has heard from it.
type shop struct {
	*exportBench
	offColour      string // a row's values that fail
	hook, streamed notices
}

// notice is a webhook's message, or an event's result.
type notice struct {
	AlertID string `json:"alert_id"`
	Event   string
	ID      int64
	Time    time.Time

	Instrument, Name, Verdict string
}

// String has what must agree with the database.
func (n notice) String() string {
	return fmt.Sprint(n.ID, " ", n.Instrument, " ", n.Name, " ", cmp.Or(n.Verdict, n.Event), " ", n.Time.UnixMicro())
}

type notices struct {
	mu   sync.Mutex
	list []notice
}

func (n *notices) add(one notice) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.list = append(n.list, one)
}

func (n *notices) all() []notice {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.list)
}

// count drops a repeat by its id, as a receiver must: a stop during a delivery sends it again.
func (n *notices) count(event, instrument string) (count int) {
	seen := map[string]bool{}
	for _, one := range n.all() {
		if one.Event == event && one.Instrument == instrument && (one.AlertID == "" || !seen[one.AlertID]) {
			seen[one.AlertID] = true
			count++
		}
	}
	return count
}

const everyVerdict = "on = ['pass', 'fail', 'fault', 'fault-cleared']\nbacklog = true"

func newShop(t testing.TB, rule string) *shop {
	s := &shop{exportBench: newExportBench(t, "settle = '5ms'")}
	s.offColour = strings.Replace(s.values, "15.90", "25.90", 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var n notice
		if json.NewDecoder(r.Body).Decode(&n) == nil { // a kill may cut it short
			s.hook.add(n)
		}
	}))
	t.Cleanup(func() {
		if server.Close(); t.Failed() {
			t.Log("the webhook's faults: ", slices.DeleteFunc(s.hook.all(), func(n notice) bool { return n.Verdict != "" }))
		}
	})
	s.put("colord.toml", strings.Replace(s.text("colord.toml"), "'off'", "'127.0.0.1:0'", 1))
	s.add("colord.toml", fmt.Sprintf("[modbus]\nlisten = '127.0.0.1:0'\n[[alert]]\ntype = 'webhook'\nurl = '%s'\n%s\n", server.URL, rule))
	return s
}

// The serial instrument's spectra carry their number in the band at 400 nm, where the eye sees least.
const (
	serialSpectra = 2000
	serialStep    = 0.0005 // per cent
)

// addInstruments adds a serial instrument and a sim that measure by themselves. Every seventh serial reading fails.
func (s *shop) addInstruments(interval, simOptions string) (serial background) {
	spectra := []string{s.header}
	for i := range serialSpectra {
		values := s.values
		if i%7 == 0 {
			values = s.offColour
		}
		spectra = append(spectra, "x"+strings.Replace(values, "9.90", fmt.Sprintf("%.4f", 9+float64(i)*serialStep), 1))
	}
	s.put("greens.csv", strings.Join(spectra, ""))
	s.add("colord.toml", fmt.Sprintf("[[instrument]]\nname = 'sim'\ndriver = 'sim'\nspectrum = %q\nstandard = 'Green-1'\ninterval = %q\n%s\n",
		testenv.Data("green-1.csv"), interval, simOptions))
	return s.simulate("spectrolino", fmt.Sprintf("interval = %q", interval))
}

// running is a shop's daemon, with a PLC connected to it.
type running struct {
	background
	url string
	plc *modbus.ModbusClient
}

// open starts the daemon, and records its event stream for as long as that lasts.
func (s *shop) open() *running {
	d := s.connect(s.start("run"))
	d.listen(s.streamed.add)
	return d
}

func (s *shop) connect(daemon background) *running {
	d := &running{background: daemon, url: daemon.find(`url=(http://\S+)/\s`)}
	d.plc = d.dialPLC()
	return d
}

func (d *running) dialPLC() *modbus.ModbusClient {
	plc, err := modbus.NewClient(&modbus.ClientConfiguration{URL: "tcp://" + d.find(`Modbus TCP" address=(\S+)\s`), Timeout: time.Minute})
	d.must(err)
	d.must(plc.Open())
	d.Cleanup(func() { plc.Close() })
	return plc
}

func (d *running) get(path string) io.ReadCloser {
	d.Helper()
	response, err := http.Get(d.url + path)
	d.must(err)
	if response.StatusCode != http.StatusOK {
		d.Fatal(path, ": ", response.Status)
	}
	return response.Body
}

// listen passes on the event stream's results, until the daemon ends or the stream is closed.
func (d *running) listen(hear func(notice)) io.Closer {
	stream := d.get(api.Prefix + "/events")
	go func() {
		defer stream.Close()
		for lines := bufio.NewScanner(stream); lines.Scan(); {
			var event struct {
				Event  string
				Result notice
			}
			if json.Unmarshal([]byte(strings.TrimPrefix(lines.Text(), "data: ")), &event) == nil && event.Event == "result" {
				event.Result.Event = event.Result.Verdict
				hear(event.Result)
			}
		}
	}()
	return stream
}

func (d *running) statuses() (all []station.Status) {
	d.Helper()
	body := d.get(api.Prefix + "/instruments")
	defer body.Close()
	d.must(json.NewDecoder(body).Decode(&all))
	return all
}

func (d *running) register(unit int) uint16 {
	d.Helper()
	d.must(d.plc.SetUnitId(uint8(unit)))
	state, err := d.plc.ReadRegister(0, modbus.INPUT_REGISTER)
	d.must(err)
	return state
}

const faultCode = 5

// awaitFault waits until every line shows a fault, to the API and to the PLC, for a reason that has these words.
func (d *running) awaitFault(words string) {
	d.Helper()
	testenv.Eventually(d, "every line shows a fault that says "+words, func() bool {
		return !slices.ContainsFunc(d.statuses(), func(s station.Status) bool {
			return s.State != signal.Fault || !strings.Contains(s.Reason, words) || d.register(s.Unit) != faultCode
		})
	})
}

func (d *running) awaitRecovery() {
	d.Helper()
	testenv.Eventually(d, "no line shows a fault", func() bool {
		return !slices.ContainsFunc(d.statuses(), func(s station.Status) bool {
			return s.State == signal.Fault || d.register(s.Unit) == faultCode
		})
	})
}

// export saves a file with one passing sample.
func (s *shop) export() { s.write(fmt.Sprint("one-", s.samples, ".csv"), s.header+s.rows(1), 0) }

// exportFailing saves a file with one failing sample.
func (s *shop) exportFailing() {
	s.write(fmt.Sprint("off-", s.samples, ".csv"), s.header+strings.Replace(s.rows(1), s.values, s.offColour, 1), 0)
}

// awaitExports waits until there are as many results from the folder as samples.
func (s *shop) awaitExports() {
	s.Helper()
	testenv.Eventually(s, "every export is judged", func() bool {
		return column[int](s.rig, `SELECT count(*) FROM results WHERE instrument = 'bench'`)[0] >= s.samples
	})
}

// showPass turns the folder's line green. The first file may be a backlog, which shows nothing.
func (s *shop) showPass(d *running) {
	s.Helper()
	for range 2 {
		s.export()
		s.awaitExports()
	}
	testenv.Eventually(s, "the line shows a pass", func() bool { return d.register(1) == 1 })
}

// settleUp lets the daemon catch up, stops it, and checks the record against all that went in and came out.
// mayLose is the number of serial measurements that may be missing.
func (s *shop) settleUp(d *running, mayLose int) {
	s.Helper()
	s.awaitExports()
	s.export() // anything counted twice comes before this
	s.awaitExports()
	newest := column[int](s.rig, `SELECT max(id) FROM results`)[0]
	testenv.Eventually(s, "the alerts are delivered", func() bool {
		return column[int](s.rig, fmt.Sprint(`SELECT count(*) FROM outbox WHERE coalesce(result_id, 0) <= `, newest))[0] == 0
	})
	d.kill()

	if got := column[string](s.rig, `PRAGMA integrity_check`); !slices.Equal(got, []string{"ok"}) {
		s.Errorf("integrity_check: %v", got)
	}
	s.colord("audit", "verify")
	if odd := column[int](s.rig, `SELECT id FROM readings d WHERE (SELECT count(*) FROM results WHERE reading_id = d.id) != 1`); odd != nil {
		s.Errorf("the readings %v have no result, or several", odd)
	}
	results := decodeLines[notice](s.rig, "results")
	s.checkExports(results)
	s.checkAnnounced(results)
	s.checkAlerts(results, int64(newest))
	s.checkSerial(mayLose)
}

func (s *shop) checkExports(results []notice) {
	counts := map[string]int{}
	for _, result := range results {
		if result.Instrument == "bench" {
			counts[result.Name]++
		}
	}
	for i := range s.samples {
		if n := counts[fmt.Sprint("S", i)]; n != 1 {
			s.Errorf("sample %d has %d results", i, n)
		}
	}
	if len(counts) != s.samples {
		s.Errorf("%d samples have results, want %d", len(counts), s.samples)
	}
}

func (s *shop) checkAnnounced(results []notice) {
	stored := map[string]bool{}
	for _, result := range results {
		stored[result.String()] = true
	}
	for _, n := range slices.Concat(s.hook.all(), s.streamed.all()) {
		if n.Verdict != "" && !stored[n.String()] {
			s.Fatalf("%v was announced, but is not stored", n)
		}
	}
}

// checkAlerts wants every pass and fail up to a result, in order once the repeats of an alert_id are dropped.
func (s *shop) checkAlerts(results []notice, upTo int64) {
	var want, got []int64
	for _, result := range results {
		if result.ID <= upTo && (result.Verdict == "pass" || result.Verdict == "fail") {
			want = append(want, result.ID)
		}
	}
	seen, repeats := map[string]bool{}, 0
	for _, n := range s.hook.all() {
		if seen[n.AlertID] {
			repeats++
		} else if n.Verdict != "" && n.ID <= upTo {
			got = append(got, n.ID)
		}
		seen[n.AlertID] = true
	}
	if !slices.Equal(got, want) {
		s.Errorf("the webhook had the results %v, want %v", got, want)
	}
	s.Logf("%d results, %d from files; %d on the event stream; %d alerts, and %d repeats", len(results), s.samples, len(s.streamed.all()), len(seen), repeats)
}

func (s *shop) checkSerial(mayLose int) {
	last, lost := -1, 0
	numbers := column[float64](s.rig, `SELECT reflectance FROM v_spectra JOIN readings d ON d.id = reading_id
		WHERE d.instrument = 'spectrolino' AND nm = 400 ORDER BY d.id`)
	for _, r := range numbers {
		number := int(math.Round((r*100 - 9) / serialStep))
		if number == last {
			s.Errorf("the serial measurement %d is stored twice", number)
		}
		lost, last = lost+(number-last-1+serialSpectra)%serialSpectra, number
	}
	if s.Logf("%d serial measurements stored, %d lost", len(numbers), lost); lost > mayLose {
		s.Errorf("%d serial measurements are lost, want at most %d", lost, mayLose)
	}
}
