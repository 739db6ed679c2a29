package report

import (
	"image"
	"image/color"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// canvas lets a plot draw into a page as vectors and text. The plot library's own
// PDF canvas makes a document of its own, in an encoding that has no Greek letters.
type canvas struct {
	sheet *sheet
	pen
	saved []pen
}

type pen struct {
	colour color.NRGBA
	width  vg.Length
	dashes []float64
	offset vg.Length
}

func (c *canvas) SetLineWidth(w vg.Length) { c.width = w }

func (c *canvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.dashes, c.offset = nil, offset
	for _, length := range pattern {
		c.dashes = append(c.dashes, length.Points())
	}
}

func (c *canvas) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	c.colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
}

func (c *canvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.sheet.pdf.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *canvas) Translate(by vg.Point) {
	c.sheet.pdf.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *canvas) Scale(x, y float64) { c.sheet.pdf.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *canvas) Push() {
	c.saved = append(c.saved, c.pen)
	c.sheet.pdf.TransformBegin()
}

func (c *canvas) Pop() {
	last := len(c.saved) - 1
	c.pen, c.saved = c.saved[last], c.saved[:last]
	c.sheet.pdf.TransformEnd()
}

func (c *canvas) Stroke(path vg.Path) {
	if c.width <= 0 {
		return
	}
	pdf := c.sheet.pdf
	pdf.SetDrawColor(int(c.colour.R), int(c.colour.G), int(c.colour.B))
	pdf.SetLineWidth(c.width.Points())
	pdf.SetLineJoinStyle("round")
	pdf.SetDashPattern(c.dashes, c.offset.Points())
	c.draw(path, "D")
}

func (c *canvas) Fill(path vg.Path) {
	c.sheet.paint(c.colour)
	c.draw(path, "F")
}

func (c *canvas) FillString(face font.Face, at vg.Point, text string) {
	c.sheet.use(style{size: face.Font.Size.Points()})
	c.sheet.paint(c.colour)
	x, y := fromTop(at)
	c.sheet.write(x, y, c.sheet.fit(text))
}

func (c *canvas) DrawImage(vg.Rectangle, image.Image) {
	c.sheet.pdf.SetErrorf("a report's plots must be drawn as vectors")
}

// fromTop undoes fpdf's turning of the y axis, since plots count upwards as PDF itself does.
func fromTop(p vg.Point) (x, y float64) { return p.X.Points(), pageHeight - p.Y.Points() }

func (c *canvas) draw(path vg.Path, operation string) {
	if len(path) == 0 {
		return
	}
	pdf := c.sheet.pdf
	if c.colour.A < 0xff {
		pdf.SetAlpha(float64(c.colour.A)/0xff, "Normal")
		defer pdf.SetAlpha(1, "Normal")
	}
	for _, part := range path {
		x, y := fromTop(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			pdf.MoveTo(x, y)
		case vg.LineComp:
			pdf.LineTo(x, y)
		case vg.ArcComp:
			const degrees = 180 / math.Pi
			pdf.ArcTo(x, y, part.Radius.Points(), part.Radius.Points(), 0, part.Start*degrees, (part.Start+part.Angle)*degrees)
		case vg.CloseComp:
			pdf.ClosePath()
		default:
			pdf.SetErrorf("a report's plots must be drawn with lines and arcs")
		}
	}
	pdf.DrawPath(operation)
}
