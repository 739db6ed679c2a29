package web

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"colord/internal/reason"
	"colord/internal/web/access"
	"colord/internal/web/api"
	"colord/internal/web/pages"
	"colord/internal/web/route"
)

// routes is the one table of all that is served.
func (s *Server) routes(settings Settings, gate *access.Gate) []route.Route {
	return slices.Concat(
		api.API{App: s.app, Barcode: settings.barcode, Checker: s.checker, Editor: s.editor}.Routes(),
		pages.Pages{App: s.app, Gate: gate, Checker: s.checker, Editor: s.editor, Editable: settings.Editable}.Routes(),
		[]route.Route{route.Viewer("GET /metrics", s.metrics.Serve)},
	)
}

func (s *Server) handler(settings Settings, gate *access.Gate) http.Handler {
	mux := http.NewServeMux()
	for _, row := range s.routes(settings, gate) {
		mux.Handle(row.Pattern, s.guard(row, gate, settings.Editable))
	}
	return secure(onlyRoutes(mux))
}

// onlyRoutes tells a program whether its path or its method is wrong, which the pattern for unknown pages would hide.
func onlyRoutes(mux *http.ServeMux) http.HandlerFunc {
	lacks := func(r http.Request, method string) bool {
		r.Method = method
		_, pattern := mux.Handler(&r)
		return pattern == "" || pattern == pages.Unknown
	}
	return func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.URL.Path, "/api/") || !lacks(*r, r.Method) {
			mux.ServeHTTP(w, r)
			return
		}
		allowed := slices.DeleteFunc([]string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete}, func(method string) bool { return lacks(*r, method) })
		if len(allowed) == 0 {
			refuse(w, r, http.StatusNotFound, "there is no such route: see "+api.Prefix+"/openapi.yaml")
			return
		}
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		refuse(w, r, http.StatusMethodNotAllowed, "this route takes "+strings.Join(allowed, " or "))
	}
}

// guard is the only way to a route's handler.
func (s *Server) guard(row route.Route, gate *access.Gate, editable bool) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		patient := &deadlineWriter{ResponseWriter: w}
		defer patient.finish()
		caller, err := gate.Identify(r)
		r = r.WithContext(access.WithCaller(r.Context(), caller))
		if err == nil {
			err = permit(caller, row.Role)
		}
		if err == nil && row.Settings && !editable {
			err = route.Errorf(http.StatusForbidden, "the settings pages are switched off in the config: ask the station's administrator")
		}
		if err == nil {
			err = limitBody(w, r, row)
		}
		if err == nil {
			err = row.Serve(patient, r)
		}
		if err != nil {
			s.fail(patient, r, err)
		}
	}
}

func permit(caller access.Caller, needed access.Role) error {
	switch {
	case caller.May(needed):
		return nil
	case caller.Lapsed:
		return route.Errorf(http.StatusUnauthorized, "this session is too old to change anything: sign in again")
	case !caller.May(access.Viewer):
		return route.Errorf(http.StatusUnauthorized, "sign in, or send a token")
	}
	return route.Errorf(http.StatusForbidden, "this needs the role %s, and %s has the role %s", needed, caller.Name, caller.Role)
}

const (
	maxBody   = 64 << 10
	maxUpload = 32 << 20
)

func limitBody(w http.ResponseWriter, r *http.Request, row route.Route) error {
	limit := int64(maxBody)
	if row.Files {
		limit = maxUpload
	}
	if r.ContentLength > limit {
		return route.Errorf(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d KiB: give a large file to the command line", limit>>10)
	}
	r.Body = http.MaxBytesReader(w, r.Body, limit)
	return nil
}

func (s *Server) fail(w *deadlineWriter, r *http.Request, err error) {
	status := route.Status(err)
	if status == http.StatusInternalServerError && r.Context().Err() == nil {
		s.log.Error("a request failed", "route", r.Pattern, "error", err)
	}
	if w.begun {
		panic(http.ErrAbortHandler) // breaks the connection, so that half a download does not look whole
	}
	w.Header().Del("Content-Disposition")
	switch status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", `Bearer realm="colord"`)
	case http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "60")
	}
	text := reason.Text(err, reason.Command)
	if r.Header.Get("X-Requested-With") == "page" {
		why := reason.Of(err)
		words := s.app.Languages.Choose(cmp.Or(r.Header.Get("X-Language"), "en"), "")
		text = strings.Replace(err.Error(), why.Error(), words.Reason(why), 1)
	}
	if forPrograms(r) {
		api.Fail(w, err, text)
	} else {
		pages.Fail(w, r, err)
	}
}

func forPrograms(r *http.Request) bool {
	return strings.HasPrefix(r.URL.Path, "/api/") || r.URL.Path == "/healthz" || r.URL.Path == "/metrics" ||
		r.Header.Get("Accept") == "application/json" // a form that a page's script sends
}
