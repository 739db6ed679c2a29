package testenv

import (
	"testing"
	"time"
	"unsafe"
)

// Misdated is what time.Now gave just before the clock was set: the same monotonic reading, and another date.
// The time package has no way to make one, so this changes the seconds in its first word, and checks the effect.
func Misdated(t testing.TB, by time.Duration) time.Time {
	now := time.Now()
	wrong := now
	*(*uint64)(unsafe.Pointer(&wrong)) += uint64(by/time.Second) << 30
	if wrong.Sub(now) != 0 || wrong.Round(0).Sub(now.Round(0)) != by {
		t.Fatal("time.Time is no longer laid out as this test expects")
	}
	return wrong
}
