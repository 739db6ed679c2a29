package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// guesses settles, for a whole file, what single records leave open. It looks ahead only when it must.
type guesses struct {
	file *file

	scale         spectrum.Scale
	scaleSurveyed bool

	order         string
	orderSurveyed bool
	lastText      string
	lastDate      scan.Date
}

// above counts the finite values of 400-700 nm that pass limit, and all values there.
// Outside that range, array spectrometers give wild noise.
func (e *entry) above(limit float64) (n, of int) {
	for i, v := range e.values {
		if nm := e.nm[i]; nm >= spectrum.CoreFirstNM && nm <= spectrum.CoreLastNM {
			if of++; v > limit && !math.IsInf(v, 0) {
				n++
			}
		}
	}
	return n, of
}

// showsPercent does not let one mistyped value decide for a whole file.
func (e *entry) showsPercent() bool {
	n, _ := e.above(2)
	return n > 1 && e.scale == "" && !e.glows()
}

func (g *guesses) guessScale(e *entry) spectrum.Scale {
	if g.scale == spectrum.Percent {
		return g.scale
	}
	if !g.scaleSurveyed {
		g.scale, g.scaleSurveyed = spectrum.Factor, true
		if e.showsPercent() || e.guess == spectrum.Percent || e.guess == "" && g.file.any((*entry).showsPercent) {
			g.scale = spectrum.Percent
		}
	}
	if n, _ := e.above(2); n > 0 && !e.glows() {
		return spectrum.Percent
	}
	return g.scale
}

func (g *guesses) curve(e *entry) (acquisition.Curve, error) {
	if len(e.nm) == 0 {
		return acquisition.Curve{}, errors.New("it has no values: mend it or measure again")
	}
	if err := g.file.opt.misfit(e); err != nil {
		return acquisition.Curve{}, err
	}
	scale, assumed := cmp.Or(g.file.opt.Scale, e.scale), spectrum.Scale("")
	if scale == "" {
		if scale = g.guessScale(e); scale != spectrum.Factor || !e.usualScale {
			assumed = scale
		}
	}
	if assumed == spectrum.Percent && e.condition.Quantity == "" && e.isLamp() {
		return acquisition.Curve{}, errLamp
	}
	scale.Factors(e.values)
	if err := e.tooBright(scale); err != nil {
		return acquisition.Curve{}, err
	}
	curve, err := acquisition.NewCurve(spectrum.Measured{NM: e.nm, R: e.values}, e.condition)
	if err != nil {
		return curve, errRange(e.nm, err)
	}
	curve.AssumedScale = assumed
	return curve, e.wildBand(curve.Raster)
}

func errRange(nm []float64, err error) error {
	first, last := nm[0], nm[len(nm)-1]
	if first >= spectrum.CoreLastNM || last <= spectrum.CoreFirstNM {
		return unusable(fmt.Sprintf("the spectrum covers %g-%g nm and has no visible range: export 400-700 nm", first, last))
	}
	return unusable(err.Error())
}

// time is when the file says e was measured. A date that is in doubt is left out, with a note.
func (g *guesses) time(e *entry) time.Time {
	if e.date == "" {
		return e.time
	}
	if e.date != g.lastText {
		g.lastText, g.lastDate = e.date, g.date(e.date)
	}
	if g.lastDate.Ambiguous {
		e.note("the date %q was left out, as day and month could be either way round: set date_order", e.date)
	}
	return g.lastDate.Time
}

func (g *guesses) date(text string) scan.Date {
	date := scan.ParseDate(text, cmp.Or(g.file.opt.DateOrder, g.order))
	if g.order == "" {
		g.order = date.Order
	}
	if !date.Ambiguous || g.orderSurveyed || g.file.opt.isPinned() {
		return date
	}
	g.orderSurveyed = true
	seen := text
	g.file.any(func(e *entry) bool {
		if e.date != seen {
			seen, g.order = e.date, scan.ParseDate(e.date, "").Order
		}
		return g.order != ""
	})
	return scan.ParseDate(text, g.order)
}
