package pipeline

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/reason"
	"colord/pipeline/index"
)

// Standard is the colour to be matched, and how closely.
type Standard struct {
	Name      string
	Spectrum  spectrum.Spectrum
	Condition acquisition.Condition
	Tolerance Tolerance

	// AssumedScale is the scale that was guessed for Spectrum, if its source stated none.
	AssumedScale spectrum.Scale

	// Measured is what Spectrum was resampled from, if that is known. Only the notes look at it.
	Measured spectrum.Measured

	// Stated takes the place of Spectrum, if only the colour is known.
	Stated *StatedColour
}

// Judge judges readings against one standard. It is safe for concurrent use.
type Judge struct {
	standard Standard
	plan     *plan
	notes    []acquisition.Note // about the standard's spectrum
	whole    *target
	cut      sync.Map // *target by spectrum.Range, for samples that cover less than the standard
}

// NewJudge prepares for judging. The standard must not be changed afterwards.
func NewJudge(s Standard) (*Judge, error) {
	if s.Stated != nil {
		return newStatedJudge(s)
	}
	if err := s.Spectrum.Validate(); err != nil {
		return nil, fmt.Errorf("standard %q: %w", s.Name, err)
	}
	if fault := spectrumFault(s.Spectrum); fault != nil {
		return nil, fmt.Errorf("standard %q: %w; measure it again", s.Name, fault)
	}
	p, err := newPlan(s.Tolerance)
	if err != nil {
		return nil, err
	}
	j := &Judge{standard: s, plan: p, notes: s.Notes()}
	if j.whole, err = newTarget(p, &s, s.Spectrum.Cut(s.Spectrum.MeasuredRange())); err != nil {
		return nil, err
	}
	j.checkSaunderson()
	return j, nil
}

// Standard gives what the judge judges by.
func (j *Judge) Standard() Standard { return j.standard }

// Judge judges the reading's curve that fits the standard's condition. Whatever
// stands in the way of a verdict makes it not-judged, with the numbers that could be computed.
func (j *Judge) Judge(reading acquisition.Reading) Result {
	r, obstacle := j.measure(&reading)
	j.decide(&r, obstacle)
	return r
}

// measure gives a result without its verdict, and the reason why it can have none, if any.
func (j *Judge) measure(reading *acquisition.Reading) (r Result, obstacle error) {
	t := &j.plan.tolerance
	r = emptyResult(j.plan.reference)
	r.Formula, r.Parameters, r.Limit = t.Formula.Name, j.plan.parameters, Number(t.Limit)
	r.Curve = pickCurve(reading.Curves, j.standard.Condition)
	r.Notes = slices.Concat(reading.Notes, j.notes)
	target, sample, err := j.pair(reading.Curves, r.Curve)
	if err != nil {
		j.plan.fillWithoutValues(&r)
		return r, err
	}
	curve := &reading.Curves[r.Curve]
	r.Notes = appendCurveNotes(r.Notes, "sample", curve)
	r.Notes = appendConditionNote(r.Notes, j.standard.Condition, curve.Condition)
	target.measure(&r, sample)
	if j.plan.testsAll && !target.stated {
		j.plan.sortWorstFirst(&r)
	}
	return r, j.obstacle(reading.Curves, curve)
}

var errNoSpectrum = reason.NoSpectrum.With()

// pair cuts the standard and curve i to the range that they share, and takes both in the coarser one's steps.
func (j *Judge) pair(curves []acquisition.Curve, i int) (*target, spectrum.Spectrum, error) {
	if i >= len(curves) {
		return nil, spectrum.Spectrum{}, errNoSpectrum
	}
	sample := curves[i].Raster
	if err := sample.Validate(); err != nil {
		return nil, sample, err
	}
	if j.whole.stated {
		return j.whole, sample, nil
	}
	if j.standard.Spectrum.Coarse() || sample.Coarse() {
		standard, sample := spectrum.Common(j.standard.Spectrum, sample)
		if standard.FirstNM == j.whole.spectrum.FirstNM && slices.Equal(standard.R, j.whole.spectrum.R) {
			return j.whole, sample, nil
		}
		t, err := newTarget(j.plan, &j.standard, standard)
		return t, sample, err
	}
	whole := j.standard.Spectrum.MeasuredRange()
	span := whole.Shared(sample.MeasuredRange())
	sample = sample.Cut(span)
	if span == whole {
		return j.whole, sample, nil
	}
	if t, ok := j.cut.Load(span); ok {
		return t.(*target), sample, nil
	}
	t, err := newTarget(j.plan, &j.standard, j.standard.Spectrum.Cut(span))
	if err == nil {
		j.cut.Store(span, t)
	}
	return t, sample, err
}

// pickCurve gives the first curve that states the wanted condition, else the first that fits it, else the first.
func pickCurve(curves []acquisition.Curve, want acquisition.Condition) int {
	picked := -1
	for i := range curves {
		switch c := curves[i].Condition; {
		case !c.Fits(want):
		case !unstated(c, want):
			return i
		case picked < 0:
			picked = i
		}
	}
	return max(picked, 0)
}

func (j *Judge) obstacle(curves []acquisition.Curve, curve *acquisition.Curve) error {
	if !curve.Condition.Fits(j.standard.Condition) {
		conditions := make([]string, len(curves))
		for i, c := range curves {
			conditions[i] = c.Condition.String()
		}
		return reason.OtherCondition.With(strings.Join(conditions, " and "), j.standard.Condition)
	}
	if fault := spectrumFault(curve.Raster); fault != nil {
		return fault
	}
	standard := acquisition.Curve{Raster: j.standard.Spectrum, AssumedScale: j.standard.AssumedScale}
	if !j.whole.stated && scalesClash(curve, &standard) {
		return reason.ScalesClash.With()
	}
	return nil
}

func scalesClash(a, b *acquisition.Curve) bool {
	return misscaled(a, b.Raster) || misscaled(b, a.Raster)
}

// misscaled reports whether c would be near other on the scale that was not assumed for it.
func misscaled(c *acquisition.Curve, other spectrum.Spectrum) bool {
	const near, largestFactor = 2.5, 2
	var rescale float64
	switch {
	case c.AssumedScale == spectrum.Factor:
		rescale = 0.01
	case c.AssumedScale == spectrum.Percent && 100*meanValue(c.Raster) <= largestFactor:
		rescale = 100
	default:
		return false
	}
	ratio := rescale * meanValue(c.Raster) / meanValue(other)
	return ratio > 1/near && ratio < near
}

func meanValue(s spectrum.Spectrum) float64 {
	core := s.Core()
	return floats.Sum(core) / float64(len(core))
}

// spectrumFault says why a spectrum is no measurement of a colour, or is nil.
func spectrumFault(s spectrum.Spectrum) error {
	// A dead instrument is within any limit of a jet black, whatever its noise beyond the core.
	switch core := s.Core(); {
	case !s.Finite():
		return reason.NotFinite.With()
	case slices.ContainsFunc(core, func(r float64) bool { return r > 0 }):
		return nil
	case slices.ContainsFunc(core, func(r float64) bool { return r < 0 }):
		return reason.AllNegative.With()
	}
	return reason.AllZero.With()
}

// Strength is a reading's colour strength, in percent of the standard's, from K/S summed.
func (j *Judge) Strength(reading acquisition.Reading) Number {
	t, sample, err := j.pair(reading.Curves, pickCurve(reading.Curves, j.standard.Condition))
	if err != nil || t.stated {
		return none()
	}
	_, summed := index.Strength(t.spectrum, sample, index.Saunderson{})
	return Number(summed)
}
