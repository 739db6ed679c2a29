package chart

import (
	"errors"
	"io"
	"strings"
	"testing"

	"colord/internal/app"
	"colord/pipeline/drift"
)

func TestAControlChartFitsItsDataAndOnlyANearTolerance(t *testing.T) {
	controls := &[3]drift.Control{{EWMA: 0.3, Lower: -0.2, Upper: 0.2}}
	figure := Control{Trend: app.Trend{
		Axes:   [3]app.Axis{{Low: -5, High: 0.8}},
		Points: []app.Point{{Delta: drift.Delta{-30}, Purge: true}, {Delta: drift.Delta{0.4}, Controls: controls}},
	}}
	if y := figure.axis(0).Y; y.Min > -0.2 || y.Min < -1 || y.Max < 0.8 || y.Max > 1.5 {
		t.Errorf("the axis runs from %v to %v", y.Min, y.Max)
	}
	figure.Points = figure.Points[:1]
	var svg strings.Builder
	if err := WriteSVG(&svg, figure); err != nil || strings.Contains(svg.String(), "NaN") {
		t.Error("a chart of purge alone:", err)
	}
	if err := WriteSVG(io.Discard, Control{}); !errors.Is(err, ErrNothingToDraw) {
		t.Error(err)
	}
}
