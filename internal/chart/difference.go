package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"colord/pipeline"
)

// Difference shows samples round their standard: Δa* and Δb* on one scale, and ΔL* beside them, with the tolerance's outline.
type Difference struct {
	Outline pipeline.Outline
	Samples []pipeline.Components
}

var (
	limitFill  = color.NRGBA{0x2e, 0x9e, 0x5b, 0x28}
	limitStyle = draw.LineStyle{Color: color.NRGBA{0x14, 0x6c, 0x3a, 0xff}, Width: 1.4}
	warnStyle  = draw.LineStyle{Color: color.NRGBA{0x9a, 0x6a, 0x00, 0xff}, Width: 1, Dashes: []vg.Length{4, 3}}
	crossStyle = draw.LineStyle{Color: gamutMuted, Width: 0.5}
)

// Draw implements Figure.
func (d Difference) Draw(c draw.Canvas) error {
	const strip = 84
	var ab, l plotter.XYs
	for _, s := range d.Samples {
		if drawable(float64(s.L)) && drawable(float64(s.A)) && drawable(float64(s.B)) {
			ab, l = append(ab, plotter.XY{X: float64(s.A), Y: float64(s.B)}), append(l, plotter.XY{Y: float64(s.L)})
		}
	}
	keys := []key{{"Limit", line(limitStyle)}}
	if len(d.Outline.Warn.AB) > 0 {
		keys = append(keys, key{"Warning level", line(warnStyle)})
	}
	if len(ab) > 0 {
		keys = append(keys, key{"Sample", dots(ab)})
	}
	c = drawKeys(c, keys)
	plane := d.drawPlane(draw.Crop(c, 0, -strip-12, 0, 0), ab)
	d.drawLightness(draw.Crop(c, c.Size().X-strip, 0, plane.Min.Y-c.Min.Y, 0), l)
	return nil
}

func dots(points plotter.XYs) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: sampleInk, Radius: 4, Shape: draw.CircleGlyph{}}}
}

// addOutlines adds the limit and the warning level, each in the shape that corners gives it.
func (d Difference) addOutlines(p *plot.Plot, corners func(pipeline.Region) plotter.XYs) {
	if len(corners(d.Outline.Limit)) > 0 {
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{corners(d.Outline.Limit)}, LineStyle: limitStyle, Color: limitFill})
	}
	if len(corners(d.Outline.Warn)) > 0 {
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{corners(d.Outline.Warn)}, LineStyle: warnStyle})
	}
}

// reach is how far an axis must go to both sides of zero.
func reach(axis plot.Axis) float64 { return 1.3 * max(axis.Max, -axis.Min, 0.05) }

// drawPlane returns the area inside its axes.
func (d Difference) drawPlane(c draw.Canvas, samples plotter.XYs) draw.Canvas {
	p := newPlot("Δa*", "Δb*")
	d.addOutlines(p, func(r pipeline.Region) (corners plotter.XYs) {
		for _, corner := range r.AB {
			corners = append(corners, plotter.XY{X: corner[0], Y: corner[1]})
		}
		return corners
	})
	p.Add(dots(samples))
	a, b, area := reach(p.X), reach(p.Y), c
	for range 3 { // the room that the labels leave depends on the ranges
		width, height := float64(area.Size().X), float64(area.Size().Y)
		scale := math.Max(a/width, b/height)
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -scale*width, scale*width, -scale*height, scale*height
		area = p.DataCanvas(c)
	}
	p.Add(line(crossStyle, plotter.XY{X: p.X.Min}, plotter.XY{X: p.X.Max}), line(crossStyle, plotter.XY{Y: p.Y.Min}, plotter.XY{Y: p.Y.Max}))
	p.Draw(c)
	nameEnds(area, "yellower", "bluer", draw.XLeft)
	style := gamutText(9, gamutMuted)
	area.FillText(style, vg.Point{X: area.Min.X + 4, Y: area.Center().Y + 3}, "greener")
	style.XAlign = draw.XRight
	area.FillText(style, vg.Point{X: area.Max.X - 4, Y: area.Center().Y + 3}, "redder")
	return area
}

func (d Difference) drawLightness(c draw.Canvas, samples plotter.XYs) {
	p := newPlot("", "ΔL*")
	d.addOutlines(p, func(r pipeline.Region) plotter.XYs {
		if r.LMin == r.LMax {
			return nil
		}
		return plotter.XYs{{X: -0.6, Y: r.LMin}, {X: 0.6, Y: r.LMin}, {X: 0.6, Y: r.LMax}, {X: -0.6, Y: r.LMax}}
	})
	p.Add(line(crossStyle, plotter.XY{X: -1}, plotter.XY{X: 1}), dots(samples))
	p.HideX()
	l := reach(p.Y)
	p.Y.Min, p.Y.Max = -l, l
	p.Draw(c)
	nameEnds(p.DataCanvas(c), "lighter", "darker", draw.XCenter)
}

func nameEnds(area draw.Canvas, top, bottom string, align draw.XAlignment) {
	style := gamutText(9, gamutMuted)
	style.XAlign = align
	x := area.Center().X + 3 + 6*vg.Length(align) // clear of the axis, unless centred
	area.FillText(style, vg.Point{X: x, Y: area.Max.Y - 11}, top)
	area.FillText(style, vg.Point{X: x, Y: area.Min.Y + 3}, bottom)
}
