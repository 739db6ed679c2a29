package folder

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/platform"
	"colord/internal/testkit/testenv"
	"colord/store"
)

var header = func() string {
	text := "Name"
	for nm := 400; nm <= 700; nm += 10 {
		text += fmt.Sprint(",", nm)
	}
	return text + "\n"
}()

// rows gives a row for each word, all of one colour.
func rows(names string) (text string) {
	for name := range strings.FieldsSeq(names) {
		text += name + strings.Repeat(",41.25", 30) + ",18.32\n"
	}
	return text
}

func table(names string) string { return header + rows(names) }

// rig is a folder, its driver and a real database. It is the driver's Sink.
type rig struct {
	testing.TB
	dir       string
	store     *store.Store
	driver    *driver
	stop      func() error
	delivered func(acquisition.Delivery)

	mu         sync.Mutex
	deliveries []acquisition.Delivery
	failure    error // of every delivery
	beats      int
}

func newRig(t testing.TB) *rig {
	r := &rig{TB: t, dir: filepath.Join(t.TempDir(), "exports"), delivered: func(acquisition.Delivery) {}}
	r.must(os.Mkdir(r.dir, 0o755))
	var err error
	r.store, err = store.Open(t.Context(), filepath.Join(t.TempDir(), "colord.db"))
	r.must(err)
	t.Cleanup(func() { r.store.Close() })
	r.configure(Options{})
	return r
}

// eachWay runs a test with events, and with scans alone as on a share.
func eachWay(t *testing.T, test func(*rig)) {
	t.Parallel()
	for name, noEvents := range map[string]bool{"events": false, "scans": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			r.driver.noEvents = noEvents
			test(r)
		})
	}
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// configure makes a new driver, as a restart of the daemon does, with short waits.
func (r *rig) configure(o Options) {
	const tick = 10 * time.Millisecond
	o.Path, o.Settle, o.ScanInterval = acquisition.Path(r.dir), acquisition.Duration(tick), acquisition.Duration(tick)
	made, err := New(o)
	r.must(err)
	d := made.(*driver)
	d.noEvents = r.driver != nil && r.driver.noEvents
	d.times.complete, d.times.problem, d.times.doubtful, d.times.retry = 2*tick, 3*tick, 4*tick, tick
	if runtime.GOOS == "windows" { // where every file is looked at once more
		d.times.tick = 3 * tick
	}
	r.driver = d
}

// start feeds, and opens the folder again after an error as the supervisor does.
func (r *rig) start() {
	r.driver.made = time.Now()
	r.run()
}

func (r *rig) run() {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() {
		var last error
		for ctx.Err() == nil {
			device, err := r.driver.Open(ctx)
			if err == nil {
				err = device.(acquisition.Feeder).Feed(ctx, r)
			}
			if ctx.Err() == nil {
				last = err
				r.locked(func() { r.beats = -1 })
				time.Sleep(5 * time.Millisecond)
			}
		}
		done <- last
	}()
	r.stop = sync.OnceValue(func() error { cancel(); return <-done })
	stop := r.stop
	r.Cleanup(func() { _ = stop() })
}

func (r *rig) restart(o Options, meanwhile func()) {
	r.Helper()
	r.must(r.stop())
	meanwhile()
	r.configure(o)
	r.start()
}

func (r *rig) locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *rig) Deliver(ctx context.Context, d acquisition.Delivery) (err error) {
	r.locked(func() {
		err = r.store.Write(ctx, func(tx *store.Tx) error { return errors.Join(tx.SaveProgress("bench", d.Progress), r.failure) })
		if err == nil {
			d.Progress = nil
			r.deliveries = append(r.deliveries, d)
			r.delivered(d)
		}
	})
	return err
}

func (r *rig) Alive()                     { r.locked(func() { r.beats++ }) }
func (r *rig) Ledger() acquisition.Ledger { return r.store.Ledger("bench") }

func (r *rig) path(name string) string { return filepath.Join(r.dir, name) }

func (r *rig) write(name, text string) {
	r.must(os.MkdirAll(filepath.Dir(r.path(name)), 0o755))
	r.must(os.WriteFile(r.path(name), []byte(text), 0o644))
}

func (r *rig) add(name, text string) {
	f, err := os.OpenFile(r.path(name), os.O_WRONLY|os.O_APPEND, 0)
	r.must(err)
	_, err = f.WriteString(text)
	r.must(errors.Join(err, f.Close()))
}

func (r *rig) rename(from, to string) { r.must(platform.Rename(r.path(from), r.path(to))) }

func (r *rig) replace(name, text string) {
	r.write("new.tmp", text)
	r.rename("new.tmp", name)
}

func (r *rig) await(what string, holds func() bool) {
	r.Helper()
	testenv.Eventually(r, "there is "+what, holds)
}

// awaitRead waits until the ledger has each file as it is now, with nothing left to read.
func (r *rig) awaitRead(names ...string) {
	r.Helper()
	for _, name := range names {
		r.await("no more to read in "+name, func() bool {
			st, err := statPath(r.path(name))
			r.must(err)
			return r.state(name).Stamp == st.stamp
		})
	}
}

func (r *rig) state(name string) acquisition.FileState {
	file, err := r.Ledger().File(r.Context(), name)
	r.must(err)
	return file
}

func (r *rig) readings() (all []acquisition.Reading) {
	r.locked(func() {
		for _, d := range r.deliveries {
			all = append(all, d.Readings...)
		}
	})
	return all
}

func (r *rig) names() string {
	var names []string
	for _, reading := range r.readings() {
		names = append(names, reading.Name)
	}
	return strings.Join(names, " ")
}

// expect checks all the readings so far, once the files are read.
func (r *rig) expect(want string, files ...string) {
	r.Helper()
	r.awaitRead(files...)
	if got := r.names(); got != want {
		r.Fatalf("the readings are %q, want %q", got, want)
	}
}

func (r *rig) backlog() (names []string) {
	r.locked(func() {
		for _, d := range r.deliveries {
			for _, reading := range d.Readings {
				if d.Backlog {
					names = append(names, reading.Name)
				}
			}
		}
	})
	return names
}

// awaitRejected waits for the list to be just these, each given as file:line.
func (r *rig) awaitRejected(want ...string) (list []store.RejectedFile) {
	r.Helper()
	r.await(fmt.Sprint("the rejected list ", want), func() bool {
		var err error
		list, err = r.store.Rejected(r.Context())
		r.must(err)
		return slices.EqualFunc(list, want, func(f store.RejectedFile, w string) bool { return fmt.Sprintf("%s:%d", f.File, f.Line) == w })
	})
	return list
}

func (r *rig) awaitFault() {
	r.Helper()
	r.await("a fault", func() (failed bool) {
		r.locked(func() { failed = r.beats < 0 })
		return failed
	})
}
