package access

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/crypto/bcrypt"
)

// Credential is a person with a password, or a program with a token. Only a hash of the secret is kept.
type Credential struct {
	Name string `toml:"name"`
	Role string `toml:"role"`
	Hash string `toml:"hash"`
}

const (
	minPassword = 8  // characters
	maxPassword = 72 // bytes; bcrypt reads no further
	maxName     = 100
	tokenPrefix = "sha256:"
)

// HashPassword makes the hash that the config holds for a password.
func HashPassword(password string) (string, error) {
	if utf8.RuneCountInString(password) < minPassword || len(password) > maxPassword {
		return "", fmt.Errorf("a password has at least %d characters and at most %d bytes", minPassword, maxPassword)
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	return string(hash), err
}

// NewToken makes a token, and the hash that the config holds for it.
func NewToken() (token, hash string) {
	token = "colord_" + rand.Text()
	return token, hashToken(token)
}

// hashToken needs no salt or stretching, since a token is 128 random bits.
func hashToken(token string) string {
	return fmt.Sprintf("%s%x", tokenPrefix, sha256.Sum256([]byte(token)))
}

// IsToken tells a program from a person.
func (c Credential) IsToken() bool { return strings.HasPrefix(c.Hash, tokenPrefix) }

func (c Credential) caller() Caller {
	role, _ := ParseRole(c.Role) // an unknown role may do nothing
	return Caller{Name: c.Name, Role: role}
}

// Validate checks a credential. Its errors never quote the hash, where a password may have been put by mistake.
func (c Credential) Validate() error {
	unfit := func(r rune) bool { return r == ':' || !unicode.IsPrint(r) }
	if c.Name == "" || len(c.Name) > maxName || !utf8.ValidString(c.Name) || c.Name != strings.TrimSpace(c.Name) || strings.ContainsFunc(c.Name, unfit) {
		return fmt.Errorf("name %q must have 1 to %d bytes, with no colon and no space at either end", c.Name, maxName)
	}
	if _, err := ParseRole(c.Role); err != nil {
		return err
	}
	if !regexp.MustCompile(`^(sha256:[0-9a-f]{64}|\$2[aby]\$(0[4-9]|1[0-6])\$[./A-Za-z0-9]{53})$`).MatchString(c.Hash) {
		return errors.New("hash is not the hash of a password or a token: make one with 'colord password'")
	}
	return nil
}
