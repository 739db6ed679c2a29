package web

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"

	"colord/acquisition"
	"colord/config"
	"colord/drivers/sim"
	"colord/internal/app"
	"colord/internal/gamuts"
	"colord/internal/settings"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/internal/web/access"
	"colord/store"
)

// rig is a real station behind a real server. The test feeds "bench"; "line" is simulated.
type rig struct {
	*Server
	t        testing.TB
	db       *store.Store
	feed     *stationtest.Feed
	settings Settings
	table    string
	logFile  string
	stop     func()
}

func readSettings(table string) (Settings, error) {
	cfg, err := config.Parse("colord.toml", []byte("[http]\n"+table))
	if err != nil {
		return Settings{}, err
	}
	return ReadSettings(cfg.HTTP)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const anyPort = "listen = '127.0.0.1:0'\n"

func newRig(t testing.TB, table string, changes ...func(bench, line *station.Instrument)) *rig {
	r := &rig{t: t, db: storetest.Open(t), feed: stationtest.NewFeed(), settings: must(readSettings(table)), table: table, logFile: filepath.Join(t.TempDir(), "log")}
	storetest.AddStandard(t, r.db, storetest.Green1(t))
	file := must(os.Create(r.logFile))
	t.Cleanup(func() { file.Close() })
	log := slog.New(slog.NewTextHandler(file, nil))
	bench, line := station.Instrument{Name: "bench", Driver: r.feed}, station.Instrument{Name: "line", Driver: must(sim.New(sim.Options{}))}
	for _, change := range changes {
		change(&bench, &line)
	}
	r.serve(stationtest.Start(t, station.Options{Store: r.db, Log: log, Instruments: []station.Instrument{bench, line}}), log)
	return r
}

// idle takes any settings, and changes nothing. The tests of the daemon put them in force.
type idle struct{ station *station.Station }

func (idle) Apply(context.Context, *config.Config) error { return nil }
func (idle) LastUnit() int                               { return 0 }
func (i idle) Running() *station.Station                 { return i.station }

func (r *rig) config() *config.Config {
	return must(config.Parse("colord.toml", fmt.Appendf(nil, "store.path = %q\ninstrument = [{name = 'line', driver = 'sim'}]\n[http]\n%s", r.db.Path(), r.table)))
}

func (r *rig) serve(st *station.Station, log *slog.Logger) {
	server := must(Listen(r.settings, app.Of(st), must(settings.Open(r.config(), idle{st})), log))
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- server.Run(ctx) }()
	r.Server, r.stop = server, sync.OnceFunc(func() {
		cancel()
		if err, closing := <-ended, server.Close(); err != nil || closing != nil {
			r.t.Error(err, closing)
		}
	})
	r.t.Cleanup(r.stop)
}

// restart serves again at the same address.
func (r *rig) restart() {
	r.stop()
	r.settings.Listen = r.address()
	r.serve(r.app.Station, r.log)
}

func (r *rig) address() string { return r.doors[0].listener.Addr().String() }

func (r *rig) computeGamuts() {
	var running sync.WaitGroup
	running.Go(func() { _ = gamuts.Run(r.t.Context(), r.db, r.log) })
	r.t.Cleanup(running.Wait)
}

// send delivers a reading that names its standard, or none.
func (r *rig) send(reading acquisition.Reading, name, standard string) {
	reading.Name, reading.Standard = name, standard
	r.feed.Send(r.t, reading)
}

// sendShades delivers Green-1 with its reflectance times each factor.
func (r *rig) sendShades(batch string, factors ...float64) {
	for _, factor := range factors {
		reading := storetest.Green1(r.t)
		for band := range reading.Curves[0].Raster.R {
			reading.Curves[0].Raster.R[band] *= factor
		}
		reading.Batch = batch
		r.send(reading, "panel", "Green-1")
	}
}

func withTile(_, line *station.Instrument) { line.Tile.Standard = "Tile" }

type answer struct {
	t      testing.TB
	status int
	header http.Header
	body   string
}

var plainClient = &http.Client{
	Transport:     &http.Transport{DisableKeepAlives: true, ExpectContinueTimeout: time.Minute},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// call makes a request such as "GET /", with headers as names and values in turn.
func (r *rig) call(line, body string, headers ...string) answer {
	method, path, _ := strings.Cut(line, " ")
	request := must(http.NewRequest(method, r.URL+path[1:], strings.NewReader(body)))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := plainClient.Do(request)
	if err != nil {
		r.t.Fatal(err)
	}
	defer response.Body.Close()
	var text bytes.Buffer
	if response.Header.Get("Content-Type") != "text/event-stream" {
		must(io.Copy(&text, response.Body))
	}
	return answer{r.t, response.StatusCode, response.Header, text.String()}
}

// want checks the status, and that the body has each text.
func (a answer) want(status int, texts ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("status %d, want %d: %.2000s", a.status, status, a.body)
	}
	for _, text := range texts {
		if !strings.Contains(a.body, text) {
			a.t.Errorf("no %q in %.9000s", text, a.body)
		}
	}
	return a
}

const password = "correct horse"

// users gives the config for the admin anna, and for a token of each role.
func users() (table string, bearers map[access.Role]string) {
	const entry = "[[http.user]]\nname = %q\nrole = %q\nhash = %q\n"
	table = fmt.Sprintf(entry, "anna", "admin", must(bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)))
	bearers = map[access.Role]string{}
	for _, role := range []access.Role{access.Viewer, access.Operator, access.Admin} {
		token, hash := access.NewToken()
		table, bearers[role] = table+fmt.Sprintf(entry, role.String()+"-program", role, hash), "Bearer "+token
	}
	return table, bearers
}
