package app

import (
	"context"
	"fmt"
	"math"
	"time"

	"colord/internal/rules"
	"colord/pipeline"
	"colord/pipeline/drift"
	"colord/store"
)

// The lengths of a trend, in results.
const (
	DefaultTrend = 100
	MaxTrend     = 10_000
)

// Trend is the end of an instrument's drift chart for a standard's present version.
type Trend struct {
	Instrument string `json:"instrument"`
	Standard   string `json:"standard"`
	Version    int    `json:"standard_version"`

	Learning     bool    `json:"learning"`  // there are too few results for control limits
	Direction    string  `json:"direction"` // of the present excursion, if any
	ShapeChanged bool    `json:"shape_changed,omitempty"`
	Axes         [3]Axis `json:"axes"`
	Points       []Point `json:"points,omitempty"` // oldest first
}

// Axis sums up ΔL*, Δa* or Δb* over a trend's points, less those of a purge.
type Axis struct {
	Name    string          `json:"name"`
	Count   int             `json:"count"`
	Low     float64         `json:"low"` // where the tolerance ends along this axis
	High    float64         `json:"high"`
	Cpk     pipeline.Number `json:"cpk"`
	Ppk     pipeline.Number `json:"ppk"`
	Control *drift.Control  `json:"control"` // after the last point; nil while learning
}

// Point is a result, and the chart as the daemon saw it then.
type Point struct {
	ResultID     int64             `json:"result_id"`
	Time         time.Time         `json:"time"`
	Measured     time.Time         `json:"measured"`
	Batch        string            `json:"batch"`
	Verdict      pipeline.Verdict  `json:"verdict"`
	Delta        drift.Delta       `json:"delta"`
	Controls     *[3]drift.Control `json:"controls"` // nil while learning
	Direction    string            `json:"direction,omitempty"`
	Purge        bool              `json:"purge,omitempty"` // left out of the chart, after a changeover
	ShapeChanged bool              `json:"shape_changed,omitempty"`
}

// TrendOf gives the newest n points of a chart.
func TrendOf(ctx context.Context, db *store.Store, instrument, standard string, n int) (Trend, error) {
	if n < 1 || n > MaxTrend {
		return Trend{}, fmt.Errorf("%w length %d: a trend has 1 to %d results", store.ErrInvalid, n, MaxTrend)
	}
	s, err := db.Standard(ctx, standard)
	if err != nil {
		return Trend{}, err
	}
	charted, err := db.Charted(ctx, instrument, s.ID, n)
	t := Trend{Instrument: instrument, Standard: standard, Version: s.Version}
	var chart drift.Chart
	for _, c := range charted {
		chart = c.Chart
		t.Points = append(t.Points, Point{c.ResultID, c.Time, c.Measured, c.Batch, c.Verdict, rules.DeltaOf(c.Delta), controls(&chart), chart.Direction(), chart.Purging(), chart.ShapeChanged()})
	}
	t.sumUp(&chart)
	return t, err
}

func controls(chart *drift.Chart) *[3]drift.Control {
	if chart.Learning() {
		return nil
	}
	return new(chart.Controls())
}

func (t *Trend) sumUp(chart *drift.Chart) {
	t.Learning, t.Direction, t.ShapeChanged = chart.Learning(), chart.Direction(), chart.ShapeChanged()
	low, high := chart.Tolerance()
	for i, name := range []string{"ΔL*", "Δa*", "Δb*"} {
		var values []float64
		for _, p := range t.Points {
			if !p.Purge {
				values = append(values, p.Delta[i])
			}
		}
		cpk, ppk := math.NaN(), math.NaN()
		if !t.Learning {
			cpk, ppk = drift.Capability(values, low[i], high[i])
		}
		t.Axes[i] = Axis{name, len(values), low[i], high[i], pipeline.Number(cpk), pipeline.Number(ppk), nil}
		if all := controls(chart); all != nil {
			t.Axes[i].Control = &all[i]
		}
	}
}

// State says in words what the chart shows.
func (t *Trend) State() string {
	switch {
	case t.ShapeChanged && t.Direction != "":
		return "drifting " + t.Direction + ", and the curve's shape has changed"
	case t.ShapeChanged:
		return "the curve's shape has changed"
	case t.Direction != "":
		return "drifting " + t.Direction
	case t.Learning:
		return "learning"
	}
	return "steady"
}
