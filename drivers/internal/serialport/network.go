package serialport

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"time"
)

const (
	tcpScheme   = "tcp://"
	dialTimeout = 5 * time.Second
	// staleWait is how long a device server gets to hand over what it has kept from before the connection.
	staleWait = 100 * time.Millisecond
)

// keepAlive ends a half-open connection within about ten seconds, also to an instrument that is never asked anything.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 4 * time.Second, Interval: 2 * time.Second, Count: 3}

// network is the connection to a serial device server in raw mode. A goroutine
// reads it, since a deadline that has passed would not even give what has arrived.
type network struct {
	conn   net.Conn
	chunks chan []byte // closed when the connection ends
	err    error       // why it did
	rest   []byte
}

func dial(ctx context.Context, address string) (wire, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout, KeepAliveConfig: keepAlive}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot reach %s%s: check that the device server is on, and that no other program is connected to it (%w)", tcpScheme, address, err)
	}
	n := &network{conn: conn, chunks: make(chan []byte, 64)}
	go n.receive()
	for stale := time.After(staleWait); ; {
		select {
		case _, open := <-n.chunks:
			if !open {
				conn.Close()
				return nil, fmt.Errorf("%s%s hung up at once: another program may be connected to it (%w)", tcpScheme, address, n.err)
			}
		case <-stale:
			return n, nil
		}
	}
}

func (n *network) receive() {
	defer close(n.chunks)
	buffer := make([]byte, 2048)
	for {
		count, err := n.conn.Read(buffer)
		if count > 0 {
			n.chunks <- bytes.Clone(buffer[:count])
		}
		if err != nil {
			n.err = err
			return
		}
	}
}

func (n *network) read(buffer []byte, wait time.Duration) (int, error) {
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
	n.rest = n.rest[count:]
	return count, nil
}

func (n *network) write(data []byte, deadline time.Time) error {
	if err := n.conn.SetWriteDeadline(deadline); err != nil {
		return err
	}
	_, err := n.conn.Write(data)
	return err
}

// setBaud does nothing: the speed is set in the device server.
func (n *network) setBaud(int) error { return nil }

func (n *network) close() error {
	err := n.conn.Close()
	for range n.chunks { // until the reader has ended
		continue
	}
	return err
}
