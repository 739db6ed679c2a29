//go:build linux

package plant

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/testkit/planttest"
	"colord/internal/testkit/storetest"
	"colord/store"
)

var histories = flag.Uint64("histories", 3, "how many seeded histories to run")

// TestNoOrderOfEventsLosesOrDoublesAResult runs seeded histories. The server is away whenever nothing is forwarded.
func TestNoOrderOfEventsLosesOrDoublesAResult(t *testing.T) {
	server := planttest.New(t)
	for seed := range *histories {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			h := &history{
				testStation: rig{t, server, server.NewDatabase(t)}.station("mill"), dice: rand.New(rand.NewPCG(seed, 0)),
				sample: storetest.Green2(t), folder: t.TempDir(), now: timeline{results: map[int64]known{}}, sent: map[int64]bool{},
			}
			h.export()
			events := []func(){
				h.export, h.export, h.export, h.export, h.export, h.assign, h.assign, h.average, h.dispose, h.dispose, h.dispose,
				h.send, h.send, h.writeArchive, h.finishArchive, h.finishArchive, h.backUp, h.restore,
			}
			for range 120 {
				events[h.dice.IntN(len(events))]()
			}
			h.send()
			h.checkStation()
			h.checkServer()
		})
	}
}

// known is what a result must go on showing.
type known struct {
	judged   time.Time
	decision store.Decision
}

// timeline is what a database has been told. A restore goes back to an earlier one.
type timeline struct {
	results map[int64]known
	read    int // exports
	file    string
}

type history struct {
	*testStation
	dice   *rand.Rand
	sample acquisition.Reading
	folder string

	now, saved timeline
	exports    int
	sent       map[int64]bool // the results that were ever forwarded, by when they were judged
	lot        *store.Lot
	connection *Link
}

// note takes a person's request, which may be refused.
func (h *history) note(r store.Result, err error) {
	if !errors.Is(err, store.ErrInvalid) && !errors.Is(err, store.ErrNotFound) {
		h.must(err)
		h.now.results[r.ID] = known{judged: r.Judged}
	}
}

func (h *history) read(backlog bool) {
	n := h.now.read
	h.now.read++
	h.sample.Name, h.sample.File, h.sample.Batch, h.sample.Time = fmt.Sprint("S", n), fmt.Sprint(n, ".csv"), fmt.Sprint("B", n/3), time.Now()
	if n == 0 {
		h.note(storetest.Judged(h, h.db, h.sample, 1)[0], nil)
		return
	}
	reading := store.Reading{Reading: h.sample, Instrument: "bench", Backlog: backlog}
	r := store.Result{Time: reading.Time, Instrument: "bench", Batch: reading.Batch, Standard: "Green-1", StandardID: 1}
	r.Verdict = "fail"
	storetest.Write(h, h.db, func(tx *store.Tx) error {
		h.must(tx.AddReading(&reading))
		r.ReadingID = reading.ID
		return tx.AddResult(&r)
	})
	h.note(r, nil)
}

func (h *history) export() {
	h.exports++
	h.read(false)
}

// pick prefers recent results.
func (h *history) pick() int64 {
	n := len(h.now.results)
	return int64(n - h.dice.IntN(1+h.dice.IntN(n)))
}

func (h *history) assign() { h.judgeAgain(h.pick()) }

func (h *history) judgeAgain(id int64) {
	h.note((app.App{DB: h.db}).Assign(h.Context(), id, app.Assignment{}, storetest.Author))
}

func (h *history) average() {
	id := h.pick()
	h.note((app.App{DB: h.db}).Average(h.Context(), []int64{id - 1, id}, storetest.Author))
}

func (h *history) dispose() {
	id, decision := h.pick(), []store.Decision{store.Held, store.Conceded, store.Conceded, store.Conceded}[h.dice.IntN(4)]
	err := h.db.Write(h.Context(), func(tx *store.Tx) error {
		_, err := tx.Dispose(id, decision, storetest.Author)
		return err
	})
	if !errors.Is(err, store.ErrInvalid) && !errors.Is(err, store.ErrNotFound) {
		h.must(err)
		h.now.results[id] = known{h.now.results[id].judged, decision}
	}
}

func (h *history) send() {
	if h.connection == nil {
		h.connection = h.link()
	}
	done, err := h.connection.Forward(h.Context())
	if err != nil || done.Cut || done.Rewound {
		h.Fatalf("%+v, %v", done, err)
	}
	for _, r := range h.now.results {
		h.sent[r.judged.UnixMicro()] = true
	}
}

// writeArchive begins a run of retention, as if all that was sent had expired. One that was under way is killed.
func (h *history) writeArchive() {
	seq, err := h.db.Forwarded(h.Context())
	h.must(err)
	upTo, err := h.db.LastResultAt(h.Context(), seq)
	h.must(err)
	h.lot, err = h.db.NextLot(h.Context(), 0, upTo, 100)
	h.must(err)
	if _, _, some := h.lot.Span(); some {
		_, err = h.lot.WriteArchive(h.Context(), h.folder)
		h.must(err)
	}
}

func (h *history) finishArchive() {
	if h.lot == nil {
		return
	}
	paths, err := h.lot.Archives(h.folder)
	h.must(err)
	for _, path := range paths {
		_, err := h.lot.Remove(h.Context(), path, storetest.Author)
		h.must(err)
	}
	if first, _, left := h.lot.Span(); left {
		h.Fatalf("no archive holds result %d", first)
	}
	h.lot = nil
}

func (h *history) backUp() {
	h.saved = timeline{maps.Clone(h.now.results), h.now.read, filepath.Join(h.folder, "backup.db")}
	_, err := store.Backup(h.Context(), h.db.Path(), h.saved.file, true)
	h.must(err)
}

func (h *history) restore() {
	if h.saved.file == "" {
		return
	}
	if h.dice.IntN(3) > 0 {
		h.send()
	}
	done := h.restoreFrom(h.saved.file)
	if lost := len(h.now.results) - len(h.saved.results); done.Undone == nil || done.Undone.Results != int64(lost) {
		h.Fatalf("the restore undid %d results, and tells of %+v", lost, done.Undone)
	}
	h.lot, h.connection = nil, nil
	h.now.results, h.now.read = maps.Clone(h.saved.results), h.saved.read
	for h.now.read < h.exports {
		h.read(true)
	}
	// A person gives the backlog its standard, and does again what was undone.
	h.judgeAgain(int64(len(h.now.results)))
	for _, change := range done.Undone.Changes {
		var id int64
		if _, err := fmt.Sscanf(change.Summary, "result %d judged again", &id); err == nil {
			h.judgeAgain(id)
		}
	}
}

// checkStation looks for each result in the database, or else in the archive that its checkpoint names.
func (h *history) checkStation() {
	storetest.Verified(h, h.db)
	places := map[string]*store.Store{"": h.db}
	for _, id := range slices.Sorted(maps.Keys(h.now.results)) {
		var name string
		storetest.SQL(h, h.db.Path(), fmt.Sprintf(`SELECT coalesce(group_concat(archive), '') FROM checkpoints c, json_each(c.ids) r
			WHERE kind = 'results' AND %d BETWEEN r.value ->> 0 AND r.value ->> 1`, id), &name)
		if places[name] == nil {
			places[name] = storetest.OpenAt(h, filepath.Join(h.folder, name))
		}
		r, err := places[name].Result(h.Context(), id)
		h.must(err)
		_, err = places[name].Sample(h.Context(), &r)
		h.must(err)
		got := known{judged: r.Judged}
		if r.Disposition != nil {
			got.decision = r.Disposition.Decision
		}
		if want := h.now.results[id]; !got.judged.Equal(want.judged) || got.decision != want.decision {
			h.Errorf("result %d in %q is %v, want %v", id, name, got, want)
		}
	}
}

func (h *history) checkServer() {
	h.want(len(h.sent), `v_results WHERE name IS NOT NULL AND standard_version = 1`)
	var rows, samples int
	h.sql(`SELECT count(*), count(DISTINCT name) FROM colord.v_results WHERE reading_keys IS NULL AND NOT (superseded OR read_again)`, &rows, &samples)
	if rows != h.exports || samples != h.exports {
		h.Errorf("of %d exports, the plant counts %d in %d results", h.exports, samples, rows)
	}
}
