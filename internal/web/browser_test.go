package web

import (
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/testkit/browsertest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

const green, red, grey, white = "rgb(11, 122, 59)", "rgb(196, 18, 31)", "rgb(110, 110, 110)", "rgb(255, 255, 255)"

// freezable holds its answers back while it is locked, and keeps the connection open, as a daemon that hangs does.
type freezable struct {
	http.ResponseWriter
	frozen *sync.RWMutex
}

func (f freezable) Flush() {
	f.frozen.RLock()
	defer f.frozen.RUnlock()
	f.ResponseWriter.(http.Flusher).Flush()
}

func TestInABrowser(t *testing.T) {
	table, _ := users()
	r, b := newRig(t, anyPort+table, withTile), browsertest.New(t)
	b.Do(chromedp.Navigate(r.URL + "?instrument=bench"))
	b.Enter("[name=name]", "anna")
	b.Enter("[name=password]", password+"\r")
	b.Sees(".signal", "WAITING")

	jobAndVerdict(r, b)
	holdAndReload(r, b)
	daemonGone(r, b)
	scanCalibrateMeasure(r, b)
	forms(r, b)
	labWork(r, b)
}

func jobAndVerdict(r *rig, b browsertest.Browser) {
	b.Touch("[data-action=job]")
	b.Touch(".choices button")
	b.Enter("#job [name=batch]", "B-7\r")
	b.Sees(".panel header", "B-7")
	if job := must(r.db.Job(b.Ctx, "bench")); job.Standard != "Green-1" || job.Who != "anna" {
		b.T.Errorf("job %+v", job)
	}
	b.Touch("[data-action=job]")
	b.Until(`document.querySelector("#job [name=batch]").value == "B-7"`)
	b.Enter("#job [name=standard]", "x")
	b.Until(`document.querySelector("#job [name=batch]").value == ""`) // another product
	b.Until(`document.querySelector("#job").close() ?? true`)

	r.send(storetest.Green2(b.T), markup, "")
	b.Signal("FAIL", red)
	b.Sees(".sample", markup)
	b.Until(`!document.querySelector("main img") && document.title != "run"`)
	b.Touch("[data-action=acknowledge]")
	b.Sees(".signal", "Acknowledged")
	r.send(storetest.Green1(b.T), "good", "")
	b.Signal("PASS", green)
}

func holdAndReload(r *rig, b browsertest.Browser) {
	r.decide(2, store.Held)
	b.Signal("ON HOLD", white)
	r.decide(2, store.Released)
	b.Signal("PASS", green)

	// Another station, since this one's instruments are still needed.
	other := newRig(r.t, anyPort)
	other.sendShades("B-1", 1)
	b.Do(chromedp.Navigate(other.URL))
	b.Signal("PASS", green)
	if err := other.app.Station.Reconfigure(b.Ctx, []station.Update{{Instrument: station.Instrument{Name: "line"}, Same: true}}, func() error { return nil }); err != nil {
		b.T.Fatal(err)
	}
	b.Until(`[...document.querySelectorAll(".live .panel")].map(panel => panel.dataset.instrument).join() == "line"`)
	b.Do(chromedp.Navigate(r.URL + "?instrument=bench"))
	b.Signal("PASS", green)
}

func daemonGone(r *rig, b browsertest.Browser) {
	r.stop()
	b.Signal("NO CONNECTION", grey)
	b.Until(`!document.body.innerText.includes("PASS")`)
	r.restart()
	b.Signal("PASS", green)

	var frozen sync.RWMutex
	handler := r.doors[0].handler
	hanging := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handler.ServeHTTP(freezable{w, &frozen}, r) }))
	defer hanging.Close()
	defer hanging.CloseClientConnections()
	b.Do(chromedp.Navigate(hanging.URL + "/?instrument=bench"))
	b.Signal("PASS", green)
	func() {
		frozen.Lock()
		defer frozen.Unlock()
		b.Signal("NO CONNECTION", grey)
	}()
	b.Signal("PASS", green)
	b.Do(chromedp.Navigate(r.URL + "?instrument=line"))
}

func scanCalibrateMeasure(r *rig, b browsertest.Browser) {
	b.Sees(".signal", "WAITING")
	b.Scan("Green-1|B-8")
	b.Sees(".panel header", "B-8")
	b.Scan("B-9")
	b.Sees("#job .problem", "No standard has this code")
	b.Touch("#job .primary")
	b.Sees(".panel header", "B-9")
	b.Touch("[data-action=calibrate]")
	for _, step := range []string{"black", "white"} {
		b.Sees("#calibration .prompt", step)
		b.Touch("#calibration .primary")
	}
	b.Sees("#notice", "recorded")
	if got := must(r.app.Station.Status("line")).Health.Calibration; got.Kind != acquisition.Calibrated || got.Who != "anna" {
		b.T.Errorf("calibration %+v", got)
	}
	b.Sees(".signal", "WAITING")
	b.Touch("[data-action=measure]")
	b.Sees(".numbers", "ΔE")
}

func forms(r *rig, b browsertest.Browser) {
	b.Do(chromedp.Navigate(r.URL+"standards/new"), chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{testenv.Data("green-2.csv")}))
	b.Enter("[name=warn]", "0,5")
	b.Enter("[name=name]", "Green-1\r")
	b.Sees("form > .problem", "already")
	b.Enter("[name=name]", "b\r")
	b.Sees(".summary", "warn over 0.5")
	b.Until(`document.querySelector(".chart").naturalWidth > 0`)

	b.Do(chromedp.Navigate(r.URL+"standards/import"), chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{testenv.Data("green-2.csv")}))
	b.Touch("main .actions button")
	b.Touch("[name=apply]")
	b.Sees("main > .scroll", "Green-2")
}

func labWork(r *rig, b browsertest.Browser) {
	r.addTile()
	b.Do(chromedp.Navigate(r.URL + "?instrument=line"))
	b.Sees(".signal", "Tile check due")
	b.Touch("[data-action=tile]")
	b.Touch("#tile .primary")
	b.Sees("#notice", "has passed")

	b.Do(chromedp.Navigate(r.URL + "standards/1/edit"))
	b.Enter("[name=dL_min]", "1")
	b.Touch("[formaction$=preview]")
	b.Sees(".preview", "1 would get another verdict")

	r.decide(2, store.Held)
	b.Do(chromedp.Navigate(r.URL + "batch?name=B-7"))
	b.Touch(".tasks summary")
	b.Enter(".tasks [name=why]", "as agreed\r")
	b.Touch("[formaction$=release]")
	b.Sees(".standing", "RELEASED")
	if all := must(r.db.BatchDispositions(b.Ctx, "B-7")); len(all) != 4 || all[3].String() != "released by anna: as agreed" {
		b.T.Errorf("decisions %v", all)
	}
	b.Touch("[name=result][value='1']")
	b.Touch("[name=result][value='2']")
	b.Touch("details:has(#average) summary")
	newest := func() int64 { return must(r.db.LastResults(b.Ctx, store.Filter{}, 1))[0].ID }
	before := newest()
	b.Until(`[1, 2].map(() => document.querySelector("#average .primary").click()).length > 0`)
	b.Sees("main", "The readings of this average")
	if made := newest() - before; made != 1 {
		b.T.Errorf("two touches made %d averages", made)
	}
}
