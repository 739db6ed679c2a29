package access

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"

	"colord/internal/platform"
)

// maxSignOuts is for each user, so that nobody can end the sessions of another by filling the list.
const maxSignOuts = 2000

var errDamagedList = errors.New("it is damaged")

// sessionID names a session, and is of no use for signing in.
type sessionID struct {
	Began int64  `json:"began"` // in Unix seconds
	Hash  string `json:"hash"`  // of its cookie
}

// endedSessions are one user's.
type endedSessions struct {
	UpTo     int64       `json:"up_to,omitempty"` // all that began by then are ended
	Sessions []sessionID `json:"sessions"`        // later ones, oldest first
}

func (e endedSessions) has(session sessionID) bool {
	return session.Began <= e.UpTo || slices.Contains(e.Sessions, session)
}

// signOuts are the sessions that were ended. Without a path, they are kept only in memory.
type signOuts struct {
	path string

	mu     sync.Mutex
	byUser map[string]endedSessions
}

func (s *signOuts) load(path string) error {
	s.path = path
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil && json.Unmarshal(data, &s.byUser) != nil {
		return errDamagedList
	}
	return err
}

func (s *signOuts) has(user string, session sessionID) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byUser[user].has(session)
}

func (s *signOuts) endedUpTo(user string) int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byUser[user].UpTo
}

// add ends a session. In a full list, the oldest gives way to a time that ends it and all before it.
func (s *signOuts) add(user string, session sessionID) (crowded bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	ended := s.byUser[user]
	if ended.has(session) {
		return false, nil
	}
	ended.Sessions = append(ended.Sessions, session)
	slices.SortFunc(ended.Sessions, func(a, b sessionID) int { return cmp.Compare(a.Began, b.Began) })
	if crowded = len(ended.Sessions) > maxSignOuts; crowded {
		ended.UpTo, ended.Sessions = ended.Sessions[0].Began, ended.Sessions[1:]
	}
	if s.byUser == nil {
		s.byUser = map[string]endedSessions{}
	}
	s.byUser[user] = ended
	return crowded, s.save()
}

// save replaces the file in one step, so that a power cut leaves the old list or the new one.
func (s *signOuts) save() error {
	if s.path == "" {
		return nil
	}
	content, err := json.Marshal(s.byUser)
	if err != nil {
		return err
	}
	return platform.ReplaceFile(s.path, content, 0o600)
}
