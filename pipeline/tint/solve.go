package tint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// squares is a linear least-squares problem as its normal equations. gonum has no solver with bounds.
type squares struct {
	gram  *mat.SymDense
	right []float64
}

func newSquares(unknowns int) squares {
	return squares{mat.NewSymDense(unknowns, nil), make([]float64, unknowns)}
}

// add asks that row·x be value. A negative weight takes that back.
func (s squares) add(row []float64, value, weight float64) {
	for i, a := range row {
		if a == 0 {
			continue
		}
		s.right[i] += weight * a * value
		for j := i; j < len(row); j++ {
			s.gram.SetSym(i, j, s.gram.At(i, j)+weight*a*row[j])
		}
	}
}

// solve gives the best x from 0 to most, by Stark and Parker's active set. start must be within those bounds.
func (s squares) solve(start, most []float64) []float64 {
	x := slices.Clone(start)
	var free []int
	for i := range x {
		if x[i] > 0 && x[i] < most[i] {
			free = append(free, i)
		}
	}
	for range 10 * len(x) {
		if blocked := s.move(x, free, most); blocked >= 0 {
			free = slices.Delete(free, blocked, blocked+1)
			continue
		}
		next, gain := -1, 1e-14
		for i := range x {
			pull := s.pull(x, i)
			if g := pull * pull / s.gram.At(i, i); g > gain && !slices.Contains(free, i) && (pull > 0 && x[i] < most[i] || pull < 0 && x[i] > 0) {
				next, gain = i, g
			}
		}
		if next < 0 {
			break
		}
		free = append(free, next)
	}
	return x
}

// pull is positive if a larger x[i] would fit better.
func (s squares) pull(x []float64, i int) float64 {
	sum := s.right[i]
	for j, v := range x {
		sum -= s.gram.At(i, j) * v
	}
	return sum
}

// move takes the free unknowns towards their best, and gives the place in free of the one that met its bound, or -1.
func (s squares) move(x []float64, free []int, most []float64) (blocked int) {
	if len(free) == 0 {
		return -1
	}
	var part mat.SymDense
	part.SubsetSym(s.gram, free)
	pulls := make([]float64, len(free))
	for k, i := range free {
		part.SetSym(k, k, part.At(k, k)*(1+1e-10)+1e-30) // two unknowns that always go together still get values
		pulls[k] = s.pull(x, i)
	}
	// LAPACK's own calls skip an estimate of the condition, which would take most of the time.
	factor, ok := lapack64.Potrf(part.RawSymmetric())
	if !ok {
		return len(free) - 1
	}
	lapack64.Potrs(factor, blas64.General{Rows: len(free), Cols: 1, Stride: 1, Data: pulls})
	length, bound := 1.0, 0.0
	blocked = -1
	for k, i := range free {
		to := min(max(x[i]+pulls[k], 0), most[i])
		if share := (to - x[i]) / pulls[k]; to != x[i]+pulls[k] && share < length {
			length, bound, blocked = share, to, k
		}
	}
	for k, i := range free {
		x[i] = min(max(x[i]+length*pulls[k], 0), most[i])
	}
	if blocked >= 0 {
		x[free[blocked]] = bound
	}
	return blocked
}

func unbounded(n int) []float64 { return slices.Repeat([]float64{math.Inf(1)}, n) }

// descend lowers the sum of the squared residuals by Gauss-Newton steps, and gives where it ends, and that sum.
// scale is a typical size of each unknown.
func descend(residuals func(x []float64) []float64, start, most, scale []float64) (x []float64, cost float64) {
	x, r := start, residuals(start)
	for range 40 {
		goal, before := linearised(residuals, x, r, most, scale).solve(x, most), floats.Dot(r, r)
		for range 8 {
			if there := residuals(goal); floats.Dot(there, there) < before {
				x, r = goal, there
				break
			}
			floats.Add(goal, x)
			floats.Scale(0.5, goal)
		}
		if before-floats.Dot(r, r) < 1e-4+before/1000 {
			break
		}
	}
	return x, floats.Dot(r, r)
}

func linearised(residuals func([]float64) []float64, x, r, most, scale []float64) squares {
	slopes := mat.NewDense(len(r), len(x), nil)
	for j := range x {
		if most[j] == 0 {
			continue
		}
		near, step := slices.Clone(x), 1e-6*scale[j]
		near[j] += step
		for i, v := range residuals(near) {
			slopes.Set(i, j, (v-r[i])/step)
		}
	}
	s := newSquares(len(x))
	for i := range r {
		row := slopes.RawRowView(i)
		s.add(row, floats.Dot(row, x)-r[i], 1)
	}
	return s
}
