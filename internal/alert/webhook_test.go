package alert

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"colord/internal/testkit/testenv"
	"colord/store"
)

func TestWebhookPostsTheSignedResult(t *testing.T) {
	t.Parallel()
	h, r := newHook(t, nil), newRig(t)
	r.file("key", "open sesame\r\n")
	r.start(h.table("secret_file = 'key'\ntoken = 'abcdef'\nheaders = { X-Plant = 'north' }")).fail("a")
	p := h.await(t, 1)[0]

	var got, want map[string]json.RawMessage
	stored := must(r.db.LastResults(t.Context(), store.Filter{}, 1))[0]
	if json.Unmarshal([]byte(p.body), &got) != nil || json.Unmarshal(must(json.Marshal(stored)), &want) != nil {
		t.Fatal("not JSON:", p.body)
	}
	for field, value := range want {
		equal(t, field, string(got[field]), string(value))
	}
	mac := hmac.New(sha256.New, []byte("open sesame"))
	fmt.Fprintf(mac, "%s.%s.%s", p.header.Get("Colord-Timestamp"), p.AlertID, p.body)
	equal(t, "signature", p.header.Get("Colord-Signature"), fmt.Sprintf("sha256=%x", mac.Sum(nil)))
	equal(t, "id", p.header.Get("Colord-Alert-Id"), p.AlertID)
	equal(t, "headers", p.header.Get("Authorization")+" "+p.header.Get("X-Plant"), "Bearer abcdef north")
}

func TestRedirectIsAFailure(t *testing.T) {
	t.Parallel()
	h := newHook(t, func(p post) int {
		if p.body == "" {
			return http.StatusOK
		}
		return http.StatusFound
	})
	r := newRig(t).start(h.table(""))
	r.fail("a")
	equal(t, "explained", strings.Contains(r.awaitError(), "redirects are not followed"), true)
	equal(t, "kept", len(r.undelivered()), 1)
}

func TestErrorsHoldNoSecret(t *testing.T) {
	t.Parallel()
	// A port that is not HTTP may send the request's own words back.
	echo := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		_, _ = io.WriteString(conn, "POST "+request.RequestURI+" HTTP/1.1\r\n\r\n")
	}))
	defer echo.Close()
	for _, host := range []string{echo.Listener.Addr().String(), testenv.FreeAddress(t).String()} {
		r := newRig(t).start("[[alert]]\ntype = 'webhook'\nurl = 'http://me:s3cret@" + host + "/hooks/s3cret?key=s3cret'")
		r.fail("a")
		if seen := fmt.Sprint(r.awaitError(), r.log.all(), r.undelivered()); strings.Contains(seen, "s3cret") {
			t.Error(seen)
		}
	}
}

func TestSlowAndUntrustedServersFail(t *testing.T) {
	t.Parallel()
	slow := newHook(t, func(post) int { <-t.Context().Done(); return 200 })
	_, err := must(loadText("", slow.table("timeout = '50ms'")))[0].Test(t.Context())
	equal(t, "slow", fmt.Sprint(err), "no answer within 50ms")

	untrusted := httptest.NewTLSServer(http.NotFoundHandler())
	defer untrusted.Close()
	_, err = must(loadText("", (&hook{Server: untrusted}).table("")))[0].Test(t.Context())
	equal(t, fmt.Sprint(err), strings.Contains(fmt.Sprint(err), "certificate"), true)
}

func TestFailingTemplateSetsTheAlertAside(t *testing.T) {
	t.Parallel()
	h := newHook(t, nil)
	r := newRig(t).start(h.table(`template = '{"text": "{{if .Name}}{{slice .Name 0 3}} {{.Deciding}}{{end}}"}'`))
	r.fail("a", "abcd")
	testenv.Eventually(t, "one is left", func() bool { return len(r.undelivered()) == 1 })
	equal(t, "reason", strings.Contains(r.undelivered()[0].Refusal, "out of range"), true)
	stored := must(r.db.LastResults(t.Context(), store.Filter{}, 1))[0]
	equal(t, "body", h.all()[0].body, fmt.Sprintf(`{"text": "abc %.2f"}`, float64(stored.Deciding)))
}

func FuzzTemplateKeepsTextAsText(f *testing.F) {
	for _, name := range []string{`a", "admin": "yes`, "back\\slash\n", "<b>{{.Name}} é\x00"} {
		f.Add(name)
	}
	body := must(parseTemplate(`{{define "n"}}{{.Name}}{{end}}{{$n := .Name}}`+
		`["{{.Name}}", {{json .Name}}, "{{with .Result}}{{if .Batch}}{{else}}{{printf "%s" $n}}{{end}}{{end}}", "{{template "n" .}}"]`, true))
	f.Fuzz(func(t *testing.T, name string) {
		var got []string
		if err := json.Unmarshal(must(body.render(Message{Result: &store.Result{Name: name}})), &got); err != nil || len(got) != 4 {
			t.Fatal(got, err)
		}
		for _, text := range got {
			if utf8.ValidString(name) {
				equal(t, "name", text, name)
			}
		}
	})
}

func TestRetryAfterIsObeyed(t *testing.T) {
	t.Parallel()
	var asked record[time.Time]
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if asked.add(time.Now()); len(asked.all()) == 1 {
			w.Header().Set("Retry-After", "2")
			w.WriteHeader(http.StatusTooManyRequests)
		}
	}))
	defer server.Close()
	newRig(t).start((&hook{Server: server}).table("")).fail("a", "b")
	times := asked.await(t, 3)
	equal(t, "it waited", times[1].Sub(times[0]) >= 2*time.Second, true)

	for text, want := range map[string]time.Duration{
		"": 0, "soon": 0, "-5": 0, "60": time.Minute, "99999999999999999999": longestPause,
		"Mon, 02 Mar 2026 09:02:00 GMT": 2 * time.Minute, "Mon, 02 Mar 2026 08:00:00 GMT": 0,
	} {
		equal(t, text, retryAfter(http.Header{"Retry-After": {text}, "Date": {"Mon, 02 Mar 2026 09:00:00 GMT"}}), want)
	}
}
