package store

import (
	"sync"
	"time"

	"colord/internal/platform"
)

// Jobs and calibrations carry the machine's uptime beside the date. All
// processes share it, and unlike the date it never jumps.

// Without a boot id, dates decide.
var bootID = sync.OnceValue(platform.BootID)

// uptimeAt is the uptime at t, by t's monotonic reading if it has one.
func uptimeAt(t time.Time) time.Duration {
	// A thread that is put aside between the two clocks would misplace t, so that reading is repeated.
	for slack := time.Microsecond; ; slack += time.Microsecond {
		age := time.Since(t)
		now := platform.Uptime()
		if time.Since(t)-age <= slack {
			return now - age
		}
	}
}

func (tx *Tx) uptimeColumns() []column {
	return []column{optional("boot", bootID()), integer("uptime", int64(uptimeAt(tx.now)))}
}

// steadyTime restates a stored moment on this process's monotonic clock.
func steadyTime(date time.Time, boot string, uptime time.Duration) time.Time {
	now := time.Now()
	switch boot {
	case "":
		return now.Add(-max(now.Sub(date), 0))
	case bootID():
		return now.Add(uptime - uptimeAt(now))
	}
	// It was before this boot, whatever the date says.
	return now.Add(-max(now.Sub(date), uptimeAt(now)))
}
