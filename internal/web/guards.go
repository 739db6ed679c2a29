package web

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"colord/internal/web/api"
	"colord/internal/web/route"
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// secure refuses changes that another site asks for, and tells the browser to run nothing but our own files.
func secure(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	origins.SetDenyHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		refuse(w, r, http.StatusForbidden, "a page of another site may change nothing here: behind a proxy, keep the Host header")
	}))
	next = origins.Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

// refuse turns down a request that reaches no route. A program gets the same JSON as for any other error.
func refuse(w http.ResponseWriter, r *http.Request, status int, text string) {
	if forPrograms(r) {
		api.Fail(w, route.Errorf(status, "%s", text), text)
	} else {
		http.Error(w, text, status)
	}
}

// hostNames are the names by which this server may be asked for.
func (s *Settings) hostNames() []string {
	listening, _, _ := net.SplitHostPort(s.Listen)
	names := append([]string{"localhost", listening}, s.Hosts...)
	if own, err := os.Hostname(); err == nil && !isLoopback(listening) {
		names = append(names, own)
	}
	return names
}

// onlyHosts stops DNS rebinding, where a foreign site points its own name at this server.
// That takes a name, so an address is always let through.
func onlyHosts(names []string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host := strings.TrimSuffix((&url.URL{Host: r.Host}).Hostname(), ".")
		_, err := netip.ParseAddr(host)
		if err != nil && !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, host) }) {
			refuse(w, r, http.StatusForbidden, "colord does not answer to this host name: add it to hosts in [http]")
			return
		}
		next.ServeHTTP(w, r)
	})
}

const writePatience = 10 * time.Second

// deadlineWriter drops a client that stops reading. Each write has its own deadline, so a stream may last for ever.
type deadlineWriter struct {
	http.ResponseWriter
	begun bool
}

func (d *deadlineWriter) setDeadline(t time.Time) {
	_ = http.NewResponseController(d.ResponseWriter).SetWriteDeadline(t) // it fails only on a closed connection
}

func (d *deadlineWriter) Write(b []byte) (int, error) {
	d.begun = true
	d.setDeadline(time.Now().Add(writePatience))
	defer d.setDeadline(time.Time{})
	return d.ResponseWriter.Write(b)
}

// FlushError is what http.ResponseController calls.
func (d *deadlineWriter) FlushError() error {
	d.setDeadline(time.Now().Add(writePatience))
	defer d.setDeadline(time.Time{})
	return http.NewResponseController(d.ResponseWriter).Flush()
}

// finish bounds the server's own last flush.
func (d *deadlineWriter) finish() { d.setDeadline(time.Now().Add(writePatience)) }
