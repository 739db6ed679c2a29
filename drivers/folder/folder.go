// Package folder is the driver for a folder into which other software exports
// spectra. It leaves the files in place, and delivers each record once.
package folder

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"path/filepath"
	"runtime/debug"
	"time"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/platform"
)

// Options say which files are read, and how.
type Options struct {
	Path acquisition.Path `toml:"path"`

	// Include and Exclude are patterns such as "*.qtx", in any letter case. One
	// with a slash is for the path within the folder, any other for the name.
	Include []string `toml:"include"`
	Exclude []string `toml:"exclude"`
	// Subfolders are read unless this is false.
	Subfolders *bool `toml:"subfolders"`

	// Settle is how long a file must be steady before it is read; 200 ms if not given.
	Settle acquisition.Duration `toml:"settle"`
	// ScanInterval is the shortest time between scans; 1 s if not given.
	ScanInterval acquisition.Duration `toml:"scan_interval"`

	format.Options
}

// driver holds what outlasts a reconnection.
type driver struct {
	root     string
	filter   filter
	reading  format.Options
	settings uint64 // a fingerprint of reading
	times    times
	made     time.Time

	// These make a local disk behave as a share may.
	noEvents, coarseStamps bool

	device      uint64    // that the folder was last found on
	caughtUp    time.Time // when the folder was last watched with its first scan done
	waiting     *agenda
	inherited   inheritance
	undelivered bool // the last delivery failed, so all is not well until one succeeds
}

// times are the driver's waits. Those for a file count from its last change.
type times struct {
	settle   time.Duration
	scan     time.Duration
	complete time.Duration // for a last row that has no line end but looks whole
	doubtful time.Duration // for one that may be whole
	problem  time.Duration // before a file that is cut short is rejected
	retry    time.Duration // between attempts at a file that cannot be opened
	locked   time.Duration // before a file that its writer keeps locked is rejected
	tick     time.Duration // of the coarsest file times, which are FAT's two seconds, and a margin
	outage   time.Duration // the longest after which files are still not a backlog
}

// New returns the driver of an export folder, which need not exist yet.
func New(o Options) (acquisition.Driver, error) {
	if o.Path == "" {
		return nil, errors.New(`path is missing: name the export folder, like path = "exports"`)
	}
	root, err := filepath.Abs(string(o.Path))
	if err != nil {
		return nil, err
	}
	filter, err := newFilter(o)
	if err != nil {
		return nil, err
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	settings := fnv.New64a()
	fmt.Fprintf(settings, "%#v", o.Options)
	if build, ok := debug.ReadBuildInfo(); ok {
		fmt.Fprint(settings, build.Main.Version) // another release may read what this one rejects
	}
	settle := o.Settle.Or(200 * time.Millisecond)
	return &driver{
		root: root, filter: filter, reading: o.Options, settings: settings.Sum64(),
		waiting: newAgenda(settle), made: time.Now(),
		times: times{
			settle:   settle,
			scan:     max(o.ScanInterval.Or(time.Second), 10*time.Millisecond),
			complete: settle + 500*time.Millisecond,
			doubtful: settle + 5*time.Second,
			problem:  settle + 2*time.Second,
			retry:    5 * time.Second,
			tick:     2500 * time.Millisecond,
			locked:   time.Minute,
			outage:   time.Minute,
		},
	}, nil
}

func (d *driver) Open(context.Context) (acquisition.Device, error) {
	if _, err := d.checkRoot(); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *driver) Identity() acquisition.Identity { return acquisition.Identity{Model: "Export folder"} }

func (d *driver) Close() error { return nil }

// checkRoot fails unless the folder can be listed, and is more than what an unmounted share left behind.
func (d *driver) checkRoot() (status, error) {
	var root status
	dir, err := platform.OpenFolder(d.root)
	if err == nil {
		defer dir.Close()
		root, err = statusOf(platform.StatIn(dir, "", true))
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return root, fmt.Errorf("the folder %s is missing: %s", d.root, platform.FolderRemedy(d.root, err))
	case errors.Is(err, platform.ErrNoFolder):
		return root, fmt.Errorf("%s is not a folder: set path to the folder that holds the exports", d.root)
	case err != nil:
		return root, fmt.Errorf("the folder cannot be listed: %w; %s", err, platform.FolderRemedy(d.root, err))
	}
	if d.device != 0 && root.device != d.device {
		if names, _ := dir.Readdirnames(1); len(names) == 0 && !isMountPoint(d.root, root) {
			return root, fmt.Errorf("the folder %s is empty and no longer on the same file system: mount its share", d.root)
		}
	}
	d.device = root.device
	return root, nil
}

func isMountPoint(path string, s status) bool {
	parent, err := statPath(path + "/..")
	return err == nil && parent.device != s.device
}

func (d *driver) abs(path string) string { return filepath.Join(d.root, path) }
