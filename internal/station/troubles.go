package station

import (
	"cmp"
	"slices"

	"colord/internal/reason"
)

// Trouble is a part of the station that fails while the lines go on: the backup, a receiver, the plant's server.
type Trouble struct {
	reason.Reason
	Text string `json:"text"`

	part string
}

// Report says how a part is doing, each time that it has tried its work. A zero Reason says that it works.
func (s *Station) Report(part string, why reason.Reason) {
	s.mu.Lock()
	defer s.mu.Unlock()
	at, was := slices.BinarySearchFunc(s.troubles, part, func(t Trouble, part string) int { return cmp.Compare(t.part, part) })
	troubles := slices.Clone(s.troubles)
	if was {
		troubles = slices.Delete(troubles, at, at+1)
	}
	if !why.IsZero() {
		troubles = slices.Insert(troubles, at, Trouble{why, why.Error(), part})
	}
	s.troubles = troubles
	if was == !why.IsZero() {
		return
	}
	if why.Code == reason.BackupFails {
		s.raise(eventFor(EventBackupFailed, "", why))
	}
	for _, l := range s.lines {
		l.statusChanged()
	}
}

// Troubles lists the parts that fail.
func (s *Station) Troubles() []Trouble {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.troubles
}
