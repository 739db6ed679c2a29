package app

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// setTolerance takes what is understood of a file's tolerance, and remarks on the rest.
func (s *FileStandard) setTolerance(stated *format.Tolerance, fallback pipeline.Tolerance) {
	s.Tolerance = fallback
	if stated == nil {
		return
	}
	if stated.Own != "" {
		s.setOwnTolerance(stated.Own)
		return
	}
	// The limit under daylight is the main one, if there is one.
	limits := slices.Clone(stated.Limits)
	if i := slices.IndexFunc(limits, func(l format.Limit) bool { return strings.HasPrefix(l.Illuminant, "D") }); i > 0 {
		limits[0], limits[i] = limits[i], limits[0]
	}
	for _, limit := range limits {
		if err := s.addLimit(limit); err != nil {
			s.remark("%s is not taken: %v", formulaOf(limit).Title(), err)
		}
	}
	for _, statement := range stated.NotUnderstood {
		s.remark("not understood, and not taken: %s", statement)
	}
}

func (s *FileStandard) setOwnTolerance(text string) {
	var t pipeline.Tolerance
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields() // a limit of a later version must not be dropped unseen
	err := decoder.Decode(&t)
	if err == nil {
		err = t.Validate()
	}
	if err != nil {
		s.remark("its tolerance is not understood, and not taken: %v", err)
		return
	}
	s.Tolerance, s.OwnTolerance = t, true
}

func formulaOf(l format.Limit) difference.Formula {
	return difference.Formula{Name: difference.Name(l.Formula), KL: l.L, KC: l.C}
}

func (s *FileStandard) addLimit(l format.Limit) error {
	t, formula := s.Tolerance, formulaOf(l)
	if l.Max == 0 {
		if t.Formula != (difference.Formula{Name: formula.Name}) {
			return fmt.Errorf("the file gives its weights, but no limit")
		}
		s.Tolerance.Formula = formula
		return nil
	}
	illuminant, err := colorimetry.ParseIlluminant(l.Illuminant)
	switch observer := colorimetry.Observer(l.Observer); {
	case err != nil:
		return err
	case !s.Condition.Fits(acquisition.Condition{Specular: l.Specular}):
		return fmt.Errorf("its limit of %g is for %s", l.Max, l.Specular)
	case !s.OwnTolerance:
		t = pipeline.Tolerance{Formula: formula, Limit: l.Max, Illuminant: illuminant.Name, Observer: observer, Tests: t.Tests, Lamps: t.Lamps}
	case observer != t.Observer:
		return fmt.Errorf("its limit of %g is for the %s observer, and the main one is not", l.Max, observer)
	default:
		t.Limits = append(slices.Clip(t.Limits), pipeline.Limit{Quantity: pipeline.DeltaE, Formula: formula, Illuminant: illuminant.Name, Max: &l.Max})
	}
	if err := t.Validate(); err != nil {
		return err
	}
	s.Tolerance, s.OwnTolerance = t, true
	return nil
}
