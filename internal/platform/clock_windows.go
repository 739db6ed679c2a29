package platform

import (
	"fmt"
	"time"
	_ "time/tzdata" // a PC has no list of time zones that Go can read
	"unsafe"

	"golang.org/x/sys/windows"
)

// BootID is the time of the boot, less all that the clock has been set by since.
func BootID() string {
	var day struct {
		boot, _, _       int64
		_, _             uint32
		bootShiftedBy, _ int64
	}
	if windows.NtQuerySystemInformation(windows.SystemTimeOfDayInformation, unsafe.Pointer(&day), uint32(unsafe.Sizeof(day)), nil) != nil {
		return ""
	}
	return fmt.Sprint("windows-", day.boot-day.bootShiftedBy)
}

//go:linkname nanotime runtime.nanotime
func nanotime() int64

// Uptime is Go's own monotonic clock, which here counts from the boot. Any other would tick at other moments.
func Uptime() time.Duration { return time.Duration(nanotime()) }

var getThreadTimes = windows.NewLazySystemDLL("kernel32.dll").NewProc("GetThreadTimes")

// ThreadTime goes in steps of about 16 ms.
func ThreadTime() time.Duration {
	var created, ended, kernel, user int64                          // in 100 ns
	_, _, _ = getThreadTimes.Call(uintptr(windows.CurrentThread()), // it cannot fail for the calling thread
		uintptr(unsafe.Pointer(&created)), uintptr(unsafe.Pointer(&ended)), uintptr(unsafe.Pointer(&kernel)), uintptr(unsafe.Pointer(&user)))
	return time.Duration(100 * (kernel + user))
}
