package platform

import (
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// BootID differs after each start of the machine. It is empty if that cannot be told.
func BootID() string {
	id, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	return strings.TrimSpace(string(id))
}

// Uptime is the same for all processes, and never jumps.
func Uptime() time.Duration { return clock(unix.CLOCK_BOOTTIME) }

// ThreadTime is the processor time that the calling thread has used.
func ThreadTime() time.Duration { return clock(unix.CLOCK_THREAD_CPUTIME_ID) }

func clock(id int32) time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(id, &now) // every kernel has these clocks
	return time.Duration(now.Nano())
}
