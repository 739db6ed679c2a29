package folder

import (
	"io/fs"
	"runtime"
	"time"

	"colord/internal/platform"
)

// status is what the file system says of a file. Its times are compared with
// ours only on a local disk, as a share's clock is its own.
type status struct {
	size, modified int64
	changed        int64 // which no writer can set back
	device         uint64
	node           uint64 // outlasts a rename
	stamp          uint64 // changes with every write, even one that puts the old time back

	regular, dir, link bool
	born               bool // node includes the birth time, so a reused inode does not share it
	coarse             bool // two writes a moment apart may leave the same stamp
}

// useBirthTime is cleared by tests, as many shares have none.
var useBirthTime = true

func statPath(path string) (status, error) { return statusOf(platform.Stat(path, true)) }

// stat looks at a path within the folder.
func (d *driver) stat(path string) (status, error) {
	if err := d.checkSpelling(path); err != nil {
		return status{}, err
	}
	return statPath(d.abs(path))
}

// checkSpelling gives each file one name, also where letter case does not count. Else a file whose name changes case would count twice.
func (d *driver) checkSpelling(path string) error {
	if !platform.IsSpelt(d.root, path) {
		return fs.ErrNotExist
	}
	return nil
}

func (d *driver) openExport(path string) (platform.Export, error) {
	if err := d.checkSpelling(path); err != nil {
		return nil, err
	}
	return platform.OpenExport(d.abs(path))
}

func statusOf(x platform.Status, err error) (status, error) {
	if err != nil {
		return status{}, err
	}
	s := status{
		size: x.Size, modified: x.Modified, changed: x.Changed, device: x.Device, node: x.ID,
		regular: x.Regular, dir: x.Dir, link: x.Link, born: x.Born != 0 && useBirthTime, coarse: x.Coarse,
	}
	if s.born {
		s.node = mix(x.ID, uint64(x.Born))
	}
	s.stamp = mix(s.node, uint64(s.size), uint64(s.modified), uint64(s.changed)) | 1
	return s, nil
}

// mix hashes words. Its results are stored, so it must never change.
func mix(words ...uint64) (h uint64) {
	for _, word := range words {
		h = (h ^ word) * 0x9e3779b97f4a7c15
		h ^= h >> 32
	}
	return h
}

// processorTime is what work costs, leaving out waits for a share or for a busy machine.
func processorTime(work func()) time.Duration {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := platform.ThreadTime()
	work()
	return platform.ThreadTime() - before
}
