package testenv

import (
	"net/netip"
	"syscall"
	"testing"
)

// FreeAddress gives a loopback address where nothing listens, for a server that may come and go.
// Its port stays bound for the length of the test, so the system gives it to nobody else.
func FreeAddress(t testing.TB) netip.AddrPort {
	t.Helper()
	loopback := [4]byte{127, 0, 0, 1}
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	check(t, err)
	t.Cleanup(func() { check(t, syscall.Close(socket)) })
	check(t, syscall.SetsockoptInt(socket, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1))
	check(t, syscall.Bind(socket, &syscall.SockaddrInet4{Addr: loopback}))
	bound, err := syscall.Getsockname(socket)
	check(t, err)
	return netip.AddrPortFrom(netip.AddrFrom4(loopback), uint16(bound.(*syscall.SockaddrInet4).Port))
}
