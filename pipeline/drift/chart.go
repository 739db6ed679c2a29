// Package drift keeps EWMA control charts of signed ΔL*, Δa* and Δb*, which
// tell that a line is moving while it is still in tolerance, and follows the shape of its curve.
package drift

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
)

// Delta is ΔL*, Δa* and Δb*.
type Delta [3]float64

// Observation is one judged sample.
type Observation struct {
	Delta  Delta
	Failed bool
	Job    int64 // another number than the last means a changeover
}

// Chart follows one instrument's samples of one standard. It is a small value that may be copied.
type Chart struct{ s state }

// state has a fixed size, and is stored as it is: a change needs a new encodingVersion.
type state struct {
	Axes     [3]axis
	Job      int64
	Count    uint32 // the samples that were charted
	Purging  bool
	Distance float32 // of the last purged sample from the centre
	Shape    shape   // version 1 ends before it
}

// New starts a chart for a tolerance that reaches from low to high along each axis.
func New(low, high Delta) Chart {
	var c Chart
	for i := range c.s.Axes {
		c.s.Axes[i].Low, c.s.Axes[i].High = float32(low[i]), float32(high[i])
	}
	return c
}

// Add charts a sample, whose Delta is finite. It reports whether an excursion
// begins with it while the line is still in tolerance.
func (c *Chart) Add(o Observation) (alert bool) {
	if c.s.Purging = c.purges(o); c.s.Purging {
		return false
	}
	was := c.Direction()
	c.s.Count++
	for i := range c.s.Axes {
		c.s.Axes[i].add(float32(o.Delta[i]), c.s.Count)
	}
	return was == "" && c.Direction() != "" && !o.Failed
}

// purges picks out what follows a changeover and is off colour by design: it
// starts outside the limits, and lasts while samples fail or keep coming nearer.
func (c *Chart) purges(o Observation) bool {
	changeover := o.Job != c.s.Job || c.s.Count == 0
	var squares float64
	var outside bool
	for i := range c.s.Axes {
		a := &c.s.Axes[i]
		off := o.Delta[i] - float64(a.Centre)
		squares += off * off
		outside = outside || !c.Learning() && math.Abs(off) > float64(a.width())
	}
	last := c.s.Distance
	c.s.Job, c.s.Distance = o.Job, float32(math.Sqrt(squares))
	if c.s.Purging {
		return o.Failed || c.s.Distance < last
	}
	return changeover && (o.Failed || outside)
}

// Learning reports whether there are too few samples yet for control limits.
func (c *Chart) Learning() bool { return c.s.Count < baseline }

// Purging reports whether the last sample was left out, as the purge after a changeover.
func (c *Chart) Purging() bool { return c.s.Purging }

// Direction is the way that the line has drifted, such as "darker, bluer". It is empty outside an excursion.
func (c *Chart) Direction() string {
	var words []string
	for i := range c.s.Axes {
		switch side := c.s.Axes[i].Side; {
		case side > 0:
			words = append(words, [3]string{"lighter", "redder", "yellower"}[i])
		case side < 0:
			words = append(words, [3]string{"darker", "greener", "bluer"}[i])
		}
	}
	return strings.Join(words, ", ")
}

// Control is one axis of a chart after a sample.
type Control struct {
	EWMA   float64 `json:"ewma"`
	Centre float64 `json:"centre"`
	Lower  float64 `json:"lower"` // the control limits, which bound the EWMA and not single samples
	Upper  float64 `json:"upper"`
}

// Controls gives the three axes. They mean nothing while the chart is learning.
func (c *Chart) Controls() (all [3]Control) {
	for i := range c.s.Axes {
		a := &c.s.Axes[i]
		all[i] = Control{float64(a.EWMA), float64(a.Centre), float64(a.Centre - a.width()), float64(a.Centre + a.width())}
	}
	return all
}

// Tolerance gives what the chart was started with.
func (c *Chart) Tolerance() (low, high Delta) {
	for i := range c.s.Axes {
		low[i], high[i] = float64(c.s.Axes[i].Low), float64(c.s.Axes[i].High)
	}
	return low, high
}

const encodingVersion = 2

// MarshalBinary gives all that the chart remembers.
func (c *Chart) MarshalBinary() ([]byte, error) {
	return binary.Append(append(make([]byte, 0, 320), encodingVersion), binary.LittleEndian, &c.s)
}

// UnmarshalBinary continues a chart exactly where MarshalBinary left it.
func (c *Chart) UnmarshalBinary(data []byte) error {
	if len(data) > 0 && data[0] == 1 {
		data = slices.Concat([]byte{encodingVersion}, data[1:], make([]byte, binary.Size(&c.s.Shape)))
	}
	if len(data) != 1+binary.Size(&c.s) || data[0] != encodingVersion {
		return errors.New("this is not a stored drift chart")
	}
	_, err := binary.Decode(data[1:], binary.LittleEndian, &c.s)
	return err
}
