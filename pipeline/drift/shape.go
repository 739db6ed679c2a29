package drift

import "math"

// Shape is a sample's metameric black less the standard's, in units of L*, over nine parts of the spectrum.
type Shape [9]float64

const (
	leastShape   = 0.15 // a smaller change is not worth a word
	shapeSigmas  = 2
	doseShare    = 0.5 // how far a mere change of dose moves the shape, for each ΔE*ab that it moves the colour
	shapeConfirm = 3   // samples in a row that begin or end a change
)

// shape follows the metameric black. Another dose changes that too, but only as much as it changes the colour.
type shape struct {
	Centre  [len(Shape{})]float32
	Colour  [3]float32 // the usual ΔL*, Δa* and Δb*
	Scatter float32    // the usual distance from Centre
	Weight  uint8      // the samples behind these
	Run     uint8      // samples in a row that are against Changed
	Lasted  uint8      // samples since it changed
	Changed bool
}

func (s *shape) add(black Shape, colour Delta) {
	off := distance(black[:], s.Centre[:]) / float32(math.Sqrt(float64(len(black))))
	noise := max(leastShape, shapeSigmas*s.Scatter)
	outside := s.Weight >= baseline && off > noise+doseShare*distance(colour[:], s.Colour[:])
	if s.Run++; outside == s.Changed {
		s.Run = 0
	} else if s.Run == shapeConfirm {
		s.Changed, s.Run, s.Lasted = outside, 0, 0
	}
	if s.Changed {
		// What has lasted is the new normal, so that the next change is seen too.
		if s.Lasted++; s.Lasted == settledAfter {
			*s = shape{}
		}
		return
	}
	if outside || s.Weight == centreWeight {
		return
	}
	s.Weight++
	follow(s.Centre[:], black[:], s.Weight)
	follow(s.Colour[:], colour[:], s.Weight)
	if s.Weight > 1 {
		s.Scatter += (off - s.Scatter) / float32(s.Weight-1)
	}
}

func distance(x []float64, centre []float32) float32 {
	var squares float64
	for i := range x {
		d := x[i] - float64(centre[i])
		squares += d * d
	}
	return float32(math.Sqrt(squares))
}

// follow makes mean that of n values, of which x is the last.
func follow(mean []float32, x []float64, n uint8) {
	for i := range mean {
		mean[i] += (float32(x[i]) - mean[i]) / float32(n)
	}
}

// AddShape follows the curve's shape, for a sample that Add has just taken. It
// reports whether a change of shape, as by another pigment, is confirmed with it.
func (c *Chart) AddShape(o Observation, black Shape) (alert bool) {
	was := c.s.Shape.Changed
	if !o.Failed && !c.s.Purging {
		c.s.Shape.add(black, o.Delta)
	}
	return c.s.Shape.Changed && !was
}

// ShapeChanged reports whether the curve's shape is not its usual one.
func (c *Chart) ShapeChanged() bool { return c.s.Shape.Changed }
