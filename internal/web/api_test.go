package web

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/internal/web/client"
	"colord/store"
)

func TestTheControlSocketNeedsNoCredentialsAndNoHTTP(t *testing.T) {
	table, _ := users()
	r, ctx, ida := newRig(t, "listen = 'off'\n"+table), t.Context(), store.Author{Who: "Ida", Why: "morning"}
	c := must(client.Dial(ctx, r.db.Path()))
	job := must(app.App{DB: r.db}.SetJob(ctx, "line", "Green-1", "7", ida))
	if err := c.Refresh(ctx); err != nil || must(c.Status(ctx, "line")).Job.ID != job.ID {
		t.Errorf("the daemon does not follow the job %+v: %v", job, err)
	}
	steps := must(c.BeginCalibration(ctx, "line"))
	_, err := c.Measure(ctx, "line", acquisition.Label{})
	if refusal, ok := errors.AsType[*client.Error](err); !ok || refusal.Status != 409 || !strings.Contains(refusal.Message, "being calibrated") {
		t.Errorf("measuring during a calibration: %v", err)
	}
	for i := range steps {
		if done := must(c.CalibrateStep(ctx, "line", i, ida)); done != (i == len(steps)-1) {
			t.Errorf("step %d: done is %v", i, done)
		}
	}
	if got := must(c.Status(ctx, "line")).Health.Calibration; got.Kind != acquisition.Calibrated || got.Who != "Ida" {
		t.Errorf("calibration %+v", got)
	}
	must(c.BeginCalibration(ctx, "line"))
	if err := errors.Join(c.CancelCalibration(ctx, "line"), c.ConfirmCalibration(ctx, "line", ida)); err != nil {
		t.Fatal(err)
	}
	if result := must(c.Measure(ctx, "line", acquisition.Label{Name: "chip"})); result.Name != "chip" || result.Standard != "Green-1" || !result.Deciding.Finite() {
		t.Errorf("result %+v", result)
	}
	if all := must(c.Statuses(ctx)); len(all) != 2 || all[1].Results != 1 {
		t.Errorf("statuses %+v", all)
	}
	r.stop()
	if _, err := client.Dial(ctx, r.db.Path()); !errors.Is(err, client.ErrNoDaemon) {
		t.Errorf("after the stop: %v", err)
	}
}

func TestScansAndBadRequests(t *testing.T) {
	r := newRig(t, anyPort+`barcode = '^(?P<number>\d{4})-(?P<batch>.+)$'`)
	r.call("PUT /api/v1/standards/Green-1", `{"number": 42}`).want(200, `"version":2`)
	const scan, job = "POST /api/v1/instruments/bench/scan", "PUT /api/v1/instruments/bench/job"
	r.call(scan, `{"code":"0042-A7"}`).want(200, `"standard":"Green-1","batch":"A7"`)
	r.call(scan, `{"code":"|A8"}`).want(200, `"standard":"Green-1","batch":"A8"`)
	r.call(scan, `{"code":"0043-A9"}`).want(404, "product number 43")
	r.call(scan, `{"code":"Blue"}`).want(404, "no standard")
	r.call(scan, `{"code":" "}`).want(400)
	r.call(job, `{"standart":"Blue"}`).want(400, "standart")
	r.call(job, `{} {}`).want(400)
	r.call(job, "").want(400, "standard")
	r.call("GET /api/v1/instruments/bench", "").want(200, `"batch":"A8"`)
	r.call(job, `{"standard":""}`).want(200, `"standard":"","batch":""`)
	r.call("POST /api/v1/instruments/nobody/measure", "").want(404)
	r.call("GET /api/v1/results?limit=1001", "").want(400)
	r.call("GET /api/v1/results?since=yesterday", "").want(400)
	r.call("GET /api/v1/nothing", "").want(404, `{"error":`)
	r.call("PUT /api/v1/standards/Green-1", `{"tolerance": {"limit": -1}}`).want(400, "above 0")
}

func TestResultsArePagedAssignedAndExported(t *testing.T) {
	r := newRig(t, anyPort)
	for i := range 5 {
		r.send(storetest.Green2(t), fmt.Sprint("chip ", i+1), "")
	}
	r.call("GET /api/v1/results/2/nearest", "").want(200, `"name":"Green-1"`)
	r.call("POST /api/v1/results/2/assign", `{"standard":"Green-1","who":"Ida"}`).want(200, `"verdict":"fail"`, `"supersedes":2`, `"cielab":3.00`)
	for query, want := range map[string][]int64{"limit=2": {5, 6}, "limit=2&after=0": {1, 2}, "limit=2&before=5": {3, 4}, "name=CHIP+2&current=true": {6}, "verdict=pass,warn": nil} {
		var results []store.Result
		var ids []int64
		err := json.Unmarshal([]byte(r.call("GET /api/v1/results?"+query, "").want(200, "[").body), &results)
		for _, result := range results {
			ids = append(ids, result.ID)
		}
		if err != nil || !slices.Equal(ids, want) {
			t.Errorf("%s: %v, %v; want %v", query, ids, err, want)
		}
	}
	if file := r.call("GET /api/v1/export/results?format=CSV&verdict=fail", "").want(200, "chip 2").body; strings.Contains(file, "chip 3") {
		t.Error(file)
	}
	r.call("GET /api/v1/export/results?format=doc", "").want(400)
}

func TestHealthAndMetricsFollowAFault(t *testing.T) {
	r := newRig(t, anyPort)
	r.send(storetest.Green1(t), "", "Green-1")
	r.call("GET /healthz", "").want(200)
	r.call("GET /metrics", "").want(200, `colord_state{instrument="bench",state="pass"} 1`, `colord_results_total{instrument="bench"} 1`, "colord_database_up 1")
	r.feed.Break(errors.New("unplugged"))
	testenv.Eventually(t, "a fault", func() bool { return must(r.app.Station.Status("bench")).State == signal.Fault })
	r.call("GET /healthz", "").want(503, "bench: unplugged")
	r.call("GET /metrics", "").want(200, `colord_state{instrument="bench",state="pass"} 0`, `colord_state{instrument="bench",state="fault"} 1`)
	r.db.Close()
	r.call("GET /healthz", "").want(503, "database")
	r.call("GET /", "").want(200, "FAULT")
}

func TestTheStreamGoesOnBesideAClientThatDoesNotRead(t *testing.T) {
	r := newRig(t, anyPort)
	stalled := must(net.Dial("tcp", r.address()))
	defer stalled.Close()
	fmt.Fprint(stalled, "GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
	flood := slices.Repeat([]acquisition.Reading{storetest.Green1(t)}, 200)
	for i := range flood {
		flood[i].Name = strings.Repeat("x", 4000)
	}
	for range 8 { // more than the kernel buffers
		r.feed.Send(t, flood...)
	}
	response, err := plainClient.Get(r.URL + "api/v1/events")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	if lines.Scan(); lines.Text() != "event: heartbeat" {
		t.Fatalf("the stream begins with %q", lines.Text())
	}
	r.send(storetest.Green2(t), "late", "Green-1")
	for lines.Scan() && lines.Text() != "event: result" {
		t.Log(lines.Text())
	}
	if lines.Scan(); !strings.Contains(lines.Text(), `"verdict":"fail"`) {
		t.Errorf("data: %s", lines.Text())
	}
}

// connWriter is a response over a connection with no buffer.
type connWriter struct {
	net.Conn
	http.ResponseWriter
}

func (c connWriter) Write(b []byte) (int, error) { return c.Conn.Write(b) }

func TestAWriteThatNobodyReadsTimesOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ours, _ := net.Pipe()
		began := time.Now()
		_, err := (&deadlineWriter{ResponseWriter: connWriter{Conn: ours}}).Write([]byte("x"))
		if !errors.Is(err, os.ErrDeadlineExceeded) || time.Since(began) != writePatience {
			t.Errorf("%v after %v", err, time.Since(began))
		}
	})
}
