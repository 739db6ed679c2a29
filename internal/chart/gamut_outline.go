package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"colord/pipeline/colorimetry"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func polygon(corners [][2]float64, fill color.Color, edge draw.LineStyle) *plotter.Polygon {
	points := make(plotter.XYs, len(corners))
	for i, corner := range corners {
		points[i] = plotter.XY{X: corner[0], Y: corner[1]}
	}
	return &plotter.Polygon{XYs: []plotter.XYs{points}, Color: fill, LineStyle: edge}
}

// drawOutline shows the gamut from above, with a* and b* on one scale.
func (c Gamut) drawOutline(panel draw.Canvas, marks []gamutMark) error {
	p, edge := newPlot("a*  (green to red)", "b*  (blue to yellow)"), draw.LineStyle{Color: gamutEdge, Width: 1.2}
	p.Add(polygon(c.Gamut.Outline, gamutFill, edge))
	label := c.Gamut.Match[0].Name
	if n := len(c.Gamut.Match); n > 1 {
		label = fmt.Sprintf("%d lights", n)
	}
	keys, reach := []key{{label, line(edge)}}, slices.Clone(marks)
	for i, other := range c.Others {
		if len(other.Corners) == 0 {
			continue
		}
		style := []draw.LineStyle{{Color: sampleInk, Width: 1.4, Dashes: []vg.Length{5, 2}}, {Color: gamutInk, Width: 1.4, Dashes: []vg.Length{1.5, 2}}}[i]
		p.Add(polygon(other.Corners, nil, style))
		keys = append(keys, key{other.Label, line(style)})
		for _, corner := range other.Corners {
			reach = append(reach, gamutMark{lab: colorimetry.Lab{A: corner[0], B: corner[1]}})
		}
	}
	if len(keys) > 1 {
		panel = drawKeys(panel, keys)
	}
	_, a, b := gamutAxes(c.Gamut, reach)
	area := panel
	for range 3 { // the room that the labels leave depends on the ranges
		size := area.Size()
		perPoint := max(a.size()/float64(size.X), b.size()/float64(size.Y))
		x, y := a.resized(perPoint*float64(size.X)), b.resized(perPoint*float64(size.Y))
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x.min, x.max, y.min, y.max
		area = p.DataCanvas(panel)
	}
	p.Draw(panel)
	x, y := p.Transforms(&area)
	for _, mark := range marks {
		mark.draw(area, vg.Point{X: x(mark.lab.A), Y: y(mark.lab.B)})
	}
	return nil
}

func styleGamutAxis(axis *plot.Axis, label string) {
	axis.Label.Text, axis.Label.Padding, axis.Padding = label, 4, 0
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = gamutText(11, gamutInk).Font, gamutInk
	axis.Tick.Label.Font, axis.Tick.Label.Color = gamutText(9, gamutMuted).Font, gamutMuted
	axis.Color, axis.Tick.Color, axis.Tick.Length = gamutMuted, gamutMuted, 4
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return gamutAxis{low, high}.ticks(8) })
}

// ticks gives up to most round values, which unlike plot's own come at one step on axes of one scale.
func (a gamutAxis) ticks(most float64) []plot.Tick {
	step := math.Pow10(int(math.Floor(math.Log10(a.size() / most))))
	for _, factor := range []float64{2, 2.5, 2} {
		if a.size()/step > most {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks []plot.Tick
	for i := range int(most) + 1 {
		if v := (math.Ceil(a.min/step) + float64(i)) * step; v <= a.max {
			ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprintf("%.*f", decimals, v)})
		}
	}
	return ticks
}
