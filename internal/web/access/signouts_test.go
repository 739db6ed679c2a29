package access

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// site is a station with two users, whose gate can be opened anew.
type site struct {
	*testing.T
	users    []Credential
	database string
	gate     *Gate
}

func newSite(t *testing.T) *site {
	anna := gateFor(t, "right").credentials[0]
	s := &site{T: t, users: []Credential{anna, {"wall", "viewer", anna.Hash}}, database: filepath.Join(t.TempDir(), "colord.db")}
	s.restart()
	return s
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) restart() {
	var err error
	s.gate, err = OpenGate(s.users, s.database, time.Hour, slog.New(slog.DiscardHandler))
	s.must(err)
}

func (s *site) signIn(name string) *http.Request {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
	s.must(s.gate.SignIn(w, r, name, "right"))
	r.Header.Set("Cookie", w.Header().Get("Set-Cookie"))
	return r
}

func (s *site) signOut(r *http.Request) error { return s.gate.SignOut(httptest.NewRecorder(), r) }

func (s *site) want(r *http.Request, name string) {
	s.Helper()
	if got, err := s.gate.Identify(r); got.Name != name || err != nil {
		s.Errorf("the caller is %+v (%v), want %q", got, err, name)
	}
}

func TestASignOutOutlastsARestart(t *testing.T) {
	s := newSite(t)
	left, stayed := s.signIn("anna"), s.signIn("anna")
	s.must(s.signOut(left))
	s.restart()
	s.want(left, "")
	s.want(stayed, "anna")
	list, err := os.ReadFile(s.database + ".signed-out")
	if nonce := strings.Split(left.Header.Get("Cookie"), ".")[2]; err != nil || strings.Contains(string(list), nonce) {
		t.Errorf("the list holds the cookie itself: %s (%v)", list, err)
	}
}

func TestAFullListForgetsNoSignOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		wall, path := s.signIn("wall"), s.gate.signedOut.path
		s.gate.signedOut.path = "" // spares the disk thousands of syncs
		var left []*http.Request
		for range maxSignOuts + 5 {
			time.Sleep(time.Second)
			left = append(left, s.signIn("anna"))
			s.must(s.signOut(left[len(left)-1]))
		}
		stayed := s.signIn("anna")
		s.gate.signedOut.path = path
		s.must(s.signOut(s.signIn("anna")))
		s.restart()
		for _, r := range left {
			s.want(r, "")
		}
		s.want(wall, "wall")
		s.want(stayed, "anna")
		if n := len(s.gate.signedOut.byUser["anna"].Sessions); n != maxSignOuts {
			t.Errorf("the list has %d entries", n)
		}
	})
}

func TestSigningInWorksAfterTheClockWasSetBack(t *testing.T) {
	s := newSite(t)
	s.gate.signedOut.byUser = map[string]endedSessions{"anna": {UpTo: time.Now().Add(time.Hour).Unix()}}
	s.want(s.signIn("anna"), "anna")
}

func TestADamagedListEndsEverySessionOnce(t *testing.T) {
	s := newSite(t)
	left := s.signIn("anna")
	s.must(s.signOut(left))
	s.must(os.Truncate(s.database+".signed-out", 10))
	s.restart()
	s.want(left, "")
	again := s.signIn("anna")
	s.restart()
	s.want(again, "anna")
}

func TestASignOutThatCannotBeSavedSaysSo(t *testing.T) {
	s := newSite(t)
	left := s.signIn("anna")
	s.must(os.Mkdir(s.database+".signed-out", 0o700))
	if err := s.signOut(left); err == nil || !strings.Contains(err.Error(), "could not be saved") {
		t.Error(err)
	}
	s.want(left, "")
}
