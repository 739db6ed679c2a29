package access

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"
)

// A session is a signed cookie and not a row in memory, so that a wall screen comes back by itself after a restart.
const (
	sessionLife = 400 * 24 * time.Hour // the longest that browsers keep a cookie
	keySize     = 32
)

// loadKey reads the key that signs sessions, or makes it.
func loadKey(path string) ([]byte, error) {
	key, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(key) != keySize {
		key = make([]byte, keySize)
		rand.Read(key)
		err = os.WriteFile(path, key, 0o600)
	}
	return key, err
}

func (g *Gate) sign(parts ...string) []byte {
	mac := hmac.New(sha256.New, g.key)
	fmt.Fprintf(mac, "%q", parts)
	return mac.Sum(nil)
}

// cookieName differs between stations, because browsers share cookies among the ports of a host.
func (g *Gate) cookieName() string { return fmt.Sprintf("colord-%x", g.sign("cookie")[:4]) }

// seal covers the password's hash, so that a new password ends the user's sessions.
func (g *Gate) seal(user Credential, began, nonce string) string {
	return fmt.Sprintf("%x.%s.%s.%x", user.Name, began, nonce, g.sign("session", user.Name, user.Hash, began, nonce))
}

func (g *Gate) setCookie(w http.ResponseWriter, r *http.Request, value string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: g.cookieName(), Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode,
	})
}

// SignIn checks a password, and starts a session.
func (g *Gate) SignIn(w http.ResponseWriter, r *http.Request, name, password string) error {
	user, err := g.checkPassword(r.RemoteAddr, name, password)
	if err == nil {
		// Even if the clock was set back, a new session must not be among those that were ended together.
		began := max(time.Now().Unix(), g.signedOut.endedUpTo(user.Name)+1)
		g.setCookie(w, r, g.seal(user, strconv.FormatInt(began, 10), rand.Text()), sessionLife)
	}
	return err
}

// SignOut ends the request's session. After an error, it is ended only until the next reload or restart.
func (g *Gate) SignOut(w http.ResponseWriter, r *http.Request) error {
	g.setCookie(w, r, "", -time.Second)
	user, session, ok := g.sealedSession(r)
	if !ok {
		return nil
	}
	crowded, err := g.signedOut.add(user.Name, session)
	if crowded {
		g.log.Info("a user's list of sign-outs is full, so that user's oldest sessions are ended too", "user", user.Name)
	}
	if err != nil {
		return fmt.Errorf("the sign-out could not be saved, so a copy of the cookie would work after a restart: %w; check that disk, or change the password", err)
	}
	return nil
}

// sealedSession gives the request's session if this station made it, whether or not it has ended since.
func (g *Gate) sealedSession(r *http.Request) (user Credential, session sessionID, ok bool) {
	cookie, err := r.Cookie(g.cookieName())
	if err != nil {
		return user, session, false
	}
	parts := strings.Split(cookie.Value, ".")
	name, _ := hex.DecodeString(parts[0]) // the seal decides
	user, known := g.user(string(name))
	if !known || len(parts) != 4 || !hmac.Equal([]byte(cookie.Value), []byte(g.seal(user, parts[1], parts[2]))) {
		return user, session, false
	}
	began, _ := strconv.ParseInt(parts[1], 10, 64) // it was sealed
	hash := sha256.Sum256([]byte(cookie.Value))
	return user, sessionID{began, hex.EncodeToString(hash[:16])}, true
}

func (g *Gate) session(r *http.Request) Caller {
	user, session, ok := g.sealedSession(r)
	age := time.Since(time.Unix(session.Began, 0)).Abs()
	if !ok || age > sessionLife || g.signedOut.has(user.Name, session) {
		return Caller{Role: Anyone}
	}
	caller := user.caller()
	if age > g.shift && caller.Role > Viewer {
		caller.Role, caller.Lapsed = Viewer, true
	}
	return caller
}
