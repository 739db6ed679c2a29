package scenario

import (
	"cmp"
	"slices"
	"strconv"

	"colord/config"
	"colord/internal/app"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/store"
)

// standardTable is a [[standard]]. Its tolerance is written as for `colord standard add`.
type standardTable struct {
	Name string `toml:"name"`
	source
	Condition string `toml:"condition"`

	Formula    string   `toml:"formula"`
	Limit      float64  `toml:"limit"`
	Warn       float64  `toml:"warn"`
	Illuminant string   `toml:"illuminant"`
	Observer   int      `toml:"observer"`
	Metamerism []string `toml:"metamerism_limits"`
	Checks     []string `toml:"checks"`
}

func readStandard(table config.Section, earlier []store.Standard) (s store.Standard, err error) {
	t := standardTable{Formula: string(difference.CIEDE2000), Limit: 1, Illuminant: colorimetry.D65.Name, Observer: 10}
	if err := table.Decode(&t); err != nil {
		return s, err
	}
	if slices.ContainsFunc(earlier, func(other store.Standard) bool { return other.Name == t.Name }) {
		return s, table.Errorf("name", "two standards are named %q: give each its own name", t.Name)
	}
	readings, err := t.read(table)
	if err != nil {
		return s, err
	}
	if len(readings) == 0 {
		return s, table.Errorf("", "this standard has no spectrum: add file or percent")
	}
	curve, err := app.Choice{Condition: t.Condition}.Curve(readings[0])
	if err != nil {
		return s, table.Errorf("condition", "%w", err)
	}
	s.Name, s.Source = t.Name, cmp.Or(string(t.File), "scenario")
	s.SetCurve(curve)
	if s.Tolerance, err = t.tolerance(table); err != nil {
		return s, err
	}
	if err := s.Check(); err != nil {
		return s, table.Locate(err)
	}
	return s, nil
}

func (t standardTable) tolerance(table config.Section) (tolerance pipeline.Tolerance, err error) {
	tolerance = pipeline.Tolerance{Limit: t.Limit, Warn: t.Warn}.WithDefaults()
	if tolerance.Formula, err = difference.ParseFormula(t.Formula); err != nil {
		return tolerance, table.Errorf("formula", "%w", err)
	}
	if tolerance.Observer, err = colorimetry.ParseObserver(strconv.Itoa(t.Observer)); err != nil {
		return tolerance, table.Errorf("observer", "%w", err)
	}
	illuminant, err := colorimetry.ParseIlluminant(t.Illuminant)
	if err != nil {
		return tolerance, table.Errorf("illuminant", "%w", err)
	}
	tolerance.Illuminant = illuminant.Name
	for _, text := range t.Metamerism {
		if err := tolerance.SetMetamerismLimit(text); err != nil {
			return tolerance, table.Errorf("metamerism_limits", "%w", err)
		}
	}
	for _, text := range t.Checks {
		limit, err := pipeline.ParseLimit(text)
		if err != nil {
			return tolerance, table.Errorf("checks", "%w", err)
		}
		tolerance.Limits = append(tolerance.Limits, limit)
	}
	return tolerance, nil
}
