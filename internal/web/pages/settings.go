package pages

import (
	"cmp"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"

	"colord/internal/option"
	"colord/internal/platform"
	"colord/internal/settings"
	"colord/internal/station"
	"colord/internal/web/route"
	"colord/store"
)

func (p Pages) settingsRoutes() []route.Route {
	routes := []route.Route{
		route.Setting("GET /settings", page("settings-list", p.tables(settings.Instrument))),
		route.Setting("GET /settings/alert", page("settings-list", p.tables(settings.Alert))),
		route.Setting("POST /settings/instrument/test", preview("settings-form", p.tryInstrument)),
		route.Setting("POST /settings/alert/test", preview("settings-form", p.tryAlert)),

		route.Setting("GET /settings/layout", page("export-layout", p.exportLayout)),
		route.Setting("GET /settings/layout/chart", picture(p.exportCurves)),
		route.Setting("POST /settings/layout", submit(p.pinLayout)),

		route.Setting("GET /settings/users", page("users", p.users)),
		route.Setting("POST /settings/users", p.saveUser),
		route.Setting("POST /settings/users/remove", submit(p.removeUser)),

		route.Setting("GET /settings/backup", page("backups", p.backups)),
		route.Setting("POST /settings/backup/now", p.backUp),
		route.Setting("GET /settings/modbus", page("settings-form", p.tableForm(settings.Modbus))),
		route.Setting("GET /settings/http", page("settings-form", p.tableForm(settings.HTTP))),
		route.Setting("POST /settings/http", p.saveNetwork),
	}
	for _, part := range []settings.Part{settings.Instrument, settings.Alert, settings.Modbus, settings.Backup} {
		at := " /settings/" + string(part)
		routes = append(routes, route.Setting("POST"+at, submit(p.saveTable(part))))
		if part.Selector() != "" {
			routes = append(routes, route.Setting("GET"+at+"/edit", page("settings-form", p.tableForm(part))), route.Setting("POST"+at+"/remove", submit(p.removeTable(part))))
		}
	}
	return routes
}

// tab is what all settings pages have.
type tab struct {
	Part       string
	Saved      bool
	ConfigFile string
}

func newTab(r *http.Request, part string, view settings.View) tab {
	return tab{part, r.URL.Query().Has("saved"), view.ConfigFile}
}

func listLink(part settings.Part) string {
	return strings.TrimSuffix("/settings/"+string(part), "/instrument")
}

type listPage struct {
	tab
	Selector string
	Variants []option.Variant
	Rows     []listRow
}

type listRow struct {
	settings.Table
	Title  string
	Status station.Status // of an instrument
}

func (l listPage) help() string {
	return map[string]string{"instrument": "instruments.md", "alert": "alerts.md"}[l.Part]
}

func (p Pages) tables(part settings.Part) func(*http.Request) (listPage, error) {
	return func(r *http.Request) (listPage, error) {
		set := p.Editor.View()
		view, tables := listPage{tab: newTab(r, string(part), set), Selector: part.Selector(), Variants: part.Variants()}, set.Instruments
		if part == settings.Alert {
			tables = set.Alerts
		}
		for _, table := range tables {
			variant, _ := option.Find(view.Variants, table.Variant)
			status, _ := p.Station.Status(table.Name) // an alert has none
			view.Rows = append(view.Rows, listRow{table, variant.Title, status})
		}
		return view, nil
	}
}

type formPage struct {
	tab
	settings.Table
	Selector string
	Variant  option.Variant
	IsNew    bool
	ReadOnly bool
	Groups   []fieldGroup
	Ports    []string
	Next     string
}

func (f formPage) help() string {
	return cmp.Or(f.Variant.Page, map[string]string{"http": "access", "modbus": "wiring", "backup": "backup"}[f.Part]) + ".md"
}

// chosenTable gives the table that a request names or, if it names a driver or a type instead, an empty one.
func chosenTable(set settings.View, part settings.Part, sent url.Values) (table settings.Table, form option.Form, err error) {
	if variant := sent.Get("new"); variant != "" && part.Selector() != "" {
		table = settings.Table{Name: strings.TrimSpace(sent.Get("name")), Variant: variant, Values: option.Values{}}
	} else if table, err = set.Table(part, sent.Get("name")); err != nil {
		return table, nil, err
	}
	form, err = part.Form(table.Variant)
	return table, form, err
}

func (p Pages) tableForm(part settings.Part) func(*http.Request) (formPage, error) {
	return func(r *http.Request) (formPage, error) {
		set, query := p.Editor.View(), r.URL.Query()
		table, form, err := chosenTable(set, part, query)
		if err != nil {
			return formPage{}, err
		}
		view := formPage{tab: newTab(r, string(part), set), Table: table, Selector: part.Selector(), IsNew: query.Has("new"), Next: query.Get("next")}
		view.Variant, _ = option.Find(part.Variants(), table.Variant)
		if view.IsNew && table.Variant == "folder" {
			table.Values["path"] = platform.DefaultExports()
		}
		if port, _ := form.Find("port"); port.Kind == option.Port {
			view.Ports = platform.SerialPorts()
		}
		view.ReadOnly, view.Groups = part == settings.Alert && table.InConfig, p.fieldsOf(form, table)
		return view, nil
	}
}

// sentTable reads a form that tableForm has made.
func (p Pages) sentTable(f form, part settings.Part) (name string, values option.Values, err error) {
	set := p.Editor.View()
	table, form, err := chosenTable(set, part, f.PostForm)
	if err != nil {
		return "", nil, err
	}
	if _, absent := set.Table(part, table.Name); absent == nil && f.text("new") != "" {
		return "", nil, route.Invalid(option.Error{Key: "name", Err: errors.New("this name is taken: choose another")})
	}
	if values, err = valuesOf(f.PostForm, form, table); err == nil && part.Selector() != "" {
		values[part.Selector()] = table.Variant
	}
	return table.Name, values, err
}

func (f form) setter(by store.Author) settings.Author {
	return settings.AuthorOf(f.Request, by.Who, by.Why)
}

func (p Pages) saveTable(part settings.Part) func(form, store.Author) (string, error) {
	return func(f form, by store.Author) (string, error) {
		name, values, err := p.sentTable(f, part)
		if err != nil {
			return "", err
		}
		return ownPage(cmp.Or(f.text("next"), listLink(part)+"?saved")), p.Editor.Put(f.Context(), f.setter(by), part, name, values)
	}
}

func (p Pages) removeTable(part settings.Part) func(form, store.Author) (string, error) {
	return func(f form, by store.Author) (string, error) {
		return listLink(part) + "?saved", p.Editor.Remove(f.Context(), f.setter(by), part, f.PostForm.Get("name"))
	}
}

// notice is a preview of one sentence, perhaps with a link.
type notice struct{ Text, Link string }

// saveNetwork gives a link where the port has changed, since a page's script cannot follow a redirect to another.
func (p Pages) saveNetwork(w http.ResponseWriter, r *http.Request) error {
	return withForm(r, func(f form) error {
		by, err := f.author()
		if err != nil {
			return err
		}
		portNow := func() string {
			_, port, _ := net.SplitHostPort(cmp.Or(p.Editor.View().HTTP.Values.Text("listen"), settings.DefaultListen))
			return port
		}
		before := portNow()
		next, err := p.saveTable(settings.HTTP)(f, by)
		if err != nil {
			return err
		}
		if portNow() == before {
			http.Redirect(w, r, next, http.StatusSeeOther)
			return nil
		}
		moved := url.URL{Scheme: "http", Host: net.JoinHostPort(f.setter(by).Host, portNow()), Path: "/settings/http"}
		if r.TLS != nil {
			moved.Scheme = "https"
		}
		return writePreview(w, "settings-form", notice{"Saved. The pages have moved to", moved.String()})
	})
}

func (p Pages) tryInstrument(f form) (notice, error) {
	if f.text("name") == "" {
		f.PostForm.Set("name", "new instrument")
	}
	name, values, err := p.sentTable(f, settings.Instrument)
	if err != nil {
		return notice{}, err
	}
	found, err := p.Editor.TryInstrument(f.Context(), name, values)
	text := "Connected: " + cmp.Or(found.Model, "an instrument that gives no name")
	if found.Serial != "" {
		text += ", serial number " + found.Serial
	}
	if found.Firmware != "" {
		text += ", firmware " + found.Firmware
	}
	if text += "."; found.Uncalibrated {
		text += " It needs a calibration."
	}
	return notice{Text: text}, err
}

func (p Pages) tryAlert(f form) (notice, error) {
	done, err := p.Editor.TryAlert(f.Context(), f.PostForm.Get("name"))
	return notice{Text: "It works: " + done + "."}, err
}

type backupsPage struct {
	formPage
	settings.Backups
}

func (p Pages) backups(r *http.Request) (backupsPage, error) {
	form, err := p.tableForm(settings.Backup)(r)
	return backupsPage{form, p.Editor.Backups()}, err
}

func (p Pages) backUp(w http.ResponseWriter, r *http.Request) error {
	made, err := p.Editor.BackUp(r.Context())
	if err == nil && made.Faults() > 0 {
		err = route.Errorf(http.StatusConflict, "the backup was made, but the audit chain has %d faults: check it under Audit", made.Faults())
	}
	if err == nil {
		http.Redirect(w, r, "/settings/backup?saved", http.StatusSeeOther)
	}
	return err
}
