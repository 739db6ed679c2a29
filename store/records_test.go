package store_test

import (
	"database/sql"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/store"
)

func TestReadingsComeBackAsMeasured(t *testing.T) {
	db := storetest.Open(t)
	rapid.Check(t, func(rt *rapid.T) {
		step := rapid.SampledFrom([]float64{10, 5, 3.3, 20}).Draw(rt, "step")
		nm := spectrum.Grid(380, step, int(360/step))
		values := rapid.SliceOfN(rapid.Float64Range(-0.01, 1.5), len(nm), len(nm)).Draw(rt, "values")
		values[0], values[len(values)-1] = 0.5, 0.5
		curve, err := acquisition.NewCurve(spectrum.Measured{NM: nm, R: values}, acquisition.Condition{Specular: acquisition.SCE})
		if err != nil {
			rt.Fatal(err)
		}
		want := store.Reading{Instrument: "bench", Reading: acquisition.Reading{
			Name: rapid.String().Draw(rt, "name"), Curves: []acquisition.Curve{curve}, Time: time.Unix(1e9, 0).UTC(),
		}}
		storetest.Write(t, db, func(tx *store.Tx) error { return tx.AddReading(&want) })
		if got, err := db.Reading(t.Context(), want.ID); err != nil || !reflect.DeepEqual(got, want) {
			rt.Fatalf("%v\n got %+v\nwant %+v", err, got, want)
		}
	})
}

// addResults judges the greens by turns, an hour apart from the epoch, against Green-1.
func addResults(t *testing.T, db *store.Store, n int) (added []store.Result) {
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		t.Fatal(err)
	}
	greens := []acquisition.Reading{storetest.Green1(t), storetest.Green2(t)}
	storetest.Write(t, db, func(tx *store.Tx) error {
		for i := range n {
			reading := store.Reading{Reading: greens[i%2], Instrument: "bench"}
			if err := tx.AddReading(&reading); err != nil {
				return err
			}
			result := store.Result{
				Time: time.Unix(int64(i)*3600, 0), Instrument: "bench", Name: reading.Name, Batch: "B" + string(rune('0'+i%3)), ReadingID: reading.ID,
				Standard: standard.Name, StandardID: standard.ID, StandardVersion: 1, Result: judge.Judge(reading.Reading),
			}
			if err := tx.AddResult(&result); err != nil {
				return err
			}
			added = append(added, result)
		}
		return nil
	})
	return added
}

func TestResultsComeBackWholeAndInOrder(t *testing.T) {
	db := storetest.Open(t)
	want := addResults(t, db, 1001)
	var got []store.Result
	for result, err := range db.Results(t.Context(), store.Filter{}) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, result)
	}
	gotJSON, _ := json.Marshal(got)
	wantJSON, _ := json.Marshal(want)
	if len(got) != 1001 || string(gotJSON) != string(wantJSON) {
		t.Errorf("%d results differ from those stored", len(got))
	}
}

func TestNamesAreFoundInAnyCaseOfAnyAlphabet(t *testing.T) {
	db := storetest.Open(t)
	sample := storetest.Green2(t)
	sample.Name = "Grün Зелёный ΠΡΑΣΙΝΟΣ"
	storetest.Judged(t, db, sample, 1)
	for part, want := range map[string]int{"GRÜN": 1, "gr": 1, "зЕЛЁ": 1, "πρασινος": 1, "grun": 0} {
		if found, err := db.LastResults(t.Context(), store.Filter{Name: part}, 9); err != nil || len(found) != want {
			t.Errorf("%q finds %d results, want %d (%v)", part, len(found), want, err)
		}
	}
}

func TestChangesAreFoundInAnyCaseOfAnyAlphabet(t *testing.T) {
	db := storetest.Open(t)
	storetest.Write(t, db, func(tx *store.Tx) error {
		_, err := tx.SetJob("bench", "", "B1", store.Author{Who: "test", Why: "Änderung"})
		return err
	})
	for part, want := range map[string]int{"äNDER": 1, "b1": 1, "ander": 0} {
		if found, err := db.LastChanges(t.Context(), store.ChangeFilter{Text: part}, 9); err != nil || len(found) != want {
			t.Errorf("%q finds %d changes, want %d (%v)", part, len(found), want, err)
		}
	}
}

func TestFilters(t *testing.T) {
	db := storetest.Open(t)
	addResults(t, db, 6)
	for _, c := range []struct {
		filter store.Filter
		want   []int64
	}{
		{store.Filter{}, []int64{3, 4, 5, 6}},
		{store.Filter{Verdicts: []pipeline.Verdict{pipeline.Fail, pipeline.Warn}}, []int64{2, 4, 6}},
		{store.Filter{Batch: "B1", Instrument: "bench", Standard: "Green-1"}, []int64{2, 5}},
		{store.Filter{Name: "EEN-1"}, []int64{1, 3, 5}},
		{store.Filter{Name: "%"}, nil},
		{store.Filter{Batch: "' OR 1=1 --"}, nil},
		{store.Filter{Since: time.Unix(3600, 0), Until: time.Unix(3*3600, 0)}, []int64{2, 3}},
		{store.Filter{BeforeID: 3}, []int64{1, 2}},
	} {
		results, err := db.LastResults(t.Context(), c.filter, 4)
		var got []int64
		for _, result := range results {
			got = append(got, result.ID)
		}
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%+v: %v, want %v (%v)", c.filter, got, c.want, err)
		}
	}
}

func TestViews(t *testing.T) {
	db := storetest.Open(t)
	addResults(t, db, 2)
	plain, err := sql.Open("sqlite3", db.Path())
	if err != nil {
		t.Fatal(err)
	}
	defer plain.Close()
	for query, want := range map[string]float64{
		`SELECT de_cielab FROM v_results WHERE name = 'Green-2' AND verdict = 'fail' AND de_osa_ucs > 0`:                   3.0051,
		`SELECT da < 0 AND direction LIKE 'greener%' FROM v_metamerism_delta WHERE result_id = 2 AND name = 'M_A(spectr)'`: 1,
		`SELECT m_spectr > 0 FROM v_metamerism WHERE result_id = 2 AND illuminant = 'FL11'`:                                1,
		`SELECT reflectance FROM v_spectra WHERE reading_id = 2 AND nm = 550`:                                              0.1455,
		`SELECT delta_e_limit FROM v_standards WHERE in_use AND formula = 'ciede2000'`:                                     1,
	} {
		var got float64
		if err := plain.QueryRow(query).Scan(&got); err != nil || math.Abs(got-want) > 0.005 {
			t.Errorf("%s: %v, want %v (%v)", query, got, want, err)
		}
	}
}

func TestStandardsThatAreRefused(t *testing.T) {
	db := storetest.Open(t)
	good := storetest.AddStandard(t, db, storetest.Green1(t))
	add := func(s store.Standard) error {
		return db.Write(t.Context(), func(tx *store.Tx) error {
			_, err := tx.AddStandard(s, storetest.Author)
			return err
		})
	}
	if good.Number = 7; add(good) != nil {
		t.Fatal("a free product number was refused")
	}
	for want, spoil := range map[string]func(*store.Standard){
		"no name":        func(s *store.Standard) { s.Name = "" },
		"control":        func(s *store.Standard) { s.Name = "a\nb" },
		"longer than":    func(s *store.Standard) { s.Name = strings.Repeat("x", 201) },
		"belongs to":     func(s *store.Standard) { s.Name = "Other" },
		"fit a register": func(s *store.Standard) { s.Number = 70000 },
		"zero":           func(s *store.Standard) { s.Spectrum.R = make([]float64, 31) },
		"limit":          func(s *store.Standard) { s.Tolerance.Limit = math.NaN() },
	} {
		bad := good
		spoil(&bad)
		if err := add(bad); !errors.Is(err, store.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if versions, err := db.StandardVersions(t.Context(), "Green-1"); err != nil || len(versions) != 2 {
		t.Errorf("%d versions, %v", len(versions), err)
	}
}

func TestPeriodsAreFoundWhateverTheOrderOfTimes(t *testing.T) {
	db := storetest.Open(t)
	all := addResults(t, db, 700)
	storetest.Write(t, db, func(tx *store.Tx) error {
		again := all[3] // judged again much later, so an early time has the last id
		again.Supersedes = again.ID
		defer func() { all = append(all, again) }()
		return tx.AddResult(&again)
	})
	rapid.Check(t, func(rt *rapid.T) {
		hour := func(label string) time.Time { return time.Unix(3600*rapid.Int64Range(0, 710).Draw(rt, label), 0) }
		f := store.Filter{Since: hour("since"), AfterID: rapid.Int64Range(0, 600).Draw(rt, "after"), BeforeID: rapid.Int64Range(0, 900).Draw(rt, "before")}
		if rapid.Bool().Draw(rt, "closed") {
			f.Until = hour("until")
		}
		var got, want []int64
		for _, r := range all {
			if !r.Time.Before(f.Since) && (f.Until.IsZero() || r.Time.Before(f.Until)) && r.ID > f.AfterID && (f.BeforeID == 0 || r.ID < f.BeforeID) {
				want = append(want, r.ID)
			}
		}
		results, err := db.LastResults(t.Context(), f, 20)
		for _, r := range results {
			got = append(got, r.ID)
		}
		if want = want[max(len(want)-20, 0):]; err != nil || !slices.Equal(got, want) {
			rt.Fatalf("%v, want %v (%v)", got, want, err)
		}
	})
}

func TestJobsAndStandardsAreNeverRememberedWrongly(t *testing.T) {
	db := storetest.Open(t)
	other, err := store.Open(t.Context(), db.Path())
	if err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	var wantStandard, wantJob int64
	rapid.Check(t, func(rt *rapid.T) {
		writer, undo := rapid.SampledFrom([]*store.Store{db, other}).Draw(rt, "writer"), rapid.Bool().Draw(rt, "undo") && wantJob != 0
		standard := store.Standard{Standard: pipeline.Standard{Name: "Green", Tolerance: pipeline.DefaultTolerance()}}
		standard.SetCurve(storetest.Green1(t).Curves[0])
		look := func(tx *store.Tx, standard, job int64) {
			id, err := tx.StandardInUse("Green")
			active, jobErr := tx.JobAt("bench", time.Now().Add(time.Second))
			if id != standard || active.ID != job || errors.Join(err, jobErr) != nil {
				t.Errorf("standard %d and job %d, want %d and %d (%v, %v)", id, active.ID, standard, job, err, jobErr)
			}
		}
		err := writer.Write(t.Context(), func(tx *store.Tx) error {
			added, err := tx.AddStandard(standard, storetest.Author)
			job, jobErr := tx.SetJob("bench", "Green", "", storetest.Author)
			if look(tx, added.ID, job.ID); undo {
				return errors.New("undone")
			}
			wantStandard, wantJob = added.ID, job.ID
			return errors.Join(err, jobErr)
		})
		if (err != nil) != undo {
			rt.Fatal(err)
		}
		storetest.Write(t, db, func(tx *store.Tx) error { look(tx, wantStandard, wantJob); return nil })
	})
}
