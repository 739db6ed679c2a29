package serialport

import (
	"bytes"
	"io"
	"time"
)

// inbox holds what a goroutine has read from a line, so that waiting for it needs no deadline of the line's own.
type inbox struct {
	chunks chan []byte // closed when the line ends
	err    error       // why it did
	rest   []byte
}

// newInbox reads up to size bytes at a time, until the line is closed.
func newInbox(from io.Reader, size int) *inbox {
	n := &inbox{chunks: make(chan []byte, max(64, maxFrame/size))}
	go n.receive(from, size)
	return n
}

func (n *inbox) receive(from io.Reader, size int) {
	defer close(n.chunks)
	buffer := make([]byte, size)
	for {
		count, err := from.Read(buffer)
		if count > 0 {
			n.chunks <- bytes.Clone(buffer[:count])
		}
		if err != nil {
			n.err = err
			return
		}
	}
}

func (n *inbox) read(buffer []byte, wait time.Duration) (int, error) {
	if len(n.rest) == 0 {
		open := true
		select {
		case n.rest, open = <-n.chunks:
		default:
			select {
			case n.rest, open = <-n.chunks:
			case <-time.After(wait):
			}
		}
		if !open {
			return 0, n.err
		}
	}
	count := copy(buffer, n.rest)
	for n.rest = n.rest[count:]; count < len(buffer) && len(n.chunks) > 0; {
		n.rest = <-n.chunks
		more := copy(buffer[count:], n.rest)
		n.rest, count = n.rest[more:], count+more
	}
	return count, nil
}

// drain returns once the goroutine has ended. The line must be closed.
func (n *inbox) drain() {
	for range n.chunks {
		continue
	}
}
