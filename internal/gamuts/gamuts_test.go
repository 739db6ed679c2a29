package gamuts

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
	"colord/store"
)

// start runs the worker until the test ends.
func start(t *testing.T, db *store.Store) {
	var running sync.WaitGroup
	running.Go(func() {
		if err := Run(t.Context(), db, slog.New(slog.NewTextHandler(t.Output(), nil))); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(running.Wait)
}

func await(t *testing.T, db *store.Store, standard store.Standard) (g store.Gamuts) {
	t.Helper()
	var err error
	testenv.Eventually(t, "the gamuts are stored", func() bool {
		g, err = db.Gamuts(t.Context(), standard.ID)
		return !errors.Is(err, store.ErrNotFound)
	})
	if err != nil || g.Failure != "" {
		t.Fatal(err, g.Failure)
	}
	return g
}

func addVersion(t *testing.T, db *store.Store, s store.Standard) store.Standard {
	storetest.Write(t, db, func(tx *store.Tx) (err error) {
		s, err = tx.AddStandard(s, storetest.Author)
		return err
	})
	return s
}

func TestWorkerFollowsAnotherProcess(t *testing.T) {
	db := storetest.Open(t)
	first := storetest.AddStandard(t, db, storetest.Green1(t))
	if _, err := db.Gamuts(t.Context(), first.ID); !errors.Is(err, store.ErrNotFound) {
		t.Fatalf("before the worker runs: %v", err)
	}
	start(t, db)
	views := await(t, db, first).Views
	if len(views) != 2 || views[0].Gamut.View.Name != "A" || views[1].Gamut.View.Name != "FL11" || views[0].Gains[0].Illuminant != "FL11" {
		t.Fatalf("views %+v", views)
	}
	for _, view := range views {
		direct, err := gamut.Compute(t.Context(), Reflectance(first), view.Gamut.Conditions, gamut.Options{Grid: gamut.DefaultGrid(), Own: true})
		if err != nil || direct.Volume != view.Gamut.Volume || direct.Volume < 1 || view.Gains[0].Volume > direct.Volume/2 {
			t.Errorf("stored %v with the gain %+v, computed %v, %v", view.Gamut.Volume, view.Gains, direct.Volume, err)
		}
	}

	other, err := store.Open(t.Context(), db.Path())
	if err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	second := first
	second.Tolerance.Lamps = []colorimetry.Illuminant{{Name: "shop", Power: make([]float64, 85)}}
	for i := range 85 {
		second.Tolerance.Lamps[0].Power[i] = float64(10 + i)
	}
	second.Tolerance.Tests = []pipeline.Test{{Illuminant: "shop"}, {Illuminant: "TL84"}, {Illuminant: "D65"}}
	g := await(t, db, addVersion(t, other, second))
	if under(g, "shop").Shape != gamut.Solid || under(g, "FL11").Shape != gamut.Solid || under(g, "D65").Shape != gamut.Flat || under(g, "A") != nil {
		t.Errorf("views %+v", g.Views)
	}
	if gain := g.Views[0].Gains[1]; math.Abs(gain.Volume/g.Views[0].Gamut.Volume-1) > 1e-6 {
		t.Errorf("matching under D65 twice gains: %+v", gain)
	}
}

func TestOlderVersionsAreComputedOnDemand(t *testing.T) {
	db := storetest.Open(t)
	old := storetest.AddStandard(t, db, storetest.Green1(t))
	current := addVersion(t, db, old)
	w := worker{db: db, between: func() {}}
	if err := w.catchUp(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, err := db.Gamuts(t.Context(), old.ID); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("the worker spent time on an old version: %v", err)
	}
	g, err := Load(t.Context(), db, old)
	if err != nil || g.Views[0].Gamut.Volume != await(t, db, current).Views[0].Gamut.Volume {
		t.Fatalf("%+v, %v", g, err)
	}
	if _, err := db.Gamuts(t.Context(), old.ID); err != nil {
		t.Errorf("it was not kept: %v", err)
	}
}

// The worker stands still at each section of each gamut until a verdict has come. If a verdict needed anything that it holds, none would.
func TestAGamutUnderWayHoldsUpNoVerdict(t *testing.T) {
	db, feed := storetest.Open(t), stationtest.NewFeed()
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	st := stationtest.Start(t, station.Options{Store: db, Instruments: []station.Instrument{{Name: "bench", Driver: feed, Standard: standard.Name}}})
	var sections int64
	w := worker{db: db, between: func() {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only to end a deadlock
		defer cancel()
		sections++
		reading := storetest.Green2(t)
		reading.Time = time.Now()
		err := feed.Deliver(ctx, acquisition.Delivery{Readings: []acquisition.Reading{reading}})
		if shown := st.Statuses()[0]; err != nil || shown.State != signal.Fail || shown.Result.ID != sections {
			t.Fatalf("at section %d the line shows %s: %v", sections, shown.State, err)
		}
	}}
	if err := w.catchUp(t.Context()); err != nil {
		t.Fatal(err)
	}
	if g, err := db.Gamuts(t.Context(), standard.ID); err != nil || len(g.Views) != 2 || sections < 2*int64(gamut.DefaultGrid().Rows) {
		t.Errorf("%d views after %d sections: %v", len(g.Views), sections, err)
	}
}

func TestShutdownEndsAGamutAndStoresNoPart(t *testing.T) {
	db := storetest.Open(t)
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sections := 0
	w := worker{db: db, between: func() { sections++; cancel() }}
	if err := w.catchUp(ctx); !errors.Is(err, context.Canceled) || sections != 1 {
		t.Errorf("it went on for %d sections: %v", sections, err)
	}
	if _, err := db.Gamuts(t.Context(), standard.ID); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("a part was stored: %v", err)
	}
}

func TestLocateInAStoredGamut(t *testing.T) {
	db := storetest.Open(t)
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	start(t, db)
	g := under(await(t, db, standard), "A")
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		t.Fatal(err)
	}
	detail, err := judge.Detail(storetest.Green2(t))
	if err != nil {
		t.Fatal(err)
	}
	at, err := Locate(g, detail)
	own := g.Standard.Lab
	// M_A(spectr) of ISO 18314-4's example.
	if index := math.Hypot(at.Lab.L-own.L, math.Hypot(at.Lab.A-own.A, at.Lab.B-own.B)); err != nil || !at.Inside() || math.Abs(index-3.5417) > 0.005 {
		t.Errorf("Green-2 is %s and %v from the standard: %v", at, index, err)
	}
	if same, _, err := LocateReading(g, standard.Standard, storetest.Green1(t)); err != nil || same.Reach > 1e-6 {
		t.Errorf("Green-1 is %s: %v", same, err)
	}
	var svg bytes.Buffer
	if err := Picture(store.GamutView{Gamut: g}, &at.Lab).WriteSVG(&svg); err != nil || !strings.Contains(svg.String(), "corrected sample") {
		t.Errorf("the picture lacks the sample: %v", err)
	}
}

// under finds the gamut for a test illuminant, or nil.
func under(gamuts store.Gamuts, illuminant string) *gamut.Gamut {
	for _, view := range gamuts.Views {
		if view.Gamut.View.Name == illuminant {
			return view.Gamut
		}
	}
	return nil
}

// BenchmarkOpenAfterImport times the gamuts of one of 5,000 new standards, beside the worker. The goal is a second.
func BenchmarkOpenAfterImport(b *testing.B) {
	db := storetest.Open(b)
	all := slices.Repeat([]store.Standard{storetest.AddStandard(b, db, storetest.Green1(b))}, 5000)
	storetest.Write(b, db, func(tx *store.Tx) (err error) {
		for i := 0; i < len(all) && err == nil; i++ {
			all[i].Name = fmt.Sprint("standard ", i)
			all[i], err = tx.AddStandard(all[i], storetest.Author)
		}
		return err
	})
	var running sync.WaitGroup
	b.Cleanup(running.Wait)
	ctx := b.Context()
	running.Go(func() { _ = Run(ctx, db, slog.New(slog.DiscardHandler)) })
	for i := 0; b.Loop(); i++ {
		if g, err := Load(ctx, db, all[i]); err != nil || g.Views[0].Best == nil {
			b.Fatal(err, g.Failure)
		}
	}
}

func TestGamutsOfAnEarlierReleaseAreComputedAgain(t *testing.T) {
	db := storetest.Open(t)
	standards := []store.Standard{storetest.AddStandard(t, db, storetest.Green1(t)), storetest.AddStandard(t, db, storetest.Green2(t))}
	raw, err := sql.Open("sqlite3", db.Path())
	if err == nil {
		defer raw.Close()
		_, err = raw.Exec(`INSERT INTO gamuts (standard_id, time, detail) SELECT id, time, '{"Views":[{"Gamut":{"Volume":1}}]}' FROM standards`)
	}
	if err != nil {
		t.Fatal(err)
	}
	if g, err := Load(t.Context(), db, standards[0]); err != nil || g.Outdated() {
		t.Errorf("opened: %v", err)
	}
	start(t, db)
	testenv.Eventually(t, "the worker has replaced the other", func() bool { return !await(t, db, standards[1]).Outdated() })
}

func TestASampleThatIsNoMatchUnderTheSecondLightIsCalledSo(t *testing.T) {
	standard := storetest.AddStandard(t, storetest.Open(t), storetest.Green1(t))
	both := gamut.Conditions{Match: []colorimetry.Illuminant{colorimetry.D65, colorimetry.A}, View: colorimetry.FL11, Observer: 10, Smoothness: gamut.DefaultSmoothness}
	g, err := gamut.Compute(t.Context(), Reflectance(standard), both, gamut.Options{Grid: gamut.DefaultGrid(), Own: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, caveat, err := LocateReading(g, standard.Standard, storetest.Green2(t)); err != nil || !strings.Contains(caveat, "no match under A") {
		t.Errorf("Green-2: %q, %v", caveat, err)
	}
	if at, caveat, err := LocateReading(g, standard.Standard, storetest.Green1(t)); err != nil || caveat != "" || at.Reach > 1e-6 {
		t.Errorf("Green-1 is %s: %q, %v", at, caveat, err)
	}
}
