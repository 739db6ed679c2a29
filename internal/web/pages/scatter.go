package pages

import (
	"fmt"
	"math"
	"slices"

	"colord/pipeline"
	"colord/store"
)

// scatter is drawn in the page itself, so that each point can be a link. Its half-width is 100.
type scatter struct {
	Limit, Warn string  // polygons
	Top, Height float64 // of the limit on ΔL*
	Reach       pipeline.Number
	Points      []point
}

type point struct {
	*store.Result
	A, B, L, Across float64
}

func newScatter(o pipeline.Outline, rows []benchRow) (s scatter) {
	size := max(o.Limit.LMax, -o.Limit.LMin, 0.1)
	for _, corner := range o.Limit.AB {
		size = max(size, math.Abs(corner[0]), math.Abs(corner[1]))
	}
	reach := size
	rows = slices.DeleteFunc(slices.Clone(rows), func(r benchRow) bool { return r.Verdict == pipeline.NotJudged })
	for i := range rows {
		d := rows[i].Delta
		reach = max(reach, math.Abs(float64(d.L)), math.Abs(float64(d.A)), math.Abs(float64(d.B)))
	}
	// One wrong product must not shrink the tolerance to a dot, so what is far off stands at the edge.
	reach = 1.1 * min(reach, 4*size)
	place := func(v float64) float64 { return math.Round(10*min(max(100*v/reach, -97), 97)) / 10 }
	polygon := func(r pipeline.Region) (text string) {
		for _, corner := range r.AB {
			text += fmt.Sprint(place(corner[0]), ",", -place(corner[1]), " ")
		}
		return text
	}
	s = scatter{Limit: polygon(o.Limit), Warn: polygon(o.Warn), Top: -place(o.Limit.LMax), Height: place(o.Limit.LMax) - place(o.Limit.LMin), Reach: pipeline.Number(reach)}
	for i := range slices.Backward(rows) {
		d := rows[i].Delta
		s.Points = append(s.Points, point{&rows[i].Result, place(float64(d.A)), -place(float64(d.B)), -place(float64(d.L)), 166 - math.Round(400*float64(i)/float64(len(rows)))/10})
	}
	return s
}
