package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/rules"
	"colord/internal/station"
	"colord/internal/tank"
	"colord/internal/testkit/storetest"
	"colord/internal/web/access"
	"colord/pipeline/tint"
	"colord/store"
)

// example is a request that fits a pattern.
func example(pattern string) string {
	name := "line"
	switch {
	case strings.Contains(pattern, "/v1/standards/"):
		name = "Green-1"
	case strings.Contains(pattern, "/colorant-sets/"):
		name = "Enamel"
	case strings.Contains(pattern, "/users/"):
		name = "ida"
	case strings.Contains(pattern, "/settings/instruments/") && !strings.HasSuffix(pattern, "/test"):
		name = "other"
	case strings.Contains(pattern, "/batches/"):
		name = "B-1"
	case strings.Contains(pattern, "/charts/"):
		name = "spectra"
	}
	return strings.NewReplacer("{name}", name, "{id}", "1", "{$}", "").Replace(pattern)
}

func TestEveryRouteChecksItsRole(t *testing.T) {
	table, bearers := users()
	r := newRig(t, anyPort+table)
	public := map[string]bool{"GET /": true, "GET /healthz": true, "GET /static/{name}": true, "GET /sign-in": true, "POST /sign-in": true, "POST /sign-out": true,
		"GET /manual/{$}": true, "GET /manual/{name}": true, "GET /manual/images/{name}": true}
	for _, row := range r.routes(r.settings, nil) {
		if (row.Role == access.Anyone) != public[row.Pattern] {
			t.Errorf("%s has the role %s", row.Pattern, row.Role)
		}
		if public[row.Pattern] {
			continue
		}
		if !strings.HasPrefix(row.Pattern, "GET ") && row.Role < access.Operator && !strings.HasSuffix(row.Pattern, "/audit/check") {
			t.Errorf("%s lets a %s change something", row.Pattern, row.Role)
		}
		for _, foreign := range [][2]string{{"Origin", "http://other.example"}, {"Sec-Fetch-Site", "cross-site"}} {
			if !strings.HasPrefix(row.Pattern, "GET ") {
				r.call(example(row.Pattern), "", "Authorization", bearers[access.Admin], foreign[0], foreign[1]).want(403, "another site")
			}
		}
		for role := access.Anyone; role <= access.Admin; role++ {
			got := r.call(example(row.Pattern), "", "Authorization", bearers[role])
			refused := got.status == 401 || got.status == 403 || strings.HasPrefix(got.header.Get("Location"), "/sign-in")
			if refused != (role < row.Role) || got.status == 500 {
				t.Errorf("%s as %s: %d %s", row.Pattern, role, got.status, got.body)
			}
		}
	}
}

func TestEveryErrorOfTheAPIIsJSON(t *testing.T) {
	r := newRig(t, anyPort)
	const job = "/api/v1/instruments/bench/job"
	r.call("GET "+job, "").want(405, `{"error":"this route takes PUT","code":"method-not-allowed"}`)
	if got := r.call("DELETE /api/v1/standards/Green-1", "").want(405, `{"error":`).header.Get("Allow"); got != "GET, PUT" {
		t.Errorf("Allow: %s", got)
	}
	r.call("POST /api/v1/nothing", "").want(404, `{"error":"there is no such route`)
	r.call("PUT "+job, "", "Origin", "http://other.example").want(403, `{"error":"a page of another site`)
	r.call("PUT "+job, "", "Host", "other.example").want(403, `{"error":"colord does not answer`)
	for _, rest := range []string{"}", "]", "{}", " 1"} {
		r.call("PUT "+job, `{"batch": "1"}`+rest).want(400, `{"error":"the body is not`)
	}
	r.call("GET /api/v1/results?current=yes", "").want(400, `{"error":"current is`)
	r.call("GET /api/v1/results?current=True", "").want(200)
}

func TestOpenAPIDescribesEveryRouteAndItsAnswer(t *testing.T) {
	r := newRig(t, anyPort, withTile, func(bench, _ *station.Instrument) { bench.Tile = rules.Tile{Standard: "Green-2", Blocks: true} })
	storetest.AddStandard(t, r.db, storetest.Green2(t))
	r.sendShades("B-1", 1)
	r.send(storetest.Green2(t), "tile", "Green-2")
	r.sendShades("B-1", slices.Repeat([]float64{1, 1.002}, 5)...)
	r.sendShades("B-1", 0.8)
	r.send(storetest.Green2(t), "unjudged", "")
	r.sendShades("B-2", 1)
	r.withColorants("Green-1")
	r.sendShades("B-3", 1)
	for vessel, added := tank.New(1, 0), 0; added < 2; added++ {
		r.send(acquisition.Reading{Batch: "B-4", Curves: []acquisition.Curve{vessel.Add(must(tint.ParseRecipe("base=50 green=0.3"))).Measure()}}, "panel", "Green-1")
	}
	must(r.app.RecordAddition(t.Context(), 17, tint.Tank{Size: 50}, must(tint.ParseRecipe("base=50 green=0.3")), store.Author{Who: "Ida"}))
	doc := must(openapi3.NewLoader().LoadFromData([]byte(r.call("GET /api/v1/openapi.yaml", "").want(200).body)))
	if err := doc.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	described := map[string]*openapi3.Operation{}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			described[method+" "+path] = operation
		}
	}
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer receiver.Close()
	r.call("PUT /api/v1/settings/users/anna", `{"role": "admin", "password": "correct horse"}`).want(200)
	bodies := map[string]string{
		"PUT /api/v1/instruments/line/job":       `{"standard": "Green-1", "batch": "7", "who": "Ida", "why": "trial"}`,
		"POST /api/v1/instruments/line/scan":     `{"code": "Green-1|8"}`,
		"PUT /api/v1/standards/Green-1":          `{"results": [3], "number": 4, "tolerance": {"limit": 2, "limits": ["dL=0.5"]}}`,
		"POST /api/v1/results/average":           `{"results": [5, 6]}`,
		"POST /api/v1/results/1/waive-tile":      `{"why": "forgotten"}`,
		"POST /api/v1/results/3/hold":            `{"why": "gloss"}`,
		"POST /api/v1/results/3/release":         `{"why": "gloss is good"}`,
		"POST /api/v1/results/13/concede":        `{"why": "agreed"}`,
		"POST /api/v1/batches/B-1/hold":          `{"why": "gloss"}`,
		"POST /api/v1/batches/B-1/concede":       `{"why": "agreed", "standard": "Green-1"}`,
		"POST /api/v1/batches/B-2/release":       `{"why": "good"}`,
		"POST /api/v1/results/13/addition":       `{"added": "base=20", "size": 50}`,
		"POST /api/v1/batches/B-3/certificate":   `{"customer": "Example Ltd", "language": "fr", "paper": "letter"}`,
		"POST /api/v1/uploads":                   green2File(),
		"PUT /api/v1/settings/instruments/other": `{"driver": "sim"}`,
		"PUT /api/v1/settings/alerts/line":       fmt.Sprintf(`{"type": "webhook", "url": %q, "token": "secret"}`, receiver.URL),
		"PUT /api/v1/settings/modbus":            `{}`,
		"PUT /api/v1/settings/backup":            `{}`,
		"PUT /api/v1/settings/http":              `{"session": "1h"}`,
		"PUT /api/v1/settings/users/ida":         `{"role": "viewer", "token": true}`,
		"POST /api/v1/nearest":                   green2File(),
		"POST /api/v1/standards/Green-1/preview": `{"tolerance": {"limit": 0.01}, "last": 20}`,
	}
	for _, row := range r.routes(r.settings, nil) {
		request := example(row.Pattern)
		if _, path, _ := strings.Cut(request, " "); !forPrograms(httptest.NewRequest(http.MethodGet, path, nil)) {
			continue
		}
		request = strings.NewReplacer("B-1/certificate", "B-3/certificate", "B-1/release", "B-2/release", "B-1/hold", "B-1/hold", "B-1/concede", "B-1/concede", "1/advice", "13/advice", "1/addition", "13/addition", "1/assign", "4/assign", "1/hold", "3/hold", "1/release", "3/release", "1/concede", "13/concede", "line/drift", "bench/drift?standard=Green-1").Replace(request)
		if strings.HasSuffix(request, "/learn") {
			bodies["POST /api/v1/colorant-sets/Enamel/learn"] = fmt.Sprintf(`{"seen": %q}`, must(app.ProposeSet(t.Context(), r.db, app.SetChange{Name: "Enamel", Learn: true})).Seen)
		}
		if row.Pattern == "GET /api/v1/backups/{name}" {
			request = "GET /api/v1/backups/" + r.editor.Backups().Files[0].Name
		}
		operation := described[row.Pattern]
		if delete(described, row.Pattern); operation == nil || operation.Extensions["x-role"] != row.Role.String() {
			t.Fatalf("%s is not described with the role %s", row.Pattern, row.Role)
		}
		if body := bodies[request]; body != "" {
			conform(t, request, operation.RequestBody.Value.Content, body)
		}
		conform(t, request, operation.Responses.Status(200).Value.Content, r.call(request, bodies[request]).want(200).body)
	}
	conform(t, "statuses", doc.Paths.Find("/api/v1/instruments").Get.Responses.Status(200).Value.Content, r.call("GET /api/v1/instruments", "").body)
	for pattern := range described {
		t.Errorf("%s is described, but not served", pattern)
	}
}

func conform(t *testing.T, what string, content openapi3.Content, body string) {
	t.Helper()
	if media := content["application/json"]; media != nil {
		var value any
		err := json.Unmarshal([]byte(body), &value)
		if err == nil {
			err = media.Schema.Value.VisitJSON(value)
		}
		if err != nil {
			t.Errorf("%s: %v", what, err)
		}
	}
}
