package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"

	"colord/acquisition"
	"colord/drivers/folder/format"
)

// largestFile is far beyond any export. It spares the checksum of a video or a disk image.
const largestFile = 4 << 30

var errStopped = errors.New("stopped")

// open takes the file's checksum, and finds on the way whether it has only grown.
func (p *pass) open() (err error) {
	if p.file, err = p.openExport(p.sighting.path); err != nil {
		return err
	}
	if p.status, err = statusOf(p.file.Status()); err != nil {
		return err
	}
	if !p.status.regular {
		return fs.ErrNotExist
	}
	if p.status.size > largestFile {
		return fmt.Errorf("it is larger than %d GiB", largestFile>>30)
	}
	var sum checksum
	before := decode(p.earlier).Size
	common := min(before, p.status.size)
	if err := sum.extend(p.file, 0, common); err != nil {
		return err
	}
	p.tally.grown = common == before && uint64(sum) == p.earlier.Content
	err = sum.extend(p.file, common, p.status.size)
	p.content, p.checked, p.tail = uint64(sum), p.status.stamp, readTail(p.file, p.status.size)
	return err
}

// parse runs the parser up to its first record, so that p.err tells of a stale checkpoint. It reports whether there was a record.
func (p *pass) parse(from format.Checkpoint) bool {
	p.err = nil
	rest, stop := iter.Pull(func(yield func(format.Record) bool) {
		p.summary, p.err = p.read(p.status.size, from, func(r format.Record) error {
			if !yield(r) {
				return errStopped
			}
			return nil
		})
	})
	first, ok := rest()
	p.stop = stop
	p.next = func() (format.Record, bool) {
		p.next = rest
		return first, ok
	}
	return ok
}

// read turns a parser's crash into the refusal of this one file.
func (p *pass) read(size int64, from format.Checkpoint, yield func(format.Record) error) (_ format.Summary, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: reading it crashed, which is a bug to report: %v", p.sighting.path, cause)
		}
	}()
	return format.ReadFrom(p.sighting.path, p.file, size, p.reading, from, yield)
}

// probe parses the start of the file by itself.
func (p *pass) probe(yield func(format.Record) error) format.Summary {
	summary, _ := p.read(min(probeBytes, p.status.size), "", yield) // the pass proper reports errors
	return summary
}

// probeBytes hold a header and some rows.
const probeBytes = 256 << 10

// firstKey is the key of the first good record, if that comes early in the file.
func (p *pass) firstKey() (key acquisition.RecordKey) {
	p.probe(func(r format.Record) error {
		if key = keyOf(r); key != 0 {
			return errStopped
		}
		return nil
	})
	return key
}

// growsByRecords reports whether what is added to the file is more records, and not more of the same ones.
func (p *pass) growsByRecords() bool {
	return p.tally.grown && decode(p.earlier).Checkpoint != "" ||
		p.probe(func(format.Record) error { return nil }).Checkpoint != ""
}

func keyOf(r format.Record) acquisition.RecordKey {
	if r.Err != nil {
		return 0
	}
	return acquisition.RecordKey(max(r.Digest, 1))
}

// intact reports whether the bytes being read are still those that the pass began with.
func (p *pass) intact() bool {
	st, err := statusOf(p.file.Status())
	if err != nil || st.stamp == p.checked {
		return err == nil
	}
	p.checked = st.stamp
	var sum checksum
	return sum.extend(p.file, 0, p.status.size) == nil && uint64(sum) == p.content
}

func (p *pass) close() {
	if p.stop != nil {
		p.stop()
	}
	if p.file != nil {
		p.file.Close()
	}
}
