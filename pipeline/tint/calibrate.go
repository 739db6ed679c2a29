package tint

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"colord/pipeline"
)

// Fit is how a record agrees with the others, in CIEDE2000 under D65/10°.
type Fit struct {
	Name   string `json:"name"`
	Source string `json:"source"`
	Recipe Recipe `json:"recipe"`
	// Miss is how far the other records predict it. It has no value if they cannot.
	Miss pipeline.Number `json:"miss"`
	// Misfit marks a record that was left out, as its recipe or its sample seems wrong.
	Misfit bool `json:"misfit,omitempty"`
}

// Accuracy sums up the misses of the records that were kept.
type Accuracy struct {
	Count int     `json:"count"`
	Mean  float64 `json:"mean"`
	Max   float64 `json:"max"`
	// OnlyLetdowns says that no mixture or addition could be checked. Letdowns flatter a model.
	OnlyLetdowns bool `json:"only_letdowns,omitempty"`
}

const (
	largestMiss = 3
	// letdownWeight lets mixtures lead, as many pastes are 10-30 % stronger in them than alone.
	letdownWeight = 0.2
)

// Calibrate fits a model to the records, without those that do not fit, and predicts each from the others.
func Calibrate(records []Record) (*Model, []Fit, error) {
	condition, err := sharedCondition(records)
	if err != nil {
		return nil, nil, err
	}
	c := calibration{Model: &Model{Condition: condition, Surface: surfaceOf(condition), Colorants: []Colorant{}}}
	if err := c.setUp(records); err != nil {
		return nil, nil, err
	}
	c.screen()
	c.fit(letdownWeight)
	fits := c.check()
	c.Base = make([]float64, bands)
	for band, x := range c.solution {
		c.Base[band] = c.measuredBase[band] + x[len(c.Colorants)]
		for j := range c.Colorants {
			c.Colorants[j].Absorption = append(c.Colorants[j].Absorption, x[j])
		}
	}
	return c.Model, fits, nil
}

// calibration has a linear problem for each band. Its unknowns are the colorants, and last the base.
type calibration struct {
	*Model
	rows         []*row
	measuredBase [bands]float64 // all 0 if no record is of the base alone
	problems     [bands]squares
	solution     [bands][]float64
	letdowns     float64 // their weight in problems
}

// row is a record as an equation: its K/S is shares·unknowns plus what is given.
type row struct {
	*Record
	shares                    []float64
	given, absorption, weight [bands]float64
	misfit                    bool
}

func (c *calibration) setUp(records []Record) error {
	bases := 0.0
	for _, r := range records {
		for _, name := range r.Recipe.Names() {
			if c.index(name) < 0 {
				c.Colorants = append(c.Colorants, Colorant{Name: name})
			}
		}
		if len(c.Colorants) > maxColorants {
			return fmt.Errorf("%s: a set has at most %d colorants: check the names, or make two sets", r.Source, maxColorants)
		}
		if r.isBase() {
			bases++
			for band, v := range r.Reflectance {
				c.measuredBase[band] += (c.Surface.absorption(v) - c.measuredBase[band]) / bases
			}
		}
	}
	slices.SortFunc(c.Colorants, func(a, b Colorant) int { return cmp.Compare(a.Name, b.Name) })
	for band := range bands {
		c.solution[band] = make([]float64, len(c.Colorants)+1)
	}
	for i := range records {
		if !records[i].isBase() {
			c.rows = append(c.rows, c.newRow(&records[i], bases > 0))
		}
	}
	return nil
}

func (c *calibration) newRow(r *Record, baseIsMeasured bool) *row {
	made, all := &row{Record: r, shares: make([]float64, len(c.Colorants)+1)}, r.Size+r.Recipe.Base
	for name, amount := range r.Recipe.Colorants {
		made.shares[c.index(name)] = amount / all
	}
	if !baseIsMeasured {
		made.shares[len(c.Colorants)] = r.Recipe.Base / all
	}
	for band, v := range r.Reflectance {
		made.absorption[band], made.given[band] = c.Surface.absorption(v), c.measuredBase[band]*r.Recipe.Base/all
		if r.isAddition() {
			made.given[band] += c.Surface.absorption(r.Before[band]) * r.Size / all
		}
		w := c.Surface.weight(made.absorption[band])
		made.weight[band] = w * w
	}
	return made
}

func (c *calibration) kept() []*row {
	return slices.DeleteFunc(slices.Clone(c.rows), func(r *row) bool { return r.misfit })
}

// include adds a row to each band's problem, or with -1 takes it out.
func (c *calibration) include(r *row, sign float64) {
	if r.isLetdown() {
		sign *= c.letdowns * c.letdowns
	}
	for band, problem := range c.problems {
		problem.add(r.shares, r.absorption[band]-r.given[band], sign*r.weight[band])
	}
}

func (c *calibration) solve() (solution [bands][]float64) {
	most := unbounded(len(c.Colorants) + 1)
	for band, problem := range c.problems {
		solution[band] = problem.solve(c.solution[band], most)
	}
	return solution
}

func (c *calibration) miss(r *row, solution *[bands][]float64) float64 {
	predicted := make([]float64, bands)
	for band, x := range solution {
		predicted[band] = c.Surface.reflectance(r.given[band] + floats.Dot(r.shares, x))
	}
	return deltaE(r.Reflectance, predicted)
}

func (c *calibration) heldOutMiss(r *row) float64 {
	c.include(r, -1)
	defer c.include(r, 1)
	return c.miss(r, new(c.solve()))
}

func (c *calibration) fit(letdowns float64) {
	c.letdowns = letdowns
	for band := range bands {
		c.problems[band] = newSquares(len(c.Colorants) + 1)
	}
	for _, r := range c.kept() {
		c.include(r, 1)
	}
	c.solution = c.solve()
}

// screen leaves out the worst record for as long as that misses by too much.
// Letdowns count in full here, or a few wrong mixtures would get the sound letdowns of their colorant left out.
func (c *calibration) screen() {
	for {
		c.fit(1)
		var worst *row
		largest := float64(largestMiss)
		for _, r := range c.kept() {
			if miss := c.miss(r, &c.solution); miss > largest {
				worst, largest = r, miss
			}
		}
		if worst == nil {
			return
		}
		worst.misfit = true
	}
}

// check predicts each record from the others, and finds which colorants are known. One addition alone
// is too small a step to go by, so a colorant that rests on additions must be known without any one of them.
func (c *calibration) check() []Fit {
	kept := c.kept()
	determined, _ := c.determine(slices.DeleteFunc(c.kept(), (*row).isAddition))
	withAdditions, needs := c.determine(kept)
	for j := range c.Colorants {
		c.Colorants[j].Known = determined[j] || withAdditions[j] && !slices.ContainsFunc(kept, func(r *row) bool { return r.isAddition() && slices.Contains(needs[r], j) })
	}
	fits := []Fit{}
	var letdowns, others Accuracy
	for _, r := range c.rows {
		miss := math.NaN()
		switch _, needed := needs[r]; {
		case r.misfit:
			miss = c.miss(r, &c.solution)
		case !needed:
			miss = c.heldOutMiss(r)
			if r.isLetdown() {
				letdowns.add(miss)
			} else {
				others.add(miss)
			}
		}
		fits = append(fits, Fit{r.Name, r.Source, r.Recipe, pipeline.Number(miss), r.misfit})
	}
	for _, r := range kept {
		for name := range r.Recipe.Colorants {
			c.Colorants[c.index(name)].Records++
		}
	}
	if c.HeldOut = others; others.Count == 0 && letdowns.Count > 0 {
		c.HeldOut, c.HeldOut.OnlyLetdowns = letdowns, true
	}
	return fits
}

func (a *Accuracy) add(miss float64) {
	a.Count++
	a.Mean, a.Max = a.Mean+(miss-a.Mean)/float64(a.Count), max(a.Max, miss)
}

// determine says which unknowns the rows tell apart, and which rows no others can replace, each with the unknowns that rest on it.
func (c *calibration) determine(rows []*row) (determined []bool, needs map[*row][]int) {
	determined, needs = make([]bool, len(c.Colorants)+1), map[*row][]int{}
	if len(rows) == 0 {
		return determined, needs
	}
	design := mat.NewDense(len(rows), len(determined), nil)
	for i, r := range rows {
		design.SetRow(i, r.shares)
	}
	for j := range determined {
		if column := mat.Col(nil, j, design); floats.Max(column) > 0 {
			design.SetCol(j, floats.ScaleTo(column, 1/floats.Norm(column, 2), column))
		}
	}
	var svd mat.SVD
	if !svd.Factorize(design, mat.SVDThin) || svd.Values(nil)[0] == 0 {
		return determined, needs
	}
	// Colorants that always went in nearly the same ratio are not told apart.
	const rankBelow, whole = 0.01, 0.999
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	rank, values := svd.Rank(rankBelow), svd.Values(nil)
	for j := range determined {
		determined[j] = floats.Norm(v.RawRowView(j)[:rank], 2) > whole
	}
	for i, r := range rows {
		own := u.RawRowView(i)[:rank]
		if floats.Norm(own, 2) <= whole {
			continue
		}
		needs[r] = nil
		effect := floats.DivTo(make([]float64, rank), own, values[:rank])
		for j := range determined {
			if math.Abs(floats.Dot(v.RawRowView(j)[:rank], effect)) > 0.1 {
				needs[r] = append(needs[r], j)
			}
		}
	}
	return determined, needs
}
