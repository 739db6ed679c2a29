package station

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// driverPatience is how many times more a supervisor gets: a slow measurement is no stall,
// and a restart interrupts the other instruments.
const driverPatience = 10

// Stalled says which part of the station has made no progress for longer than patience, if any.
// A fault that is shown and retried is progress. It is meant to be called again and again.
func (s *Station) Stalled(patience time.Duration) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case !s.writing.IsZero() && time.Since(s.writing) > patience:
		return fmt.Errorf("a write to the database has not ended in %v", patience)
	case time.Since(s.watched) > patience:
		return fmt.Errorf("the lines have not been reviewed for %v", patience)
	case slices.ContainsFunc(s.lines, func(l *line) bool { return l.unstored }):
		return nil // a restart would lose that reading
	}
	for _, l := range s.lines {
		if l.quiet(patience) > driverPatience*patience {
			return fmt.Errorf("the driver of instrument %q has hung for %v", l.Name, driverPatience*patience)
		}
	}
	return nil
}

// quiet is the time since the supervisor's last sign of life. One that may only be idle is asked for a sign.
func (l *line) quiet(patience time.Duration) time.Duration {
	quiet := min(time.Since(l.lastAlive), time.Since(l.supervisor.Health().LastSuccess))
	if quiet > patience && !l.probing {
		l.probing = true
		go func() {
			// A folder refuses, and gives its own signs.
			_ = l.supervisor.Between(context.Background(), l.noteAlive)
			l.station.mu.Lock()
			defer l.station.mu.Unlock()
			l.probing = false
		}()
	}
	return quiet
}

func (l *line) noteAlive() {
	l.station.mu.Lock()
	defer l.station.mu.Unlock()
	l.lastAlive = time.Now()
}
