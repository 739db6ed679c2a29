package folder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"syscall"
	"time"

	"colord/acquisition"
	"colord/internal/platform"
)

const (
	// One delivery holds at most so many readings and files.
	batchReadings = 256
	batchFiles    = 64
	// longPasses are open at once. Beyond that, files over longFile bytes wait.
	longPasses = 4
	longFile   = 1 << 20
)

// batch is the next delivery.
type batch struct {
	acquisition.Delivery
	progress acquisition.Progress
	passes   []*pass // that end with it
}

// readSome delivers one batch of the queued files, and the next part of one long file.
func (f *feed) readSome(ctx context.Context) error {
	for n := 0; n < batchFiles && len(f.batch.Readings) < batchReadings && ctx.Err() == nil; n++ {
		s := f.waiting.take()
		if s == nil {
			break
		}
		if err := f.read(ctx, s); err != nil {
			return err
		}
	}
	if err := f.flush(ctx); err != nil || len(f.long) == 0 {
		return err
	}
	p := f.long[0]
	f.long = f.long[1:]
	f.step(p)
	return f.flush(ctx)
}

func (f *feed) read(ctx context.Context, s *sighting) error {
	busy := func(p *pass) bool { return p.sighting.path == s.path }
	if slices.ContainsFunc(f.long, busy) || len(f.long) >= longPasses && s.status.size > longFile {
		f.waiting.putBack(s, time.Now().Add(f.times.settle))
		return nil
	}
	p := &pass{driver: f.driver, sighting: s}
	ready, err := f.prepare(ctx, p)
	switch {
	case err != nil:
		f.drop(p)
	case ready:
		f.known[s.path] = known{stamp: p.status.stamp, node: p.status.node, sweep: f.sweeps}
		f.noteRecent(s.path)
		f.step(p)
	default:
		p.close()
	}
	return err
}

// prepare gets a pass ready to give records, or else deals with its sighting.
func (f *feed) prepare(ctx context.Context, p *pass) (ready bool, err error) {
	s := p.sighting
	if s.backlog != f.batch.Backlog || s.missed != f.batch.Missed {
		if err := f.flush(ctx); err != nil {
			return false, err
		}
		f.batch.Backlog, f.batch.Missed = s.backlog, s.missed
	}
	if isDatabase(f.abs(s.path)) {
		f.known[s.path] = known{stamp: s.status.stamp, sweep: f.sweeps}
		return false, nil
	}
	if p.earlier, err = f.ledger.File(ctx, s.path); err != nil {
		return false, err
	}
	err = p.open()
	if s.locked = platform.IsLocked(err) && time.Since(s.changed) < f.times.locked; err != nil {
		f.failed(p, err)
		return false, nil
	}
	if !f.hasSettled(p) {
		return false, nil
	}
	if ready, err := f.findEntry(ctx, p); !ready || err != nil {
		return false, err
	}
	return true, p.start(ctx, f.ledger)
}

// hasSettled reports whether the file may be read now, and otherwise puts it back.
func (f *feed) hasSettled(p *pass) bool {
	s, now := p.sighting, time.Now()
	if replaced := p.status.node != s.status.node; p.status.stamp != s.status.stamp {
		f.waiting.putBack(s, now.Add(f.times.settle))
		f.waiting.note(s.path, p.status, now)
		if replaced {
			s.afterScan, f.nextGlance = true, time.Time{}
		}
		if replaced || now.Sub(s.seen) < unsteadyFactor*f.times.settle || !p.growsByRecords() {
			return false
		}
		f.waiting.remove(s)
	}
	if p.steady = now.Sub(s.changed); p.steady < f.times.settle && !p.growsByRecords() {
		f.waiting.putBack(s, s.changed.Add(f.times.settle))
		return false
	}
	return true
}

// failed deals with a file that the system would not give. Its records stay as they are in the ledger.
func (f *feed) failed(p *pass, err error) {
	s, now := p.sighting, time.Now()
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.ENXIO) {
		if _, ok := f.known[s.path]; ok {
			delete(f.known, s.path)
			f.batch.progress.Gone = append(f.batch.progress.Gone, s.path)
		}
		return
	}
	// A writer may hold a lock for a moment, or have just truncated the file.
	if s.locked || now.Sub(s.changed) < f.times.problem || errors.Is(err, io.EOF) {
		f.waiting.putBack(s, now.Add(f.times.settle))
		return
	}
	f.waiting.putBack(s, now.Add(f.times.retry))
	if system := (*fs.PathError)(nil); errors.As(err, &system) {
		err = system.Err
	}
	at := decode(p.earlier)
	p.remember(at)
	at.Refusal = printable(fmt.Sprintf("%s cannot be read (%v): check that colord's user may read it, and that no program has locked it", s.path, err))
	progress := acquisition.FileProgress{FileState: p.earlier, Keep: at.Records}
	progress.Path, progress.Stamp, progress.Position = s.path, 0, at.encode()
	_, wasKnown := f.known[s.path]
	f.known[s.path] = known{node: p.earlier.Node, sweep: f.sweeps}
	if reasons := p.report(&progress, at); reasons != nil || !wasKnown {
		f.batch.Rejected = append(f.batch.Rejected, reasons...)
		f.batch.progress.Files = append(f.batch.progress.Files, progress)
	}
}

// step adds a pass's next readings to the batch.
func (f *feed) step(p *pass) {
	readings := p.advance(batchReadings - len(f.batch.Readings))
	if !p.intact() {
		f.drop(p)
		return
	}
	if system := (*fs.PathError)(nil); errors.As(p.err, &system) && len(readings) == 0 {
		p.close()
		f.waiting.putBack(p.sighting, time.Now().Add(f.times.retry))
		return
	} else if system != nil {
		p.again = f.times.retry + p.steady
	}
	if p.done {
		f.batch.passes = append(f.batch.passes, p)
	} else {
		f.long = append(f.long, p)
	}
	if len(readings) == 0 && !p.done {
		return
	}
	progress, reasons := p.progress()
	f.batch.Backlog, f.batch.Missed = p.sighting.backlog, p.sighting.missed
	if p.sighting.seen.After(f.newest) && !p.sighting.backlog {
		f.newest = p.sighting.seen
	}
	f.batch.Readings = append(f.batch.Readings, readings...)
	f.batch.Rejected = append(f.batch.Rejected, reasons...)
	f.batch.progress.Files = append(f.batch.progress.Files, progress)
}

func (f *feed) flush(ctx context.Context) error {
	b := f.batch
	if len(b.progress.Files)+len(b.progress.Gone) == 0 {
		return nil
	}
	b.Progress, b.More = &b.progress, f.hasMore()
	if err := f.deliver(ctx, b.Delivery); err != nil {
		return err
	}
	f.batch = batch{Delivery: acquisition.Delivery{Backlog: b.Backlog, Missed: b.Missed}}
	for _, p := range b.passes {
		p.close()
		f.followUp(p)
	}
	return nil
}

// followUp comes back to a file whose end was left unread, or whose next write may not show in its stamp.
func (f *feed) followUp(p *pass) {
	s := p.sighting
	switch {
	case p.again > 0:
		s.heldSince, s.heldIndex = p.seen(p.index), p.index
	case (p.status.coarse || f.coarseStamps) && !s.rechecked && !s.backlog:
		s.heldSince, s.rechecked, p.again = time.Time{}, true, p.steady+f.times.tick
	default:
		return
	}
	s.seen = time.Time{}
	f.waiting.putBack(s, s.changed.Add(p.again))
}

// drop gives up a pass, to begin it again later.
func (f *feed) drop(p *pass) {
	p.close()
	f.waiting.putBack(p.sighting, time.Now().Add(f.times.settle))
}
