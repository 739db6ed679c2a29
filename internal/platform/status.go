package platform

import (
	"io"
)

// Status is what the file system says of a file. Times are in nanoseconds since 1970.
type Status struct {
	Size, Modified int64
	Changed        int64 // which no writer can set back
	Born           int64 // 0 unless it lasts as long as the file
	Device, ID     uint64

	Regular, Dir, Link bool
	Coarse             bool // two writes a moment apart may leave the same times
}

// SameFile reports whether both tell of one file.
func (s Status) SameFile(other Status) bool { return s.Device == other.Device && s.ID == other.ID }

// Export is another program's file, open for reading. That program can still write, rename or delete it.
type Export interface {
	io.ReaderAt
	io.Closer
	Status() (Status, error)
}
