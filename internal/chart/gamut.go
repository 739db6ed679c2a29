// Package chart draws colord's pictures.
package chart

import (
	"fmt"
	"image/color"
	"io"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
)

// Gamut is a picture of a mismatch gamut: its wire frame beside its a*b* outline.
type Gamut struct {
	Title  string
	Gamut  *gamut.Gamut
	Sample *colorimetry.Lab // marked if set
	Others []GamutOutline   // at most two, drawn over its own outline
}

// GamutOutline is the a*b* outline of a gamut under other matching illuminants.
type GamutOutline struct {
	Label   string
	Corners [][2]float64
}

const (
	gamutWidth, gamutHeight  vg.Length = 720, 420
	gamutEmptyHeight         vg.Length = 130
	gamutHeader, gamutFooter vg.Length = 66, 30
	gamutMargin              vg.Length = 16
)

// gamutWiderFont leaves room for DejaVu Sans, which is what some screens fall back on.
const gamutWiderFont = 1.16

var (
	gamutInk   = color.NRGBA{0x1f, 0x29, 0x33, 0xff}
	gamutMuted = color.NRGBA{0x52, 0x60, 0x6d, 0xff}
	gamutRule  = color.NRGBA{0xdd, 0xe2, 0xe7, 0xff}
	gamutEdge  = color.NRGBA{0x1d, 0x5f, 0x9e, 0xff}
	gamutFill  = color.NRGBA{0xc9, 0xdf, 0xf3, 0xb4}
)

// WriteSVG writes the picture as an SVG document.
func (c Gamut) WriteSVG(w io.Writer) error {
	canvas := vgsvg.New(gamutWidth, c.height())
	if err := c.draw(draw.New(canvas)); err != nil {
		return err
	}
	return writeCanvas(w, canvas)
}

// WritePNG writes the picture at twice a screen's resolution.
func (c Gamut) WritePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(gamutWidth, c.height()), vgimg.UseDPI(192))
	if err := c.draw(draw.New(canvas)); err != nil {
		return err
	}
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

func (c Gamut) height() vg.Length {
	if c.Gamut.Shape == gamut.Empty {
		return gamutEmptyHeight
	}
	return gamutHeight
}

func (c Gamut) draw(page draw.Canvas) error {
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, gamutMargin, -gamutMargin, 0, -gamutMargin)
	c.drawHeader(page)
	if c.Gamut.Shape == gamut.Empty {
		return nil
	}
	marks := c.marks()
	drawGamutLegend(page, marks)
	panels, half := draw.Crop(page, 0, 0, gamutFooter, -gamutHeader), page.Size().X/2
	newGamutFrame(c.Gamut, marks).draw(draw.Crop(panels, 0, -half, 0, 0))
	return c.drawOutline(draw.Crop(panels, half+gamutMargin, 0, 0, 0), marks)
}

// Draw implements Figure, with the outline alone.
func (c Gamut) Draw(page draw.Canvas) error {
	if c.Gamut.Shape == gamut.Empty {
		return ErrNothingToDraw
	}
	return c.drawOutline(page, c.marks())
}

func (c Gamut) drawHeader(page draw.Canvas) {
	g, at := c.Gamut, vg.Point{X: page.Min.X, Y: page.Max.Y}
	write := func(style text.Style, words string, most int) {
		style.YAlign = text.YTop
		for _, line := range gamutLines(style, words, page.Size().X/gamutWiderFont, most) {
			page.FillText(style, at, line)
			at.Y -= style.Font.Size * 1.4
		}
	}
	write(gamutText(15, gamutInk), c.Title, 1)
	write(gamutText(11, gamutMuted), fmt.Sprintf("Mismatch gamut: %s, smoothness %s", g.Conditions, g.SmoothnessName()), 1)
	switch g.Shape {
	case gamut.Empty:
		write(gamutText(11, gamutInk), "Empty: "+g.Reason+".", 4)
	case gamut.Flat:
		write(gamutText(11, gamutInk), "Flat: "+g.Reason+".", 2)
	default:
		write(gamutText(11, gamutInk), fmt.Sprintf("Volume %s cubic CIELAB units", GamutVolume(g.Volume)), 1)
	}
}

// GamutVolume writes a volume to about three figures, since volumes span many powers of ten.
func GamutVolume(volume float64) string {
	if volume >= 100 {
		return fmt.Sprintf("%.0f", volume)
	}
	return fmt.Sprintf("%.3g", volume)
}

func gamutText(size vg.Length, ink color.Color) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// gamutLines wraps words to a width, and cuts what does not fit. It drops the control characters, which XML forbids.
func gamutLines(style text.Style, words string, width vg.Length, most int) []string {
	var lines []string
	for _, word := range strings.FieldsFunc(words, func(r rune) bool { return r == ' ' || !unicode.IsGraphic(r) }) {
		last := len(lines) - 1
		if last < 0 || len(lines) < most && style.Width(lines[last]+" "+word) > width {
			lines = append(lines, word)
		} else {
			lines[last] += " " + word
		}
	}
	for i, line := range lines {
		kept := []rune(line)
		for kept = kept[:min(len(kept), 300)]; style.Width(line) > width; kept = kept[:len(kept)-1] {
			line = string(kept) + "…"
		}
		lines[i] = line
	}
	return lines
}
