package web

import (
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"colord/internal/web/access"
)

const formType = "application/x-www-form-urlencoded"

func TestBadSettingsNameTheirLine(t *testing.T) {
	for table, want := range map[string]string{
		"listen = ':8314'":                       "toml:2: listening on \":8314\" lets other machines in",
		"listen = '0.0.0.0:1'":                   "needs credentials",
		"listen = 'qc.example:1'":                "needs credentials",
		"listen = '8314'":                        "an address and a port",
		"listen = ''":                            "an address and a port",
		"hosts = ['http://qc']":                  "plain names",
		"tls_cert = 'a.pem'":                     "both tls_cert and tls_key",
		"tls_cert='a'\ntls_key='b'":              "PEM",
		"barcode = '(.*)'":                       "needs a group",
		"session = '0s'":                         "session",
		"\n[[http.user]]\nname='a'\nrole='boss'": "toml:3: unknown role",
		"[[http.user]]\nname='a'\nrole='admin'\nhash='hunter2'":     "colord password",
		"[[http.user]]\nname='a'\nrole='admin'\npassword='hunter2'": `unknown key "password"`,
	} {
		if _, err := readSettings(table); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v, want %q", table, err, want)
		}
	}
	credentials, _ := users()
	for _, table := range []string{"", "listen = 'off'", "listen = '[::1]:0'", "listen = 'localhost:0'", "listen = ':0'\n" + credentials} {
		if _, err := readSettings(table); err != nil {
			t.Error(err)
		}
	}
}

func TestForeignHostsOriginsAndLargeBodiesAreRefused(t *testing.T) {
	r := newRig(t, anyPort+"hosts = ['qc.example']")
	for host, status := range map[string]int{"other.example": 403, "localhost.other.example:80": 403, "QC.example:80": 200, "localhost:1": 200, "[::1]:1": 200} {
		r.call("GET /api/v1/instruments", "", "Host", host).want(status)
	}
	const job = "PUT /api/v1/instruments/bench/job"
	r.call(job, `{"batch":"1"}`, "Origin", "http://other.example").want(403)
	r.call(job, `{"batch":"1"}`, "Sec-Fetch-Site", "same-site").want(403)
	// Without Expect, the client may still be writing when the server hangs up.
	r.call(job, strings.Repeat(" ", maxBody+1), "Expect", "100-continue").want(413, "64 KiB")
	r.call("GET /api/v1/instruments/bench", "").want(200, `"job":null`)
	if got := r.call("GET /", "").header.Get("Content-Security-Policy"); !strings.Contains(got, "script-src 'self';") {
		t.Errorf("the policy is %q", got)
	}

	// A body of unknown length is cut off as it is read.
	endless := httptest.NewRequest(http.MethodPut, "http://localhost/api/v1/instruments/bench/job", io.MultiReader(strings.NewReader(strings.Repeat(" ", 2*maxBody))))
	recorder := httptest.NewRecorder()
	if r.doors[0].handler.ServeHTTP(recorder, endless); recorder.Code != 413 {
		t.Errorf("status %d", recorder.Code)
	}
}

func (r *rig) signIn(secret, next string) answer {
	return r.call("POST /sign-in", url.Values{"name": {"anna"}, "password": {secret}, "next": {next}}.Encode(), "Content-Type", formType)
}

func TestASessionSignsChangesAndOutlastsARestart(t *testing.T) {
	table, _ := users()
	r := newRig(t, anyPort+table)
	for next, want := range map[string]string{"/results?batch=1": "/results?batch=1", "//other.example": "/", `/\other.example`: "/", "/\t/other.example": "/", "https://other.example": "/"} {
		if got := r.signIn(password, next).want(303).header.Get("Location"); got != want {
			t.Errorf("%q leads to %q", next, got)
		}
	}
	cookie, _, _ := strings.Cut(r.signIn(password, "").header.Get("Set-Cookie"), ";")
	r.restart()
	r.call("PUT /api/v1/instruments/bench/job", `{"batch":"1","who":"someone else"}`, "Cookie", cookie).want(200, `"who":"anna"`)
	r.call("GET /api/v1/instruments", "", "Cookie", cookie+"0").want(401)
	r.call("POST /sign-out", "", "Cookie", cookie).want(303)
	r.call("GET /api/v1/instruments", "", "Cookie", cookie).want(401)
	r.restart()
	r.call("GET /api/v1/instruments", "", "Cookie", cookie).want(401)
}

func TestFailedSignInsAreLimitedAndLeaveNoSecretInTheLog(t *testing.T) {
	table, bearers := users()
	r := newRig(t, anyPort+table)
	basic := func(pair string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(pair)) }
	r.call("GET /metrics", "", "Authorization", basic("anna:"+password)).want(200)
	r.call("GET /metrics", "", "Authorization", basic("anna:wrong horse")).want(401)
	r.call("GET /metrics", "", "Authorization", basic("horse as a name:")).want(401)
	r.call("GET /metrics", "", "Authorization", "Bearer horse").want(401)
	r.signIn("wrong horse", "").want(401)
	r.signIn("wrong horse", "").want(401)
	r.signIn(password, "").want(429)
	r.call("GET /metrics", "", "Authorization", basic("anna:"+password)).want(429)
	r.call("GET /metrics", "", "Authorization", bearers[access.Viewer]).want(200)
	if log := string(must(os.ReadFile(r.logFile))); strings.Contains(log, "horse") || strings.Contains(log, "colord_") || strings.Count(log, "sign-in failed") != 5 {
		t.Error(log)
	}
}

func TestTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	pair, file := donor.TLS.Certificates[0], filepath.Join(t.TempDir(), "both.pem")
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))})...)
	if err := os.WriteFile(file, text, 0o600); err != nil {
		t.Fatal(err)
	}
	table, _ := users()
	r := newRig(t, anyPort+fmt.Sprintf("tls_cert = %q\ntls_key = %[1]q\n", file)+table)
	client := donor.Client()
	client.CheckRedirect = plainClient.CheckRedirect
	response, err := client.PostForm(r.URL+"sign-in", url.Values{"name": {"anna"}, "password": {password}})
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if cookies := response.Cookies(); response.TLS == nil || len(cookies) != 1 || !cookies[0].Secure || !cookies[0].HttpOnly {
		t.Errorf("%s: cookies %v", r.URL, cookies)
	}
}

func TestOnlyAChosenAddressMustBeFree(t *testing.T) {
	r := newRig(t, "listen = 'off'")
	r.stop()
	taken := must(net.Listen("tcp", "127.0.0.1:0"))
	defer taken.Close()
	r.settings.Listen = taken.Addr().String()
	if _, err := Listen(r.settings, r.app, r.editor, r.log); err == nil || !strings.Contains(err.Error(), "[http] listen") {
		t.Errorf("error %v", err)
	}
	r.settings.isDefault = true
	if r.serve(r.app.Station, r.log); r.URL != "" || len(r.doors) != 1 {
		t.Errorf("URL %q, %d doors", r.URL, len(r.doors))
	}
}
