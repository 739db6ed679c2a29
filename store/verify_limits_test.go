package store_test

import (
	"fmt"
	"strings"
	"testing"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/store"
)

// strictGreen has the standard Green-1 with every kind of limit, and one honest result.
func strictGreen(t *testing.T) *store.Store {
	db := storetest.Open(t)
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	limit, err := pipeline.ParseLimit("dL=-3..4")
	succeed(t, err)
	standard.Tolerance = pipeline.Tolerance{
		Limit: 5, Warn: 0.5, WarnUncertain: true, Tests: []pipeline.Test{{Illuminant: "A", Limit: 9}}, Limits: []pipeline.Limit{limit},
	}
	storetest.Write(t, db, func(tx *store.Tx) error {
		_, err := tx.AddStandard(standard, storetest.Author)
		return err
	})
	storetest.Judged(t, db, storetest.Green2(t), 1)
	return db
}

// whileEdited sets a part of the tolerance by SQL for the length of judge.
func whileEdited(t *testing.T, db *store.Store, pathAndValue string, judge func()) {
	raw := plainSQL(t, db)
	var was string
	succeed(t, raw.QueryRow(`SELECT tolerance FROM standards WHERE id = 2`).Scan(&was))
	execute(t, raw, `UPDATE standards SET tolerance = json_set(tolerance, `+pathAndValue+`) WHERE id = 2`)
	judge()
	execute(t, raw, `UPDATE standards SET tolerance = ? WHERE id = 2`, was)
}

func wantOneFault(t *testing.T, db *store.Store, place, problem string) {
	t.Helper()
	if v := verify(t, db); v.FaultCount != 1 || !strings.HasPrefix(v.Faults[0].String(), place) || !strings.Contains(v.Faults[0].Problem, problem) {
		t.Errorf("found %v, want %s … %s", v.Faults, place, problem)
	}
}

func TestALimitThatWasEditedAndPutBackIsFound(t *testing.T) {
	for edit, want := range map[string]string{
		`'$.limit', 50`:                  "its limit is 50, and the standard's 5",
		`'$.warn', 5`:                    "it passed where the standard warns",
		`'$.formula', 'cie94'`:           "formula",
		`'$.formula', 'ciede2000:kL=2'`:  "formula",
		`'$.illuminant', 'D50'`:          "illuminant",
		`'$.observer', 2`:                "observer",
		`'$.tests[0].limit', 90`:         "further limits",
		`'$.tests[0].illuminant', 'D50'`: "further limits",
		`'$.limits[0]', 'dL=-30..4'`:     "further limits",
		`'$.limits[0]', 'dL=-3..'`:       "further limits",
		`'$.limits[0]', 'dL=-3..4:warn'`: "further limits",
		`'$.limits', json('[]')`:         "further limits",
	} {
		t.Run(edit, func(t *testing.T) {
			db := strictGreen(t)
			whileEdited(t, db, edit, func() {
				storetest.Judged(t, db, storetest.Green2(t), 1)
				wantOneFault(t, db, "standards row 2 ", "was changed")
			})
			wantOneFault(t, db, "results row 2 ", want)
		})
	}
}

func TestAnUncertainPassThatShouldHaveWarnedIsFound(t *testing.T) {
	db := strictGreen(t)
	result := storetest.Judged(t, db, storetest.Green1(t), 1)[0]
	result.Checks[2].Uncertainty = 3.5
	storetest.Write(t, db, func(tx *store.Tx) error { return tx.AddResult(&result) })
	wantOneFault(t, db, "results row 3 ", "it passed where the standard warns")
}

func TestAVersionThatWasForgedAndDeletedIsFound(t *testing.T) {
	db := storetest.Open(t)
	storetest.AddStandard(t, db, storetest.Green1(t))
	raw := plainSQL(t, db)
	execute(t, raw, `INSERT INTO standards (name, version, retired, curve, tolerance, time, who) SELECT name, 2, 0, curve, tolerance, time, who FROM standards`)
	storetest.Judged(t, db, storetest.Green2(t), 1)
	execute(t, raw, `DELETE FROM standards WHERE version = 2`)
	wantOneFault(t, db, "results row 1 ", "no sound audit entry")
	// A true version that takes the same id vouches for nothing before it.
	storetest.AddStandard(t, db, storetest.Green1(t))
	wantOneFault(t, db, "results row 1 ", "no sound audit entry")
}

func TestHonestResultsHaveTheirStandardsLimits(t *testing.T) {
	db := strictGreen(t)
	dark := storetest.Green1(t)
	dark.Curves[0].Raster.R = make([]float64, len(dark.Curves[0].Raster.R))
	var verdicts []pipeline.Verdict
	for _, reading := range []acquisition.Reading{storetest.Green1(t), storetest.Green2(t), dark} {
		verdicts = append(verdicts, storetest.Judged(t, db, reading, 1)[0].Verdict)
	}
	// Older results keep the limits of their own version.
	storetest.AddStandard(t, db, storetest.Green1(t))
	verdicts = append(verdicts, storetest.Judged(t, db, storetest.Green2(t), 1)[0].Verdict)
	if got := fmt.Sprint(verdicts); got != "[pass warn not-judged fail]" {
		t.Errorf("the verdicts are %s", got)
	}
	storetest.Verified(t, db)
}
