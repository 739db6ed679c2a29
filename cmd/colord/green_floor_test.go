//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"colord/config"
	"colord/internal/daemon"
	"colord/internal/station"
	"colord/internal/testkit/testenv"
)

var floorLines = [2]string{"bench", "probe"}

// floor is a daemon with all its doors in the test's own process, which makes thousands of runs affordable.
type floor struct {
	rig
	header  string
	colours map[string]string // a row's values
	done    []string          // for the report of a failure

	daemon   *daemon.Daemon
	stop     func()
	plc      *modbus.ModbusClient
	port     string
	changes  [2]int // of each line's settings
	triggers uint16
}

func newFloor(t *testing.T, template rig) *floor {
	f := &floor{rig: rig{t, t.TempDir()}, colours: map[string]string{}, port: freePort(t)}
	for _, name := range []string{"Green-1", "Green-2"} {
		f.header, f.colours[name], _ = strings.Cut(f.text(testenv.Data(strings.ToLower(name)+".csv")), name)
	}
	f.header = strings.Replace(f.header, "Name", "Name,Standard,Batch,Date", 1)
	f.put("colord.db", template.text("colord.db"))
	f.must(os.Mkdir(f.path("exports"), 0o755))
	f.start()
	t.Cleanup(func() { f.stop() })
	return f
}

func (f *floor) config() *config.Config {
	f.put("colord.toml", fmt.Sprintf(`[http]
listen = '127.0.0.1:0'
[modbus]
listen = '127.0.0.1:%s'
allow = ['trigger']
write_from = ['127.0.0.1']
[[instrument]]
name = 'bench'
driver = 'folder'
path = 'exports'
settle = '1ms'
standard = 'Green-1'
stale_after = '%dh'
[[instrument]]
name = 'probe'
driver = 'sim'
spectrum = %q
standard = 'Green-1'
stale_after = '%dh'
`, f.port, 1+f.changes[0], testenv.Data("green-1.csv"), 1+f.changes[1]))
	cfg, err := config.Load(f.path("colord.toml"))
	f.must(err)
	return cfg
}

func (f *floor) start() {
	began := time.Now()
	ctx, cancel := context.WithCancel(context.Background())
	d, err := daemon.New(ctx, f.config(), slog.New(slog.DiscardHandler))
	f.must(err)
	ended := make(chan error)
	go func() { ended <- errors.Join(d.Run(ctx), d.Close()) }()
	f.daemon, f.stop = d, func() {
		f.plc.Close()
		cancel()
		f.must(<-ended)
	}
	f.plc, err = modbus.NewClient(&modbus.ClientConfiguration{URL: "tcp://127.0.0.1:" + f.port, Timeout: time.Minute})
	f.must(err)
	f.must(f.plc.Open())
	f.awaitWatching(began)
}

func (f *floor) awaitWatching(since time.Time) {
	testenv.Eventually(f, "the folder is watched", func() bool {
		source, err := f.daemon.Station.Store().Source(f.Context(), "bench")
		return err == nil && source.Watched.After(since)
	})
}

func (f *floor) restart() {
	f.done = append(f.done, "restart")
	f.stop()
	f.start()
}

// reload changes a setting of one line, or of none.
func (f *floor) reload(line int) {
	f.done = append(f.done, fmt.Sprint("reload for line ", line))
	if line >= 0 {
		f.changes[line]++
	}
	began := time.Now()
	if f.must(f.daemon.Reload(f.Context(), f.config())); line == 0 {
		f.awaitWatching(began)
	}
}

func (f *floor) status(line int) station.Status { return f.daemon.Station.Statuses()[line] }

// save exports rows, of which that many can be read, and waits until they are on show.
func (f *floor) save(rows string, readable int) {
	f.done = append(f.done, "export "+regexp.MustCompile(`(,\d+\.\d+)+\n`).ReplaceAllString(rows, "; "))
	ctx, cancel := context.WithTimeout(f.Context(), time.Minute)
	defer cancel()
	events, want := f.daemon.Station.Subscribe(ctx), f.status(0).Results+uint64(readable)
	f.put("draft", f.header+rows)
	f.must(os.Rename(f.path("draft"), f.path(fmt.Sprint("exports/", len(f.done), ".csv"))))
	for event := range events {
		if event.Kind == station.EventRejected || readable > 0 && f.status(0).Results == want {
			return
		}
	}
	f.Fatal("the export was not read, after\n", strings.Join(f.done, "\n"))
}

func (f *floor) try(args ...string) error {
	f.done = append(f.done, fmt.Sprintf("colord %q", args))
	root := newRootCommand()
	root.SetArgs(append(args, "--config", f.path("colord.toml")))
	root.SetIn(strings.NewReader(""))
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	return root.Execute()
}

func (f *floor) command(args ...string) {
	if err := f.try(args...); err != nil && !errors.Is(err, exitFail) {
		f.Fatal(err, ", after\n", strings.Join(f.done, "\n"))
	}
}

// ask sends the API an object with those keys and values, and gives the answer's status.
func (f *floor) ask(method, path string, fields ...string) int {
	f.done = append(f.done, fmt.Sprintf("%s %s %q", method, path, fields))
	object := map[string]string{}
	for pair := range slices.Chunk(fields, 2) {
		object[pair[0]] = pair[1]
	}
	body, err := json.Marshal(object)
	f.must(err)
	request, err := http.NewRequest(method, f.daemon.URL+"api/v1"+path, bytes.NewReader(body))
	f.must(err)
	response, err := http.DefaultClient.Do(request)
	f.must(err)
	f.must(response.Body.Close())
	return response.StatusCode
}

func (f *floor) call(method, path string, fields ...string) {
	if status := f.ask(method, path, fields...); status != http.StatusOK {
		f.Fatal("status ", status, ", after\n", strings.Join(f.done, "\n"))
	}
}

func (f *floor) read(path string) string {
	response, err := http.Get(f.daemon.URL + path[1:])
	f.must(err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	f.must(err)
	return string(text)
}

// submit loads a page, and sends its form with the holds that it shows.
func (f *floor) submit(page, action string) {
	f.done = append(f.done, "form "+action)
	form := url.Values{"who": {"Ida"}, "why": {"seeds"}}
	for _, hold := range regexp.MustCompile(`name="hold" value="(\d+)"`).FindAllStringSubmatch(f.read(page), -1) {
		form.Add("hold", hold[1])
	}
	if status, err := post(f.daemon.URL+action[1:], form); status != http.StatusSeeOther {
		f.Fatal("status ", status, err, ", after\n", strings.Join(f.done, "\n"))
	}
}

// trigger measures as a PLC does, which must see no green until its own result is there.
func (f *floor) trigger() {
	const trigger, counter, flags, busy = 101, 2, 7, 1 << 7
	f.done, f.triggers = append(f.done, "trigger"), f.triggers+1
	before := uint16(f.status(1).Results)
	f.must(f.plc.SetUnitId(2))
	f.must(f.plc.WriteRegister(trigger, f.triggers))
	for {
		registers, err := f.plc.ReadRegisters(0, flags+1, modbus.INPUT_REGISTER)
		if f.must(err); registers[counter] == before && registers[0] == 1 {
			f.Fatal("the PLC reads the last green after its trigger")
		}
		if registers[flags]&busy == 0 {
			return
		}
	}
}

// outputs says which are green.
func (f *floor) outputs(line int) (api, screen, plc bool) {
	var status station.Status
	f.must(json.Unmarshal([]byte(f.read("/api/v1/instruments/"+floorLines[line])), &status))
	f.must(f.plc.SetUnitId(uint8(line + 1)))
	register, err := f.plc.ReadRegister(0, modbus.INPUT_REGISTER)
	f.must(err)
	return status.State.Green(), strings.Contains(f.read("/?instrument="+floorLines[line]), `class="signal pass"`), register == 1 || register == 2
}
