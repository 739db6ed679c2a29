package api

import (
	"encoding/json"
	"mime"
	"net/http"

	"colord/acquisition"
	"colord/internal/option"
	"colord/internal/platform"
	"colord/internal/settings"
	"colord/internal/web/route"
	"colord/store"
)

func (a API) settingsRoutes() []route.Route {
	const at = Prefix + "/settings"
	return []route.Route{
		route.Setting("GET "+at, get(func(*http.Request) (settings.View, error) { return a.Editor.View(), nil })),
		route.Setting("PUT "+at+"/instruments/{name}", change(a.putTable(settings.Instrument))),
		route.Setting("POST "+at+"/instruments/{name}/test", change(a.tryInstrument)),
		route.Setting("PUT "+at+"/alerts/{name}", change(a.putTable(settings.Alert))),
		route.Setting("POST "+at+"/alerts/{name}/test", change(a.tryAlert)),
		route.Setting("PUT "+at+"/modbus", change(a.putTable(settings.Modbus))),
		route.Setting("PUT "+at+"/backup", change(a.putTable(settings.Backup))),
		route.Setting("PUT "+at+"/http", change(a.putTable(settings.HTTP))),
		route.Setting("DELETE "+at+"/alerts/{name}", change(a.removeTable(settings.Alert))),
		route.Setting("DELETE "+at+"/instruments/{name}", change(a.removeTable(settings.Instrument))),
		route.Setting("GET "+at+"/ports", get(func(*http.Request) ([]string, error) { return list(platform.SerialPorts(), nil) })),
		route.Setting("GET "+at+"/folders", get(func(r *http.Request) (settings.Listing, error) { return a.Editor.ListFolder(r.URL.Query().Get("path")) })),
		route.Setting("PUT "+at+"/users/{name}", change(a.putUser)),
		route.Setting("DELETE "+at+"/users/{name}", change(a.removeUser)),

		route.Setting("POST "+Prefix+"/backups", change(func(r *http.Request, _ By) (store.Copy, error) { return a.Editor.BackUp(r.Context()) })),
		route.Setting("GET "+Prefix+"/backups", get(func(*http.Request) (settings.Backups, error) { return a.Editor.Backups(), nil })),
		route.Setting("GET "+Prefix+"/backups/{name}", a.downloadBackup),
	}
}

// tableIn gives a body's keys as TOML would, and takes who and why out of them.
func tableIn(r *http.Request, body map[string]any) (option.Values, settings.Author) {
	values := option.Values(asTOML(body).(map[string]any))
	by := settings.AuthorOf(r, values.Text("who"), values.Text("why"))
	delete(values, "who")
	delete(values, "why")
	return values, by
}

// asTOML tells whole numbers from others, and leaves out null, which TOML lacks.
func asTOML(value any) any {
	switch v := value.(type) {
	case json.Number:
		if whole, err := v.Int64(); err == nil {
			return whole
		}
		number, _ := v.Float64() // one that is too large is infinite, which no setting takes
		return number
	case []any:
		items := []any{}
		for _, item := range v {
			if item != nil {
				items = append(items, asTOML(item))
			}
		}
		return items
	case map[string]any:
		table := map[string]any{}
		for key, item := range v {
			if item != nil {
				table[key] = asTOML(item)
			}
		}
		return table
	}
	return value
}

func (a API) putTable(part settings.Part) func(*http.Request, map[string]any) (settings.Table, error) {
	return func(r *http.Request, body map[string]any) (settings.Table, error) {
		if body == nil {
			return settings.Table{}, route.Errorf(http.StatusBadRequest, "give the table's keys as a JSON object; {} sets the defaults")
		}
		values, by := tableIn(r, body)
		if err := a.Editor.Put(r.Context(), by, part, r.PathValue("name"), values); err != nil {
			return settings.Table{}, err
		}
		return a.Editor.View().Table(part, r.PathValue("name"))
	}
}

func (a API) removeTable(part settings.Part) func(*http.Request, By) (settings.View, error) {
	return func(r *http.Request, by By) (settings.View, error) {
		err := a.Editor.Remove(r.Context(), settings.AuthorOf(r, by.Who, by.Why), part, r.PathValue("name"))
		return a.Editor.View(), err
	}
}

func (a API) tryInstrument(r *http.Request, body map[string]any) (acquisition.Identity, error) {
	var values option.Values
	if body != nil {
		values, _ = tableIn(r, body)
	}
	return a.Editor.TryInstrument(r.Context(), r.PathValue("name"), values)
}

type tried struct {
	Done string `json:"done"`
}

func (a API) tryAlert(r *http.Request, _ By) (tried, error) {
	done, err := a.Editor.TryAlert(r.Context(), r.PathValue("name"))
	return tried{done}, err
}

type newToken struct {
	Token string `json:"token,omitempty"`
}

func (a API) putUser(r *http.Request, in struct {
	settings.Account
	By
}) (newToken, error) {
	token, err := a.Editor.PutUser(r.Context(), settings.AuthorOf(r, in.Who, in.Why), r.PathValue("name"), in.Account)
	return newToken{token}, err
}

func (a API) removeUser(r *http.Request, by By) (settings.View, error) {
	err := a.Editor.RemoveUser(r.Context(), settings.AuthorOf(r, by.Who, by.Why), r.PathValue("name"))
	return a.Editor.View(), err
}

func (a API) downloadBackup(w http.ResponseWriter, r *http.Request) error {
	w.Header().Set("Content-Type", "application/vnd.sqlite3")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": r.PathValue("name")}))
	return a.Editor.Download(r.Context(), w, r.PathValue("name"))
}
