package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/acquisition/spectrum"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// AllLights is the test illuminant that stands for every built-in lamp and the tolerance's own.
// A limit under it bounds the worst index.
const AllLights = "all"

// isAll gives way to a lamp of that name, which a stored tolerance may have.
func (t Tolerance) isAll(name string) bool {
	if !strings.EqualFold(name, AllLights) {
		return false
	}
	_, err := colorimetry.ParseIlluminant(name, t.Lamps...)
	return err != nil
}

// Weights gives the weights for the named illuminant, which may be one of the tolerance's own lamps. No name means
// the reference. The observer is the tolerance's, unless the name ends in another, as "D65/2" does.
func (t Tolerance) Weights(illuminant string) (*colorimetry.Weights, error) {
	t = t.WithDefaults()
	name, observer, hasObserver := strings.Cut(illuminant, "/")
	light, err := colorimetry.ParseIlluminant(cmp.Or(name, t.Illuminant), t.Lamps...)
	if err == nil && hasObserver {
		t.Observer, err = colorimetry.ParseObserver(observer)
	}
	if err != nil {
		return nil, err
	}
	return colorimetry.NewWeights(light, t.Observer)
}

// TestName gives a test illuminant's proper name: "FL11" for "tl84", "D65/2" or AllLights.
func (t Tolerance) TestName(text string) (string, error) {
	if text = strings.TrimSpace(text); t.isAll(text) {
		return AllLights, nil
	} else if text == "" {
		return "", errors.New("a test illuminant has no name: give one, such as A")
	}
	w, err := t.Weights(text)
	if err != nil {
		return "", err
	}
	return t.WithDefaults().nameOf(w), nil
}

func (t Tolerance) nameOf(w *colorimetry.Weights) string {
	if w.Observer() == t.Observer {
		return w.Illuminant().Name
	}
	return fmt.Sprintf("%s/%d", w.Illuminant().Name, w.Observer())
}

// Illuminants lists the built-in illuminants and then the tolerance's own lamps, each name once.
func (t Tolerance) Illuminants() (all []colorimetry.Illuminant) {
	for _, name := range colorimetry.IlluminantNames() {
		if light, _ := colorimetry.ParseIlluminant(name, t.Lamps...); len(light.Power) == 0 {
			all = append(all, light)
		}
	}
	return append(all, t.Lamps...)
}

// light is a test illuminant made ready.
type light struct {
	*colorimetry.Weights
	name       string
	correction metamerism.Correction
	index      string // its notation
	limited    bool   // a limit can make its index fail or warn
}

func (p *plan) addLight(w *colorimetry.Weights, c metamerism.Correction) {
	name := p.tolerance.nameOf(w)
	p.tests = append(p.tests, light{Weights: w, name: name, correction: c, index: metamerism.Notation(name, c)})
}

func (p *plan) findTest(w *colorimetry.Weights) int {
	name := p.tolerance.nameOf(w)
	return slices.IndexFunc(p.tests, func(test light) bool { return test.name == name })
}

func (p *plan) isReference(w *colorimetry.Weights) bool {
	return w.Illuminant().Name == p.reference.Illuminant().Name && w.Observer() == p.reference.Observer()
}

func (p *plan) addTests() error {
	t := &p.tolerance
	var ofAll metamerism.Correction
	for _, test := range t.Tests {
		l := test.limit()
		l.Role = ReportOnly
		if err := l.validate(); err != nil {
			return fmt.Errorf("test illuminant %q: %w", test.Illuminant, err)
		}
		if t.isAll(test.Illuminant) {
			p.testsAll, ofAll = true, test.Correction
			continue
		}
		w, err := t.Weights(test.Illuminant)
		if err != nil {
			return err
		}
		if p.findTest(w) >= 0 {
			return fmt.Errorf("test illuminant %s is listed twice", t.nameOf(w))
		}
		p.addLight(w, test.Correction)
	}
	p.testsAll = p.testsAll || slices.ContainsFunc(t.Limits, func(l Limit) bool { return t.isAll(l.Illuminant) })
	if !p.testsAll {
		return nil
	}
	for _, illuminant := range t.Illuminants() {
		w, err := colorimetry.NewWeights(illuminant, t.Observer)
		if err != nil {
			return err
		}
		if p.findTest(w) < 0 && !p.isReference(w) {
			p.addLight(w, ofAll)
		}
	}
	return nil
}

// Shift is the way that a metamerism index points: the corrected sample less the standard, in CIELAB under that index's light.
type Shift struct {
	Index      string `json:"index"` // such as "M_A(spectr)", which is also the name of a check on it
	Illuminant string `json:"illuminant"`
	L          Number `json:"l"`
	A          Number `json:"a"`
	B          Number `json:"b"`
	Direction  string `json:"direction,omitempty"`
}

// newShift keeps four decimals, as a result may hold dozens.
func newShift(index, illuminant string, d difference.Point) Shift {
	short := func(v float64) Number { return Number(math.RoundToEven(v*1e4)/1e4 + 0) }
	s := Shift{Index: index, Illuminant: illuminant, L: short(d.L), A: short(d.A), B: short(d.B)}
	s.Direction = direction(Components{L: s.L, A: s.A, B: s.B})
	return s
}

// ShiftOf finds the shift of an index, or of a check on one, by its name.
func (r *Result) ShiftOf(index string) (Shift, bool) {
	i := slices.IndexFunc(r.Shifts, func(s Shift) bool { return s.Index == index })
	if i < 0 {
		return Shift{}, false
	}
	return r.Shifts[i], true
}

// ShiftUnder gives the shift of a test illuminant's own index. It has no values if there is none.
func (r *Result) ShiftUnder(illuminant string) Shift {
	if i := slices.IndexFunc(r.Shifts, func(s Shift) bool { return s.Illuminant == illuminant }); i >= 0 {
		return r.Shifts[i]
	}
	return Shift{Illuminant: illuminant, L: none(), A: none(), B: none()}
}

// testLights fills in the indices and their shifts, in the order of the plan's tests.
func (t *target) testLights(r *Result, sample spectrum.Spectrum, colour difference.Colour) {
	t.allocate(r)
	var apart []string
	for i, test := range t.tests {
		indices, light := test.Indices(sample, colour), &t.plan.tests[i]
		r.Metamerism[i] = newMetamerismIndex(light.name, &indices)
		r.Shifts[i] = newShift(light.index, light.name, indices.Shift(light.correction))
		if indices.Apart >= difference.SmallRange {
			apart = append(apart, light.name)
		}
	}
	if t.testsAll && len(apart) > 1 {
		apart = []string{strings.Join(apart, ", ")}
	}
	for _, name := range apart {
		r.Notes = note(r.Notes, NoteMetamerismRange, "the corrected pair is 5 ΔE*ab or more apart under "+name+", beyond the range of the metamerism index")
	}
}

// allocate makes a result's lists. Those of the usual tolerance take one allocation instead of three.
func (t *target) allocate(r *Result) {
	type usual struct {
		indices [2]MetamerismIndex
		shifts  [2]Shift
		checks  [1]Check
	}
	if len(t.tests) == len(usual{}.indices) && len(t.rules) == len(usual{}.checks) {
		lists := new(usual)
		r.Metamerism, r.Shifts, r.Checks = lists.indices[:], lists.shifts[:], lists.checks[:]
		return
	}
	r.Metamerism, r.Shifts, r.Checks = make(Metamerism, len(t.tests)), make([]Shift, len(t.tests)), make([]Check, len(t.rules))
}

func newMetamerismIndex(illuminant string, i *metamerism.Indices) MetamerismIndex {
	return MetamerismIndex{illuminant, Number(i.Add), Number(i.Multipl), Number(i.Spectr)}
}

// metamerismValue is the value of rule i. It adds the rule's shift, unless that is a test illuminant's own.
func (t *target) metamerismValue(i int, r *Result, sample spectrum.Spectrum, colour difference.Colour) Number {
	rule, test := &t.rules[i], t.origins[i].test
	at, name := rule.test, rule.light
	if rule.ofWorst {
		at = r.Metamerism.worst(rule.Correction)
	}
	if at >= 0 {
		if test, name = t.tests[at], t.plan.tests[at].name; r.Shifts[at].Index == rule.name {
			return r.Metamerism[at].Of(rule.Correction)
		}
	}
	indices := test.Indices(sample, colour)
	r.Shifts = append(r.Shifts, newShift(rule.name, name, indices.Shift(rule.Correction)))
	return newMetamerismIndex(name, &indices).Of(rule.Correction)
}

// worst gives the place of the worst index by one correction.
func (m Metamerism) worst(c metamerism.Correction) (at int) {
	for i := range m {
		if worse(m[i].Of(c), m[at].Of(c)) < 0 {
			at = i
		}
	}
	return at
}

// worse sorts the greater index first, and before that one that has no value, which may hide anything.
func worse(a, b Number) int { return cmp.Compare(-a, -b) }

// noteMetamer points out the worst index over 1 that no limit guards against.
func (p *plan) noteMetamer(r *Result) {
	worst, index := Number(1), ""
	for i := range p.tests {
		light := &p.tests[i]
		if value := r.Metamerism.Under(light.name).Of(light.correction); value > worst && !light.limited {
			worst, index = value, light.index
		}
	}
	if index != "" {
		r.Notes = note(r.Notes, NoteMetameric, "the sample is metameric: "+index+" is over 1, and has no limit")
	}
}

// sortWorstFirst also sorts the shifts of the test illuminants, which come before those of further limits.
func (p *plan) sortWorstFirst(r *Result) {
	var buffer [64]int
	order := buffer[:0]
	for i := range p.tests {
		order = append(order, i)
	}
	slices.SortStableFunc(order, func(i, k int) int {
		return worse(r.Metamerism[i].Of(p.tests[i].correction), r.Metamerism[k].Of(p.tests[k].correction))
	})
	indices, shifts := slices.Clone(r.Metamerism), slices.Clone(r.Shifts)
	for to, from := range order {
		r.Metamerism[to], r.Shifts[to] = indices[from], shifts[from]
	}
}
