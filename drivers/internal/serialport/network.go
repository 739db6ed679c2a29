package serialport

import (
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

// network is the connection to a serial device server in raw mode.
type network struct {
	*inbox
	conn net.Conn
}

func dial(ctx context.Context, address string) (wire, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout, KeepAliveConfig: keepAlive}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot reach %s%s: check that the device server is on, and that no other program is connected to it (%w)", tcpScheme, address, err)
	}
	n := &network{newInbox(conn, 2048), conn}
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
	defer n.drain()
	return n.conn.Close()
}
