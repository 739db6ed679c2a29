package index

import (
	"math"

	"colord/pipeline/difference"
)

// Blocks are the blocks of 555 shade sorting, with the standard in the middle of block 555.
type Blocks struct {
	Widths [3]float64 // each block's whole width, not half of it
	LCH    bool       // the axes are L*, C* and H*, and not L*, a* and b*
}

// Shade sorts a CIELAB difference. It gives the shade number, and how many blocks from the standard's
// the sample lies on its furthest axis. Beyond four blocks there is no number, and it is empty.
func (b Blocks) Shade(d difference.Components) (number string, away float64) {
	along := [3]float64{d.L, d.A, d.B}
	if b.LCH {
		along = [3]float64{d.L, d.C, d.H}
	}
	var steps [3]float64
	for i, v := range along {
		steps[i] = math.Round(v / b.Widths[i] * (1 + rounding))
		away = max(away, math.Abs(steps[i]))
	}
	if !(away <= 4) {
		return "", away
	}
	return string([]byte{byte('5' + steps[0]), byte('5' + steps[1]), byte('5' + steps[2])}), away
}
