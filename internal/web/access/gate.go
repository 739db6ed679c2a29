package access

import (
	"crypto/hmac"
	"crypto/subtle"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/crypto/bcrypt"
)

// The reasons for turning credentials down.
var (
	ErrWrong   = errors.New("the name, password or token is wrong")
	ErrTooMany = errors.New("too many failed sign-ins from this address: wait a minute")
)

// Gate identifies callers. With no credentials, it lets everyone in as a nameless admin.
type Gate struct {
	credentials []Credential
	key         []byte
	shift       time.Duration
	log         *slog.Logger

	// hashing lets one password be checked at a time, so that guesses made
	// side by side are all counted, and never take more than one core.
	hashing sync.Mutex
	proved  map[string][]byte // by name, a quick proof of the password that was last right

	mu       sync.Mutex
	failures failures

	signedOut signOuts
}

// NewGate returns a gate whose sessions are signed with key, and may change things for the length of a shift.
func NewGate(credentials []Credential, key []byte, shift time.Duration, log *slog.Logger) *Gate {
	return &Gate{
		credentials: credentials, key: key, shift: shift, log: log,
		failures: failures{}, proved: map[string][]byte{},
	}
}

// OpenGate is NewGate with the key and the sign-outs that are kept beside a database, so that both outlast a restart.
func OpenGate(credentials []Credential, database string, shift time.Duration, log *slog.Logger) (g *Gate, err error) {
	g = NewGate(credentials, nil, shift, log)
	if len(credentials) == 0 {
		return g, nil
	}
	keyFile := database + ".key"
	err = g.signedOut.load(database + ".signed-out")
	if errors.Is(err, errDamagedList) {
		// Nothing says any more which sessions were ended, so a new key ends them all.
		log.Warn("the list of sign-outs is damaged, so everyone must sign in again", "file", g.signedOut.path)
		if err = os.Remove(keyFile); err == nil || errors.Is(err, fs.ErrNotExist) {
			err = g.signedOut.save()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the list of sign-outs: %w; this user must be able to read and write it", err)
	}
	if g.key, err = loadKey(keyFile); err != nil {
		return nil, fmt.Errorf("the key for sessions: %w", err)
	}
	return g, nil
}

// Identify reads a request's token, password or session.
func (g *Gate) Identify(r *http.Request) (Caller, error) {
	if len(g.credentials) == 0 {
		return Caller{Role: Admin}, nil
	}
	if name, password, ok := r.BasicAuth(); ok {
		user, err := g.checkPassword(r.RemoteAddr, name, password)
		return user.caller(), err
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return g.checkToken(r.RemoteAddr, token)
	}
	return g.session(r), nil
}

func (g *Gate) user(name string) (Credential, bool) {
	at := slices.IndexFunc(g.credentials, func(c Credential) bool { return c.Name == name && !c.IsToken() })
	if at < 0 {
		return Credential{}, false
	}
	return g.credentials[at], true
}

// checkToken lets a right token in whatever else has failed at its address: tokens cannot be guessed.
func (g *Gate) checkToken(address, token string) (Caller, error) {
	hash := []byte(hashToken(token))
	for _, c := range g.credentials {
		if subtle.ConstantTimeCompare(hash, []byte(c.Hash)) == 1 {
			return c.caller(), nil
		}
	}
	if g.barred(address) {
		return Caller{}, ErrTooMany
	}
	return Caller{}, g.fail(address)
}

// decoy makes an unknown name take as long as a wrong password.
const decoy = "$2a$10$" + "....................................................."

func (g *Gate) checkPassword(address, name, password string) (Credential, error) {
	g.hashing.Lock()
	defer g.hashing.Unlock()
	if g.barred(address) {
		return Credential{}, ErrTooMany
	}
	user, known := g.user(name)
	if !known {
		user.Hash = decoy
	}
	proof := g.sign("password", name, password)
	if !hmac.Equal(proof, g.proved[name]) {
		if bcrypt.CompareHashAndPassword([]byte(user.Hash), []byte(password)) != nil || !known {
			return Credential{}, g.fail(address)
		}
		g.proved[name] = proof
	}
	return user, nil
}

func (g *Gate) barred(address string) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.failures.barred(address)
}

// fail logs no name, since people type their password there.
func (g *Gate) fail(address string) error {
	g.log.Warn("a sign-in failed", "from", address)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.failures.add(address)
	return ErrWrong
}
