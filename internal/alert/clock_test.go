package alert

import (
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
)

func TestClockSetBetweenMeasuringAndJudging(t *testing.T) {
	t.Parallel()
	for _, jump := range []time.Duration{48 * time.Hour, -48 * time.Hour} {
		held, prompt := newHook(t, nil), newHook(t, nil)
		r := newRig(t).start(held.table("on = ['pass', 'fail']\nhold_off = '1h'") + prompt.table("on = ['fail']\nhold_off = '1ns'"))
		early, late := storetest.Green2(t), storetest.Green2(t)
		early.Name, early.Time = "early", testenv.Misdated(t, jump)
		must(app.Of(r.station).SetJob(t.Context(), awkward, "Green-1", "B2", storetest.Author))
		late.Name, late.Time = "late", testenv.Misdated(t, jump)
		for _, step := range []struct {
			reading acquisition.Reading
			state   signal.State
		}{{early, signal.None}, {late, signal.Fail}} {
			equal(t, "delivery", r.feed.Deliver(t.Context(), acquisition.Delivery{Readings: []acquisition.Reading{step.reading}}), nil)
			equal(t, "the state after "+step.reading.Name, must(r.station.Status(awkward)).State, step.state)
		}
		r.pass()
		r.awaitEmpty()
		equal(t, "within the hold-off", held.taken(), "fail:early pass:Green-1")
		equal(t, "after the hold-off", prompt.taken(), "fail:early fail:late")
		equal(t, "the batches", prompt.all()[0].Batch+","+prompt.all()[1].Batch, ",B2")
	}
}
