// Package web serves the pages and the API over TCP, and the API on the control socket.
package web

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"colord/internal/app"
	"colord/internal/platform"
	"colord/internal/settings"
	"colord/internal/web/access"
)

// Server has taken its addresses, and answers once it is Run.
type Server struct {
	// URL is the address of the pages, or empty if they are not served.
	URL string

	app     app.App
	editor  *settings.Editor
	log     *slog.Logger
	metrics *metrics
	checker *app.Checker
	doors   []door
}

// door is one way in.
type door struct {
	listener net.Listener
	handler  http.Handler
}

const (
	stopGrace   = 2 * time.Second
	changeGrace = 30 * time.Second
)

func shutDown(server *http.Server, grace time.Duration) {
	ctx, cancel := context.WithTimeout(context.Background(), grace)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		server.Close()
	}
}

// Listen takes the control socket and the address of the pages. The caller holds the database's claim, and closes the server.
func Listen(set Settings, a app.App, editor *settings.Editor, log *slog.Logger) (*Server, error) {
	st := a.Station
	s := &Server{app: a, editor: editor, log: log, metrics: newMetrics(st), checker: app.NewChecker(st.Store())}
	if err := s.listenTCP(set); err != nil {
		return nil, err
	}
	control, err := platform.ListenControl(st.Store().Path())
	if err != nil {
		// Some file systems have no sockets, and judging needs none.
		log.Warn("commands cannot reach this daemon", "error", err)
		return s, nil
	}
	// Whoever may use the socket could write the database anyway.
	everyone := access.NewGate(nil, nil, 0, log)
	s.doors = append(s.doors, door{control, s.handler(set, everyone)})
	return s, nil
}

func (s *Server) listenTCP(settings Settings) (err error) {
	if settings.Listen == off {
		return nil
	}
	gate, err := access.OpenGate(settings.Users, s.app.DB.Path(), time.Duration(settings.Session), s.log)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", settings.Listen)
	switch {
	case err != nil && settings.isDefault:
		s.log.Warn("the web pages are not served: set another [http] listen", "error", err)
		return nil
	case err != nil:
		return fmt.Errorf("the web pages: %w; stop what has that address, or set another [http] listen", err)
	}
	address, scheme := listener.Addr().(*net.TCPAddr), "http://"
	if settings.TLSCert != "" {
		listener, scheme = tls.NewListener(listener, &tls.Config{GetCertificate: settings.certificate, NextProtos: []string{"h2", "http/1.1"}}), "https://"
	} else if !address.IP.IsLoopback() {
		s.log.Warn("passwords cross the network unencrypted: set tls_cert and tls_key in [http]")
	}
	if s.URL = scheme + address.String() + "/"; address.IP.IsUnspecified() {
		s.URL = scheme + "localhost:" + strconv.Itoa(address.Port) + "/"
	}
	s.doors = append(s.doors, door{listener, onlyHosts(settings.hostNames(), s.handler(settings, gate))})
	return nil
}

// Run serves until ctx ends.
func (s *Server) Run(ctx context.Context) error {
	if s.URL != "" {
		s.log.Info("the web pages are served", "url", s.URL)
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, d := range s.doors {
		server := &http.Server{
			Handler:           d.handler,
			BaseContext:       func(net.Listener) context.Context { return ctx },
			ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelInfo),
			ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute, IdleTimeout: 2 * time.Minute,
			MaxHeaderBytes: 32 << 10,
		}
		group.Go(func() error {
			if err := server.Serve(d.listener); !errors.Is(err, http.ErrServerClosed) {
				return err
			}
			return nil
		})
		group.Go(func() error {
			<-ctx.Done()
			if s.editor.Changing() {
				// The request that has asked for the change waits for it, so the change cannot wait for that request.
				go shutDown(server, changeGrace)
			} else {
				shutDown(server, stopGrace)
			}
			return nil
		})
	}
	defer s.checker.Stop()
	return group.Wait()
}

// Close gives the addresses back.
func (s *Server) Close() (err error) {
	for _, d := range s.doors {
		if failure := d.listener.Close(); !errors.Is(failure, net.ErrClosed) {
			err = errors.Join(err, failure)
		}
	}
	return err
}
