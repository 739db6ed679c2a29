package pipeline

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// StatedColour is a standard that is known only by its L*a*b* under one light, as customers often give it.
type StatedColour struct {
	Lab        [3]float64           `json:"lab"`
	Illuminant string               `json:"illuminant"`
	Observer   colorimetry.Observer `json:"observer"`
}

// NoteNoSpectrum marks a result whose standard is a StatedColour.
const NoteNoSpectrum = "standard-without-spectrum"

func (c *StatedColour) lab() colorimetry.Lab {
	return colorimetry.Lab{L: c.Lab[0], A: c.Lab[1], B: c.Lab[2]}
}

func (c *StatedColour) String() string {
	return fmt.Sprintf("L* %g, a* %g, b* %g under %s/%s", c.Lab[0], c.Lab[1], c.Lab[2], c.Illuminant, c.Observer)
}

// Lab is the standard's colour under its tolerance's reference light.
func (s Standard) Lab() (colorimetry.Lab, error) {
	if s.Stated != nil {
		return s.Stated.lab(), nil
	}
	w, err := s.Tolerance.Weights("")
	if err != nil {
		return colorimetry.Lab{}, err
	}
	return w.Lab(s.Spectrum), nil
}

// newStatedJudge leaves each limit that needs the standard's spectrum without a value, so that it cannot pass.
func newStatedJudge(s Standard) (*Judge, error) {
	p, err := newPlan(s.Tolerance)
	if err != nil {
		return nil, err
	}
	c, reference := s.Stated, p.reference.Illuminant().Name
	switch {
	case !(c.Lab[0] > 0 && c.Lab[0] <= 100 && math.Abs(c.Lab[1]) <= 200 && math.Abs(c.Lab[2]) <= 200):
		return nil, fmt.Errorf("standard %q: give an L* above 0 and up to 100, and a* and b* within ±200", s.Name)
	case !strings.EqualFold(c.Illuminant, reference) || c.Observer != p.reference.Observer():
		return nil, fmt.Errorf("standard %q is known only as %s: for %s, give its L*a*b* under that light, or measure it", s.Name, c, p.reference)
	}
	t := &target{plan: p, stated: true, colour: difference.FromLab(c.lab(), p.reference.White()), origins: make([]origin, len(p.rules))}
	t.points = p.metrics.points(t.colour)
	for i := range p.rules {
		switch r := &p.rules[i]; {
		case r.metric != nil && p.isReference(r.weights):
			t.origins[i].point = r.metric.Point(t.colour)
		case !r.ofSampleAlone():
			r.undefined, r.needsSpectrum = r.name+" needs the standard's spectrum, but only its L*a*b* is known: measure the standard, or leave that limit out", true
		}
	}
	return &Judge{standard: s, plan: p, whole: t, notes: s.Notes()}, nil
}

func (r *rule) ofSampleAlone() bool {
	return r.Quantity.isIndex() && !r.Difference && r.Quantity != Strength && r.Quantity != StrengthSum && r.Quantity != Opacity
}

// Undecidable says why a standard without a spectrum could never pass a sample. It is nil for any other.
func (j *Judge) Undecidable() error {
	for _, r := range j.plan.rules {
		if r.needsSpectrum && r.Role != ReportOnly {
			return errors.New(r.undefined)
		}
	}
	return nil
}
