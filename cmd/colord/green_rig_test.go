//go:build linux

package main

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/internal/reason"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/testenv"
)

// hall is a shop whose folder is ready, and whose standard Green-2 is the colour that fails against Green-1.
type hall struct {
	*shop
	d    *running
	bad  string // Green-2's values
	made int
}

const greenAlerts = "on = ['pass', 'warn', 'fail', 'recovery', 'hold', 'hold-lifted', 'backlog', 'stuck', 'backup-failed']"

// newHall adds keys to the folder's table, and then further tables to the config.
func newHall(t *testing.T, keys, tables string) *hall {
	t.Parallel()
	h := &hall{shop: newShop(t, greenAlerts)}
	_, h.bad, _ = strings.Cut(h.text(testenv.Data("green-2.csv")), "\nGreen-2")
	h.colord("standard", "add", "Green-2", testenv.Data("green-2.csv"))
	_, wavelengths, _ := strings.Cut(strings.TrimSpace(h.header), ",")
	h.put("gated.sh", fmt.Sprintf(gatedScript, wavelengths, strings.TrimSpace(h.values[1:])))
	h.put("colord.toml", strings.Replace(h.text("colord.toml"), "settle = '5ms'", "settle = '5ms'\n"+keys, 1)+tables)
	h.restart()
	return h
}

func (h *hall) stop() { h.d.end(syscall.SIGTERM) }

// restart returns once the folder has been read to its end.
func (h *hall) restart() {
	if h.d != nil {
		h.stop()
	}
	began := time.Now().UTC().Format("2006-01-02T15:04:05.000000Z")
	h.d = h.open()
	testenv.Eventually(h, "the folder is watched", func() bool {
		return column[int](h.rig, `SELECT count(*) FROM sources WHERE instrument = 'bench' AND watched > '`+began+`'`)[0] == 1
	})
	// The line shows a commit a moment after the database does.
	testenv.Eventually(h, "the line has caught up", func() bool {
		return !slices.ContainsFunc(h.status().Reasons, func(r reason.Reason) bool { return r.Code == reason.Unread })
	})
}

// save puts a finished file with that many records into the folder.
func (h *hall) save(extension, text string, records int) {
	h.made++
	h.put("draft", text)
	h.must(os.Rename(h.path("draft"), filepath.Join(h.exports, fmt.Sprint("file-", h.made, extension))))
	h.samples += records
}

// sample saves a row with columns such as "Batch", "lot 1", and waits until it is on show.
func (h *hall) sample(values string, columns ...string) {
	h.Helper()
	before := h.status().Results
	h.save(".csv", h.table(values, columns...), 1)
	h.awaitShown(before + 1)
}

func (h *hall) table(values string, columns ...string) string {
	head, row := "Name", "drum"
	for pair := range slices.Chunk(columns, 2) {
		head, row = head+","+pair[0], row+","+pair[1]
	}
	return head + strings.TrimPrefix(h.header, "Name") + row + values
}

func (h *hall) awaitShown(results uint64) {
	h.Helper()
	testenv.Eventually(h, "the export is on show", func() bool {
		s := h.status()
		return s.Results >= results && (len(s.Reasons) == 0 || s.Reasons[0].Code != reason.Unread)
	})
}

func (h *hall) status() station.Status { return h.d.statuses()[0] }

// shows checks at once, with no wait, what the API, the PLC and the screen say of the folder's line.
func (h *hall) shows(state signal.State, why reason.Code) {
	h.Helper()
	s, register := h.status(), h.d.register(1)
	codes := []signal.State{signal.None, signal.Pass, signal.Warn, signal.Fail, signal.NotJudged, signal.Fault}
	if s.State != state || codes[register] != state || why != "" && s.Reasons[0].Code != why {
		h.Errorf("the line shows %s %v, and register 0 is %d; want %s (%s)", s.State, s.Reasons, register, state, why)
	}
	if green := strings.Contains(h.page("/?instrument=bench"), `class="signal pass"`); green != (state == signal.Pass) {
		h.Errorf("the screen is green: %t, in the state %s", green, state)
	}
}

func (h *hall) page(path string) string {
	body := h.d.get(path)
	defer body.Close()
	text, err := io.ReadAll(body)
	h.must(err)
	return string(text)
}

// post sends a page's form, and gives the answer's status.
func post(address string, form url.Values) (int, error) {
	browser := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := browser.PostForm(address, form)
	if err != nil {
		return 0, err
	}
	return response.StatusCode, response.Body.Close()
}

// neverGreenWhile polls the PLC's register as fast as it answers, until the folder has n results.
func (h *hall) neverGreenWhile(n uint64) {
	h.Helper()
	for deadline := time.Now().Add(time.Minute); h.status().Results < n && time.Now().Before(deadline); {
		if h.d.register(1) == 1 {
			h.Fatalf("the line is green after %d results", h.status().Results)
		}
	}
}

// alerts gives the webhook's events of the folder, once all are delivered.
func (h *hall) alerts() string {
	testenv.Eventually(h, "the alerts are delivered", func() bool {
		return column[int](h.rig, `SELECT (SELECT count(*) FROM outbox) + (SELECT count(*) FROM dispositions, decision_cursor WHERE dispositions.id > disposition)`)[0] == 0
	})
	var events []string
	for _, n := range h.hook.all() {
		if n.Instrument == "bench" {
			events = append(events, n.Event)
		}
	}
	return strings.Join(slices.Compact(events), " ")
}

func (h *hall) wantAlerts(want string) {
	h.Helper()
	if got := h.alerts(); got != want {
		h.Errorf("the alerts are %q, want %q", got, want)
	}
}

func (h *hall) decide(args ...string) string {
	return string(h.colord(append(args, "--why", "seeds")...))
}
