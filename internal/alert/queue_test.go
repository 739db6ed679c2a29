package alert

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

// switched is a hook whose answer a test changes.
func switched(t *testing.T, first int32) (*hook, *atomic.Int32) {
	status := new(atomic.Int32)
	status.Store(first)
	return newHook(t, func(post) int { return int(status.Load()) }), status
}

func TestOutageLosesNothingAndKeepsOrder(t *testing.T) {
	t.Parallel()
	h, status := switched(t, 503)
	r := newRig(t).start(h.table(""))
	var want []string
	for i := range 2*page + 3 {
		r.fail(fmt.Sprint(i))
		want = append(want, fmt.Sprint("fail:", i))
	}
	tries := h.await(t, 3)
	equal(t, "a repeat's id", tries[2].AlertID, tries[0].AlertID)
	equal(t, "error", r.awaitError(), "HTTP 503 Service Unavailable")
	status.Store(200)
	r.awaitEmpty()
	equal(t, "taken", h.taken(), strings.Join(want, " "))
	equal(t, "failures logged", r.logged("receiver fails"), 1)
	equal(t, "recoveries logged", r.logged("works again"), 1)
	ids := map[string]bool{}
	for _, p := range h.all() {
		ids[p.AlertID] = true
	}
	equal(t, "distinct ids", len(ids), len(want))
}

func TestHungReceiverDelaysNobody(t *testing.T) {
	t.Parallel()
	hung, good := newHook(t, func(post) int { <-t.Context().Done(); return 500 }), newHook(t, nil)
	r := newRig(t).start(hung.table("timeout = '1h'") + good.table(""))
	r.fail("a", "b")
	// The hook has an alert before the sender knows so, and a stop in between rightly keeps it.
	testenv.Eventually(t, "the good one's alerts are settled", func() bool { return len(r.undelivered()) <= 2 })
	r.stop()
	equal(t, "taken", good.taken(), "fail:a fail:b")
	equal(t, "kept for the hung one", len(r.undelivered()), 2)
}

func TestQueuesSurviveChangesToTheConfig(t *testing.T) {
	t.Parallel()
	// A stopped sender's request may be answered late, so the request itself says whether it is taken.
	a := newHook(t, func(p post) int {
		if p.header.Get("X-Mended") == "" {
			return http.StatusInternalServerError
		}
		return http.StatusOK
	})
	b, _ := switched(t, 500)
	c, edited := newHook(t, nil), newHook(t, nil)
	r := newRig(t).start(a.table("on = ['fail']") + b.table("on = ['pass']"))
	r.fail("x")
	r.pass()

	r.start(b.table("on = ['pass']") + a.table("on = ['fail', 'warn']\nheaders = { X-Mended = 'yes' }"))
	testenv.Eventually(t, "a has its alert", func() bool { return len(r.undelivered()) == 1 })
	equal(t, "after reordering", a.taken(), "fail:x")

	r.start(a.table("") + edited.table(""))
	r.awaitEmpty()
	equal(t, "after a new address", edited.taken(), "pass:Green-1")

	r.start(b.table("name = 'old'"))
	r.fail("y")
	r.start("")
	equal(t, "warnings", r.logged("no longer in the config"), 1)
	r.start(c.table("name = 'new'"))
	if left := must(r.db.Receivers(t.Context())); len(left) != 2 || !left[1].Removed || left[1].Count != 1 || left[1].Oldest.IsZero() {
		t.Fatalf("a removed receiver's backlog is not shown: %+v", left)
	}
	storetest.Write(t, r.db, func(tx *store.Tx) error {
		_, err := tx.RetryAlerts(store.AlertFilter{Receiver: "old"}, "new", storetest.Author)
		return err
	})
	r.awaitEmpty()
	equal(t, "after moving", c.taken(), "fail:y")
}

func TestRefusedAlertIsKeptAndHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	var mended atomic.Bool
	h := newHook(t, func(p post) int {
		if p.Name == "odd" && !mended.Load() {
			return http.StatusUnprocessableEntity
		}
		return http.StatusOK
	})
	r := newRig(t).start(h.table(""))
	r.fail("a", "odd", "b")
	testenv.Eventually(t, "one is left", func() bool { return len(r.undelivered()) == 1 })
	equal(t, "refusal", r.undelivered()[0].Refusal, "HTTP 422 Unprocessable Entity")
	equal(t, "warnings", r.logged("set aside"), 1)
	mended.Store(true)
	r.start(h.table("")).awaitEmpty()
	equal(t, "taken", h.taken(), "fail:a fail:b fail:odd")
}

func TestOldFilesRaiseNothingUnlessAskedFor(t *testing.T) {
	t.Parallel()
	plain, keen := newHook(t, nil), newHook(t, nil)
	r := newRig(t).start(plain.table("") + keen.table("backlog = true"))
	old := acquisition.Delivery{Backlog: true, Readings: []acquisition.Reading{storetest.Green2(t)}, Rejected: []string{"x.csv is empty"}}
	if err := r.feed.Deliver(t.Context(), old); err != nil {
		t.Fatal(err)
	}
	r.pass()
	r.fail("new")
	r.awaitEmpty()
	equal(t, "by default", plain.taken(), "fail:new")
	equal(t, "when asked for", keen.taken(), "rejected fail:Green-2 fail:new")
	equal(t, "marked", keen.all()[1].Backlog, true)
}

func TestRecoveryIsToldAcrossARestart(t *testing.T) {
	t.Parallel()
	h := newHook(t, nil)
	r := newRig(t).start(h.table("n_of_m = '2 of 2'"))
	r.fail("a")
	r.start(h.table("n_of_m = '2 of 2'")).fail("b")
	r.feed.Break(errors.New("unplugged"))
	h.await(t, 2)
	r.awaitEmpty()
	r.start(h.table("n_of_m = '2 of 2'")).pass()
	r.awaitEmpty()
	equal(t, "taken", h.taken(), "fail:b fault fault-cleared recovery:Green-1")
}

func TestRollbackLeavesNoTraceInTheRules(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	d := must(New(t.Context(), r.db, must(loadText(r.folder, newHook(t, nil).table("n_of_m = '2 of 3'"))), slog.New(slog.DiscardHandler)))
	fail := station.Event{Kind: station.EventResult, Time: time.Now(), Instrument: awkward, Result: &store.Result{Result: pipeline.Result{Verdict: pipeline.Fail}}}
	full := errors.New("the disk is full")
	for i, step := range []struct {
		outcome error
		alerts  int
	}{{full, 0}, {nil, 0}, {full, 0}, {nil, 1}} {
		err := r.db.Write(t.Context(), func(tx *store.Tx) error { return errors.Join(d.Post(tx, fail), step.outcome) })
		if !errors.Is(err, step.outcome) {
			t.Fatal(err)
		}
		equal(t, fmt.Sprint("alerts after step ", i), len(r.undelivered()), step.alerts)
	}
}

// BenchmarkAlertOnEveryResult gives the station's rate with a webhook for each result, as a share of its rate with none.
func BenchmarkAlertOnEveryResult(b *testing.B) {
	var arrived atomic.Int64
	sink := &hook{Server: httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { arrived.Add(1) }))}
	defer sink.Close()
	with, without := newRig(b).start(sink.table("")), newRig(b).start("")
	reading := storetest.Green2(b)
	var spent [2]time.Duration
	for b.Loop() {
		for i, r := range []*rig{with, without} {
			began := time.Now()
			for range 100 {
				r.feed.Send(b, reading)
			}
			spent[i] += time.Since(began)
			sent := int64(must(with.station.Status(awkward)).Results)
			testenv.Eventually(b, "all have arrived", func() bool { return arrived.Load() == sent })
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "of-plain-rate")
}
