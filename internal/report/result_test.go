package report

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/pipeline/difference"
	"colord/store"
)

func tolerance(t *testing.T, formula string, limits ...string) pipeline.Tolerance {
	t.Helper()
	f, err := difference.ParseFormula(formula)
	if err != nil {
		t.Fatal(err)
	}
	tol := pipeline.Tolerance{Formula: f, Limit: 1}
	for _, text := range limits {
		l, err := pipeline.ParseLimit(text)
		if err != nil {
			t.Fatal(err)
		}
		tol.Limits = append(tol.Limits, l)
	}
	return tol
}

// ISO 18314-4 Annex A gives ΔE*ab 3.0051, M_A(spectr) 3.5417 and M_A(multipl) 3.79 for its pair.
func TestReportHoldsWhatClause5Lists(t *testing.T) {
	r := newRig(t, tolerance(t, "cielab"))
	id := r.measure(nil, r.blend("Green-2", 1))
	expect(t, r.ofResult(id, Particulars{Product: "Topcoat 6002", Deviations: []string{"Dried at 60 °C."}, Anomalies: []string{"Slight orange peel."}}),
		"Product Topcoat 6002", "Batch B-1042", "Sample Green-2", "Green-1, version 1", "master panel",
		"ISO 18314-5:2022", "ISO 18314-4:2024", "Colour space CIELAB", "FAIL", "ΔE CIELAB = 3.0", "limit 1.00",
		"M_A(spectr) = 3.54", "M_A(multipl) = 3.79", "M_FL11(add) = ", "is not one of the three of ISO 18314-5", "DIN99o",
		"D65/10°", "CM-700d, serial number 10012345", "calibrated on", "by early shift", "SCI",
		"Dried at 60 °C.", "Slight orange peel.", "Date of test 2025-03-31 09:47 UTC+02:00", "Wavelength (nm)", "Δa*",
		"!must have agreed", "!superseded", "!Decision", "!average of")
}

func TestReleasedAverage(t *testing.T) {
	tol := tolerance(t, "ciede2000", "dL=-0.5..0.8", "M@A=1", "strength=95..105:report")
	tol.Warn = 0.8
	r := newRig(t, tol)
	id := r.measure(nil, r.blend("Panel 3", 0.2), r.blend("Panel 3", 0.22), r.blend("Panel 3", 0.25))
	r.decide(id, store.Released, "Meets the specification.")
	expect(t, r.ofResult(id, Particulars{Laboratory: "Example Coatings, QC laboratory\nWorks 2", Customer: "Example Machines Ltd", Order: "PO 77120",
		Product: "2K polyurethane topcoat, leaf green", Remarks: []string{"Sprayed on steel, 60 µm dry film."}}),
		"PASS", "RELEASED", "QC manager", "is the average of 3 readings", " ± 0.", "ΔE CIEDE2000", "kL 1, kC 1, kH 1", "-0.50 to 0.80", "Colour strength (%)", "only reported", "PO 77120")
}

func TestDeviations(t *testing.T) {
	const agreed = ". The parties must have agreed"
	for formula, phrases := range map[string][]string{
		"din99o":           {"DIN99o (ISO 18314-5, Annex B)", "kE 1, kCH 1", "procedure None recorded", "!not one of the three"},
		"din99o:2:0.5":     {"k factors other than 1: kE 2, kCH 0.5" + agreed},
		"ciede2000:2":      {"k factors other than 1: kL 2, kC 1, kH 1" + agreed, "CIEDE2000, is not one of the three"},
		"cmc":              {"CMC(2:1)", "k factors other than 1: l 2, c 1" + agreed},
		"cmc:1:1":          {"!must have agreed"},
		"cie94:textiles":   {"k factors other than 1: kL 2"},
		"cam16-ucs:La=100": {"Annex C", "usual ones: La 100, Yb 20", "ΔE′ = "},
		"osa-ucs":          {"Annex A", "the difference in DIN99o that is left", "!must have agreed"},
	} {
		t.Run(formula, func(t *testing.T) {
			r := newRig(t, tolerance(t, formula))
			report := r.ofResult(r.measure(nil, r.blend("a", 0.3)), Particulars{})
			text := textOf(t, report, HTML)
			for _, phrase := range phrases {
				if phrase, absent := strings.CutPrefix(phrase, "!"); strings.Contains(text, phrase) == absent {
					t.Errorf("%q is there: %t\n%s", phrase, absent, text)
				}
			}
		})
	}
}

func TestAFurtherDecidingFormulaIsADeviation(t *testing.T) {
	for text, phrases := range map[string][]string{
		"dE(cie94)=1":      {"further deciding limit is in CIE94", "DIN99o 0."},
		"dE(cie94)=1:warn": {"!further deciding limit", "!DIN99o 0."},
	} {
		limit, err := pipeline.ParseLimit(text)
		if err != nil {
			t.Fatal(err)
		}
		given := tolerance(t, "cam16-ucs")
		given.Limits = []pipeline.Limit{limit}
		r := newRig(t, given)
		expect(t, r.ofResult(r.measure(nil, r.blend("a", 0.3)), Particulars{}), phrases...)
	}
}

func TestOtherReferenceConditionAndFlags(t *testing.T) {
	r := newRig(t, pipeline.Tolerance{Limit: 1, Illuminant: "D50", Observer: 2})
	reading := r.blend("bright", 0)
	curve := &reading.Curves[0]
	curve.Raster.R[12], curve.Raster.HeldAbove, curve.AssumedScale = 1.3, 1, "percent"
	curve.Measured.R[12] = 1.3
	expect(t, r.ofResult(r.measure(nil, reading), Particulars{}),
		"The reference condition is D50/2°, and not D65/10°. The parties must have agreed", "CIE 1931",
		"holds only if it was measured under a matching light", "beyond the range of DIN99o", "end values were held", "percent was assumed")
}

func TestResultsWithoutAVerdict(t *testing.T) {
	for name, c := range map[string]struct {
		spoil   func(*acquisition.Reading)
		change  func(*store.Result)
		phrases []string
	}{
		"withheld": {nil, func(r *store.Result) { r.Withhold("the calibration has expired") }, []string{"The calibration has expired."}},
		"no standard": {nil, func(r *store.Result) {
			r.Result, r.StandardID, r.Standard = pipeline.Unjudged(acquisition.Reading{}, "no standard"), 0, ""
		}, []string{"Standard none", "No colour could be computed"}},
		"unknown standard": {nil, func(r *store.Result) {
			r.Result, r.StandardID = pipeline.Unjudged(storetest.Green1(t), "there is no such standard"), 0
		}, []string{"none in use by the name Green-1", "Sample 39.09 -21.32 22.67", "Spectrum of the sample", "!Metamerism index"}},
		"no spectrum": {func(r *acquisition.Reading) { r.Curves = nil }, nil, []string{"has no spectrum"}},
		"not finite":  {func(r *acquisition.Reading) { r.Curves[0].Raster.R[3] = math.NaN() }, nil, []string{"not finite"}},
		"black":       {func(r *acquisition.Reading) { clear(r.Curves[0].Raster.R) }, nil, []string{"all zero"}},
		"gloss":       {func(r *acquisition.Reading) { r.Curves[0].Condition.Specular = acquisition.SCE }, nil, []string{"sample: reflectance, SCE"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, pipeline.DefaultTolerance())
			reading := r.blend("a", 0)
			if c.spoil != nil {
				c.spoil(&reading)
			}
			expect(t, r.ofResult(r.measure(c.change, reading), Particulars{}), append(c.phrases, "NOT JUDGED", "was not judged", "!PASS", "! pass ", "!limits are met")...)
		})
	}
}

func TestSuperseded(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	old := r.measure(nil, r.blend("a", 0))
	again := r.measure(func(r *store.Result) { r.Supersedes, r.Who, r.Why = old, "auditor", "wrong job" }, r.blend("a", 1))
	expect(t, r.ofResult(old, Particulars{}), "PASS (SUPERSEDED)", "judged again as result 2")
	expect(t, r.ofResult(again, Particulars{}), "replaces result 1", "by auditor. Reason: wrong job")
}

func TestDecisionStandsBesideTheVerdict(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	id := r.measure(nil, r.blend("a", 1))
	r.decide(id, store.Conceded, "accepted by the customer")
	expect(t, r.ofResult(id, Particulars{}), "FAIL", "CONCESSION", "accepted by the customer", "!PASS")
	r.decide(r.measure(nil, r.blend("b", 1)), store.Held, "seeds in the film")
	expect(t, r.ofResult(id, Particulars{}), "FAIL", "made on result 2 HELD", "concession QC manager accepted by the customer", "!CONCESSION")
	r.decide(r.measure(nil, r.blend("c", 0)), store.Released, "strained")
	expect(t, r.ofResult(id, Particulars{}), "made on result 2 HELD", "!CONCESSION")
	r.releaseBatch()
	expect(t, r.ofResult(id, Particulars{}), "CONCESSION", "concerns result 3, which was released", "!RELEASED")
	r.measure(nil, r.blend("d", 1))
	expect(t, r.ofBatch(Particulars{}), "FAIL", "made on result 3 RELEASED", "an earlier result, and not on result 4")
}

func TestNarrowFailIsToldFromItsLimit(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	at := func(share float64) float64 { return float64(r.judge.Judge(r.blend("", share)).Deciding) }
	share := 0.5
	for range 20 {
		share *= 1.0004 / at(share)
	}
	id := r.measure(nil, r.blend("a", share))
	expect(t, r.ofResult(id, Particulars{}), "= 1.0004, limit 1.00", "1.0004 ≤ 1.00 fail", "deciding 1.0004")
	expect(t, r.ofBatch(Particulars{}), "1.0004 1.0004 1.0004 fail", " a 1.0004 ")
}

func TestPrintedValueKeepsItsSideOfTheLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		high := float64(rapid.IntRange(0, 3000).Draw(t, "high")) / 1000
		low := high - float64(rapid.IntRange(0, 3000).Draw(t, "span"))/1000
		v := rapid.SampledFrom([]float64{low, high, 0}).Draw(t, "near") + rapid.Float64Range(-0.02, 0.02).Draw(t, "off")
		text := against(pipeline.Number(v), pipeline.Number(low), pipeline.Number(high))
		printed, err := strconv.ParseFloat(text, 64)
		if err != nil || (printed > high) != (v > high) || (printed < low) != (v < low) || printed == 0 && text[0] == '-' || math.Abs(printed-v) > 0.00501 {
			t.Fatalf("%v within %v to %v is printed as %s", v, low, high, text)
		}
	})
}

func TestRefusals(t *testing.T) {
	r := newRig(t, pipeline.DefaultTolerance())
	id := r.measure(nil, r.blend("a", 0))
	if _, err := OfResult(t.Context(), r.db, id+1, Particulars{}); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("unknown result: %v", err)
	}
	if _, err := OfBatch(t.Context(), r.db, "other", Particulars{}); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("unknown batch: %v", err)
	}
	for _, p := range []Particulars{{Customer: strings.Repeat("x", maxName+1)}, {Remarks: make([]string, maxEntries+1)}} {
		if _, err := OfResult(t.Context(), r.db, id, p); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("particulars past their limit: %v", err)
		}
	}
}
