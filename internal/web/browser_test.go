package web

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

type browser struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium", "chromium")),
		chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(2*time.Minute), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, flag := range []string{"disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, expire := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(expire)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(quit)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// until waits for an expression to be true, also across a change of page.
func (b browser) until(expression string) {
	b.t.Helper()
	testenv.Eventually(b.t, expression, func() bool {
		holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](expression))
		return err == nil && holds
	})
}

func (b browser) sees(selector, text string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`document.readyState == "complete" && document.querySelector(%q).innerText.includes(%q)`, selector, text))
}

func (b browser) signal(word, colour string) {
	b.t.Helper()
	b.sees(".signal", word)
	b.until(fmt.Sprintf(`getComputedStyle(document.querySelector(".signal")).backgroundColor == %q`, colour))
}

func (b browser) touch(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b browser) enter(selector, keys string) {
	b.t.Helper()
	b.do(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// scan types as a scanner does, with no pause that a busy machine could stretch.
func (b browser) scan(code string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`[...%q, "Enter"].map(key => new KeyboardEvent("keydown", {key, bubbles: true})).map(e => document.body.dispatchEvent(e)).length > 0`, code))
}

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
	r, b := newRig(t, anyPort+table, withTile), newBrowser(t)
	b.do(chromedp.Navigate(r.URL + "?instrument=bench"))
	b.enter("[name=name]", "anna")
	b.enter("[name=password]", password+"\r")
	b.sees(".signal", "WAITING")

	jobAndVerdict(r, b)
	holdAndReload(r, b)
	daemonGone(r, b)
	scanCalibrateMeasure(r, b)
	forms(r, b)
	labWork(r, b)
}

func jobAndVerdict(r *rig, b browser) {
	b.touch("[data-action=job]")
	b.touch(".choices button")
	b.enter("#job [name=batch]", "B-7\r")
	b.sees(".panel header", "B-7")
	if job := must(r.db.Job(b.ctx, "bench")); job.Standard != "Green-1" || job.Who != "anna" {
		b.t.Errorf("job %+v", job)
	}
	b.touch("[data-action=job]")
	b.until(`document.querySelector("#job [name=batch]").value == "B-7"`)
	b.enter("#job [name=standard]", "x")
	b.until(`document.querySelector("#job [name=batch]").value == ""`) // another product
	b.until(`document.querySelector("#job").close() ?? true`)

	r.send(storetest.Green2(b.t), markup, "")
	b.signal("FAIL", red)
	b.sees(".sample", markup)
	b.until(`!document.querySelector("main img") && document.title != "run"`)
	b.touch("[data-action=acknowledge]")
	b.sees(".signal", "Acknowledged")
	r.send(storetest.Green1(b.t), "good", "")
	b.signal("PASS", green)
}

func holdAndReload(r *rig, b browser) {
	r.decide(2, store.Held)
	b.signal("ON HOLD", white)
	r.decide(2, store.Released)
	b.signal("PASS", green)

	// Another station, since this one's instruments are still needed.
	other := newRig(r.t, anyPort)
	other.sendShades("B-1", 1)
	b.do(chromedp.Navigate(other.URL))
	b.signal("PASS", green)
	if err := other.app.Station.Reconfigure(b.ctx, []station.Update{{Instrument: station.Instrument{Name: "line"}, Same: true}}, func() error { return nil }); err != nil {
		b.t.Fatal(err)
	}
	b.until(`[...document.querySelectorAll(".live .panel")].map(panel => panel.dataset.instrument).join() == "line"`)
	b.do(chromedp.Navigate(r.URL + "?instrument=bench"))
	b.signal("PASS", green)
}

func daemonGone(r *rig, b browser) {
	r.stop()
	b.signal("NO CONNECTION", grey)
	b.until(`!document.body.innerText.includes("PASS")`)
	r.restart()
	b.signal("PASS", green)

	var frozen sync.RWMutex
	handler := r.doors[0].handler
	hanging := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handler.ServeHTTP(freezable{w, &frozen}, r) }))
	defer hanging.Close()
	defer hanging.CloseClientConnections()
	b.do(chromedp.Navigate(hanging.URL + "/?instrument=bench"))
	b.signal("PASS", green)
	func() {
		frozen.Lock()
		defer frozen.Unlock()
		b.signal("NO CONNECTION", grey)
	}()
	b.signal("PASS", green)
	b.do(chromedp.Navigate(r.URL + "?instrument=line"))
}

func scanCalibrateMeasure(r *rig, b browser) {
	b.sees(".signal", "WAITING")
	b.scan("Green-1|B-8")
	b.sees(".panel header", "B-8")
	b.scan("B-9")
	b.sees("#job .problem", "No standard has this code")
	b.touch("#job .primary")
	b.sees(".panel header", "B-9")
	b.touch("[data-action=calibrate]")
	for _, step := range []string{"black", "white"} {
		b.sees("#calibration .prompt", step)
		b.touch("#calibration .primary")
	}
	b.sees("#notice", "recorded")
	if got := must(r.app.Station.Status("line")).Health.Calibration; got.Kind != acquisition.Calibrated || got.Who != "anna" {
		b.t.Errorf("calibration %+v", got)
	}
	b.sees(".signal", "WAITING")
	b.touch("[data-action=measure]")
	b.sees(".numbers", "ΔE")
}

func forms(r *rig, b browser) {
	b.do(chromedp.Navigate(r.URL+"standards/new"), chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{testenv.Data("green-2.csv")}))
	b.enter("[name=warn]", "0,5")
	b.enter("[name=name]", "Green-1\r")
	b.sees("form > .problem", "already")
	b.enter("[name=name]", "b\r")
	b.sees(".summary", "warn over 0.5")
	b.until(`document.querySelector(".chart").naturalWidth > 0`)

	b.do(chromedp.Navigate(r.URL+"standards/import"), chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{testenv.Data("green-2.csv")}))
	b.touch("main .actions button")
	b.touch("[name=apply]")
	b.sees("main > .scroll", "Green-2")
}

func labWork(r *rig, b browser) {
	r.addTile()
	b.do(chromedp.Navigate(r.URL + "?instrument=line"))
	b.sees(".signal", "Tile check due")
	b.touch("[data-action=tile]")
	b.touch("#tile .primary")
	b.sees("#notice", "has passed")

	b.do(chromedp.Navigate(r.URL + "standards/1/edit"))
	b.enter("[name=limits]", "dL=1..2")
	b.touch("[formaction$=preview]")
	b.sees(".preview", "1 would get another verdict")

	r.decide(2, store.Held)
	b.do(chromedp.Navigate(r.URL + "batch?name=B-7"))
	b.touch(".tasks summary")
	b.enter(".tasks [name=why]", "as agreed\r")
	b.touch("[formaction$=release]")
	b.sees(".standing", "RELEASED")
	if all := must(r.db.BatchDispositions(b.ctx, "B-7")); len(all) != 4 || all[3].String() != "released by anna: as agreed" {
		b.t.Errorf("decisions %v", all)
	}
	b.touch("[name=result][value='1']")
	b.touch("[name=result][value='2']")
	b.touch("details:has(#average) summary")
	newest := func() int64 { return must(r.db.LastResults(b.ctx, store.Filter{}, 1))[0].ID }
	before := newest()
	b.until(`[1, 2].map(() => document.querySelector("#average .primary").click()).length > 0`)
	b.sees("main", "The readings of this average")
	if made := newest() - before; made != 1 {
		b.t.Errorf("two touches made %d averages", made)
	}
}
