package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"colord/internal/app"
	"colord/pipeline/drift"
)

// Control shows a trend as EWMA control charts of ΔL*, Δa* and Δb*, one above the other.
type Control struct {
	app.Trend
	Narrow bool // for a phone, where the wide one would have tiny letters
}

var (
	ewmaStyle    = draw.LineStyle{Color: correctedInk, Width: 1.8}
	controlStyle = draw.LineStyle{Color: standardInk, Width: 0.9, Dashes: []vg.Length{5, 3}}
	valueStyle   = draw.GlyphStyle{Color: color.NRGBA{0x8a, 0x94, 0x9e, 0xff}, Radius: 1.8, Shape: draw.CircleGlyph{}}
	beyondStyle  = draw.GlyphStyle{Color: sampleInk, Radius: 3.2, Shape: draw.PyramidGlyph{}}
)

var axisEnds = [3][2]string{{"lighter", "darker"}, {"redder", "greener"}, {"yellower", "bluer"}}

func (t Control) size() (_, _ vg.Length) {
	if t.Narrow {
		return 290, 480
	}
	return 660, 450
}

// Draw implements Figure.
func (t Control) Draw(c draw.Canvas) error {
	if len(t.Points) == 0 {
		return ErrNothingToDraw
	}
	c = drawKeys(c, []key{
		{"Result", &plotter.Scatter{GlyphStyle: valueStyle}}, {"EWMA", line(ewmaStyle)}, {"Beyond a limit", &plotter.Scatter{GlyphStyle: beyondStyle}},
		{"Control limits", line(controlStyle)}, {"Centre", line(crossStyle)}, {"Tolerance, if near", line(limitStyle)},
	})
	plots := [][]*plot.Plot{{t.axis(0)}, {t.axis(1)}, {t.axis(2)}}
	plots[2][0].X.Label.Text = "Results, oldest first"
	for i, row := range plot.Align(plots, draw.Tiles{Rows: 3, Cols: 1, PadY: 8}, c) {
		plots[i][0].Draw(row[0])
		area, style := plots[i][0].DataCanvas(row[0]), gamutText(9, gamutMuted)
		area.FillText(style, vg.Point{X: area.Min.X + 4, Y: area.Max.Y - 9}, axisEnds[i][0])
		area.FillText(style, vg.Point{X: area.Min.X + 4, Y: area.Min.Y + 3}, axisEnds[i][1])
	}
	return nil
}

func (t Control) axis(i int) *plot.Plot {
	p := newPlot("", t.Axes[i].Name)
	var values, beyond plotter.XYs
	for n, point := range t.Points {
		if point.Purge || !drawable(point.Delta[i]) {
			continue // a purge would dwarf what is charted
		}
		values = append(values, plotter.XY{X: float64(n + 1), Y: point.Delta[i]})
		if all := point.Controls; all != nil && (all[i].EWMA < all[i].Lower || all[i].EWMA > all[i].Upper) {
			beyond = append(beyond, plotter.XY{X: float64(n + 1), Y: all[i].EWMA})
		}
	}
	p.Add(&plotter.Scatter{XYs: keepExtremes(values), GlyphStyle: valueStyle},
		t.curve(i, crossStyle, func(c drift.Control) float64 { return c.Centre }),
		t.curve(i, controlStyle, func(c drift.Control) float64 { return c.Lower }),
		t.curve(i, controlStyle, func(c drift.Control) float64 { return c.Upper }),
		t.curve(i, ewmaStyle, func(c drift.Control) float64 { return c.EWMA }),
		&plotter.Scatter{XYs: keepExtremes(beyond), GlyphStyle: beyondStyle})
	p.X.Min, p.X.Max, p.X.Tick.Marker = 0, float64(len(t.Points)+1), plot.TickerFunc(attemptTicks)
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return gamutAxis{low, high}.ticks(6) })
	addTolerance(p, t.Axes[i])
	return p
}

func (t Control) curve(axis int, style draw.LineStyle, of func(drift.Control) float64) *plotter.Line {
	var points plotter.XYs
	for n, point := range t.Points {
		if point.Controls != nil && drawable(of(point.Controls[axis])) {
			points = append(points, plotter.XY{X: float64(n + 1), Y: of(point.Controls[axis])})
		}
	}
	return line(style, keepExtremes(points)...)
}

// addTolerance leaves out an edge that is far off, as it would flatten the chart of a capable line.
func addTolerance(p *plot.Plot, axis app.Axis) {
	const least = 0.1
	if p.Y.Min > p.Y.Max {
		p.Y.Min, p.Y.Max = 0, 0
	}
	low, high, span := p.Y.Min, p.Y.Max, max(p.Y.Max-p.Y.Min, least)
	for _, edge := range []float64{axis.Low, axis.High} {
		if edge > low-span && edge < high+span {
			p.Add(line(limitStyle, plotter.XY{X: p.X.Min, Y: edge}, plotter.XY{X: p.X.Max, Y: edge}))
		}
	}
	margin := max(p.Y.Max-p.Y.Min, 4*least) / 6
	p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
}
