package platform

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestABirthTimeCountsExceptOnSMB(t *testing.T) {
	// One file on a Samba share gave these two birth times, before and after a rename.
	first, second := unix.StatxTimestamp{Sec: 1797747274, Nsec: 732018500}, unix.StatxTimestamp{Sec: 1797747274, Nsec: 324018900}
	for major, wantSame := range map[uint32]bool{0: true, 8: false} {
		node := func(birth unix.StatxTimestamp) int64 {
			return statusOf(&unix.Statx_t{Mask: unix.STATX_BTIME, Dev_major: major, Ino: 17834, Btime: birth}).Born
		}
		if same := node(first) == node(second); same != wantSame {
			t.Errorf("on device %d the birth times are the same: %v, want %v", major, same, wantSame)
		}
	}
}
