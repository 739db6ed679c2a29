package settings

import (
	"cmp"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/internal/option"
	"colord/internal/web/access"
	"colord/store"
)

// Author is who changes a setting, and by which way they have come in.
type Author struct {
	store.Author
	User  string         // the name that was proved, if any
	Local bool           // at the station itself
	Via   netip.AddrPort // the station's address that was called; not valid for the control socket
	Host  string         // the name by which it was called
}

// AuthorOf reads that from a request.
func AuthorOf(r *http.Request, who, why string) Author {
	caller := access.CallerOf(r.Context())
	a := Author{Author: caller.Author(who, why), User: caller.Name, Local: true, Host: (&url.URL{Host: r.Host}).Hostname()}
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); ok {
		remote, _ := netip.ParseAddrPort(r.RemoteAddr)
		proxied := r.Header.Get("Forwarded")+r.Header.Get("X-Forwarded-For")+r.Header.Get("X-Real-Ip") != ""
		a.Via, a.Local = netip.AddrPortFrom(local.AddrPort().Addr().Unmap(), uint16(local.Port)), remote.Addr().Unmap().IsLoopback() && !proxied
	}
	return a
}

const shortestSession = 5 * time.Minute

// keepsAccess refuses a change after which its author could not come back.
func (a Author) keepsAccess(old, next *state) error {
	mayChange := func(u User) bool { return u.Role == access.Admin.String() }
	isAuthor := func(u User) bool { return u.Name == a.User && mayChange(u) }
	isPerson := func(u User) bool { return mayChange(u) && !u.Token }
	before, after := old.own.table(HTTP, ""), next.own.table(HTTP, "")
	hasHost := func(table option.Values) bool {
		return slices.ContainsFunc(table.Texts("hosts"), func(name string) bool { return strings.EqualFold(name, strings.TrimSuffix(a.Host, ".")) })
	}
	session, badSession := time.ParseDuration(after.Text("session"))
	switch {
	case a.User != "" && !slices.ContainsFunc(next.users(), isAuthor):
		return invalid("role", "you would lock yourself out: let another admin do this")
	case slices.ContainsFunc(old.users(), isPerson) && !slices.ContainsFunc(next.users(), isPerson):
		return invalid("role", "no admin could sign in any more: add another first")
	case hasHost(before) && !hasHost(after):
		return invalid("hosts", "you have come in by the name %q, and would lock yourself out", a.Host)
	case badSession == nil && session < shortestSession:
		return invalid("session", "a sign-in must last at least 5m")
	case before.Text("listen") != after.Text("listen"):
		return a.reaches(cmp.Or(after.Text("listen"), DefaultListen))
	}
	return nil
}

// DefaultListen is where the pages are served unless something says otherwise.
const DefaultListen = "127.0.0.1:8314"

func (a Author) reaches(listen string) error {
	host, port, err := net.SplitHostPort(listen)
	ip, _ := netip.ParseAddr(strings.Replace(host, "localhost", "127.0.0.1", 1))
	switch {
	case err != nil || port == "0":
		return invalid("listen", "write an address and a port, like 0.0.0.0:8314")
	case !a.Via.IsValid():
	case host != "" && !ip.IsUnspecified() && ip != a.Via.Addr():
		return invalid("listen", "you have come in by %s, and would lock yourself out: use that address, or 0.0.0.0 for all", a.Via.Addr())
	case !a.Local && port != strconv.Itoa(int(a.Via.Port())):
		return invalid("listen", "a firewall could keep you from another port: change it at the station itself")
	}
	return nil
}
