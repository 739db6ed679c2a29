package gamut

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"colord/pipeline/gamut/internal/simplex"
)

// anyRoughness is the largest second difference of a spectrum between 0 and 1.
const anyRoughness = 2.0

// metamers is the polytope of the smooth spectra that agree with a given one on some rows.
type metamers struct {
	*simplex.Tableau
	firstFree int // the variable of the first free row
}

// newMetamers returns false if the polytope is empty. The free rows are there to be explored.
func newMetamers(r Reflectance, held span, bends []float64, free ...[]float64) (metamers, bool) {
	var rows []simplex.Row
	for i := 1; i < bands-1 && bends[0] < anyRoughness; i++ {
		rows = append(rows, simplex.Row{Coefficients: secondDifference(i), Bounds: simplex.Bounds{Min: -bends[i], Max: bends[i]}})
	}
	firstHeld := bands + len(rows)
	for _, row := range slices.Concat(held, free) {
		rows = append(rows, simplex.Row{Coefficients: row, Bounds: simplex.Free()})
	}
	m := metamers{simplex.New(reflectanceBounds(), rows), firstHeld + len(held)}
	return m, hold(m.Tableau, firstHeld, held, r)
}

// spectrum copies the current point, less any overrun of 0 and 1 by rounding.
func (m metamers) spectrum() Reflectance {
	r := Reflectance(m.Point())
	return r.mix(r, 0)
}

// extreme finds a metamer at which a free row is greatest (sign 1) or least (sign -1).
func (m metamers) extreme(free int, sign float64) Reflectance {
	m.Maximise(simplex.Term{Variable: m.firstFree + free, Weight: sign})
	return m.spectrum()
}

// hold pins rows, one after another, to their values for r. That needs no first phase, as black meets all other bounds.
func hold(t *simplex.Tableau, first int, rows span, r Reflectance) bool {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = floats.Dot(row, r)
	}
	return t.PinAll(first, values)
}

func reflectanceBounds() []simplex.Bounds {
	return slices.Repeat([]simplex.Bounds{{Min: 0, Max: 1}}, bands)
}

func secondDifference(band int) []float64 {
	row := make([]float64, bands)
	copy(row[band-1:], []float64{1, -2, 1})
	return row
}

// leastSmoothness finds the smallest bound that leaves r a metamer, and returns false if none does.
// The bound is anyRoughness less one more unknown, so that the origin is still a place to start.
func leastSmoothness(r Reflectance, held span) (least float64, exists bool, err error) {
	var rows []simplex.Row
	for i := 1; i < bands-1; i++ {
		rows = append(rows,
			simplex.Row{Coefficients: append(secondDifference(i), 1), Bounds: simplex.Bounds{Min: math.Inf(-1), Max: anyRoughness}},
			simplex.Row{Coefficients: append(secondDifference(i), -1), Bounds: simplex.Bounds{Min: -anyRoughness, Max: math.Inf(1)}})
	}
	const spare = bands
	firstHeld := spare + 1 + len(rows)
	for _, row := range held {
		rows = append(rows, simplex.Row{Coefficients: append(slices.Clone(row), 0), Bounds: simplex.Free()})
	}
	t := simplex.New(append(reflectanceBounds(), simplex.Bounds{Min: 0, Max: anyRoughness}), rows)
	if !hold(t, firstHeld, held, r) {
		return 0, false, t.Err()
	}
	t.Maximise(simplex.Term{Variable: spare, Weight: 1})
	return anyRoughness - t.Value(spare), true, t.Err()
}
