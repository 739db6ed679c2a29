package plc

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"colord/internal/app"

	"golang.org/x/time/rate"
)

// Server is a Modbus TCP server. It is not the Modbus library's, because that
// one turns new clients away when it is full, so idle ones can lock a PLC out.
type Server struct {
	settings Settings
	listener net.Listener
	units    map[int]*unit
	own      *unit // for OwnUnits, or nil
	log      *slog.Logger

	// A PLC repeats a refused request with every scan.
	complain, complainOfUnit rate.Sometimes

	mu      sync.Mutex
	clients map[net.Conn]time.Time // when each last asked
}

const (
	maxClients   = 128
	frameTimeout = 5 * time.Second // for the rest of a request that has begun, and for its answer
	acceptPause  = 100 * time.Millisecond
)

// Listen takes the address. The caller closes the server.
func Listen(settings Settings, a app.App, log *slog.Logger) (*Server, error) {
	listener, err := net.Listen("tcp", settings.Listen)
	if err != nil {
		return nil, fmt.Errorf("the Modbus server cannot start: %w; check modbus.listen", err)
	}
	server := &Server{
		settings: settings, listener: listener, log: log, units: map[int]*unit{},
		complain: rate.Sometimes{Interval: time.Minute}, complainOfUnit: rate.Sometimes{Interval: time.Minute},
		clients: map[net.Conn]time.Time{},
	}
	var instruments []string
	for _, status := range a.Station.Statuses() {
		server.units[status.Unit] = newUnit(a, status.Instrument, settings, log)
		instruments = append(instruments, status.Instrument)
	}
	for _, u := range server.units {
		if u.name == settings.Default(instruments) {
			server.own = u
		}
	}
	return server, nil
}

// Addr is the address that it listens on.
func (s *Server) Addr() string { return s.listener.Addr().String() }

// Close gives the address back.
func (s *Server) Close() error {
	if err := s.listener.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

// Run serves until ctx ends, and then hangs up on every client.
func (s *Server) Run(ctx context.Context) {
	var running sync.WaitGroup
	for _, u := range s.units {
		defer u.dropOrders()
	}
	defer running.Wait()
	defer context.AfterFunc(ctx, func() { s.listener.Close() })()
	for _, u := range s.units {
		running.Go(func() { u.work(ctx) })
	}
	for {
		conn, err := s.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			s.complain.Do(func() { s.log.Warn("the Modbus server cannot take a connection", "error", err) })
			time.Sleep(acceptPause)
			continue
		}
		s.admit(conn)
		running.Go(func() { s.serve(ctx, conn) })
	}
}

// admit makes room by dropping a client that never asked, or else the one that has been quiet longest.
func (s *Server) admit(conn net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.clients) >= maxClients {
		var quietest net.Conn
		for client, asked := range s.clients {
			if quietest == nil || asked.Before(s.clients[quietest]) {
				quietest = client
			}
		}
		delete(s.clients, quietest)
		quietest.Close()
	}
	// Those that never asked rank a year back, still in the order in which they came.
	s.clients[conn] = time.Now().Add(-365 * 24 * time.Hour)
}

func (s *Server) note(conn net.Conn, alive bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, admitted := s.clients[conn]; admitted && alive {
		s.clients[conn] = time.Now()
	} else {
		delete(s.clients, conn)
	}
}

func (s *Server) serve(ctx context.Context, conn net.Conn) {
	defer s.note(conn, false)
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	client := conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap()
	input := bufio.NewReaderSize(conn, 2*maxFrame)
	for {
		// A PLC may poll as seldom as it likes. TCP's keep-alive finds one that is gone.
		if _, err := input.Peek(1); err != nil || conn.SetDeadline(time.Now().Add(frameTimeout)) != nil {
			return
		}
		request, err := readFrame(input)
		if err != nil {
			return
		}
		s.note(conn, true)
		if _, err := conn.Write(s.answer(ctx, client, request)); err != nil || conn.SetDeadline(time.Time{}) != nil {
			return
		}
	}
}
