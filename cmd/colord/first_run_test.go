//go:build linux

package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"colord/internal/platform"
	"colord/internal/testkit/browsertest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

// inbox is a webhook's receiver.
type inbox struct {
	*httptest.Server
	mu       sync.Mutex
	requests []string // each with its token
}

func newInbox(t testing.TB) *inbox {
	in := new(inbox)
	in.Server = httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		in.mu.Lock()
		defer in.mu.Unlock()
		in.requests = append(in.requests, fmt.Sprintf("%s %s %s", r.URL.Path, r.Header.Get("Authorization"), body))
	}))
	t.Cleanup(in.Close)
	return in
}

func (in *inbox) all() string {
	in.mu.Lock()
	defer in.mu.Unlock()
	return strings.Join(in.requests, "\n")
}

// With COLORD_TEST_STATION, it works on the new station at that address, such as an installed one.
func TestFromNothingToAVerdictByClicksAlone(t *testing.T) {
	t.Parallel()
	address := os.Getenv("COLORD_TEST_STATION")
	if address == "" {
		r := rig{t, t.TempDir()}
		address = "http://" + testenv.FreeAddress(t).String() + "/"
		r.put("colord.toml", fmt.Sprintf("http.listen = %q", strings.Trim(address[len("http:"):], "/")))
		r.daemon()
	}
	b, hook := browsertest.New(t), newInbox(t)
	b.Open(address)
	b.Until(`location.pathname == "/start" || document.querySelector(".banner a").click()`)
	b.Sees("main h2", "Make the admin")
	b.Pictures("start-1")
	b.Enter("[name=name]", "anna")
	b.Enter("[name=password]", "correct horse")
	b.Enter("[name=again]", "correct hose\r")
	b.Sees(".field .problem", "differ")
	b.Fill("[name=again]", "correct horse")
	b.Press("Make the admin")
	b.Sees(".session", "anna")
	b.Pictures("start-2")
	b.Press("Use the simulator")

	b.Sees("main h2", "Make a standard")
	b.Enter("[name=name]", "Leaf green")
	for n := 1; n <= 3; n++ {
		b.Press(fmt.Sprintf("Take reading %d of 3", n))
	}
	b.Sees("[data-take]", "All are taken")
	b.Pictures("start-3")
	b.Press("Save the standard")
	b.Sees("main h2", "How far")
	b.Fill("[name=limit]", "0,3")
	b.Pictures("start-4")
	b.Press("Save the tolerance")
	b.Press("Measure on simulator")
	b.Sees(".verdict", "FAIL")
	b.Pictures("start-5")

	b.Press("alerts")
	b.Fill("select[name=new]", "webhook")
	b.Press("Add…")
	b.Fill("[name=name]", "mes")
	b.Fill("[name=url]", "ftp://127.0.0.1")
	b.Press("Save")
	b.Sees(".field:has([name=url]) .problem", "must name a host")
	b.Pictures("alert")
	b.Fill("[name=url]", hook.URL+"/colour")
	b.Press("Save")
	b.Press("Send a test")
	b.Sees(".preview", "It works")
	b.Pictures("alerts")
	b.Press("Line")
	b.Until(`document.querySelector("#line.live") != null`)
	b.Pictures("line")
	b.Press("Measure")
	testenv.Eventually(t, "the fail is delivered", func() bool { return strings.Contains(hook.all(), `"event":"fail"`) })

	b.Press("Settings")
	b.Press("Backups")
	b.Press("Back up now")
	b.Sees("main table", "Download")
	b.Pictures("backups")
	b.Until(`(window.got ?? fetch(document.querySelector("[download]").href).then(r => r.text()).then(text => window.got = text)).includes("Leaf green")`)
	for _, tab := range []string{"Instruments", "Users", "Modbus", "Network"} {
		b.Press(tab)
		b.Sees(".tabs [aria-current]", tab)
		b.Pictures(strings.ToLower(tab))
	}
	b.Press("Help")
	b.Sees("article", "Roles")
	b.Pictures("manual")
}

func TestAMisreadExportIsMendedByClicks(t *testing.T) {
	t.Parallel()
	s, b := newSetStation(t, ""), browsertest.New(t)
	s.must(os.MkdirAll(s.path("share/lab"), 0o755))
	heading, row, _ := strings.Cut(s.text(testenv.Data("green-2.csv")), "\n")
	export := "Line,Order," + heading + "\n" + "west,4711," + row
	s.put("share/lab/one.csv", export)

	b.Open(s.url + "/settings")
	b.Press("Add…")
	b.Fill("[name=name]", "lab")
	b.Fill("[name=who]", "Ida")
	b.Fill("[name=path]", "/mnt/lab")
	b.Pictures("folder")
	b.Fill("[name=path]", "exports")
	for _, button := range []string{"Browse…", "share", "lab"} {
		b.Press(button)
	}
	b.Sees("dialog h2", "lab")
	b.Pictures("browse")
	b.Press("Choose this folder")
	b.Press("Test connection")
	b.Sees(".preview", "Export folder")
	b.Press("Save")
	b.Press("How files are read")
	b.Sees(".grid", "4711")
	b.Fill(".grid th:nth-child(3) select", "batch 1 ")
	b.Sees("#samples", "4711")
	b.Until(`document.querySelector(".chart").naturalWidth > 0`)
	b.Pictures("layout")
	b.Press("Pin this layout")
	b.Sees(".done", "in force")

	s.put("share/lab/two.csv", strings.Replace(export, "4711", "4712", 1))
	testenv.Eventually(t, "the batch is read", func() bool { return len(decodeLines[store.Result](s.rig, "results", "--batch", "4712")) == 1 })
	s.put("share/lab/short.csv", export[:strings.LastIndex(export, ",")]+"\n")
	testenv.Eventually(t, "it is rejected", func() bool { return strings.Contains(s.call("GET /api/v1/rejected", "", 200), "short.csv") })
	b.Press("Station")
	b.Sees("main", "short.csv")
	b.Pictures("station")
	b.Press("See how it is read, and correct that")
	b.Sees("main form h2", "short.csv")
	b.Sees(".grid", "west")
	b.Pictures("rejected")

	b.Press("Audit")
	b.Sees("main", `columns.batch = '#2'`)
	b.Until(fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer()
		dataTransfer.items.add(new File([%q], "by-hand.csv"))
		return !document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}))
	})()`, export))
	b.Fill("dialog [name=standard]", "Green-1")
	b.Pictures("dropped")
	b.Press("Judge and store")
	b.Sees(".verdict", "FAIL")
	b.Sees("main", "by-hand.csv")
}

func TestRunWithoutAConfigStartsTheUsersOwnStation(t *testing.T) {
	if exists(platform.SystemConfig()) {
		t.Skip("this machine has a station")
	}
	r, home := rig{t, t.TempDir()}, t.TempDir()
	t.Setenv("XDG_DATA_HOME", home)
	// Another test, or a real station, may have the usual port.
	said := r.start("run").find(`(Open http://127.0.0.1:8314/|another program has 127.0.0.1:8314)`)
	r.contains(string(r.colord("config", "check")), filepath.Join(home, "colord-qc", "colord.db"))
	if !exists(filepath.Join(home, "colord-qc", "colord.db")) {
		t.Errorf("it said %q, but made no database", said)
	}
}
