package alert

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"
)

// broker is where and how to connect.
type broker struct {
	address            string
	username, password string
	tls                *tls.Config // nil for plain TCP
	timeout            time.Duration
	qos                byte
	open               func(context.Context, *link) (session, error) // in its version of MQTT
}

// keepAlive, in seconds, times 1.5 is how late a broker notices a station that lost power.
const keepAlive = 10

type publication struct {
	topic   string
	payload []byte
	retain  bool
}

// session is MQTT on a connection. Its errors say in words what the broker refused.
type session interface {
	// publish returns once the broker has acknowledged p.
	publish(ctx context.Context, p publication) error
	up() bool
	// end has the broker publish the will, or drop it.
	end(will bool)
}

// link is a connection that is made when it is needed. It keeps no
// session, since the outbox does the repeating. It is safe for concurrent use.
type link struct {
	broker
	clientID string
	will     publication

	mu        sync.Mutex
	conn      net.Conn
	session   session // nil while not connected
	connected time.Time
}

func (l *link) publish(ctx context.Context, p publication) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	if !l.up() {
		if err := l.connect(ctx); err != nil {
			return err
		}
	}
	// A write to a broker that has stopped reading would not end otherwise.
	conn := l.conn
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	err := l.session.publish(ctx, p)
	if err == nil {
		return nil
	}
	if !errors.As(err, new(brokerRefusal)) {
		l.hangUp(true)
	}
	return fmt.Errorf("topic %s: %w", p.topic, err)
}

func (l *link) connect(ctx context.Context) (err error) {
	if l.tls == nil {
		l.conn, err = new(net.Dialer).DialContext(ctx, "tcp", l.address)
	} else {
		l.conn, err = (&tls.Dialer{Config: l.tls}).DialContext(ctx, "tcp", l.address)
	}
	if err != nil {
		return err
	}
	conn := l.conn
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	if l.session, err = l.open(ctx, l); err != nil {
		conn.Close()
		return fmt.Errorf("connecting to %s: %w", l.address, err)
	}
	l.connected = time.Now()
	return nil
}

func (l *link) up() bool { return l.session != nil && l.session.up() }

// upSince reports whether one connection has lasted since t.
func (l *link) upSince(t time.Time) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.up() && !l.connected.After(t)
}

func (l *link) close(will bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.hangUp(will)
}

func (l *link) hangUp(will bool) {
	if l.up() {
		// If this fails, the connection is broken, and that sets off the will too.
		_ = l.conn.SetDeadline(time.Now().Add(time.Second))
		l.session.end(will)
	}
	l.session = nil
}
