//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"colord/internal/operate"
	"colord/internal/settings"
	"colord/internal/testkit/testenv"
	"colord/internal/web/api"
)

// setStation is a daemon that is set up through its routes.
type setStation struct {
	rig
	process background
	url     string
	login   []string // a name and a password
}

func newSetStation(t *testing.T, config string) *setStation {
	s := &setStation{rig: newRig(t)}
	address := testenv.FreeAddress(t).String()
	s.put("colord.toml", config)
	s.put(pagesFile, fmt.Sprintf("http.listen = %q", address))
	s.url, s.process = "http://"+address, s.daemon()
	return s
}

const (
	pagesFile  = "colord.db.settings.toml"
	settingsAt = " /api/v1/settings"
)

func (s *setStation) try(line, body string, headers ...string) (int, string, error) {
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequest(method, s.url+path, strings.NewReader(body))
	s.must(err)
	if request.Close = true; s.login != nil {
		request.SetBasicAuth(s.login[0], s.login[1])
	}
	for header := range slices.Chunk(headers, 2) {
		request.Header.Set(header[0], header[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	return response.StatusCode, string(answer), err
}

func (s *setStation) call(line, body string, status int, texts ...string) string {
	s.Helper()
	got, answer, err := s.try(line, body)
	if err != nil || got != status {
		s.Fatalf("%s %s: %d %.2000s, %v; want %d", line, body, got, answer, err, status)
	}
	s.contains(answer, texts...)
	return answer
}

func (s *setStation) makeAdmin() {
	s.call("PUT"+settingsAt+"/users/anna", `{"role": "admin", "password": "correct horse"}`, 200)
	s.login = []string{"anna", "correct horse"}
}

func TestWrongSettingsChangeNothing(t *testing.T) {
	t.Parallel()
	const config = "[[instrument]]\nname = 'bench'\ndriver = 'folder'\npath = '.'\ninclude = ['*.qtx']\n[[alert]]\nname = 'own'\ntype = 'command'\ncommand = ['true']\n[backup]\nfolder = 'b'\n"
	s := newSetStation(t, config)
	before := s.text(pagesFile)
	busy := strings.TrimPrefix(newInbox(t).URL, "http://")
	for _, c := range []struct {
		path, body string
		status     int
		field      string
	}{
		{"instruments/a", `{"driver": "exec", "program": "/bin/true"}`, 400, "driver"},
		{"instruments/a", `{"driver": "argyll", "program": "/bin/true"}`, 400, "program"},
		{"instruments/a", `{"driver": "argyll", "Program": "/bin/true"}`, 400, "Program"},
		{"instruments/a", `{"driver": "sp62", "port": "/dev/ttyUSB9", "traffic_log": "x"}`, 400, "traffic_log"},
		{"instruments/a", `{"driver": "sim", "spectrum": "greens.csv"}`, 400, "spectrum"},
		{"instruments/a", `{"driver": "sts", "white_tile": "greens.csv"}`, 400, "white_tile"},
		{"instruments/a", fmt.Sprintf(`{"driver": "sp62", "port": %q}`, s.database()), 400, "port"},
		{"instruments/a", `{"driver": "sp62"}`, 400, "port"},
		{"instruments/a", `{"driver": "sp62", "port": "/dev/ttyUSB9", "baud": 9601}`, 400, "baud"},
		{"instruments/a", `{"driver": "sim", "average": 2.5}`, 400, "average"},
		{"instruments/a", `{"driver": "sim", "interval": "soon"}`, 400, "interval"},
		{"instruments/a", `{"driver": "sim", "pattern": "("}`, 400, "pattern"},
		{"instruments/a", `{"driver": "sim", "modbus_unit": 1}`, 400, "modbus_unit"},
		{"instruments/a", `{"driver": "sim", "name": "b"}`, 400, "name"},
		{"instruments/a", `{"driver": "sim", "name": ["a"]}`, 400, "name"},
		{"instruments/a", `{"driver": ["sim"]}`, 400, "driver"},
		{"instruments/a", `{}`, 400, "driver"},
		{"instruments/%20a", `{"driver": "sim"}`, 400, "name"},
		{"instruments/bench", `{"driver": "folder", "path": "other"}`, 409, "path"},
		{"instruments/bench", `{"driver": "sim"}`, 409, "driver"},
		{"alerts/a", `{"type": "command", "command": ["true"]}`, 400, "type"},
		{"alerts/a", `{"type": "webhook", "url_file": "greens.csv"}`, 400, "url_file"},
		{"alerts/a", `{"type": "mqtt", "url": "mqtt://127.0.0.1:9", "ca_file": "greens.csv"}`, 400, "ca_file"},
		{"alerts/a", `{"type": "webhook", "url": "http://127.0.0.1:9", "on": ["rain"]}`, 400, "on"},
		{"alerts/own", `{"type": "webhook", "url": "http://127.0.0.1:9"}`, 409, ""},
		{"backup", `{"folder": "other"}`, 409, "folder"},
		{"backup", `{"keep": 0}`, 400, "keep"},
		{"modbus", fmt.Sprintf(`{"listen": %q}`, busy), 400, "listen"},
		{"http", `{"tls_cert": "a", "tls_key": "b"}`, 400, "tls_cert"},
		{"http", `{"settings": false}`, 400, "settings"},
		{"http", `{"user": []}`, 400, "user"},
		{"http", `{"listen": "off"}`, 400, "listen"},
		{"http", `{"listen": "0.0.0.0:8399"}`, 400, "listen"}, // there is no user
		{"users/ida", `{"role": "operator", "password": "correct horse"}`, 400, "role"},
		{"users/ida", `{"role": "admin", "password": "short"}`, 400, "password"},
	} {
		var problem api.Problem
		if s.must(json.Unmarshal([]byte(s.call("PUT"+settingsAt+"/"+c.path, c.body, c.status)), &problem)); problem.Field != c.field {
			t.Errorf("%s %s: %q is at the field %q, want %q", c.path, c.body, problem.Error, problem.Field, c.field)
		}
	}
	s.call("DELETE"+settingsAt+"/instruments/bench", "", 409, "colord.toml")
	s.call("POST"+settingsAt+"/alerts/own/test", "", 403)
	if status, _, _ := s.try("PUT"+settingsAt+"/users/ida", `{"role": "admin", "password": "correct horse"}`, "X-Forwarded-For", "192.0.2.7"); status != 403 {
		t.Errorf("the first admin, through a proxy: %d", status)
	}
	if audited := s.call("GET /api/v1/audit?kind=setting", "", 200); s.text(pagesFile) != before || audited != "[]\n" {
		t.Errorf("something has changed:\n%s\n%s", s.text(pagesFile), audited)
	}

	s.call("PUT"+settingsAt+"/instruments/bench", `{"standard": "Green-1"}`, 200, `"fixed":["driver","include","name","path"]`)
	s.call("GET /api/v1/instruments/bench", "", 200, `"standard":"Green-1"`)
	if s.text("colord.toml") != config {
		t.Error("the config was written")
	}
}

func TestInstrumentsComeAndGoAndKeepTheirUnits(t *testing.T) {
	t.Parallel()
	s := newSetStation(t, "")
	s.startSimulator("cm700d")
	serial := fmt.Sprintf(`{"driver": "cm700d", "port": %q, "standard": "Green-1"}`, s.path("cm700d"))
	s.call("POST"+settingsAt+"/instruments/b/test", serial, 200, "CM-700d")
	s.call("POST"+settingsAt+"/instruments/b/test", `{"driver": "cm700d", "port": "/dev/ttyUSB99"}`, 409, "plug the instrument in")
	s.call("PUT"+settingsAt+"/instruments/a", `{"driver": "sim", "noise": 0}`, 200)
	s.call("PUT"+settingsAt+"/instruments/b", serial, 200)
	s.awaitOverview("b", "is connected", func(o operate.Overview) bool { return o.Connected })
	s.call("POST"+settingsAt+"/instruments/b/test", serial, 200, "CM-700d")
	s.call("POST"+settingsAt+"/instruments/c/test", serial, 409, "uses this port")
	s.colord("measure", "b", "--yes")

	s.call("POST /api/v1/instruments/b/measure-standard", `{"name": "Next"}`, 200, "measured-as-standard", `"batch":""`)
	s.call("GET /api/v1/instruments/b", "", 200, `"state":"none"`)
	s.call("DELETE"+settingsAt+"/instruments/a", "", 200)
	s.process.kill()
	s.daemon()
	s.call("GET /api/v1/instruments", "", 200, `[{"instrument":"b","unit":2,`)
	s.put("colord.toml", "instrument = [{name = 'x', driver = 'sim'}, {name = 'y', driver = 'sim'}]")
	var units []int
	cfg, err := (&configFlag{path: s.path("colord.toml")}).load()
	s.must(err)
	for _, in := range cfg.Instruments {
		units = append(units, in.ModbusUnit)
	}
	if !slices.Equal(units, []int{1, 3, 2}) {
		t.Errorf("with two more in the config, the units are %v", units)
	}
	s.call("DELETE"+settingsAt+"/instruments/b", "", 200, `"instruments":[]`)
}

func TestAnUploadNeverDrivesTheLine(t *testing.T) {
	t.Parallel()
	s, hook := newSetStation(t, ""), newInbox(t)
	s.call("PUT"+settingsAt+"/instruments/bench", `{"driver": "folder", "path": "exports", "standard": "Green-1"}`, 200)
	s.call("PUT"+settingsAt+"/alerts/mes", fmt.Sprintf(`{"type": "webhook", "url": %q, "on": ["pass", "fail"], "backlog": true}`, hook.URL), 200)
	heading, row, _ := strings.Cut(s.text(testenv.Data("green-1.csv")), "\n")
	export := "Timestamp," + heading + "\n" + time.Now().Format(time.RFC3339) + "," + row
	s.call("POST /api/v1/uploads?standard=Green-1&file=a.csv", export, 200, `"verdict":"pass"`, `"instrument":"(upload)"`)
	s.call("POST /api/v1/uploads?standard=Blue", export, 404)
	s.call("POST /api/v1/uploads?file=b.csv", export+"x,y,1\n", 400, "nothing was stored", "b.csv, line 3")
	s.call("GET /api/v1/instruments/bench", "", 200, `"state":"none"`)
	if s.stored() != 1 || hook.all() != "" {
		t.Errorf("%d results, and the alerts %s", s.stored(), hook.all())
	}
	s.put("exports/a.csv", export)
	testenv.Eventually(t, "the same export is still news", func() bool {
		return strings.Contains(s.call("GET /api/v1/instruments/bench", "", 200), `"state":"pass"`)
	})
}

func TestSecretsStayWithTheirReceiver(t *testing.T) {
	t.Parallel()
	s, first, second := newSetStation(t, ""), newInbox(t), newInbox(t)
	s.makeAdmin()
	put := func(url, more string) {
		s.call("PUT"+settingsAt+"/alerts/mes", fmt.Sprintf(`{"type": "webhook", "url": %q %s}`, url, more), 200)
		s.call("POST"+settingsAt+"/alerts/mes/test", "", 200)
	}
	put(first.URL+"/hush-path", `, "token": "hush-token", "headers": {"X-Key": "hush-header"}`)
	put(first.URL+"/…", `, "repeat": "never"`)
	if n := strings.Count(first.all(), "/hush-path Bearer hush-token"); n != 2 {
		t.Errorf("the secrets were not kept:\n%s", first.all())
	}
	var made struct{ File string }
	s.must(json.Unmarshal([]byte(s.call("POST /api/v1/backups", "", 200)), &made))
	download := s.call("GET /api/v1/backups/"+filepath.Base(made.File), "", 200, "repeat = 'never'")
	for what, text := range map[string]string{
		"the download": download, "the log": s.text(s.process.log), "the API": s.call("GET"+settingsAt, "", 200), "the audit trail": s.call("GET /api/v1/audit", "", 200, "token set"),
		"the form": s.call("GET /settings/alert/edit?name=mes", "", 200, "set, and not shown"), "the list": s.call("GET /settings/alert", "", 200), "the users": s.call("GET /settings/users", "", 200),
	} {
		if strings.Contains(text, "hush") || strings.Contains(text, "$2a$") || strings.Contains(text, "correct horse") {
			t.Errorf("%s has a secret", what)
		}
	}
	s.call("GET /api/v1/backups/..%2Fcolord.db", "", 404)
	s.call("PUT"+settingsAt+"/instruments/spy", `{"driver": "folder", "path": "."}`, 200)
	for _, file := range []string{pagesFile, "colord.db.key", "../colord.db"} {
		s.call("GET /settings/layout?name=spy&file="+file, "", 200, "is not among")
	}
	if put(second.URL, ""); strings.Contains(second.all(), "hush") {
		t.Errorf("a secret went to another address: %s", second.all())
	}

	s.process.kill()
	s.put("download.db", download)
	s.colord("restore", "download.db")
	s.contains(s.text(pagesFile), "repeat = 'never'")
	s.colord("restore", made.File)
	s.daemon()
	s.call("POST"+settingsAt+"/alerts/mes/test", "", 200)
	if n := strings.Count(first.all(), "Bearer hush-token"); n != 3 {
		t.Errorf("the restored alert: %s", first.all())
	}
	s.colord("audit", "verify")
}

func TestNobodyLocksThemselvesOut(t *testing.T) {
	t.Parallel()
	s := newSetStation(t, "")
	s.makeAdmin()
	own := strings.TrimPrefix(s.url, "http://")
	s.call("DELETE"+settingsAt+"/users/anna", "", 400, "lock yourself out")
	s.call("PUT"+settingsAt+"/users/anna", `{"role": "viewer"}`, 400, "lock yourself out")
	s.call("PUT"+settingsAt+"/http", `{"listen": "127.0.0.2:8399"}`, 400, "lock yourself out")
	s.call("PUT"+settingsAt+"/http", fmt.Sprintf(`{"listen": %q, "session": "1s"}`, own), 400, "at least")
	s.call("PUT"+settingsAt+"/http", fmt.Sprintf(`{"listen": %q, "hosts": ["qc.example"]}`, own), 200)
	if status, answer, _ := s.try("PUT"+settingsAt+"/http", fmt.Sprintf(`{"listen": %q}`, own), "Host", "qc.example"); status != 400 {
		t.Errorf("taking away the name in use: %d %s", status, answer)
	}
	moved := testenv.FreeAddress(t).String()
	s.call("PUT"+settingsAt+"/http", fmt.Sprintf(`{"listen": %q}`, moved), 200)
	s.url = "http://" + moved
	s.call("PUT"+settingsAt+"/users/ida", `{"role": "admin", "password": "battery staple"}`, 200)
	s.login = []string{"ida", "battery staple"}
	s.call("DELETE"+settingsAt+"/users/anna", "", 200)
	s.login = []string{"anna", "correct horse"}
	s.call("GET"+settingsAt, "", 401)
}

func TestTheConfigCanSwitchThePagesOff(t *testing.T) {
	t.Parallel()
	s := newSetStation(t, "")
	s.call("PUT"+settingsAt+"/instruments/a", `{"driver": "sim"}`, 200)
	s.put("colord.toml", "http.settings = false")
	s.must(s.process.cmd.Process.Signal(syscall.SIGHUP))
	s.process.await("the config is reloaded")
	s.call("PUT"+settingsAt+"/instruments/b", `{"driver": "sim"}`, 403, "switched off")
	s.call("GET /settings/users", "", 403)
	s.call("GET /api/v1/instruments/a", "", 200)
}

func TestAPagesFileThatRunsAProgramIsRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.add("colord.toml", "[[instrument]]\nname = 'own'\ndriver = 'argyll'\n")
	r.colord("backup", "good.db")
	for _, text := range []string{
		"instrument = [{name = 'a', driver = 'exec', program = '/bin/true'}]",
		"instrument = [{name = 'own', program = '/bin/true'}]",
		"instrument = [{name = 'gone', traffic_log = 'x'}]",
		"alert = [{name = 'a', type = 'command', command = ['true']}]",
		"alert = [{name = 'a', type = 'webhook', url = 'http://127.0.0.1:9', token_file = 'greens.csv'}]",
		"http.tls_cert = 'greens.csv'", "store.path = 'other.db'", "plant.url = 'postgres://127.0.0.1:9/x'",
	} {
		r.put(pagesFile, text)
		_, complaint := r.expect(2, "", "run")
		r.contains(complaint, pagesFile+" is refused", "only in the config")
	}
	r.colord("backup", "bad.db")
	r.must(os.Remove(r.path(pagesFile)))
	_, complaint := r.expect(2, "", "restore", "bad.db")
	r.contains(complaint, "is refused")
	r.expect(2, "", "run")
}

func TestAKillDuringASaveLeavesTheOldSettingsOrTheNew(t *testing.T) {
	t.Parallel()
	s, random := newSetStation(t, ""), rand.New(rand.NewPCG(1, 5))
	var saved atomic.Int64
	save := func() bool {
		status, _, _ := s.try("PUT"+settingsAt+"/instruments/a", fmt.Sprintf(`{"driver": "sim", "seed": %d, "fault_every": %[1]d}`, saved.Load()+1))
		return status == 200 && saved.Add(1) > 0
	}
	for range 30 {
		if !save() {
			t.Fatal("nothing can be saved")
		}
		var saving sync.WaitGroup
		saving.Go(func() {
			for save() {
				continue
			}
		})
		time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
		s.process.kill()
		saving.Wait()
		s.process = s.daemon()
		var view settings.View
		s.must(json.Unmarshal([]byte(s.call("GET"+settingsAt, "", 200)), &view))
		values := view.Instruments[0].Values
		seed := int64(values["seed"].(float64))
		if values["fault_every"] != values["seed"] || seed != saved.Load() && seed != saved.Load()+1 {
			t.Fatalf("after save %d the settings are %v", saved.Load(), values)
		}
		s.call("GET /api/v1/audit?kind=setting&limit=2", "", 200, fmt.Sprint("seed = ", seed))
		saved.Store(seed)
	}
}
