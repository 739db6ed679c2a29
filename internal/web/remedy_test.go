package web

import (
	"slices"
	"strings"
	"testing"

	"colord/internal/app"
	"colord/internal/rules"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
)

func TestThePagesAdviseNoCommands(t *testing.T) {
	r := newRig(t, anyPort, withTile)
	r.addTile()
	r.call("POST /api/v1/instruments/line/tile-check", "").want(200)
	listed := storetest.Green2(t)
	listed.IsStandard = true
	r.send(listed, "master", "")
	add := func(fields ...string) answer {
		return r.post("/standards/new", slices.Concat([]string{"name", "New"}, fields, usualTolerance)...)
	}
	head, row, _ := strings.Cut(green2File(), "\n")
	for _, c := range []struct {
		answer
		remedy string
	}{
		{r.call("GET /results/99", ""), "look under History"},
		{r.call("GET /batch?name=none", ""), "History shows"},
		{r.call("GET /?instrument=none", ""), "Station lists"},
		{r.call("GET /results/2", ""), "import the file under Standards"},
		{r.call("GET /results", ""), "import the file under Standards"},
		{r.post("/results/2/assign", "standard", "none", "who", "Ida"), "under Standards"},
		{r.call("PUT /api/v1/instruments/line/job", `{"standard": "none"}`, "X-Requested-With", "page"), "under Standards"},
		{r.post("/results/1/hold", "who", "Ida", "why", "doubt"), "under Drift"},
		{r.post("/audit/check", "heads", "none"), "an earlier check"},
		{r.post("/standards/nearest", "file=a.csv", head+"\n"+strings.Repeat(row, app.MaxUnknown+1)), "in parts"},
		{add("file=a.csv", green2File(), "sample", "none"), "name and place"},
		{add("file=a.csv", green2File(), "condition", "M3"), "another measuring condition"},
		{add("file=a.csv", green2File(), "scale", "factor"), "set scale to percent (under “If the file"},
		{add("file=a.csv", "a,b\nc,d\n"), "set columns.wavelength (under “If the file"},
	} {
		c.want(c.status, c.remedy).lacks("'colord ", "&#39;colord ", "(--", " --")
	}
	r.call("GET /api/v1/results/99", "").want(404, "see 'colord results'")
}

func TestATileCheckIsWaivedOnThePage(t *testing.T) {
	r := newRig(t, anyPort, func(bench, _ *station.Instrument) { bench.Tile = rules.Tile{Standard: "Green-2", Blocks: true} })
	storetest.AddStandard(t, r.db, storetest.Green2(t))
	r.sendShades("B-1", 1, 0.8)
	r.call("GET /results/1", "").want(200, "Waive the check and judge")
	r.post("/results/1/waive-tile", "who", "Ida", "why", "forgotten").want(400, "measure its tile first")
	r.send(storetest.Green2(t), "tile", "Green-2")
	r.post("/results/1/waive-tile", "who", "Ida", "why", "forgotten").want(303)
	for _, page := range []string{"/results/4", "/results/4/report?format=html", "/batch/report?name=B-1&format=html"} {
		r.call("GET "+page, "").want(200, "It was measured while the tile check was due", "Ida waived the check: forgotten").lacks("Waive the check")
	}
	r.call("GET /results/4/report?format=html", "").want(200, "All deciding limits are met. The instrument&#39;s tile check was waived.")
	r.call("POST /api/v1/results/2/waive-tile", `{"who": "Ida", "why": "forgotten"}`).want(200, `"verdict":"fail"`, `"code":"tile-waived"`)
	r.call("POST /api/v1/standards/Green-1/preview", "").want(200, `"changed":0`)
}
