package alert

import (
	"bytes"
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"colord/acquisition"
	"colord/config"
)

type webhookKeys struct {
	URL         string            `toml:"url"`
	URLFile     acquisition.Path  `toml:"url_file"`
	Secret      string            `toml:"secret"`
	SecretFile  acquisition.Path  `toml:"secret_file"`
	Token       string            `toml:"token"`
	TokenFile   acquisition.Path  `toml:"token_file"`
	Headers     map[string]string `toml:"headers"`
	Template    string            `toml:"template"`
	ContentType string            `toml:"content_type"`
	tlsKeys
}

// webhook POSTs each message.
type webhook struct {
	url      string
	secret   string
	header   http.Header
	template *bodyTemplate // nil to send the message as it is
	client   *http.Client
}

const (
	typeJSON = "application/json"
	typeText = "text/plain"

	maxAnswer = 64 << 10 // is read, so that the connection can be used again
)

var headerName = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func (r *Receiver) readWebhook(section config.Section) (destination string, err error) {
	keys := webhookKeys{ContentType: typeJSON}
	if err := section.Decode(&keys); err != nil {
		return "", err
	}
	w := &webhook{}
	if w.url, err = r.secrets.read(section, "url", keys.URL, keys.URLFile); err != nil {
		return "", err
	}
	address, err := r.secrets.parseURL(section, w.url, "http://127.0.0.1:9000/colour", "http", "https")
	if err != nil {
		return "", err
	}
	if w.secret, err = r.secrets.read(section, "secret", keys.Secret, keys.SecretFile); err != nil {
		return "", err
	}
	if w.header, err = keys.header(section, &r.secrets); err != nil {
		return "", err
	}
	if w.template, err = keys.template(section); err != nil {
		return "", err
	}
	secure, err := keys.config(section, address.Scheme == "https")
	if err != nil {
		return "", err
	}
	w.client = &http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: secure, IdleConnTimeout: time.Minute},
		// Following one would turn the POST into a GET, whose success would lose the alert.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	r.sender = w
	address.User = nil
	return cmp.Or(string(keys.URLFile), address.String()), nil
}

func (k webhookKeys) header(section config.Section, hidden *secrets) (http.Header, error) {
	header := http.Header{"User-Agent": {"colord"}}
	for name, value := range k.Headers {
		if !headerName.MatchString(name) || strings.ContainsFunc(value, unicode.IsControl) {
			return nil, section.Errorf("headers", "header %q needs a name of letters, digits and '-', and a value on one line", name)
		}
		hidden.add(value)
		header.Set(name, value)
	}
	token, err := hidden.read(section, "token", k.Token, k.TokenFile)
	if token != "" {
		header.Set("Authorization", "Bearer "+token)
	}
	header.Set("Content-Type", typeJSON)
	if k.ContentType == typeText {
		header.Set("Content-Type", typeText+"; charset=utf-8")
	}
	return header, err
}

func (k webhookKeys) template(section config.Section) (*bodyTemplate, error) {
	if k.ContentType != typeJSON && (k.ContentType != typeText || k.Template == "") {
		return nil, section.Errorf("content_type", "content_type is %q or, with a template, %q", typeJSON, typeText)
	}
	if k.Template == "" {
		return nil, nil
	}
	t, err := parseTemplate(k.Template, k.ContentType == typeJSON)
	if err != nil {
		return nil, section.Errorf("template", "%w", err)
	}
	return t, nil
}

func (w *webhook) send(ctx context.Context, p parcel) (err error) {
	if w.template != nil {
		if p.body, err = w.template.reword(p.body); err != nil {
			return refusal{err}
		}
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url, bytes.NewReader(p.body))
	if err != nil {
		return err
	}
	request.Header = w.header.Clone()
	w.stamp(request.Header, p)
	response, err := w.client.Do(request)
	if withURL := new(url.Error); errors.As(err, &withURL) {
		return withURL.Err
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, maxAnswer) // the status alone counts
	err = statusError(response.StatusCode)
	if wait := retryAfter(response.Header); wait > 0 && err != nil && !errors.As(err, new(refusal)) {
		return postponed{fmt.Errorf("%w: it has asked for a pause", err), wait}
	}
	return err
}

// longestPause bounds what a receiver can ask for, so that its mistake does not hold alerts back for days.
const longestPause = time.Hour

// retryAfter reads seconds or a date. A date counts from the receiver's own clock, if it gives that.
func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, longestPause)
	}
	until, _ := http.ParseTime(text) // a mistake gives a date long past
	now, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return min(max(until.Sub(now), 0), longestPause)
}

// stamp signs the time too, so that a receiver can refuse a recording.
func (w *webhook) stamp(header http.Header, p parcel) {
	now := strconv.FormatInt(time.Now().Unix(), 10)
	header.Set("Colord-Alert-Id", p.AlertID)
	header.Set("Colord-Event", p.Event)
	header.Set("Colord-Timestamp", now)
	if w.secret != "" {
		mac := hmac.New(sha256.New, []byte(w.secret))
		mac.Write([]byte(now + "." + p.AlertID + "."))
		mac.Write(p.body)
		header.Set("Colord-Signature", fmt.Sprintf("sha256=%x", mac.Sum(nil)))
	}
}

// statusError leaves out the answer's own words, which may repeat a secret.
func statusError(code int) error {
	if code/100 == 2 {
		return nil
	}
	err := fmt.Errorf("HTTP %d %s", code, http.StatusText(code))
	switch code {
	case http.StatusBadRequest, http.StatusConflict, http.StatusRequestEntityTooLarge, http.StatusUnsupportedMediaType, http.StatusUnprocessableEntity:
		return refusal{err}
	case http.StatusUnauthorized, http.StatusForbidden:
		return fmt.Errorf("%w: check the credentials", err)
	}
	if code/100 == 3 {
		return fmt.Errorf("%w: redirects are not followed, so set url to the final address", err)
	}
	return err
}
