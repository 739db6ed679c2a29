package pipeline

import (
	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// target is the standard cut to the range that it shares with a sample, and all that follows from that alone.
type target struct {
	*plan
	spectrum      spectrum.Spectrum
	stated        bool // there is no spectrum, and so no projector and no tests
	glossExcluded bool
	colour        difference.Colour
	points        [7]difference.Point
	projector     *metamerism.Projector
	tests         []*metamerism.Test
	origins       []origin // one for each rule
}

// origin is what a rule measures from.
type origin struct {
	point difference.Point
	test  *metamerism.Test
	index Number
}

func newTarget(p *plan, s *Standard, cut spectrum.Spectrum) (*target, error) {
	t := &target{plan: p, spectrum: cut, glossExcluded: s.excludesGloss(), origins: make([]origin, len(p.rules))}
	t.colour = colourOf(t.spectrum, p.reference)
	t.points = p.metrics.points(t.colour)
	var err error
	if t.projector, err = metamerism.NewProjector(p.reference, t.spectrum.Range()); err != nil {
		return nil, err
	}
	for _, test := range p.tests {
		t.tests = append(t.tests, t.projector.NewTest(t.spectrum, test.Weights, p.tolerance.Formula))
	}
	for i := range p.rules {
		switch r := &p.rules[i]; {
		case r.metric != nil:
			t.origins[i].point = r.metric.Point(colourOf(t.spectrum, r.weights))
		case r.Quantity == MetamerismQuantity && r.test < 0 && !r.ofWorst:
			t.origins[i].test = t.projector.NewTest(t.spectrum, r.weights, r.Formula)
		case r.Difference:
			t.origins[i].index = t.indexValue(r, t.spectrum, &Check{})
		}
	}
	return t, nil
}

func colourOf(s spectrum.Spectrum, under *colorimetry.Weights) difference.Colour {
	return difference.FromXYZ(under.XYZ(s), under.White())
}

// measure fills in the result's numbers for a sample over the target's range.
func (t *target) measure(r *Result, sample spectrum.Spectrum) {
	colour := colourOf(sample, t.reference)
	points := t.metrics.points(colour)
	r.Lab, r.StandardLab = numbers(colour.Lab), numbers(t.colour.Lab)
	r.DeltaE = t.metrics.differences(&t.points, &points)
	r.Deciding = r.DeltaE.Of(r.Formula)
	r.Delta = newComponents(t.points[0].To(points[0]))
	r.DeltaDIN99o = newComponents(t.points[din99oAt].To(points[din99oAt]))
	r.CAM16Prime = Number(t.points[cam16At].Distance(points[cam16At]))
	r.Direction = direction(r.Delta)
	r.Notes = appendPairNotes(r.Notes, &t.metrics, t.colour, colour, t.usesOSA)

	if t.stated {
		t.fillWithoutValues(r)
	} else {
		t.testLights(r, sample, colour)
	}
	if !t.stated && t.projector.GoesNegative(sample, colour.XYZ, t.colour.XYZ) {
		r.Notes = note(r.Notes, NoteNegativeCorrected, "the spectrally corrected sample goes below zero, so no real sample could be it")
	}

	for i := range t.rules {
		rule := &t.rules[i]
		r.Checks[i] = rule.check(none())
		r.Checks[i].Value = t.value(i, r, sample, colour)
		if (rule.Quantity == Whiteness || rule.Quantity == Tint) && !IndicesOf(sample, rule.weights).IsWhite {
			r.Notes = note(r.Notes, NoteIndexRange, "the sample is not white enough for "+rule.name+" to be valid")
		}
		if rule.Quantity == GreyChange || rule.Quantity == GreyStain || rule.Quantity == Shade {
			r.Notes = note(r.Notes, NoteIndexBasis, "the formula of "+rule.name+" is "+rule.Quantity.Basis())
		}
	}
}

// value computes the quantity of rule i, or takes it from the result so far.
func (t *target) value(i int, r *Result, sample spectrum.Spectrum, colour difference.Colour) Number {
	switch rule, from := &t.rules[i], &t.origins[i]; {
	case i == 0:
		return r.Deciding
	case rule.needsSpectrum:
		return none()
	case rule.Quantity == MetamerismQuantity:
		return t.metamerismValue(i, r, sample, colour)
	case rule.metric == nil:
		return t.indexValue(rule, sample, &r.Checks[i]) - from.index
	case rule.weights != t.reference:
		colour = colourOf(sample, rule.weights)
	}
	return t.distance(i, colour)
}

// distance is the value of rule i, which is on ΔE or a component, for a colour under that rule's illuminant.
func (t *target) distance(i int, colour difference.Colour) Number {
	rule, from := &t.rules[i], t.origins[i].point
	if rule.Quantity == DeltaE {
		return Number(rule.metric.DeltaE(from, rule.metric.Point(colour)))
	}
	return newComponents(from.To(rule.metric.Point(colour))).of(rule.Quantity)
}

// appendPairNotes says where the formulas are out of their depth. Doubts about OSA-UCS are raised only if it matters.
func appendPairNotes(notes []acquisition.Note, m *metrics, standard, sample difference.Colour, osaMatters bool) []acquisition.Note {
	if text := rangeNote(difference.Point(standard.Lab).Distance(difference.Point(sample.Lab))); text != "" {
		notes = note(notes, NoteBeyondRange, text)
	}
	if !m[osaAt].Defined() {
		return note(notes, NoteOSA, "OSA-UCS is defined for D65/10° alone, and has no value here")
	}
	if osaMatters {
		if doubt := difference.OSADoubt(standard.XYZ, sample.XYZ); doubt != "" {
			notes = note(notes, NoteOSA, doubt)
		}
	}
	return notes
}
