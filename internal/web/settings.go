package web

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/internal/settings"
	"colord/internal/web/access"
)

// Settings are the [http] table, checked.
type Settings struct {
	Listen  string               `toml:"listen"`
	Hosts   []string             `toml:"hosts"`
	TLSCert acquisition.Path     `toml:"tls_cert"`
	TLSKey  acquisition.Path     `toml:"tls_key"`
	Session acquisition.Duration `toml:"session"`
	Barcode string               `toml:"barcode"`
	// Editable is false if the settings pages are switched off.
	Editable bool                `toml:"settings"`
	Users    []access.Credential `toml:"user"`

	isDefault bool // nobody chose Listen
	barcode   *regexp.Regexp
}

// DefaultListen is where the pages are served unless the config says otherwise.
const DefaultListen = settings.DefaultListen

const off = "off"

// ReadSettings decodes and checks the [http] table.
func ReadSettings(section config.Section) (Settings, error) {
	s := Settings{Listen: DefaultListen, Editable: true, Session: acquisition.Duration(12 * time.Hour), isDefault: !section.Has("listen")}
	if err := section.Decode(&s); err != nil {
		return s, err
	}
	for _, check := range []func(config.Section) error{s.checkUsers, s.checkListen, s.checkTLS, s.compileBarcode} {
		if err := check(section); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *Settings) checkUsers(section config.Section) error {
	for i, user := range s.Users {
		err := user.Validate()
		if slices.ContainsFunc(s.Users[:i], func(other access.Credential) bool { return other.Name == user.Name }) {
			err = fmt.Errorf("two users are named %q", user.Name)
		}
		if err != nil {
			return section.Errorf("user."+strconv.Itoa(i), "%w", err)
		}
	}
	if s.Session <= 0 {
		return section.Errorf("session", `session must be longer than nothing, like "12h"`)
	}
	return nil
}

func (s *Settings) checkListen(section config.Section) error {
	if s.Listen == off {
		return nil
	}
	host, port, err := net.SplitHostPort(s.Listen)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return section.Errorf("listen", "listen is %q: write an address and a port, like %q, or %q", s.Listen, DefaultListen, off)
	}
	if !isLoopback(host) && len(s.Users) == 0 {
		return section.Errorf("listen", "listening on %q lets other machines in, so it needs credentials: add an [[http.user]] with 'colord password', or a user under Settings", s.Listen)
	}
	for _, name := range s.Hosts {
		if name == "" || strings.ContainsAny(name, ":/* ") {
			return section.Errorf("hosts", `hosts has %q: list plain names, like "qc.example.com"`, name)
		}
	}
	return nil
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

func (s *Settings) checkTLS(section config.Section) error {
	if (s.TLSCert == "") != (s.TLSKey == "") {
		return section.Errorf("", "TLS needs both tls_cert and tls_key")
	}
	if s.TLSCert == "" {
		return nil
	}
	if _, err := s.certificate(nil); err != nil {
		return section.Errorf("tls_cert", "tls_cert and tls_key must be a certificate and its key, as PEM files: %w", err)
	}
	return nil
}

// certificate reads the files for each connection, so that a renewed one needs no restart.
func (s *Settings) certificate(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	pair, err := tls.LoadX509KeyPair(string(s.TLSCert), string(s.TLSKey))
	return &pair, err
}

func (s *Settings) compileBarcode(section config.Section) (err error) {
	if s.Barcode == "" {
		return nil
	}
	if s.barcode, err = regexp.Compile(s.Barcode); err != nil {
		return section.Errorf("barcode", "barcode: %w", err)
	}
	if max(s.barcode.SubexpIndex("standard"), s.barcode.SubexpIndex("number"), s.barcode.SubexpIndex("batch")) < 0 {
		return section.Errorf("barcode", "barcode needs a group named standard, number or batch, as in (?P<batch>.+)")
	}
	return nil
}
