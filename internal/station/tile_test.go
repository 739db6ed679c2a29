package station_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

func asTile(reading acquisition.Reading) acquisition.Reading {
	reading.Standard = "Green-2"
	return reading
}

func (r *rig) wantProduct(verdict pipeline.Verdict, reason string) {
	r.t.Helper()
	r.Send(r.t, storetest.Green1(r.t))
	if got := r.last(); got.Verdict != verdict || !strings.Contains(got.Reason, reason) || r.state() != signal.State(verdict) {
		r.t.Errorf("%s (%s), state %s; want %s (%s)", got.Verdict, got.Reason, r.state(), verdict, reason)
	}
}

func TestTileCheckBlocksJudging(t *testing.T) {
	r := newRig(t, station.Instrument{Tile: rules.Tile{Standard: "Green-2", Every: time.Hour, Blocks: true}})
	good, bad := asTile(storetest.Green2(t)), asTile(storetest.Green1(t))
	r.deliver(acquisition.Delivery{Readings: []acquisition.Reading{good}, Backlog: true})
	r.wantState(signal.NotJudged)
	r.wantProduct(pipeline.NotJudged, "the tile check is due")

	r.setJob("", "B1")
	r.Send(t, good)
	r.wantState(signal.None)
	if got := r.last(); !got.TileCheck || got.Verdict != pipeline.Pass || got.Batch != "" {
		t.Errorf("%+v", got)
	}
	r.lose(bad)
	r.wantProduct(pipeline.Pass, "")
	r.restart()
	r.wantProduct(pipeline.Pass, "")

	r.Send(t, bad)
	r.wantState(signal.NotJudged)
	r.lose(good)
	r.wantProduct(pipeline.NotJudged, "the tile check failed")
	r.restart()
	r.wantProduct(pipeline.NotJudged, "the tile check failed")
	if again, err := (app.App{DB: r.db}).Assign(t.Context(), r.last().ID, app.Assignment{}, storetest.Author); err != nil || again.Verdict != pipeline.NotJudged {
		t.Errorf("assigning made it %s (%v)", again.Verdict, err)
	}
	r.Send(t, good, storetest.Green1(t))
	r.wantState(signal.Pass)

	for _, event := range r.events(station.EventResult) {
		if event.Result.TileCheck {
			t.Errorf("a check was told as a verdict: %+v", event.Result)
		}
	}
	if events := r.events(station.EventTileCheck); len(events) != 2 || events[1].Result.Verdict != pipeline.Fail || len(r.trend("Green-2").Points) != 4 {
		t.Errorf("%+v", events)
	}
}

func TestFailedTileCheckThatDoesNotBlock(t *testing.T) {
	r := newRig(t, station.Instrument{Tile: rules.Tile{Standard: "Green-2"}})
	r.wantProduct(pipeline.Pass, "")
	r.Send(t, asTile(storetest.Green1(t)))
	r.Send(t, storetest.Green1(t))
	if s := r.Statuses()[0]; s.State != signal.None || s.Reasons[0].Code != reason.TileFailed || r.last().Verdict != pipeline.Pass {
		t.Errorf("%s (%s): the sample must be judged, but give no green", s.State, s.Reason)
	}
	if tile := r.Statuses()[0].Tile; tile.State != rules.TileFailed || tile.Blocking {
		t.Errorf("%+v", tile)
	}
	if notes := r.last().Notes; !hasNote(notes, "tile-check", "measured while the tile check had failed (ΔE") {
		t.Errorf("the failed check is no anomaly: %v", notes)
	}
	r.Send(t, asTile(storetest.Green2(t)), storetest.Green1(t))
	if notes := r.last().Notes; hasNote(notes, "tile-check", "") {
		t.Errorf("after a passed check: %v", notes)
	}
	if checks := r.trend("Green-2").Points; len(checks) != 2 || checks[0].Purge || checks[1].Purge {
		t.Errorf("the tile's chart has %+v", checks)
	}
}

func hasNote(notes []acquisition.Note, code acquisition.NoteCode, text string) bool {
	return slices.ContainsFunc(notes, func(n acquisition.Note) bool { return n.Code == code && strings.Contains(n.Text, text) })
}

var waiver = store.Author{Who: "Ida", Why: "the tile was dirty"}

func (r *rig) refuseWaiver(id int64, by store.Author, reason string) {
	r.t.Helper()
	before := r.last().ID
	if _, err := (app.App{DB: r.db}).WaiveTile(r.t.Context(), id, by); !errors.Is(err, store.ErrInvalid) || !strings.Contains(err.Error(), reason) || r.last().ID != before {
		r.t.Errorf("waiving %d: %v, want %q and no new result", id, err, reason)
	}
}

func (r *rig) wantWaived(id int64, verdict pipeline.Verdict, anomaly string) store.Result {
	r.t.Helper()
	got, err := (app.App{DB: r.db}).WaiveTile(r.t.Context(), id, waiver)
	if err != nil || got.Verdict != verdict || got.Supersedes != id || !strings.HasSuffix(got.Reason, "the tile check was waived") ||
		!hasNote(got.Notes, store.NoteTileWaived, anomaly) || !hasNote(got.Notes, store.NoteTileWaived, "Ida waived the check: the tile was dirty") {
		r.t.Errorf("waiving %d: %s (%s) with %v, %v", id, got.Verdict, got.Reason, got.Notes, err)
	}
	return got
}

func TestAWaivedTileCheckIsNeverAPlainPass(t *testing.T) {
	r := newRig(t, station.Instrument{Tile: rules.Tile{Standard: "Green-2", Blocks: true}})
	good, bad := asTile(storetest.Green2(t)), asTile(storetest.Green1(t))
	const whileDue, failedCheck, onColour, offColour, unblocked = 1, 3, 4, 5, 8
	r.Send(t, storetest.Green1(t), good, bad, storetest.Green1(t), storetest.Green2(t))
	r.deliver(acquisition.Delivery{Readings: []acquisition.Reading{good}, Backlog: true})
	r.refuseWaiver(onColour, waiver, "has passed no tile check since")

	r.Send(t, good, storetest.Green1(t))
	r.refuseWaiver(onColour, store.Author{Who: "Ida", Why: " "}, "who decided, and why")
	r.refuseWaiver(failedCheck, waiver, "no tile check holds it back")
	r.refuseWaiver(unblocked, waiver, "no tile check holds it back")
	r.wantWaived(whileDue, pipeline.Warn, "while the tile check was due. The next check to pass was result 2,")
	r.wantWaived(offColour, pipeline.Fail, "while the tile check had failed (ΔE")
	waived := r.wantWaived(onColour, pipeline.Warn, "result 7,")
	r.refuseWaiver(onColour, waiver, "already judged again")
	r.refuseWaiver(waived.ID, waiver, "no tile check holds it back")
	r.wantState(signal.Pass)

	if again, err := (app.App{DB: r.db}).Assign(t.Context(), waived.ID, app.Assignment{Batch: "B9"}, storetest.Author); err != nil || again.Verdict != pipeline.Warn || !slices.Equal(again.Notes, waived.Notes) {
		t.Errorf("in another batch it is %s with %v (%v)", again.Verdict, again.Notes, err)
	}
	if changes, err := r.db.LastChanges(t.Context(), store.ChangeFilter{Kind: "waiver"}, 0); len(changes) != 3 || changes[2].Author != waiver {
		t.Errorf("the trail has %v (%v)", changes, err)
	}
}

func TestAWaiverLiftsOnlyTheTileCheck(t *testing.T) {
	r := newRig(t, station.Instrument{Averaging: station.Averaging{Count: 2}, Tile: rules.Tile{Standard: "Green-2", Blocks: true}})
	r.Send(t, storetest.Green1(t), storetest.Green1(t), storetest.Green1(t), asTile(storetest.Green2(t)))
	r.refuseWaiver(2, waiver, "only 1 of 2 readings")
	if got := r.wantWaived(1, pipeline.Warn, "was due"); len(got.Readings) != 2 {
		t.Errorf("the average has the readings %v", got.Readings)
	}
}

func TestTileCheckFallsDue(t *testing.T) {
	r := newRig(t, station.Instrument{Tile: rules.Tile{Standard: "Green-2", Every: 20 * time.Millisecond, Blocks: true}})
	r.Send(t, asTile(storetest.Green2(t)), storetest.Green1(t))
	testenv.Eventually(t, "it is overdue", func() bool {
		events := r.events(station.EventTileCheck)
		return len(events) > 0 && strings.Contains(events[len(events)-1].Message, "overdue")
	})
	r.wantState(signal.NotJudged)
	r.wantProduct(pipeline.NotJudged, "overdue")
}
