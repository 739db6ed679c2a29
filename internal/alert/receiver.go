// Package alert tells a plant's other systems what happens at a station.
//
// Events go through the store's outbox, in order and at least once. Lamps and
// retained states show the present instead, and never read the outbox.
package alert

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"colord/acquisition"
	"colord/config"
)

// Receiver is one [[alert]] table, ready for use.
type Receiver struct {
	Name, Type string

	rule    rule
	timeout time.Duration
	secrets secrets

	// Its type gives it one or both of these.
	sender  sender
	display display
}

// A sender delivers one message, and returns nil only if it has arrived.
type sender interface {
	send(ctx context.Context, p parcel) error
}

// refusal is a sender's error for a message that will never be taken as it is, though others may.
type refusal struct{ error }

// postponed is a sender's error from a receiver that has asked to be left alone for a while.
type postponed struct {
	error
	wait time.Duration
}

// settings are the keys that every type has.
type settings struct {
	Type    string               `toml:"type"`
	Name    string               `toml:"name"`
	Timeout acquisition.Duration `toml:"timeout"`
}

const defaultTimeout = 10 * time.Second

// validName counts apart from the pattern, which with a bound takes 12 ms to compile.
func validName(name string) bool {
	return utf8.RuneCountInString(name) <= 64 && regexp.MustCompile(`^[\pL\pN][\pL\pN _.-]*$`).MatchString(name)
}

// Load reads a config's receivers. It connects to none.
func Load(cfg *config.Config) ([]*Receiver, error) {
	var all []*Receiver
	taken := func(name string) bool {
		return slices.ContainsFunc(all, func(r *Receiver) bool { return r.Name == name })
	}
	for _, section := range cfg.Alerts {
		r, err := load(cfg, section)
		if err != nil {
			return nil, err
		}
		for base, n := r.Name, 2; taken(r.Name); n++ {
			if section.Has("name") {
				return nil, section.Errorf("name", "two alerts are named %q: give each its own name", r.Name)
			}
			r.Name = base + "-" + strconv.Itoa(n)
		}
		all = append(all, r)
	}
	return all, nil
}

func load(cfg *config.Config, section config.Section) (*Receiver, error) {
	var common settings
	section, err := section.Split(&common)
	if err != nil {
		return nil, err
	}
	if common.Name != "" && !validName(common.Name) {
		return nil, section.Errorf("name", "an alert's name has up to 64 letters, digits, spaces, '-', '_' and '.'")
	}
	r := &Receiver{Type: common.Type, timeout: common.Timeout.Or(defaultTimeout)}
	if r.rule, section, err = readRule(cfg, section); err != nil {
		return nil, err
	}
	var destination string
	switch r.Type {
	case "webhook":
		destination, err = r.readWebhook(section)
	case "mqtt":
		destination, err = r.readMQTT(section, cfg, common.Name)
	case "email":
		destination, err = r.readEmail(section)
	case "modbus-relay":
		destination, err = r.readRelay(section)
	case "command":
		r.rule.command = true
		destination, err = r.readCommand(section, cfg.File)
	default:
		err = section.Errorf("type", `an alert's type is "webhook", "mqtt", "email", "modbus-relay" or "command", not %q`, r.Type)
	}
	// The queue goes by this name, so it must not depend on the table's place in the file.
	r.Name = cmp.Or(common.Name, r.Type+"-"+fingerprint(destination))
	return r, err
}

func fingerprint(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:4])
}

// HasQueue is false for a receiver that shows only the present.
func (r *Receiver) HasQueue() bool { return r.sender != nil }

// attempt gives work the receiver's time limit, and keeps secrets out of its error.
func (r *Receiver) attempt(ctx context.Context, work func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()
	err := work(limited)
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return fmt.Errorf("no answer within %s", r.timeout)
	}
	return r.secrets.hide(err)
}

// Test tries the receiver, beside a running daemon or without one, and says what it did.
func (r *Receiver) Test(ctx context.Context) (done string, err error) {
	if lamp, ok := r.display.(*relay); ok {
		// A lamp cannot be marked as a test, so nothing is switched.
		return "its coils can be read", r.attempt(ctx, lamp.probe)
	}
	p, err := testMessage().pack()
	if err != nil {
		return "", err
	}
	return "it took a test message", r.attempt(ctx, func(ctx context.Context) error { return r.sender.send(ctx, p) })
}
