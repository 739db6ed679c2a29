package folder

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"colord/acquisition"
	"colord/internal/platform"
)

const (
	// restFactor times a scan's processor time passes before the next of its kind.
	// Sweeps and glances together then take at most 0.4 % of a core.
	restFactor = 500
	// namesPerTurn are looked at before new readings get their turn.
	namesPerTurn = 256
	// smallFolder is the number of names up to which a glance looks at known files too.
	smallFolder = 1024
)

// scan is a sweep, which looks at every file, or a glance, which looks at the
// recent files and into the folders whose own stamps have changed.
type scan struct {
	sweep bool
	queue []string
	dir   *os.File // queue[0], once it is open
	names int      // read from dir so far

	found   map[string]bool
	visited map[[2]uint64]bool // by device and node, against loops of links
	began   time.Time
	cost    time.Duration
}

func (f *feed) advanceScan(ctx context.Context) error {
	now := time.Now()
	if f.scan == nil && now.Before(f.nextSweep) && now.Before(f.nextGlance) {
		return nil
	}
	cost := processorTime(func() {
		if f.scan == nil {
			f.beginScan(!now.Before(f.nextSweep))
		}
		for n := 0; n < namesPerTurn && len(f.scan.queue) > 0; {
			n += 1 + f.listSome()
		}
	})
	if f.scan.cost += cost; len(f.scan.queue) > 0 {
		return nil
	}
	return f.endScan(ctx)
}

func (f *feed) beginScan(sweep bool) {
	f.scan = &scan{sweep: sweep, began: time.Now(), found: map[string]bool{}, visited: map[[2]uint64]bool{}}
	// The real times are set at its end, unless they have been zeroed meanwhile to ask for another scan.
	f.nextGlance = f.scan.began.Add(f.times.scan)
	if sweep {
		f.sweeps++
		f.nextSweep = f.nextGlance
		f.scan.queue = []string{"."}
		return
	}
	for _, path := range f.recent {
		if st, err := f.look(nil, path); err == nil && st.regular {
			f.noteFound(path, st)
		}
	}
	for dir, before := range f.folders {
		st, err := f.stat(dir)
		if err != nil || st.node != before.node {
			f.nextSweep = time.Time{}
		} else if st.stamp != before.stamp {
			f.scan.queue = append(f.scan.queue, dir)
		}
	}
}

// listSome looks at the next names of the first folder in the queue, and counts them.
func (f *feed) listSome() int {
	s, dir := f.scan, f.scan.queue[0]
	if s.dir == nil && !f.enter(dir) {
		s.queue = s.queue[1:]
		return 0
	}
	names, err := s.dir.Readdirnames(namesPerTurn)
	for _, name := range names {
		s.names++
		f.visit(dir, name)
	}
	if err != nil {
		s.dir.Close()
		s.dir, s.names, s.queue = nil, 0, s.queue[1:]
		if !errors.Is(err, io.EOF) {
			delete(f.folders, dir) // to be listed again
		}
	}
	return len(names)
}

func (f *feed) enter(dir string) bool {
	st, err := f.stat(dir)
	id := [2]uint64{st.device, st.node}
	if err != nil || !st.dir || f.scan.visited[id] {
		return false
	}
	f.scan.visited[id] = true
	if before, ok := f.folders[dir]; !ok || before.node != st.node {
		f.watch(dir)
	}
	if f.scan.dir, err = platform.OpenFolder(f.abs(dir)); err != nil {
		f.noteFound(dir, st) // to be rejected like a file that cannot be opened
		return false
	}
	f.folders[dir], f.scan.found[dir] = st, true
	return true
}

func (f *feed) visit(dir, name string) {
	path := name
	if dir != "." {
		path = dir + "/" + name
	}
	if !f.scan.sweep {
		_, isFile := f.known[path]
		if _, isFolder := f.folders[path]; isFolder || isFile && f.scan.names > smallFolder {
			return
		}
	}
	st, err := f.look(f.scan.dir, path)
	switch {
	case errors.Is(err, os.ErrPermission) && f.filter.takesFile(path):
		f.noteFound(path, status{stamp: 1})
	case st.dir && f.filter.takesFolder(path):
		f.scan.queue = append(f.scan.queue, path)
	case st.regular && f.filter.takesFile(path):
		f.noteFound(path, st)
	}
}

// look follows a link only where it leads out of the folder. listing is the open folder that has just given the file's name, or nil.
func (f *feed) look(listing *os.File, path string) (st status, err error) {
	if listing != nil {
		st, err = statusOf(platform.StatIn(listing, filepath.Base(path), false))
	} else if err = f.checkSpelling(path); err == nil {
		st, err = statusOf(platform.Stat(f.abs(path), false))
	}
	if st.link && leadsOutside(f.root, f.abs(path)) {
		return statPath(f.abs(path))
	}
	return st, err
}

func (f *feed) noteFound(path string, st status) {
	if k, ok := f.known[path]; ok {
		k.sweep = f.sweeps
		f.known[path] = k
	}
	if f.hasChanged(path, st) {
		s := f.noteChange(path, st, false)
		if s.afterScan = true; s.noticed.After(f.scan.began) {
			s.noticed = f.scan.began
		}
	}
}

// noteChange takes any file that turns up during the first scan for an old one, unless it is known to be new.
func (f *feed) noteChange(path string, st status, created bool) *sighting {
	found := f.catchingUp && !created && f.waiting.all[path] == nil
	old := found && (f.backlog || f.uncovered(path)) && !f.cameDuringStart(path, st)
	s := f.waiting.note(path, st, time.Now())
	s.backlog, s.missed = s.backlog || old, s.missed || found && !f.backlog && !old
	return s
}

// cameDuringStart finds a file that was written after the daemon began, but before it came to watch.
func (f *feed) cameDuringStart(path string, st status) bool {
	changed := time.Unix(0, st.changed)
	return changed.After(f.made) && time.Since(f.made) < f.times.outage && !changed.After(time.Now()) && platform.IsLocal(f.abs(path))
}

func (f *feed) hasChanged(path string, st status) bool {
	if s := f.waiting.all[path]; s != nil {
		return s.status.stamp != st.stamp
	}
	return f.known[path].stamp != st.stamp
}

func (f *feed) endScan(ctx context.Context) error {
	s, now := f.scan, time.Now()
	f.scan, f.scanned = nil, s.began
	for _, sighting := range f.waiting.settling {
		// What this scan was first to see settles together, to be read in the order of its age.
		if sighting.afterScan && (f.catchingUp || !sighting.seen.Before(s.began)) {
			sighting.due = now.Add(f.times.settle)
		}
		sighting.afterScan = false
	}
	next := &f.nextGlance
	if s.sweep {
		next = &f.nextSweep
	}
	if !next.IsZero() {
		*next = now.Add(max(f.times.scan, restFactor*s.cost))
	}
	if !s.sweep {
		return nil
	}
	// What went missing with the whole folder is not gone.
	if _, err := f.checkRoot(); err != nil {
		return err
	}
	f.catchingUp, f.caughtUp = false, now
	f.forgetFolders(s.found)
	if err := f.traceRenames(ctx); err != nil {
		return err
	}
	return f.forgetFiles(ctx)
}

// forgetFiles records which files the last sweep did not find.
func (f *feed) forgetFiles(ctx context.Context) error {
	var gone []string
	for path, k := range f.known {
		if k.sweep != f.sweeps {
			gone = append(gone, path)
			delete(f.known, path)
		}
	}
	if gone == nil {
		return nil
	}
	return f.deliver(ctx, acquisition.Delivery{Progress: &acquisition.Progress{Gone: gone}, More: f.more})
}

func (f *feed) abandonScan() {
	if f.scan != nil && f.scan.dir != nil {
		f.scan.dir.Close()
	}
	f.scan = nil
}
