package simulator

import (
	"fmt"
	"net"
	"sync"
	"time"
)

// server is a serial device server: it has one host at a time, and a new one displaces the last.
type server struct {
	listener net.Listener
	hosts    chan net.Conn // the next to be read

	mu   sync.Mutex
	host net.Conn

	reading net.Conn // only read uses it
}

func listen(address string) (*server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s (choose another address): %w", address, err)
	}
	s := &server{listener: listener, hosts: make(chan net.Conn)}
	go func() {
		defer close(s.hosts)
		defer s.connect(nil)
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			s.connect(conn)
			s.hosts <- conn
		}
	}()
	return s, nil
}

func (s *server) connect(host net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.host != nil {
		s.host.Close()
	}
	s.host = host
}

func (s *server) read(buffer []byte) (int, error) {
	for {
		if s.reading != nil {
			if n, _ := s.reading.Read(buffer); n > 0 {
				return n, nil
			}
		}
		var open bool
		if s.reading, open = <-s.hosts; !open {
			return 0, net.ErrClosed
		}
	}
}

// write drops what nobody takes, as a wire does.
func (s *server) write(data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.host != nil {
		_ = s.host.SetWriteDeadline(time.Now().Add(time.Second))
		_, _ = s.host.Write(data)
	}
}

func (s *server) close() {
	s.listener.Close()
	s.connect(nil)
}
