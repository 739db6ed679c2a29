package format

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/acquisition/spectrum"
)

// The two layouts of a table, as the setting layout names them.
const (
	layoutRows    = "rows"    // a row for each sample
	layoutColumns = "columns" // a column for each sample, or the samples one below the other
)

// candidate is one place where a table may have its wavelengths, with the evidence for it.
type candidate struct {
	row, rows int // among the rows ahead: the headings of the layout rows, or the wavelengths of the layout columns
	column    int // of those wavelengths; -1 for the layout rows
	line      int

	nm            []float64 // rising
	goesOn        int       // 1 or -1 if they rise or fall beyond the rows that were read ahead
	inMicrometres bool
	label         label
	readable      float64 // the share of rows that have values
	besides       bool    // the next column has values

	further []int // columns of wavelengths that each have their own values
}

// label is what a heading says of the numbers that it stands over or in.
type label int

const (
	labelNone       label = iota
	labelWavelength       // "Wavelength" over a column
	labelUnit             // "400 nm" along a row
	labelName             // "Sample", which may as well head the row of names
	labelForeign          // "ID", or "Lot 400"
)

// The weights of the evidence. No single weak sign, such as a greater length, is more than a near tie.
const (
	nearTie        = 1.0
	visibleWeight  = 4.0
	readableWeight = 3.0
	evenWeight     = 1.5
	lengthWeight   = 0.5 // for each doubling, up to longEnough
	longEnough     = 128
	// Reflectance factors can look like micrometres.
	micrometreWeight = -2.0
)

var labelWeights = [...]float64{labelNone: 0, labelWavelength: 4.5, labelUnit: 2, labelName: 0, labelForeign: -3}

func (c candidate) score() float64 {
	length := float64(min(len(c.nm), longEnough))
	if c.goesOn != 0 {
		length = longEnough
	}
	score := visibleWeight*c.visible() + readableWeight*c.readable + lengthWeight*math.Log2(max(length, 1))
	if c.label != labelWavelength || len(c.nm) >= minBands { // under the corner of the layout rows are names, which may be numbers
		score += labelWeights[c.label]
	}
	if evenlySpaced(c.nm) && c.visible() > 0 {
		score += evenWeight
	}
	if c.inMicrometres && c.label != labelWavelength {
		score += micrometreWeight
	}
	return score
}

// visible is the share of 400-700 nm that the wavelengths span.
func (c candidate) visible() float64 {
	if len(c.nm) < 2 {
		return 0
	}
	first, last := max(c.nm[0], spectrum.CoreFirstNM), min(c.nm[len(c.nm)-1], spectrum.CoreLastNM)
	if c.goesOn > 0 {
		last = spectrum.CoreLastNM
	} else if c.goesOn < 0 {
		first = spectrum.CoreFirstNM
	}
	return max(last-first, 0) / (spectrum.CoreLastNM - spectrum.CoreFirstNM)
}

func (c candidate) coversVisible() bool { return c.visible() > 0.85 }

// isSerious is false for a few numbers that merely happen to rise.
func (c candidate) isSerious() bool {
	const manyBands = 13
	return c.label == labelWavelength || c.coversVisible() || len(c.nm) >= manyBands || c.goesOn != 0
}

// lastRival is the last row at which another reading of the same cells may start.
func (c candidate) lastRival() int {
	if c.column < 0 {
		return c.row + sampleRows
	}
	return c.row + min(c.rows-1, sampleRows)
}

// pairsWith reports whether both are columns of wavelengths with values of their own. That is one layout, and no tie.
func (c candidate) pairsWith(other candidate) bool {
	apart := max(c.column-other.column, other.column-c.column)
	return c.column >= 0 && other.column >= 0 && c.row == other.row && apart > 1 && c.besides && other.besides &&
		c.inMicrometres == other.inMicrometres && other.coversVisible() && evenlySpaced(other.nm) && (!c.inMicrometres || slices.Equal(c.nm, other.nm))
}

func (c candidate) layout() string {
	if c.column < 0 {
		return layoutRows
	}
	return layoutColumns
}

func (c candidate) String() string {
	if c.column < 0 {
		return fmt.Sprintf("its wavelengths along line %d", c.line)
	}
	return fmt.Sprintf("its wavelengths down column %d from line %d", c.column+1, c.line)
}

// evidence words what the score is made of.
func (c candidate) evidence() string {
	var signs []string
	if n := len(c.nm); n > 0 && c.goesOn == 0 {
		signs = append(signs, fmt.Sprintf("%d from %g to %g nm", n, c.nm[0], c.nm[n-1]))
	}
	steps := "uneven steps"
	if evenlySpaced(c.nm) {
		steps = "even steps"
	}
	signs = append(signs, fmt.Sprintf("%.0f %% of the visible range", 100*c.visible()), steps, fmt.Sprintf("%.0f %% of the rows read", 100*c.readable))
	if c.inMicrometres {
		signs = append(signs, "in micrometres")
	}
	if c.label != labelNone {
		signs = append(signs, [...]string{
			labelWavelength: "headed as wavelengths", labelUnit: "labelled as wavelengths", labelName: "headed as names", labelForeign: "labelled as something else",
		}[c.label])
	}
	return strings.Join(signs, ", ")
}
