package alert

import (
	"errors"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/config"
	"colord/internal/present"
	"colord/internal/textenc"
)

// secrets are the texts of a receiver that no log, record or listing may show.
type secrets []string

const (
	maxSecretFile = 64 << 10
	maxErrorText  = 500

	// Hiding anything shorter would garble every message, and so give it away.
	minSecret = 4
)

func (s *secrets) add(texts ...string) {
	for _, text := range texts {
		if len(text) >= minSecret {
			*s = append(*s, text)
		}
	}
	slices.SortFunc(*s, func(a, b string) int { return len(b) - len(a) })
}

// read gives the value of key, or else the content of the file that key_file names.
func (s *secrets) read(section config.Section, key, value string, file acquisition.Path) (string, error) {
	if file != "" {
		if value != "" {
			return "", section.Errorf(key, "give %s or %s_file, not both", key, key)
		}
		var err error
		if value, err = readSecretFile(string(file)); err != nil {
			return "", section.Errorf(key+"_file", "%s_file: %w", key, err)
		}
	}
	s.add(value)
	return value, nil
}

func readSecretFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSecretFile+1))
	if err != nil {
		return "", err
	}
	if data, err = textenc.Decode(data); err != nil {
		return "", err
	}
	text := strings.TrimSpace(string(data))
	if text == "" || len(data) > maxSecretFile || strings.ContainsAny(text, "\r\n") {
		return "", errors.New(path + " must hold the value alone, on one line")
	}
	return text, nil
}

// parseURL never repeats the address in its error, since chat tools put a token in it.
func (s *secrets) parseURL(section config.Section, text, example string, schemes ...string) (*url.URL, error) {
	address, err := url.Parse(text)
	if err != nil || address.Hostname() == "" || !slices.Contains(schemes, address.Scheme) {
		return nil, section.Errorf("url", "url must name a host and begin with %s://, like url = %q", strings.Join(schemes, ":// or "), example)
	}
	password, _ := address.User.Password()
	s.add(text, password, address.Path, address.EscapedPath(), address.RawQuery)
	return address, nil
}

// hide returns err as one short line without secrets. It keeps its kind.
func (s secrets) hide(err error) error {
	if err == nil {
		return nil
	}
	text := err.Error()
	for _, secret := range s {
		text = strings.ReplaceAll(text, secret, "[hidden]")
	}
	hidden := errors.New(present.Text(strings.ToValidUTF8(text[:min(len(text), maxErrorText)], "")))
	if errors.As(err, new(refusal)) {
		return refusal{hidden}
	}
	if later, ok := errors.AsType[postponed](err); ok {
		return postponed{hidden, later.wait}
	}
	return hidden
}
