package settings

import (
	"fmt"
	"net/url"
	"reflect"
	"strings"

	"colord/internal/option"
)

const cutMark = "/…"

// masked is an address without what follows its host, or the login before it: chat tools put their tokens there.
func masked(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" {
		return ""
	}
	origin := parsed.Scheme + "://" + parsed.Host
	if strings.TrimSuffix(address, "/") == origin {
		return address
	}
	return origin + cutMark
}

// withoutSecrets gives a table as it may be shown, and the keys of the secrets that it has.
func withoutSecrets(form option.Form, table option.Values) (shown option.Values, secrets []string) {
	shown = table.Clone()
	delete(shown, usersKey)
	for _, o := range form.Options() {
		switch {
		case table.Get(o.Key) == nil:
		case o.Secret:
			shown.Set(o.Key, nil)
			secrets = append(secrets, o.Key)
		case o.Kind == option.Address:
			shown.Set(o.Key, masked(table.Text(o.Key)))
		}
	}
	return shown, secrets
}

// keepSecrets carries over the secrets that a change leaves out, unless they would go to another address. An empty one is removed.
func keepSecrets(form option.Form, table, old option.Values) {
	if address := table.Text("url"); address != "" && address == masked(old.Text("url")) {
		table.Set("url", old.Text("url"))
	}
	same := table.Text("url") == old.Text("url") && table.Text("type") == old.Text("type")
	for _, o := range form.Options() {
		switch value := table.Get(o.Key); {
		case !o.Secret:
		case value == "":
			table.Set(o.Key, nil)
		case value == nil && same:
			table.Set(o.Key, old.Get(o.Key))
		}
	}
}

// differences words a change for the audit trail.
func differences(form option.Form, old, table option.Values) (changes []string) {
	before, _ := withoutSecrets(form, old)
	after, _ := withoutSecrets(form, table)
	for _, o := range form.Options() {
		switch was, now := before.Get(o.Key), after.Get(o.Key); {
		case reflect.DeepEqual(old.Get(o.Key), table.Get(o.Key)):
		case o.Secret && table.Get(o.Key) != nil:
			changes = append(changes, o.Key+" set")
		case o.Secret:
			changes = append(changes, o.Key+" cleared")
		case now == nil:
			changes = append(changes, fmt.Sprintf("%s cleared (was %s)", o.Key, option.TOML(was)))
		case was == nil:
			changes = append(changes, fmt.Sprintf("%s = %s", o.Key, option.TOML(now)))
		default:
			changes = append(changes, fmt.Sprintf("%s = %s (was %s)", o.Key, option.TOML(now), option.TOML(was)))
		}
	}
	return changes
}

// forDownload gives the text of a pages' file without its secrets. The users go too, since each has one,
// and with them the access from other machines, which needs a user.
func forDownload(text []byte) ([]byte, error) {
	f, err := decode("the backup's settings", text)
	if err != nil {
		return nil, err
	}
	http := f.table(HTTP, "").Clone()
	delete(http, usersKey)
	delete(http, "listen")
	f = f.with(HTTP, "", http)
	for _, table := range f.Tables(string(Alert)) {
		form, err := Alert.Form(table.Text("type"))
		if err != nil {
			return nil, err
		}
		shown, _ := withoutSecrets(form, table)
		shown.Set("url", strings.TrimSuffix(shown.Text("url"), cutMark))
		f = f.with(Alert, table.Text("name"), shown)
	}
	return f.encode()
}
