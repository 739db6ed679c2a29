package web

import (
	"encoding/json"
	"fmt"
	"mime"
	"net/url"
	"slices"
	"strings"
	"testing"

	"colord/drivers/sim"
	"colord/internal/app"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/store"
)

func decode[T any](a answer) (value T) {
	a.t.Helper()
	if err := json.Unmarshal([]byte(a.want(200).body), &value); err != nil {
		a.t.Fatal(err)
	}
	return value
}

// lacks checks that the body has none of the texts.
func (a answer) lacks(texts ...string) answer {
	a.t.Helper()
	for _, text := range texts {
		if strings.Contains(a.body, text) {
			a.t.Errorf("%q is in %.9000s", text, a.body)
		}
	}
	return a
}

func TestAToleranceIsProposedAndPreviewedWithoutBeingSaved(t *testing.T) {
	r := newRig(t, anyPort)
	r.call("GET /standards/1/edit?propose=yes", "").want(200, "needs at least 3")
	r.sendShades("B-1", 1, 1.002, 0.998, 1.03, 0.8)

	r.post("/standards/1/preview", slices.Concat([]string{"limit", "0,2"}, usualTolerance)...).want(200, "Of 5 results, 1 would get another verdict", `href="/results/4"`)
	r.post("/standards/1/preview", slices.Concat([]string{"limit", "-1"}, usualTolerance)...).want(400)
	r.call("GET /standards/1/edit?propose=yes", "").want(200, "from 4 results (passed)", "Of 5 results, ")
	r.call("GET /standards/1/edit?propose=yes&results=1,2,3&formula=cmc", "").
		want(200, "from 3 results (chosen)", `name="limit" inputmode="decimal" required value="0.1"`, `value="cmc" selected`, "1 would get another verdict")
	r.call("GET /standards/1/edit?propose=yes&results=1,x", "").want(200, "by their numbers")

	trial := decode[app.Trial](r.call("POST /api/v1/standards/Green-1/propose", `{"results": [1, 2, 3]}`))
	if trial.Tolerance.Limit != 0.1 || trial.Preview.Changed != 1 || trial.Preview.Changes[0].ID != 4 {
		t.Errorf("%+v", trial)
	}
	r.call("POST /api/v1/standards/Green-1/preview?verdict=fail", `{"tolerance": {"limit": 9}}`).want(200, `{"was":"fail","would_be":"pass","count":1}`, `"results":1,`)
	r.call("POST /api/v1/standards/Green-1/preview", `{"tolerance": {"limit": -1}}`).want(400)
	r.call("POST /api/v1/standards/Green-1/preview", `{"last": 100001}`).want(400)
	if got := must(r.db.Standard(t.Context(), "Green-1")); got.Version != 1 {
		t.Errorf("version %d was saved", got.Version)
	}
}

func TestAnAverageShowsItsProgressReadingsAndOutlier(t *testing.T) {
	r := newRig(t, anyPort, func(bench, _ *station.Instrument) { bench.Averaging.Count = 5 })
	r.sendShades("B-1", 1, 1.001)
	r.call("GET /?instrument=bench", "").want(200, "2 OF 5").lacks("PASS")
	r.sendShades("B-1", 0.999, 1, 0.5)
	r.call("GET /results/1", "").want(200, "The readings of this average", "5 readings, spread")
	rows := strings.Split(r.call("GET /results/1", "").body, "<tr")
	if flagged := slices.DeleteFunc(rows, func(row string) bool { return !strings.Contains(row, "outlier</span>") }); len(flagged) != 1 || !strings.HasPrefix(flagged[0], `><td class="n">5<`) {
		t.Errorf("flagged: %q", flagged)
	}
	r.call("GET /results", "").want(200, "mean of 5", "with an outlier")
	r.sendShades("B-1", 1)
	r.call("GET /?instrument=bench", "").want(200, "FAIL", "Next sample: 1 of 5")
}

func TestStoredResultsAreAveraged(t *testing.T) {
	r := newRig(t, anyPort)
	r.sendShades("B-1", 0.99, 1.01)
	r.sendShades("B-2", 1)
	r.post("/results/average", "who", "Ida").want(400, "Tick the results")
	r.post("/results/average", "who", "Ida", "result", "1", "result", "3").want(400, "not one sample")
	r.post("/results/average", "who", "Ida", "why", "two spots", "result", "1", "result", "2").want(303)
	r.call("GET /results/4", "").want(200, "badge pass", "ΔE <b>0.00</b>", "by Ida: two spots")
}

func TestABatchShowsItsCorrectionsAndWhatWasDecided(t *testing.T) {
	r := newRig(t, anyPort)
	const name = "../B 1&2"
	page := "GET /batch?name=" + url.QueryEscape(name)
	decide := func(path string, fields ...string) answer {
		return r.post(path, append(fields, "who", "Ida", "why", "agreed")...)
	}
	r.sendShades(name, 0.8, 1)
	moved := decode[app.Batch](r.call("GET /api/v1/batches/"+url.PathEscape(name), "")).Attempts[1].Move[0]
	r.call(page, "").want(200, "2, of which 1 did not pass", "apart\">&#43;"+moved.String(), "/results/2/release").lacks("/concede")
	r.call("GET /batch?name=none", "").want(404)

	decide("/results/2/hold", "why", " ").want(400, "why")
	decide("/results/1/release").want(400, "cannot be released")
	decide("/results/2/concede").want(400, "needs no concession")
	decide("/results/2/release", "batch", name).want(303)
	r.sendShades(name, 0.8)
	r.call(page, "").want(200, "which is not the attempt above").lacks(`class="standing"`)
	decide("/results/2/release", "batch", name).want(409, "newer attempt")
	decide("/results/2/hold", "batch", name).want(303)
	r.call("GET /results/2", "").want(200, `<a href="/results/3">result 3</a> (Green-1) is held`, "held by Ida: agreed")
	if next := decide("/results/3/concede", "batch", name, "hold", "2").want(303).header.Get("Location"); "GET "+next != page {
		t.Errorf("it leads to %s", next)
	}
	for _, request := range []string{page, "GET /results/3", "GET /results?verdict=fail"} {
		r.call(request, "").want(200, "badge fail", `class="decision conceded"`, "by Ida", "agreed")
	}
}

func TestOnlyAnAdminLetsMaterialGo(t *testing.T) {
	table, bearers := users()
	r := newRig(t, anyPort+table)
	r.sendShades("B-1", 1)
	for role, bearer := range bearers {
		body := r.call("GET /results/1", "", "Authorization", bearer).want(200).body
		got := fmt.Sprint(strings.Contains(body, "/1/hold"), strings.Contains(body, "/1/release"))
		if want := map[string]string{"viewer": "false false", "operator": "true false", "admin": "true true"}[role.String()]; got != want {
			t.Errorf("hold and release for %s: %s", role, got)
		}
	}
}

func TestAnUnknownSampleGetsIndicesAndHints(t *testing.T) {
	r := newRig(t, anyPort)
	storetest.AddStandard(t, r.db, storetest.Green2(t))
	r.send(storetest.Green2(t), "chip", "")
	yellowness := ">" + must(app.RecordOf(t.Context(), r.db, 1)).Indices.Yellowness.String() + "<"
	r.call("GET /results/1", "").want(200, yellowness)
	for _, got := range []answer{r.call("GET /results/1/nearest", ""), r.post("/standards/nearest", "file=a.csv", green2File())} {
		if body := got.want(200, yellowness, "<b>0.00</b>", "badge pass", "badge fail").body; strings.Index(body, "search=Green-2") > strings.Index(body, "search=Green-1") {
			t.Error("the nearest is not first")
		}
	}
	r.post("/standards/nearest", "file=notes.txt", "hello").want(400, "notes.txt")
	r.call("POST /api/v1/nearest", green2File()).want(200, `"nearest":[{"name":"Green-2","delta_e":0,`)
	r.call("POST /api/v1/nearest", "name,400,410,420\nshort,1,2\n").want(400)
	row := strings.Repeat(",50.5", 31) + "\n"
	table := "name"
	for nm := 400; nm <= 700; nm += 10 {
		table += fmt.Sprint(",", nm)
	}
	r.call("POST /api/v1/nearest?file=many.csv", table+"\n"+strings.Repeat("grey"+row, 1000)).want(400, "more than 50 samples")
	r.post("/standards/nearest", "file=a.csv", table+"\ngrey"+row+"bad"+strings.Replace(row, "50.5", "x", 1)).want(200, "<h2>grey", `class="problem"`)
}

func TestADriftShowsOnTheLineAndInItsChart(t *testing.T) {
	r := newRig(t, anyPort)
	r.call("GET /drift", "").want(200, "has no chart yet")
	r.sendShades("B-1", 1)
	r.call("GET /drift", "").want(200, "learning")
	r.sendShades("B-1", slices.Repeat([]float64{1, 1.001, 0.999, 1.0005}, 10)...)
	r.call("GET /drift", "").want(200, "steady")
	r.call("GET /", "").want(200).lacks("Drifting")
	for i := range 20 {
		r.sendShades("B-1", 1-0.002*float64(i))
	}
	r.call("GET /", "").want(200, "PASS", "Drifting darker")
	trend := decode[app.Trend](r.call("GET /api/v1/instruments/bench/drift?standard=Green-1&last=30", ""))
	r.call("GET /drift?last=30", "").want(200, "drifting darker", "30 results", "<b>"+trend.Axes[0].Cpk.String()+"</b>")
	r.call("GET /drift/chart?instrument=bench&standard=Green-1", "").want(200, "Control limits").lacks("NaN", "Inf")
	r.call("GET /drift?instrument=none", "").want(404)
	r.call("GET /drift?last=10001", "").want(400)
	r.call("GET /api/v1/instruments/bench/drift", "").want(400, "name a standard")
}

func (r *rig) addTile() {
	must(r.app.Put(r.t.Context(), "Tile", store.Author{Who: "Ida"}, func(s *store.Standard) error {
		s.SetCurve(must(sim.Nominal(sim.Options{})))
		return nil
	}))
}

func TestTheTileIsCheckedFromThePage(t *testing.T) {
	r := newRig(t, anyPort, withTile)
	r.addTile()
	r.call("GET /", "").want(200, "Tile check due")
	r.call("GET /drift?instrument=line", "").want(200, "tile due", "Measure the tile")
	r.post("/drift/tile", "instrument", "bench").want(409, "tile_standard")
	next := r.post("/drift/tile", "instrument", "line").want(303).header.Get("Location")
	r.call("GET "+next, "").want(200, `pass">passed`, "<h2>Tile <small>", `href="/results/1"`)
	r.call("GET /", "").want(200).lacks("Tile check", "PASS")

	r.call("PUT /api/v1/standards/Tile", `{"tolerance": {"limit": 1, "limits": ["dL=1..2"]}}`).want(200)
	r.call("POST /api/v1/instruments/line/tile-check", "").want(200, `"tile_check":true`, `"verdict":"fail"`)
	r.call("GET /", "").want(200, "Tile check failed")
}

func TestAReportHasItsParticularsAndASafeName(t *testing.T) {
	r := newRig(t, anyPort)
	const batch = `../Партия "7"; .exe`
	r.sendShades(batch, 1)
	given := url.Values{"name": {batch}, "format": {"html"}, "customer": {markup}, "remark": {"first remark", "second remark"}, "anomaly": {""}}
	got := r.call("GET /batch/report?"+given.Encode(), "").want(200, "&lt;img src=x", "first remark", "second remark").lacks("<img src=x")
	if policy := got.header.Get("Content-Security-Policy"); !strings.Contains(policy, "default-src 'none'; style-src 'unsafe-inline';") || strings.Contains(policy, "script") {
		t.Errorf("policy %s", policy)
	}
	for path, want := range map[string]string{
		"/api/v1/batches/" + url.PathEscape(batch) + "/report": "Report-Batch-Партия-7-exe.pdf", "/results/1/report": "Report-Result-1.pdf",
	} {
		kind, fields, err := mime.ParseMediaType(r.call("GET "+path, "").want(200, "%PDF-").header.Get("Content-Disposition"))
		if kind != "attachment" || fields["filename"] != want || err != nil {
			t.Errorf("%s: %s %v %v", path, kind, fields, err)
		}
	}
	r.call("GET /results/1/report?format=doc", "").want(400, "pdf or html")
	r.call("GET /results/1/report?order="+strings.Repeat("x", 301), "").want(400, "300 characters")
	r.call("GET /results/9/report", "").want(404)
}
