package folder

import (
	"errors"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"colord/internal/platform"
)

// Events only bring forward what a scan would find, so nothing here can fail:
// past the system's limits on watches, the scans go on alone.

const eventBuffer = 1024

func (f *feed) startWatcher() {
	if !f.noEvents {
		f.watcher, _ = fsnotify.NewBufferedWatcher(eventBuffer)
	}
}

func (f *feed) watch(dir string) {
	watcher, path := f.watcher, f.abs(dir)
	set := func() {
		// If another watched folder has taken this name, adding over the old watch makes fsnotify 1.10 panic later.
		_ = watcher.Remove(path)
		_ = watcher.Add(path)
	}
	switch {
	case watcher == nil:
	case !platform.WatchesHinder:
		set()
	case dir == ".":
		go set() // there the watcher answers only while its events are being taken
	}
}

// forgetFolders drops the subfolders that a sweep did not find. A watch follows
// its folder through a rename but keeps the old name, so all are then set anew.
func (f *feed) forgetFolders(found map[string]bool) {
	before := len(f.folders)
	for dir := range f.folders {
		if !found[dir] {
			delete(f.folders, dir)
			if f.watcher != nil && !platform.WatchesHinder {
				_ = f.watcher.Remove(f.abs(dir))
			}
		}
	}
	if len(f.folders) < before {
		for dir := range f.folders {
			f.watch(dir)
		}
	}
}

// noteFailure makes up for the events that an overflowing queue has lost.
func (f *feed) noteFailure(err error) {
	if errors.Is(err, fsnotify.ErrEventOverflow) {
		f.nextSweep = time.Time{}
	}
}

func (f *feed) noteEvent(event fsnotify.Event) {
	path, err := filepath.Rel(f.root, event.Name)
	if err != nil {
		return
	}
	path = filepath.ToSlash(path)
	if _, isFolder := f.folders[path]; isFolder {
		f.nextGlance = time.Time{}
		if path == "." {
			f.nextBeat = time.Time{}
		}
		return
	}
	takesFile := f.filter.takesFile(path)
	if !takesFile && !event.Has(fsnotify.Create) {
		return
	}
	st, err := f.look(nil, path)
	_, isKnown := f.known[path]
	switch {
	case st.dir:
		f.nextGlance = time.Time{}
	case st.regular && takesFile && (event.Has(fsnotify.Write) || f.hasChanged(path, st)):
		f.noteChange(path, st, event.Has(fsnotify.Create))
	case err != nil && (isKnown || f.waiting.all[path] != nil):
		f.waiting.note(path, status{}, time.Now())
	}
}

// recentFiles is how many files each glance looks at by name.
const recentFiles = 32

func (f *feed) noteRecent(path string) {
	f.recent = append(slices.DeleteFunc(f.recent, func(p string) bool { return p == path }), path)
	f.recent = f.recent[max(0, len(f.recent)-recentFiles):]
}
