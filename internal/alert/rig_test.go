package alert

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"colord/config"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

// awkward is the instrument's name, which would mean something in a topic.
const awkward = "line/1 +#"

// rig is a real station and database with one instrument, which a test can stop and start.
type rig struct {
	t       testing.TB
	folder  string
	db      *store.Store
	feed    *stationtest.Feed
	station *station.Station
	log     record[string]
	stop    func()
}

func newRig(t testing.TB) *rig {
	r := &rig{t: t, folder: t.TempDir(), db: storetest.Open(t), stop: func() {}}
	storetest.AddStandard(t, r.db, storetest.Green1(t))
	t.Cleanup(func() { r.stop() })
	return r
}

func (r *rig) Write(line []byte) (int, error) {
	r.log.add(string(line))
	return len(line), nil
}

func loadText(folder, alerts string) ([]*Receiver, error) {
	cfg, err := config.Parse(filepath.Join(folder, "colord.toml"), []byte(alerts+"\n[[instrument]]\ndriver = 'sim'\nname = '"+awkward+"'"))
	if err != nil {
		return nil, err
	}
	return Load(cfg)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// start stops what was running, and runs with these [[alert]] tables.
func (r *rig) start(alerts string) *rig {
	r.stop()
	log := slog.New(slog.NewTextHandler(r, nil))
	ctx, cancel := context.WithCancel(context.Background())
	d := must(New(ctx, r.db, must(loadText(r.folder, alerts)), log))
	r.feed = stationtest.NewFeed()
	r.station = must(station.New(ctx, station.Options{
		Store: r.db, Log: log, Outbox: d.Post, Instruments: []station.Instrument{{Name: awkward, Driver: r.feed, Standard: "Green-1"}},
	}))
	var running sync.WaitGroup
	running.Go(func() { r.station.Run(ctx) })
	running.Go(func() { d.Run(ctx, r.station) })
	r.stop = func() {
		cancel()
		running.Wait()
	}
	return r
}

func (r *rig) pass() { r.feed.Send(r.t, storetest.Green1(r.t)) }

func (r *rig) fail(names ...string) {
	for _, name := range names {
		reading := storetest.Green2(r.t)
		reading.Name = name
		reading.Curves[0].Raster.R[0] += 1e-9 * rand.Float64() // or the instrument would seem stuck
		r.feed.Send(r.t, reading)
	}
}

func (r *rig) file(name, content string) string {
	path := filepath.Join(r.folder, name)
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		r.t.Fatal(err)
	}
	return path
}

func (r *rig) undelivered() []store.Alert { return must(r.db.Undelivered(context.Background(), -1)) }

func (r *rig) awaitEmpty() {
	r.t.Helper()
	testenv.Eventually(r.t, "the outbox is empty", func() bool { return len(r.undelivered()) == 0 })
}

// awaitError waits for a receiver to fail, and gives its error.
func (r *rig) awaitError() (text string) {
	r.t.Helper()
	testenv.Eventually(r.t, "a receiver fails", func() bool {
		for _, receiver := range must(r.db.Receivers(context.Background())) {
			text += receiver.LastError
		}
		return text != ""
	})
	return text
}

func (r *rig) logged(text string) int { return strings.Count(strings.Join(r.log.all(), ""), text) }

// record is a list that is safe for concurrent use.
type record[T any] struct {
	mu    sync.Mutex
	items []T
}

func (r *record[T]) add(item T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.items = append(r.items, item)
}

func (r *record[T]) all() []T {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.items)
}

func (r *record[T]) await(t testing.TB, n int) []T {
	t.Helper()
	testenv.Eventually(t, "enough has arrived", func() bool { return len(r.all()) >= n })
	return r.all()
}

// hook is a webhook's receiver.
type hook struct {
	*httptest.Server
	record[post]
}

type post struct {
	Message
	header http.Header
	body   string
	status int
}

// newHook answers with the status that answer gives, or with 200 if that is nil.
func newHook(t testing.TB, answer func(post) int) *hook {
	h := &hook{}
	h.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		p := post{header: request.Header, body: string(body), status: http.StatusOK}
		_ = json.Unmarshal(body, &p.Message) // a template's body is no Message
		if answer != nil {
			p.status = answer(p)
		}
		h.add(p)
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(p.status)
	}))
	t.Cleanup(h.Close)
	return h
}

func (h *hook) table(more string) string {
	return "[[alert]]\ntype = 'webhook'\nurl = '" + h.URL + "'\n" + more + "\n"
}

// taken lists what was answered with success, as event:name.
func (h *hook) taken() string {
	var all []string
	for _, p := range h.all() {
		if p.status == http.StatusOK && p.Result != nil {
			all = append(all, p.Event+":"+p.Name)
		} else if p.status == http.StatusOK {
			all = append(all, p.Event)
		}
	}
	return strings.Join(all, " ")
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
