//go:build linux

package main

import (
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"colord/internal/testkit/testenv"
	"colord/internal/web/api"
)

// stall asks for a path, and never reads the answer. Small segments keep the kernel from buffering all of it.
func (d *running) stall(path string) net.Conn {
	dialer := net.Dialer{Control: func(_, _ string, socket syscall.RawConn) error {
		return socket.Control(func(fd uintptr) {
			d.must(syscall.SetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_MAXSEG, 536))
			d.must(syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_RCVBUF, 1024))
		})
	}}
	conn, err := dialer.Dial("tcp", strings.TrimPrefix(d.url, "http://"))
	d.must(err)
	d.Cleanup(func() { conn.Close() })
	_, err = fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: localhost\r\n\r\n", api.Prefix+path)
	d.must(err)
	return conn
}

// serverEnd tells whether the daemon still has a connection open, and whether some of its answer is unsent.
func (d *running) serverEnd(conn net.Conn) (open, unsent bool) {
	pattern := fmt.Sprintf(`:%04X \w+:%04X 01 (\w+):`, conn.RemoteAddr().(*net.TCPAddr).Port, conn.LocalAddr().(*net.TCPAddr).Port)
	found := regexp.MustCompile(pattern).FindStringSubmatch(d.text("/proc/net/tcp"))
	return found != nil, found != nil && found[1] != "00000000"
}

func TestStalledWebClients(t *testing.T) {
	t.Parallel()
	s := newShop(t, "on = ['fail']")
	d := s.open()
	s.write("history.csv", s.header+s.rows(3000), 0)
	s.showPass(d)
	db := s.intrude()
	dropped := func(conn net.Conn) bool { open, _ := d.serverEnd(conn); return !open }

	// The work must end before any client is dropped. On a busy machine that may take another try.
	var clients []net.Conn
	for try := 1; clients == nil || slices.ContainsFunc(clients, dropped); try++ {
		if try > 5 {
			t.Fatal("no verdict, or no checkpoint, came before a stalled client was dropped")
		}
		clients = []net.Conn{d.stall("/events")}
		for range 5 { // more than the database has readers
			clients = append(clients, d.stall("/export/results?format=csv"))
		}
		s.write(fmt.Sprint("more-", try, ".csv"), s.header+s.rows(400), 0)
		s.awaitExports()
		for _, conn := range clients {
			testenv.Eventually(t, "the client stalls", func() bool { open, unsent := d.serverEnd(conn); return unsent || !open })
		}
		s.showPass(d)
		s.exportFailing()
		testenv.Eventually(t, "all hear of the fail", func() bool {
			return d.register(1) == 3 && s.hook.count("fail", "bench") == try && s.streamed.count("fail", "bench") == try
		})
		// The log can be emptied only if nobody is holding a part of it.
		testenv.Eventually(t, "the log is emptied", func() bool {
			var busy bool
			s.must(db.QueryRow(`PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, new(int), new(int)))
			return !busy
		})
	}
	// One whose answer had fitted in the buffers would be kept for its next request.
	for _, conn := range clients {
		testenv.Eventually(t, "the stalled client is dropped", func() bool { return dropped(conn) })
	}
}
