package format

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// checkpoint counts from the start of the file's body, since a header that holds a count changes as the file grows.
type checkpoint struct {
	Header    uint32         `json:"h"` // checksum of the options and of what the header means
	Bytes     int64          `json:"b"`
	Lines     int            `json:"l"`
	Sum       uint32         `json:"c"` // checksum of the bytes
	Records   int            `json:"n"`
	Curves    int            `json:"k,omitempty"` // of the last record
	Last      *measurement   `json:"m,omitempty"` // if it could get another curve
	Carry     string         `json:"x,omitempty"`
	Scale     spectrum.Scale `json:"s,omitempty"`
	DateOrder string         `json:"d,omitempty"`
}

// measurement is what tells whether a curve belongs to the record before it.
type measurement struct {
	Name       string                  `json:"n,omitempty"`
	Batch      string                  `json:"b,omitempty"`
	Standard   string                  `json:"s,omitempty"`
	IsStandard bool                    `json:"i,omitempty"`
	Conditions []acquisition.Condition `json:"c"`
}

// takes reports whether e is this measurement under another condition.
func (m *measurement) takes(e *entry) bool {
	if e.fresh || e.err != nil || slices.ContainsFunc(m.Conditions, e.condition.Fits) {
		return false
	}
	return (e.name == "" || tidy(e.name) == m.Name) && tidy(e.batch) == m.Batch && tidy(e.standard) == m.Standard && e.isStandard == m.IsStandard
}

// body is the part of a file that grows.
type body struct {
	start  scan.Pos
	header uint32
}

func parseCheckpoint(text Checkpoint) (*checkpoint, error) {
	c := new(checkpoint)
	if json.Unmarshal([]byte(text), c) != nil || c.Bytes < 0 || c.Bytes > maxFileSize {
		return nil, ErrStale
	}
	return c, nil
}

// resume is called by a reader that has reached the body. If there is a checkpoint, it goes
// there and returns what the reader carried. header is all that the body's meaning depends on.
func (p *pass) resume(start scan.Pos, header string) (carry string, err error) {
	if p.emitted {
		return "", nil // a checkpoint could not skip the records before the body
	}
	p.body = &body{start, crc32.ChecksumIEEE(fmt.Append(nil, p.format, p.opt.fingerprint(), header))}
	c := p.from
	if c == nil {
		return "", nil
	}
	if c.Header != p.body.header || start.Offset+c.Bytes > p.size {
		return "", ErrStale
	}
	sum, err := p.checksum(0, start.Offset, c.Bytes)
	if err != nil {
		return "", err
	}
	if sum != c.Sum {
		return "", ErrStale
	}
	p.lines.Goto(scan.Pos{Offset: start.Offset + c.Bytes, Line: start.Line + c.Lines})
	return c.Carry, nil
}

// advance moves c on to end, and gives it as text.
func (p *pass) advance(c checkpoint, end scan.Pos) (Checkpoint, error) {
	if p.body == nil {
		return "", nil
	}
	if start := p.body.start; end.Offset > start.Offset+c.Bytes {
		sum, err := p.checksum(c.Sum, start.Offset+c.Bytes, end.Offset-start.Offset-c.Bytes)
		if err != nil {
			return "", err
		}
		c.Sum, c.Bytes, c.Lines = sum, end.Offset-start.Offset, end.Line-start.Line
	}
	c.Header = p.body.header
	text, err := json.Marshal(c)
	return Checkpoint(text), err
}

func (f *file) checksum(sum uint32, offset, n int64) (uint32, error) {
	r, buf := io.NewSectionReader(f.r, offset, n), make([]byte, min(n+1, 256<<10))
	for {
		read, err := r.Read(buf)
		sum = crc32.Update(sum, crc32.IEEETable, buf[:read])
		if err == io.EOF {
			return sum, nil
		} else if err != nil {
			return 0, f.errorf(0, "%w", err)
		}
	}
}
