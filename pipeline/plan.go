package pipeline

import (
	"cmp"
	"errors"
	"fmt"

	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// plan is a tolerance with its names looked up and its formulas made ready.
type plan struct {
	tolerance  Tolerance
	parameters string
	reference  *colorimetry.Weights
	tests      []light
	testsAll   bool
	metrics    metrics
	rules      []rule // the first is the deciding ΔE
	usesOSA    bool
}

// rule is a limit made ready.
type rule struct {
	Limit
	name             string
	minText, maxText string
	weights          *colorimetry.Weights
	metric           *difference.Metric // for ΔE and the components
	light            string             // the name of the weights
	ofWorst          bool               // the metamerism index under whichever test illuminant is worst
	test             int                // for metamerism: which of the plan's tests gives the index, or -1
	needsSpectrum    bool               // which its standard lacks
	undefined        string             // why it can never have a value, if so
}

func newPlan(t Tolerance) (*plan, error) {
	t = t.WithDefaults()
	if err := t.checkNumbers(); err != nil {
		return nil, err
	}
	reference, err := t.Weights("")
	if err != nil {
		return nil, err
	}
	p := &plan{tolerance: t, parameters: t.Formula.Parameters(), reference: reference, metrics: newMetrics(reference.White(), t.Formula)}
	limits := []Limit{{Quantity: DeltaE, Max: &t.Limit}}
	if err := p.addTests(); err != nil {
		return nil, err
	}
	for _, test := range t.Tests {
		if test.Limit != 0 {
			limits = append(limits, test.limit())
		}
	}
	for _, l := range append(limits, t.Limits...) {
		if err := p.addRule(l); err != nil {
			return nil, fmt.Errorf("limit %q: %w", l, err)
		}
		r := &p.rules[len(p.rules)-1]
		r.minText, r.maxText = formatBound(l.Min), formatBound(l.Max)
	}
	return p, p.checkMetamerism()
}

// checkMetamerism refuses a tolerance that only seems to guard against metamers.
func (p *plan) checkMetamerism() (err error) {
	name := p.reference.Illuminant().Name
	for _, r := range p.rules {
		if r.Quantity != MetamerismQuantity || r.Role == ReportOnly {
			continue
		}
		if r.ofWorst || !p.isReference(r.weights) {
			return nil
		}
		err = fmt.Errorf("metamerism is limited only under %s, the reference illuminant, where it is always 0 and could never fail: limit it under another", name)
	}
	return err
}

func (p *plan) addRule(l Limit) error {
	if err := l.validate(); err != nil {
		return err
	}
	if p.tolerance.isAll(l.Illuminant) {
		return p.addWorstRule(l)
	}
	w, err := p.tolerance.Weights(l.Illuminant)
	if err != nil {
		return err
	}
	r := rule{Limit: l, weights: w, light: p.tolerance.nameOf(w), test: -1}
	if i := p.findTest(w); i >= 0 && l.Quantity == MetamerismQuantity && l.Role != ReportOnly {
		p.tests[i].limited = true
	}
	switch {
	case (l.Quantity == GreyChange || l.Quantity == GreyStain) && w.String() != daylight().String():
		r.undefined = "the grey scales are defined for D65/10° alone, not for " + w.String() + ": write " + string(l.Quantity) + "@D65/10"
	case l.Quantity == MetamerismQuantity && l.Formula.Name == "":
		r.Formula, r.test = p.tolerance.Formula, p.findTest(w)
	case l.Quantity == DeltaE:
		r.Formula = cmp.Or(l.Formula, p.tolerance.Formula)
		r.metric = difference.NewMetric(r.Formula, w.White())
		p.usesOSA = p.usesOSA || r.Formula.Name == difference.OSAUCS
		if !r.metric.Defined() {
			r.undefined = "OSA-UCS is defined for D65/10° alone, not for " + w.String()
		}
	case l.Quantity.isComponent():
		r.Formula.Name = cmp.Or(l.Formula.Name, difference.CIELAB)
		r.metric = difference.NewMetric(r.Formula, w.White())
	case l.Quantity == Yellowness && !hasYellowness(w):
		r.undefined = "yellowness is defined for D65 and C alone, not for " + w.Illuminant().Name + ": write yellowness@D65"
	}
	r.name = r.title(l.Formula.Name != "")
	p.rules = append(p.rules, r)
	return nil
}

func (p *plan) addWorstRule(l Limit) error {
	if l.Quantity != MetamerismQuantity || l.Formula.Name != "" {
		return errors.New("only the metamerism index in the tolerance's own formula can be limited under all lights, as in M@all=1")
	}
	for i := range p.tests {
		p.tests[i].limited = p.tests[i].limited || l.Role != ReportOnly
	}
	p.rules = append(p.rules, rule{Limit: l, name: metamerism.Notation("worst", l.Correction), weights: p.reference, ofWorst: true, test: -1})
	return nil
}

// fillWithoutValues gives a result that has no spectrum behind it the same shape as any other.
func (p *plan) fillWithoutValues(r *Result) {
	for _, test := range p.tests {
		r.Metamerism = append(r.Metamerism, MetamerismIndex{test.name, none(), none(), none()})
	}
	for i := range p.rules {
		r.Checks = append(r.Checks, p.rules[i].check(none()))
	}
}

func (r *rule) check(value Number) Check {
	return Check{Name: r.name, Value: value, Min: bound(r.Min), Max: bound(r.Max), Role: r.Role}
}

// title names the rule's quantity for people.
func (r *rule) title(ownFormula bool) string {
	name, illuminant := string(r.Quantity), r.light
	switch {
	case r.Quantity == MetamerismQuantity && ownFormula:
		return metamerism.Notation(illuminant, r.Correction) + " " + metamerism.FormulaFor(r.Formula).Title()
	case r.Quantity == MetamerismQuantity:
		return metamerism.Notation(illuminant, r.Correction)
	case r.Quantity == DeltaE:
		name = "ΔE " + r.Formula.Title()
	case r.Formula.Name == difference.DIN99o:
		name = "Δ" + name[1:] + "99o"
	case r.Quantity.isComponent():
		name = "Δ" + name[1:] + "*"
	case r.Difference:
		name = "Δ " + name
	}
	if r.Saunderson {
		name += " (Saunderson)"
	}
	if r.NM != 0 {
		name += fmt.Sprintf(" at %d nm", r.NM)
	}
	if r.Illuminant != "" {
		name += " under " + illuminant
	}
	return name
}

// metrics has the seven formulas, in the order of difference.Names.
type metrics [7]*difference.Metric

// Where metrics has those that give more than ΔE.
const (
	din99oAt = 4
	osaAt    = 5
	cam16At  = 6
)

// newMetrics gives each formula its defaults, unless it is among chosen.
func newMetrics(white colorimetry.XYZ, chosen ...difference.Formula) (m metrics) {
	for i, name := range difference.Names() {
		f := difference.Formula{Name: name}
		for _, c := range chosen {
			if c.Name == name {
				f = c
			}
		}
		m[i] = difference.NewMetric(f, white)
	}
	return m
}

func (m *metrics) points(c difference.Colour) (p [7]difference.Point) {
	for i, metric := range m {
		p[i] = metric.Point(c)
	}
	return p
}

func (m *metrics) differences(standard, sample *[7]difference.Point) Differences {
	var values [7]Number
	for i, metric := range m {
		values[i] = Number(metric.DeltaE(standard[i], sample[i]))
	}
	return newDifferences(values)
}
