package folder

import (
	"context"
	"slices"
	"time"

	"colord/acquisition"
)

// together is how soon after one file another must be seen, to have come with it.
const together = 250 * time.Millisecond

// hasMore reports whether something that came with the last records is still unread:
// the rest of a file, a last row that is not finished, or the next file.
func (f *feed) hasMore() bool {
	return f.anyLocked() || f.anyUnread(func(s *sighting) bool { return !s.backlog && s.seen.Sub(f.newest) < together })
}

// anyLocked reports a new export that its writer does not let be read yet. It may hold a fail.
func (f *feed) anyLocked() bool {
	for _, s := range f.waiting.settling {
		if s.locked && !s.backlog && !s.seen.IsZero() {
			return true
		}
	}
	return false
}

// anyUnread leaves out a file that was tried in vain, or one bad file would hold up the line for ever.
func (f *feed) anyUnread(counts func(*sighting) bool) bool {
	unfinished := func(p *pass) bool { return (!p.done || p.again > 0) && counts(p.sighting) }
	waits := func(s *sighting) bool {
		lastRow := !s.heldSince.IsZero() && time.Since(s.changed) < f.times.doubtful+heartbeat
		return f.waiting.all[s.path] == s && s.status.regular && (!s.tried || lastRow) && counts(s)
	}
	if slices.ContainsFunc(f.long, unfinished) || slices.ContainsFunc(f.batch.passes, unfinished) {
		return true
	}
	for _, s := range f.waiting.settling {
		if waits(s) {
			return true
		}
	}
	// A long backlog is of one kind, so its end stands for all of it.
	backlog := f.waiting.backlog
	return slices.ContainsFunc(f.waiting.live, waits) || len(backlog) > 0 && counts(backlog[len(backlog)-1])
}

// reportRest says that nothing more came after all, or that the first scan's files are all delivered.
func (f *feed) reportRest(ctx context.Context) error {
	d := acquisition.Delivery{
		More:     f.more && f.hasMore() || f.anyLocked(),
		CaughtUp: f.behind && !f.anyUnread(func(s *sighting) bool { return s.backlog || s.missed }),
	}
	if d.More == f.more && !d.CaughtUp {
		return nil
	}
	f.behind = f.behind && !d.CaughtUp
	return f.deliver(ctx, d)
}
