package folder

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// sighting is a path that has changed since it was last read.
type sighting struct {
	path   string
	status status // zero if nothing is there

	seen    time.Time // the first change that is still unread; zero if the file is only being looked at again
	changed time.Time // the latest
	arrived time.Time // when this node was first seen at the path
	due     time.Time
	noticed time.Time // as seen, but the same for all that one scan finds, as it lists them in no order

	// The record at heldIndex was left for its writer to finish, and first seen at heldSince.
	heldIndex int
	heldSince time.Time

	backlog   bool
	missed    bool // came during a short outage
	tried     bool // has had a turn, and was put back
	afterScan bool // waits for the end of a scan, which may find where the path's earlier file went
	traced    bool // has been checked for a rename
	rechecked bool
	locked    bool // by its writer, when it was last tried
}

// agenda holds the sightings. Each settles, then queues for its turn.
type agenda struct {
	settle        time.Duration
	all           map[string]*sighting
	settling      map[string]*sighting
	byNode        map[uint64]*sighting // of those in all
	live, backlog []*sighting
}

// unsteadyFactor times the settling time is the longest wait for a file that never stops growing.
const unsteadyFactor = 3

func newAgenda(settle time.Duration) *agenda {
	return &agenda{settle: settle, all: map[string]*sighting{}, settling: map[string]*sighting{}, byNode: map[uint64]*sighting{}}
}

// note records a change to a path.
func (a *agenda) note(path string, st status, now time.Time) *sighting {
	s := a.all[path]
	if s == nil {
		s = &sighting{path: path}
		a.all[path] = s
	}
	if s.seen.IsZero() || s.status.stamp == 0 {
		s.seen, s.noticed, s.backlog, s.missed = now, now, false, false
	}
	if s.status.node != st.node {
		delete(a.byNode, s.status.node)
		a.byNode[st.node], s.arrived, s.traced = s, now, false
	}
	s.status, s.changed, s.rechecked = st, now, false
	due := now.Add(a.settle)
	if latest := s.seen.Add(unsteadyFactor * a.settle); latest.After(now) && latest.Before(due) {
		due = latest
	} else if !latest.After(now) && a.settling[path] == s && s.due.Before(due) {
		due = s.due
	}
	a.postpone(s, due)
	return s
}

func (a *agenda) postpone(s *sighting, due time.Time) {
	s.due = due
	a.settling[s.path] = s
}

// nextDue is when a sighting will have settled, or limit if that is sooner.
func (a *agenda) nextDue(limit time.Time) time.Time {
	for _, s := range a.settling {
		if !s.afterScan && s.due.Before(limit) {
			limit = s.due
		}
	}
	return limit
}

// promote queues what has settled, the oldest file first.
func (a *agenda) promote(now time.Time) {
	var due []*sighting
	for path, s := range a.settling {
		if !s.afterScan && !s.due.After(now) {
			due = append(due, s)
			delete(a.settling, path)
		}
	}
	slices.SortFunc(due, func(x, y *sighting) int {
		return cmp.Or(cmp.Compare(x.status.modified, y.status.modified), x.noticed.Compare(y.noticed), strings.Compare(x.path, y.path))
	})
	for _, s := range due {
		if s.backlog {
			a.backlog = append(a.backlog, s)
		} else {
			a.live = append(a.live, s)
		}
	}
	if len(due) > 0 && len(a.settling) == 0 {
		a.settling = map[string]*sighting{} // a map keeps the room that it once needed
	}
}

func (a *agenda) queued() bool { return len(a.live)+len(a.backlog) > 0 }

// take removes the next sighting. What is new does not wait for the backlog.
func (a *agenda) take() *sighting {
	for _, queue := range []*[]*sighting{&a.live, &a.backlog} {
		for len(*queue) > 0 {
			s := (*queue)[0]
			*queue = (*queue)[1:]
			if a.all[s.path] == s && a.settling[s.path] == nil {
				a.remove(s)
				s.tried = true
				return s
			}
		}
		*queue = nil
	}
	if len(a.all) == 0 {
		a.all, a.byNode = map[string]*sighting{}, map[uint64]*sighting{}
	}
	return nil
}

// putBack returns a sighting that was taken, or hands its times to a later one of the same path.
func (a *agenda) putBack(s *sighting, due time.Time) {
	later := a.all[s.path]
	if later == nil {
		a.all[s.path], a.byNode[s.status.node] = s, s
		a.postpone(s, due)
		return
	}
	later.heldIndex, later.heldSince = s.heldIndex, s.heldSince
	if !s.seen.IsZero() {
		later.seen, later.backlog, later.missed = s.seen, s.backlog, s.missed
	}
}

func (a *agenda) remove(s *sighting) {
	delete(a.all, s.path)
	delete(a.settling, s.path)
	delete(a.byNode, s.status.node)
}
