package app_test

import (
	"math"
	"testing"
	"time"

	"colord/internal/app"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/pipeline/difference"
	"colord/pipeline/drift"
	"colord/store"
)

func TestChartKnowsAnAsymmetricTolerance(t *testing.T) {
	tolerance := pipeline.Tolerance{Formula: difference.Formula{Name: difference.CIELAB}, Limit: 1}
	for _, text := range []string{"dL=-0.5..0.8", "da=-0.2..0.3", "db=-0.4.."} {
		limit, err := pipeline.ParseLimit(text)
		if err != nil {
			t.Fatal(err)
		}
		tolerance.Limits = append(tolerance.Limits, limit)
	}
	judge, err := pipeline.NewJudge(pipeline.Standard{Spectrum: storetest.Green1(t).Curves[0].Raster, Tolerance: tolerance})
	if err != nil {
		t.Fatal(err)
	}
	chart := rules.NewChart(judge)
	low, high := chart.Tolerance()
	wantLow, wantHigh := drift.Delta{-0.5, -0.2, -0.4}, drift.Delta{0.8, 0.3, 1}
	for i := range low {
		if math.Abs(low[i]-wantLow[i]) > 1e-4 || math.Abs(high[i]-wantHigh[i]) > 1e-4 {
			t.Errorf("axis %d reaches from %g to %g", i, low[i], high[i])
		}
	}
}

func TestTileState(t *testing.T) {
	now, tile := time.Now(), rules.Tile{Standard: "Tile", Every: 24 * time.Hour, Blocks: true}
	for _, c := range []struct {
		verdict pipeline.Verdict
		age     time.Duration
		want    rules.TileState
	}{
		{pipeline.Pass, 23 * time.Hour, rules.TilePassed}, {pipeline.Warn, 0, rules.TilePassed}, {pipeline.Pass, 25 * time.Hour, rules.TileDue},
		{pipeline.Pass, -time.Hour, rules.TileDue}, // the clock was set back
		{pipeline.Fail, 0, rules.TileFailed}, {pipeline.NotJudged, 0, rules.TileFailed},
	} {
		got := tile.Status(&store.Result{Time: now.Add(-c.age), Result: pipeline.Result{Verdict: c.verdict}}, now)
		if got.State != c.want || got.Blocking == (c.want == rules.TilePassed) {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

func TestPreviewIsBoundedAndWithheldStaysWithheld(t *testing.T) {
	const stored = 620
	db, reading := storetest.Open(t), storetest.Green2(t)
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		t.Fatal(err)
	}
	storetest.Write(t, db, func(tx *store.Tx) error {
		for n := 1; n <= stored; n++ {
			r := store.Reading{Reading: reading, Instrument: "bench"}
			if n == stored {
				r.Withhold(reason.CalibrationExpired.With("noon"))
			}
			if err := tx.AddReading(&r); err != nil {
				return err
			}
			judged := rules.Judge(judge, store.Sample{Readings: []store.Reading{r}})
			if err := tx.AddResult(&store.Result{Time: r.Time, ReadingID: r.ID, Standard: standard.Name, StandardID: standard.ID, Result: judged}); err != nil {
				return err
			}
		}
		return nil
	})
	standard.Tolerance.Limit = 5
	for _, n := range []int{500, stored, 1000} {
		p, err := app.PreviewOf(t.Context(), db, standard.Standard, store.Filter{}, n)
		if err != nil || p.Results != min(n, stored) || p.More != (n < stored) || p.Changed != p.Results-1 ||
			p.Counts[0] != (app.Transition{Was: pipeline.Fail, WouldBe: pipeline.Pass, Count: p.Changed}) || len(p.Changes) != 100 || p.Changes[99].ID != stored-1 {
			t.Errorf("the newest %d: %d results, more %t, %v, %v", n, p.Results, p.More, p.Counts, err)
		}
	}
}
