package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
)

// A standard that is edited by SQL and put back matches its seal again. Only the results from meanwhile show it.

// sealedStandard is what the check has learnt of one version of a standard.
type sealedStandard struct {
	entry  int64
	stored string // its tolerance; empty unless its row matches its seal

	// These are set for its first result.
	tolerance pipeline.Tolerance
	blank     *pipeline.Result // a result with its limits and no values
}

// storedLimits is the part of a result's detail that comes from its standard's tolerance.
type storedLimits struct {
	Illuminant, Formula, Parameters string
	Observer                        colorimetry.Observer
	Limit                           pipeline.Number
	Checks                          []pipeline.Check
}

// checkSoundRow is given each row that matches its seal, a standard before its results.
func (v *verifier) checkSoundRow(table string, row []column, entry int64) {
	id := valueOf[int64](row, "id")
	switch table {
	case "standards":
		v.standards[id].stored = valueOf[string](row, "tolerance")
	case "results":
		if problem := v.limitsProblem(row, entry); problem != "" {
			v.rowFault(table, id, entry, problem+": judge it again with 'colord assign'")
		}
	}
}

func (v *verifier) limitsProblem(result []column, entry int64) string {
	id := valueOf[int64](result, "standard_id")
	standard := v.standards[id]
	switch {
	case id == 0:
		return ""
	case standard == nil || standard.entry > entry:
		return "was judged by a standard that had no sound audit entry"
	case standard.stored == "":
		return "" // the standard is a fault already, and its true limits are unknown
	}
	differs, err := standard.compare(result)
	if err != nil {
		return fmt.Sprintf("cannot be compared with its standard (%v)", err)
	}
	if differs != "" {
		return "was not judged by its standard's limits (" + differs + ")"
	}
	return ""
}

// compare says how a result's limits differ from the standard's, or is empty.
func (s *sealedStandard) compare(result []column) (string, error) {
	var got storedLimits
	if err := cmp.Or(s.prepare(), json.Unmarshal([]byte(valueOf[string](result, "detail")), &got)); err != nil {
		return "", err
	}
	want, verdict := s.blank, pipeline.Verdict(valueOf[string](result, "verdict"))
	switch {
	case (verdict == pipeline.NotJudged || verdict == pipeline.Fail) && len(got.Checks) == 0:
		return "", nil
	case !sameBound(got.Limit, want.Limit):
		return fmt.Sprintf("its limit is %g, and the standard's %g", got.Limit, want.Limit), nil
	case got.Formula != string(want.Formula) || got.Parameters != want.Parameters:
		return "its formula differs", nil
	case got.Illuminant != want.Illuminant || got.Observer != want.Observer:
		return "its illuminant or observer differs", nil
	case !slices.EqualFunc(got.Checks, want.Checks, sameLimit):
		return "its further limits differ", nil
	case verdict == pipeline.Pass && s.warns(got.Checks):
		return "it passed where the standard warns", nil
	}
	return "", nil
}

func (s *sealedStandard) prepare() error {
	if s.blank != nil {
		return nil
	}
	if err := json.Unmarshal([]byte(s.stored), &s.tolerance); err != nil {
		return err
	}
	// Limits do not depend on the spectrum, so any will do.
	grey := spectrum.Spectrum{FirstNM: 400, R: slices.Repeat([]float64{0.5}, 31)}
	judge, err := pipeline.NewJudge(pipeline.Standard{Spectrum: grey, Tolerance: s.tolerance})
	if err == nil {
		s.blank = new(judge.Judge(acquisition.Reading{}))
	}
	return err
}

// warns covers the parts of a tolerance that a result does not record.
func (s *sealedStandard) warns(checks []pipeline.Check) bool {
	if s.tolerance.Warn > 0 && float64(checks[0].Value) > s.tolerance.Warn {
		return true
	}
	return s.tolerance.WarnUncertain && slices.ContainsFunc(checks, func(c pipeline.Check) bool {
		margin := pipeline.Number(c.Uncertainty)
		return c.Role != pipeline.ReportOnly && (c.Value+margin > c.Max || c.Value-margin < c.Min)
	})
}

func sameLimit(a, b pipeline.Check) bool {
	return a.Name == b.Name && a.Role == b.Role && sameBound(a.Min, b.Min) && sameBound(a.Max, b.Max)
}

// sameBound takes two open sides as equal.
func sameBound(a, b pipeline.Number) bool { return a == b || !a.Finite() && !b.Finite() }
