package testenv

import (
	"net"
	"net/netip"
	"testing"
)

// FreeAddress gives a loopback address where nothing listens. Windows cannot keep its port for a server that comes later.
func FreeAddress(t testing.TB) netip.AddrPort {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	check(t, listener.Close())
	return netip.MustParseAddrPort(listener.Addr().String())
}
