package export

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"

	"colord/acquisition/spectrum"
	"colord/internal/platform"
)

// inMemory is how many items are held before the rest go to a temporary file.
const inMemory = 500

const bufferSize = 64 << 10

// document holds all entries before any is written: a table's head needs their count and
// range, and a slow receiver must not keep their source, a database, waiting.
type document struct {
	headings []string

	items, curves   int
	firstNM, lastNM int
	ragged          bool // the curves' ranges differ
	tolerances      bool

	held  []item
	spool *os.File
}

func gather(headings []string, entries iter.Seq2[Entry, error]) (*document, error) {
	d := &document{firstNM: spectrum.CoreFirstNM, lastNM: spectrum.CoreLastNM}
	var kept []int
	for i, heading := range headings {
		if !slices.ContainsFunc(fixedHeadings, func(fixed string) bool { return strings.EqualFold(fixed, heading) }) {
			d.headings, kept = append(d.headings, heading), append(kept, i)
		}
	}
	var buffer *bufio.Writer
	var encoder *gob.Encoder
	for entry, err := range entries {
		var it item
		if err == nil {
			it, err = newItem(entry, kept)
		}
		if err == nil && d.items == inMemory {
			if d.spool, err = platform.Scratch("colord-export-"); err == nil {
				buffer = bufio.NewWriterSize(d.spool, bufferSize)
				encoder = gob.NewEncoder(buffer)
			}
		}
		if err == nil && encoder != nil {
			err = encoder.Encode(it)
		}
		if err != nil {
			d.close()
			return nil, err
		}
		d.count(it)
	}
	if buffer != nil {
		if err := buffer.Flush(); err != nil {
			d.close()
			return nil, err
		}
	}
	return d, nil
}

func (d *document) count(it item) {
	d.tolerances = d.tolerances || it.Tolerance != ""
	for i, c := range it.Curves {
		if d.curves == 0 {
			d.firstNM, d.lastNM = c.FirstNM, c.LastNM()
		}
		d.ragged = d.ragged || c.FirstNM != d.firstNM || c.LastNM() != d.lastNM
		d.firstNM, d.lastNM = min(d.firstNM, c.FirstNM), max(d.lastNM, c.LastNM())
		if d.curves++; d.items < inMemory {
			it.Curves[i].R = slices.Clone(c.R) // the source may use it again
		}
	}
	if d.items++; d.items <= inMemory {
		d.held = append(d.held, it)
	}
}

func (d *document) close() {
	if d.spool != nil {
		d.spool.Close()
	}
}

// each goes through the items, once.
func (d *document) each(use func(*item) error) error {
	for i := range d.held {
		if err := use(&d.held[i]); err != nil {
			return err
		}
	}
	decoder := gob.NewDecoder(bufio.NewReaderSize(io.NewSectionReader(d.spool, 0, 1<<62), bufferSize))
	var it item
	for range d.items - len(d.held) {
		it = item{Texts: it.Texts[:0], Numeric: it.Numeric[:0]} // their room is used again
		if err := decoder.Decode(&it); err != nil {
			return fmt.Errorf("reading the export's temporary file: %w", err)
		}
		if err := use(&it); err != nil {
			return err
		}
	}
	return nil
}
