package web

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"colord/internal/app"
	"colord/internal/reason"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func (r *rig) decide(id int64, decision store.Decision) store.Disposition {
	return storetest.Decide(r.t, r.db, id, decision)
}

func (r *rig) awaitHold(want bool) {
	testenv.Eventually(r.t, "the line knows the latest decision", func() bool { return (must(r.app.Station.Status("bench")).Hold != nil) == want })
}

func TestAHoldShowsOnTheLineUntilItIsLifted(t *testing.T) {
	r := newRig(t, anyPort)
	const line, status = "GET /?instrument=bench", "GET /api/v1/instruments/bench"
	r.sendShades("B-1", 1)
	r.decide(1, store.Held)
	r.awaitHold(true)
	for range 2 {
		r.call(line, "").want(200, "ON HOLD", "held by Ida: seeds").lacks("PASS", "signal pass")
		r.call(status, "").want(200, `"state":"none"`, `"verdict":"pass"`, `"hold":{"id":1,"result_id":1,`)
		r.call("GET /station", "").want(200, "decision held")
		r.sendShades("B-1", 1)
	}
	r.sendShades("B-1", 0.8)
	r.call(line, "").want(200, "FAIL", "<span>On hold</span>")
	r.sendShades("B-2", 1)
	r.call(line, "").want(200, "PASS").lacks("ON HOLD", "On hold")
	r.call("PUT /api/v1/instruments/bench/job", `{"standard": "Green-1", "batch": "B-1"}`).want(200)
	r.awaitHold(true)
	r.call(line, "").want(200, "WAITING", "<span>On hold</span>")
	r.call("POST /api/v1/results/3/release", `{"why": "good"}`).want(200, `"hold":{"id":1,`).lacks("lifts")
	r.call("POST /api/v1/batches/b-1/release", `{"why": "good"}`).want(400, `"code":"needs-concession"`)
	r.call("POST /api/v1/batches/b-1/concede", `{"why": "agreed"}`).want(200, `"lifts":[{"id":1,`)
	r.call(status, "").want(200).lacks(`"hold`)
}

func TestJudgingAgainLiftsNoHold(t *testing.T) {
	for _, batches := range [][2]string{{"", ""}, {"B-1", "B-1"}, {"B-1", "B-2"}} {
		r := newRig(t, anyPort)
		r.sendShades(batches[0], 1)
		r.decide(1, store.Held)
		for id := 1; id <= 2; id++ {
			r.post(fmt.Sprintf("/results/%d/assign", id), "who", "Max", "batch", batches[1]).want(303)
		}
		check := func(decision, word string) {
			t.Helper()
			pages, reports := []string{"/results/3"}, []string{"/results/3/report?"}
			if name := batches[1]; name != "" {
				pages, reports = append(pages, "/batch?name="+name), append(reports, "/batch/report?name="+name+"&")
			}
			for i := range pages {
				r.call("GET "+pages[i], "").want(200, `class="standing"><span class="decision `+decision)
				r.call("GET "+reports[i]+"format=html", "").want(200, word)
			}
		}
		check("held", "HELD")
		r.decide(3, store.Released)
		check("released", "RELEASED")
	}
}

func TestAStalePageLiftsNoHoldThatItDidNotShow(t *testing.T) {
	for page, fields := range map[string][]string{"/results/2": nil, "/batch?name=B-1": {"batch", "B-1"}} {
		r := newRig(t, anyPort)
		r.sendShades("B-1", 1, 1)
		release := func(hold string) answer {
			return r.post("/results/2/release", slices.Concat(fields, []string{"who", "Anna", "why", "good", "hold", hold})...)
		}
		r.call("GET "+page, "").want(200).lacks(`name="hold"`)
		hold := fmt.Sprint(r.decide(1, store.Held).ID)
		release("").want(409, "held by Ida: seeds")
		r.call("GET "+page, "").want(200, `name="hold" value="`+hold+`"`)
		release(hold).want(303)
		if held := must(r.db.Result(t.Context(), 2)).Hold != nil; held != (fields == nil) {
			t.Errorf("after a release on %s, held is %t", page, held)
		}
	}
}

func TestAStalePageRetiresNoNewerVersion(t *testing.T) {
	r := newRig(t, anyPort)
	r.call("PUT /api/v1/standards/Green-1", `{"number": 7, "who": "Max"}`).want(200)
	r.post("/standards/1/retire", "who", storetest.Author.Who).want(409, "Max has changed")
	r.post("/standards/2/retire", "who", storetest.Author.Who).want(303)
}

func TestAnOperatorClearsNoFailByJudgingItAgain(t *testing.T) {
	r := newRig(t, anyPort)
	storetest.AddStandard(t, r.db, storetest.Green2(t))
	r.send(storetest.Green2(t), "drum", "Green-1")
	r.sendShades("B-1", 0.5, 1)
	r.decide(3, store.Held)
	for id, to := range map[int64]app.Assignment{1: {Standard: "Green-2"}, 2: {Batch: "B-2"}, 3: {}} {
		to.ByOperator = true
		if _, err := r.app.Assign(t.Context(), id, to, storetest.Author); errors.Is(err, reason.ErrForbidden) != (id < 3) {
			t.Errorf("result %d as %+v: %v", id, to, err)
		}
	}
	r.call("POST /api/v1/results/1/assign", `{"standard": "Green-2"}`).want(200, `"verdict":"pass"`)
}
