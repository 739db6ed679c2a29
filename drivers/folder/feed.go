package folder

import (
	"context"
	"time"

	"github.com/fsnotify/fsnotify"

	"colord/acquisition"
)

// heartbeat is how often the folder itself is checked, however rare the scans.
const heartbeat = time.Second

// feed is one spell of watching. It runs on one goroutine, in short turns, so
// that neither a long scan nor a long file holds up a new reading.
type feed struct {
	*driver
	sink   acquisition.Sink
	ledger acquisition.Ledger

	known   map[string]known // mirrors the ledger, so that an idle scan never asks it
	folders map[string]status
	recent  []string // the files that changed last
	watcher *fsnotify.Watcher

	rootStatus status
	catchingUp bool // until the first scan is done
	backlog    bool // what the first scan finds is one
	behind     bool // until all that the first scan found is delivered

	scan                            *scan
	scanned                         time.Time // when the last finished scan began
	sweeps                          uint32
	nextSweep, nextGlance, nextBeat time.Time

	newest time.Time // when the newest file that was read, and is no backlog, was first seen
	more   bool      // as the last delivery said
	batch  batch
	long   []*pass // files that need more than one delivery
}

// known is a file as it was last read.
type known struct {
	stamp, node uint64
	sweep       uint32 // the last that found it
}

// Feed delivers the folder's records until ctx ends, the folder is lost or a delivery fails.
func (d *driver) Feed(ctx context.Context, sink acquisition.Sink) error {
	f := d.newFeed(sink)
	defer f.stop()
	err := f.load(ctx)
	for err == nil {
		if err = f.turn(ctx); err == nil {
			err = f.wait(ctx)
		}
	}
	return err
}

func (d *driver) newFeed(sink acquisition.Sink) *feed {
	f := &feed{
		driver: d, sink: sink, ledger: sink.Ledger(),
		known: map[string]known{}, folders: map[string]status{},
		catchingUp: true, behind: true, backlog: d.caughtUp.IsZero() || time.Since(d.caughtUp) > d.times.outage,
	}
	f.startWatcher()
	return f
}

func (f *feed) load(ctx context.Context) error {
	return f.ledger.Files(ctx, func(file acquisition.FileState) {
		if file.Rejected && file.Settings != f.settings {
			file.Stamp = 0
		}
		f.known[file.Path] = known{stamp: file.Stamp, node: file.Node}
	})
}

func (f *feed) turn(ctx context.Context) error {
	if err := f.beat(); err != nil {
		return err
	}
	if err := f.advanceScan(ctx); err != nil || f.catchingUp {
		return err
	}
	if err := f.traceRenames(ctx); err != nil {
		return err
	}
	f.waiting.promote(time.Now())
	if err := f.readSome(ctx); err != nil {
		return err
	}
	return f.reportRest(ctx)
}

func (f *feed) beat() error {
	now := time.Now()
	if now.Before(f.nextBeat) {
		return nil
	}
	root, err := f.checkRoot()
	if err != nil {
		return err
	}
	if before := f.rootStatus; before.stamp != 0 && (root.node != before.node || root.device != before.device) {
		f.abandonScan()
		f.catchingUp, f.behind, f.nextSweep = true, true, now
		f.backlog = root.device != before.device // a share was mounted, with files of any age
	}
	if !f.catchingUp {
		f.caughtUp = now
	}
	f.rootStatus, f.nextBeat = root, now.Add(heartbeat)
	if !f.undelivered || !f.catchingUp && len(f.waiting.all)+len(f.long) == 0 {
		f.sink.Alive()
	}
	return nil
}

func (f *feed) deliver(ctx context.Context, d acquisition.Delivery) error {
	err := f.sink.Deliver(ctx, d)
	f.undelivered, f.more = err != nil, d.More
	return err
}

// wait takes in events until there is work to do.
func (f *feed) wait(ctx context.Context) error {
	var events <-chan fsnotify.Event
	var failures <-chan error
	if f.watcher != nil {
		events, failures = f.watcher.Events, f.watcher.Errors
	}
	var pause time.Duration
	if f.scan == nil && !f.waiting.queued() && len(f.long) == 0 {
		pause = min(time.Until(f.waiting.nextDue(f.nextBeat)), time.Until(f.nextSweep), time.Until(f.nextGlance))
	}
	if pause > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		case event := <-events:
			f.noteEvent(event)
		case err := <-failures:
			f.noteFailure(err)
		}
	}
	for range len(events) {
		f.noteEvent(<-events)
	}
	select {
	case err := <-failures:
		f.noteFailure(err)
	default:
	}
	return ctx.Err()
}

// stop puts back what was not stored, so that it keeps the time when it was first seen.
func (f *feed) stop() {
	f.abandonScan()
	for _, p := range append(f.long, f.batch.passes...) {
		f.drop(p)
	}
	if f.watcher != nil {
		f.watcher.Close()
	}
}
