package station_test

import (
	"strings"
	"testing"

	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func (b bench) awaitHold(want bool) {
	b.t.Helper()
	testenv.Eventually(b.t, "the line knows the latest decision", func() bool { return (b.Statuses()[0].Hold != nil) == want })
}

func TestHeldMaterialIsNotGreenUntilItIsReleased(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	b.Send(t, storetest.Green1(t))
	storetest.Decide(t, b.Store(), 1, store.Held)
	b.awaitHold(true)
	b.wantState(signal.None)
	if status := b.Statuses()[0]; !status.OnHold() || status.Result.Verdict != "pass" || !strings.Contains(status.Reason, "held by Ida: seeds") {
		t.Errorf("the status is %+v, want the pass beside its hold", status)
	}
	storetest.Decide(t, b.Store(), 1, store.Released)
	b.awaitHold(false)
	b.wantState(signal.Pass)
}

func TestAHeldBatchIsNotGreenForAMoment(t *testing.T) {
	b := newBench(t, station.Instrument{Standard: "Green-1"}, nil)
	send := func(batch string, factor float64) {
		reading := shade(t, factor)
		reading.Batch = batch
		b.Send(t, reading)
	}
	send("B-1", 1)
	storetest.Decide(t, b.Store(), 1, store.Held)
	send("B-1", 1)
	b.wantState(signal.None)
	send("B-1", 0.8)
	b.wantState(signal.Fail)
	if status := b.Statuses()[0]; status.Hold == nil || status.OnHold() {
		t.Errorf("the status is %+v, want a fail with the hold beside it", status)
	}
	for _, other := range []string{"B-2", ""} {
		send(other, 1)
		b.wantState(signal.Pass)
	}
	b.setJob("Green-1", "B-1")
	b.awaitHold(true)
	b.setJob("Green-1", "B-2")
	if hold := b.Statuses()[0].Hold; hold != nil {
		t.Errorf("the next job has the hold %v", hold)
	}
}
