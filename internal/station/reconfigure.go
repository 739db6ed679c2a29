package station

import (
	"context"
	"fmt"
	"slices"
	"time"

	"colord/acquisition"
)

// Update is an instrument of a new config, and how it differs from the running one of its name.
type Update struct {
	Instrument
	SameDriver bool // the driver's own options are as they were, so the running driver is kept
	Same       bool // and so is everything else
}

// pauseLimit is past the drivers' usual timeouts for a measurement.
const pauseLimit = 90 * time.Second

// Reconfigure replaces the instruments of a running station. Those that are the same are not touched.
// It calls commit when the others have stored their readings and nothing else can fail.
// After an error all is as it was.
func (s *Station) Reconfigure(ctx context.Context, updates []Update, commit func() error) error {
	done := make(chan error, 1)
	select {
	case s.changes <- func() { done <- s.reconfigure(ctx, updates, commit) }:
		return <-done
	case <-s.closed:
		return errClosed
	}
}

// ChangeOutbox replaces the outbox between two commits, so that no alert is
// queued for a receiver that open has just renamed or removed.
func (s *Station) ChangeOutbox(open func() (Outbox, error)) error {
	s.committing.Lock()
	defer s.committing.Unlock()
	outbox, err := open()
	if err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.outbox = outbox
	}
	return err
}

func (s *Station) reconfigure(ctx context.Context, updates []Update, commit func() error) error {
	before := s.allLines()
	after, err := s.prepare(ctx, updates)
	if err != nil {
		return err
	}
	leaving := slices.DeleteFunc(slices.Clone(before), func(l *line) bool { return slices.Contains(after, l) })
	if err := s.mayLeave(leaving); err != nil {
		return err
	}
	pausing, cancel := context.WithTimeout(ctx, pauseLimit)
	defer cancel()
	release, err := pause(pausing, leaving)
	defer release()
	if err != nil {
		return fmt.Errorf("%w: reload when it has finished, or restart", err)
	}
	if err := commit(); err != nil {
		return err
	}
	s.retire(leaving, release)

	s.mu.Lock()
	defer s.mu.Unlock()
	s.lines = after
	for i, l := range after {
		if earlier := named(before, l.Name); earlier != l {
			l.succeed(earlier, updates[i].SameDriver)
		}
		l.Unit = updates[i].Unit
		l.statusChanged()
	}
	return nil
}

// prepare gives the lines of a new config: the running ones where they are the same, else new ones.
func (s *Station) prepare(ctx context.Context, updates []Update) ([]*line, error) {
	lines := make([]*line, len(updates))
	for i, update := range updates {
		lines[i] = named(s.allLines(), update.Name)
		if update.Same {
			continue
		}
		if update.SameDriver {
			update.Driver = lines[i].Driver
		}
		var err error
		if lines[i], err = s.newLine(ctx, update.Instrument); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

func (s *Station) mayLeave(lines []*line) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, l := range lines {
		switch {
		case l.unstored:
			return fmt.Errorf("instrument %q holds a reading that cannot be stored: mend the database's fault first", l.Name)
		case l.health.Calibrating:
			return fmt.Errorf("instrument %q is being calibrated: finish or cancel that first", l.Name)
		}
	}
	return nil
}

// succeed starts a new line in the place of earlier, which may be nil. It needs the station's lock.
func (l *line) succeed(earlier *line, sameDriver bool) {
	if earlier != nil {
		l.inherit(earlier)
	}
	if sameDriver {
		l.start(earlier)
		return
	}
	if successor, ok := l.Driver.(acquisition.Successor); ok && earlier != nil && earlier.hasStopped() {
		successor.Succeed(earlier.Driver)
	}
	l.start(nil)
}

// inherit keeps an alarm, but not a pass: that was given by other settings.
func (l *line) inherit(earlier *line) {
	l.stored.open, l.stored.added = earlier.stored.open, earlier.stored.added
	if l.Tile.Standard == earlier.Tile.Standard {
		l.stored.tile = earlier.stored.tile
	}
	if l.Tile == earlier.Tile {
		l.tile = earlier.tile
	}
	l.stored.lastCurves, l.stored.equal, l.stored.oldRecord = earlier.stored.lastCurves, earlier.stored.equal, earlier.stored.oldRecord
	l.course, l.health.Fault = earlier.course, earlier.health.Fault
	l.silent = l.silent && l.SilentAfter > 0
	l.interrupt()
}
