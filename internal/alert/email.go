package alert

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	netmail "net/mail"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/config"

	"github.com/wneessen/go-mail"
)

type emailKeys struct {
	URL          string               `toml:"url"`
	From         string               `toml:"from"`
	To           []string             `toml:"to"`
	Username     string               `toml:"username"`
	Password     string               `toml:"password"`
	PasswordFile acquisition.Path     `toml:"password_file"`
	Unencrypted  bool                 `toml:"unencrypted"`
	Every        acquisition.Duration `toml:"every"`
	tlsKeys
}

// email sends at most one mail in a span, which sums up all that has waited.
type email struct {
	host    string
	options []mail.Option
	from    string
	to      []string
	every   time.Duration
	last    time.Time
}

func (r *Receiver) readEmail(section config.Section) (destination string, err error) {
	var keys emailKeys
	if err := section.Decode(&keys); err != nil {
		return "", err
	}
	address, err := r.secrets.parseURL(section, keys.URL, "smtp://mail.example.com:587", "smtp", "smtps")
	if err != nil {
		return "", err
	}
	if _, err := netmail.ParseAddress(keys.From); err != nil {
		return "", section.Errorf("from", `from needs the sender's address, like from = "Line 1 <colord@example.com>"`)
	}
	if len(keys.To) == 0 || slices.ContainsFunc(keys.To, func(to string) bool { _, err := netmail.ParseAddress(to); return err != nil }) {
		return "", section.Errorf("to", `to needs a list with one address in each text, like to = ["lab@example.com", "shift@example.com"]`)
	}
	e := &email{host: address.Hostname(), from: keys.From, to: keys.To, every: keys.Every.Or(5 * time.Minute)}
	if e.options, err = keys.options(section, address, &r.secrets); err != nil {
		return "", err
	}
	e.options = append(e.options, mail.WithTimeout(r.timeout+r.timeout/10)) // the receiver's own limit words it better
	if _, err := mail.NewClient(e.host, e.options...); err != nil {
		return "", section.Errorf("url", "url: %w", err)
	}
	r.sender = e
	return fmt.Sprint(address.Host, keys.To), nil
}

func (k emailKeys) options(section config.Section, address *url.URL, hidden *secrets) ([]mail.Option, error) {
	password, err := hidden.read(section, "password", k.Password, k.PasswordFile)
	if err != nil {
		return nil, err
	}
	inURL, _ := address.User.Password()
	username, implicit := cmp.Or(k.Username, address.User.Username()), address.Scheme == "smtps"
	if k.Unencrypted && (username != "" || implicit) {
		return nil, section.Errorf("unencrypted", "unencrypted is only for smtp:// without a login, as anybody could read the password")
	}
	secure, err := k.config(section, !k.Unencrypted)
	if err != nil {
		return nil, err
	}
	port, options := "25", []mail.Option{mail.WithTLSPolicy(mail.NoTLS)}
	if secure != nil {
		secure.ServerName = address.Hostname()
		port, options = "587", []mail.Option{mail.WithTLSConfig(secure), mail.WithTLSPolicy(mail.TLSMandatory)}
	}
	if implicit {
		port, options = "465", append(options, mail.WithSSL())
	}
	if username != "" {
		options = append(options, mail.WithSMTPAuth(mail.SMTPAuthAutoDiscover), mail.WithUsername(username), mail.WithPassword(cmp.Or(password, inURL)))
	}
	number, _ := strconv.Atoi(cmp.Or(address.Port(), port)) // the library refuses 0
	return append(options, mail.WithPort(number)), nil
}

func (e *email) due() bool { return e.last.IsZero() || time.Since(e.last) >= e.every }

// send is for what cannot wait in the outbox: a test, or a fault of the database.
func (e *email) send(ctx context.Context, p parcel) error {
	var m Message
	if err := json.Unmarshal(p.body, &m); err != nil {
		return refusal{err}
	}
	var one digest
	one.add(m)
	return e.post(ctx, one)
}

func (e *email) post(ctx context.Context, d digest) error {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	if err := cmp.Or(message.From(e.from), message.To(e.to...)); err != nil {
		return err
	}
	message.Subject(d.subject())
	message.SetGenHeader("Auto-Submitted", "auto-generated") // asks for no out-of-office reply
	message.SetBodyString(mail.TypeTextPlain, d.text())
	client, err := mail.NewClient(e.host, e.options...)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return explainMail(err)
	}
	defer client.Close() // the mail has been taken or not, whatever becomes of the goodbye
	if err := client.Send(message); err != nil && !message.IsDelivered() {
		return fmt.Errorf("the mail server did not take the mail: check from, to and the login (%w)", err)
	}
	e.last = time.Now()
	return nil
}

func explainMail(err error) error {
	remedy := "check url: smtps:// is for port 465, and smtp:// for 587 or 25"
	switch text := err.Error(); {
	case errors.As(err, new(*tls.CertificateVerificationError)):
		remedy = "the mail server's certificate is not trusted: check the name in url, or give its authority as ca_file"
	case strings.Contains(text, "STARTTLS"):
		remedy = "the mail server offers no encryption: for a relay in the plant that needs no login, set unencrypted = true"
	case strings.Contains(text, "AUTH"):
		remedy = "the mail server refuses the login: check username and password"
	}
	return fmt.Errorf("%s (%w)", remedy, err)
}
