package store_test

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/pipeline/drift"
	"colord/store"
)

func addUnjudged(tx *store.Tx, reading acquisition.Reading, n int) error {
	for range n {
		r := store.Reading{Reading: reading, Instrument: "bench"}
		if err := tx.AddReading(&r); err != nil {
			return err
		}
		result := store.Result{Time: r.Time, Instrument: "bench", Batch: "B1", ReadingID: r.ID, Result: pipeline.Unjudged(reading, "none")}
		result.Deciding, result.Readings = 0.25, []int64{r.ID}
		if err := tx.AddChartedResult(&result, new(drift.Chart)); err != nil {
			return err
		}
	}
	return nil
}

// history has rows in every sealed table. Results 1 and 2 are archived.
func history(t *testing.T, results int) *store.Store {
	db, reading := storetest.Open(t), storetest.Green1(t)
	storetest.AddStandard(t, db, reading)
	reading.Name = "nul\x00 and \xff"
	storetest.Write(t, db, func(tx *store.Tx) error {
		_, jobErr := tx.SetJob("bench", "Green-1", "B1", storetest.Author)
		_, calibrationErr := tx.AddCalibration("bench", acquisition.Calibration{Kind: acquisition.Calibrated, Who: "test"})
		resultsErr := addUnjudged(tx, reading, results)
		_, holdErr := tx.Dispose(3, store.Held, storetest.Author)
		return errors.Join(jobErr, calibrationErr, resultsErr, holdErr,
			tx.RemoveArchived("results", []int64{1, 2}, store.Archive{Name: "old.gz", SHA256: "00"}, storetest.Author),
			tx.Audit("acknowledgement", storetest.Author, "seen"))
	})
	return db
}

func verify(t *testing.T, db *store.Store, kept ...store.Head) store.Verification {
	t.Helper()
	v, err := db.Verify(t.Context(), kept, nil)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// plainSQL is the database as another program sees it.
func plainSQL(t *testing.T, db *store.Store) *sql.DB {
	raw, err := sql.Open("sqlite3", db.Path()+"?_synchronous=OFF&_ignore_check_constraints=on")
	if err != nil {
		t.Fatal(err)
	}
	raw.SetMaxOpenConns(1)
	t.Cleanup(func() { raw.Close() })
	return raw
}

func execute(t *testing.T, raw *sql.DB, query string, args ...any) {
	t.Helper()
	if _, err := raw.Exec(query, args...); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
}

func list(t *testing.T, raw *sql.DB, query string) []string {
	t.Helper()
	var joined string
	if err := raw.QueryRow(query).Scan(&joined); err != nil {
		t.Fatal(err)
	}
	return strings.Split(joined, ",")
}

func TestEveryEditedColumnIsFound(t *testing.T) {
	db := history(t, 4)
	raw := plainSQL(t, db)
	for _, table := range append(list(t, raw, `SELECT group_concat(DISTINCT kind) FROM audit WHERE ref IS NOT NULL`), "audit") {
		for _, column := range list(t, raw, `SELECT group_concat(name || ' ' || type) FROM pragma_table_info('`+table+`') WHERE NOT pk`) {
			name, kind, _ := strings.Cut(column, " ")
			var id int64
			var was any
			if err := raw.QueryRow(`SELECT rowid, `+name+` FROM `+table+` LIMIT 1`).Scan(&id, &was); err != nil {
				t.Fatal(err)
			}
			update := fmt.Sprintf(`UPDATE %s SET %s = %%s WHERE rowid = %d`, table, name, id)
			execute(t, raw, fmt.Sprintf(update, map[string]string{
				"TEXT": `coalesce(` + name + `, '') || ' '`, "INTEGER": `coalesce(` + name + `, 0) + 1`, "REAL": name + ` + 1e-12`, "BLOB": `x'00'`,
			}[kind]))
			if v := verify(t, db); !slices.ContainsFunc(v.Faults, func(f store.Fault) bool { return f.Table == table && f.ID == id }) {
				t.Errorf("an edit of %s.%s in row %d gave %v", table, name, id, v.Faults)
			}
			execute(t, raw, fmt.Sprintf(update, "?"), was)
		}
	}
	if v := verify(t, db); v.FaultCount != 0 || v.Rows != 11 || v.Archived != 2 || v.Head.Seq != 14 {
		t.Errorf("with every edit undone: %+v", v)
	}
}

func TestTamperingIsFoundInItsPlace(t *testing.T) {
	const forgedJob = `INSERT INTO jobs (id, instrument, time, uptime, who) VALUES (%d, 'bench', '', 0, 'x')`
	for query, want := range map[string]string{
		`DELETE FROM results WHERE id = 3`:                                         "results row 3 was deleted",
		`DELETE FROM results WHERE id = 4`:                                         "results row 4 was deleted",
		`DELETE FROM readings WHERE id = 1`:                                        "readings row 1 was deleted",
		`DELETE FROM dispositions`:                                                 "dispositions row 1 was deleted",
		`DELETE FROM result_spans`:                                                 "results row 3 is not found as it should be",
		`UPDATE result_spans SET latest = '1999'`:                                  "results row 3 is not found as it should be",
		`INSERT INTO result_spans VALUES (4, '', '9')`:                             "results row 4 is not found as it should be",
		`DROP VIEW v_audit; CREATE VIEW v_audit AS SELECT 1`:                       "the view v_audit was changed",
		`DELETE FROM checkpoints`:                                                  "results row 1 was deleted",
		`UPDATE jobs SET id = 7`:                                                   "jobs row 1 was deleted",
		`UPDATE jobs SET why = NULL`:                                               "jobs row 1 was changed",
		fmt.Sprintf(forgedJob, 2):                                                  "jobs row 2 has no sound audit entry",
		fmt.Sprintf(forgedJob, -5):                                                 "jobs row -5 has no sound audit entry",
		`DELETE FROM audit WHERE seq = 1`:                                          "audit entry 1 is missing",
		`DELETE FROM audit WHERE seq = 2; DELETE FROM jobs`:                        "audit entry 2 is missing",
		`DELETE FROM audit WHERE seq = 2; UPDATE audit SET seq = 2 WHERE seq = 3`:  "audit entry 2 does not match its hash",
		`DELETE FROM audit WHERE seq >= 12`:                                        "dispositions row 1 has no sound audit entry",
		`DELETE FROM audit WHERE seq = 14`:                                         "audit entry 14 of the kept head is gone",
		`DELETE FROM audit`:                                                        "standards row 1 has no sound audit entry",
		`INSERT INTO audit (seq, time, kind, hash) VALUES (0, '', 'x', x'00')`:     "audit entry 0 does not match its hash",
		`DELETE FROM results WHERE id = 3; UPDATE checkpoints SET ids = '[[1,3]]'`: "checkpoints row 1 was changed",
		`DELETE FROM results; INSERT INTO checkpoints VALUES (2, 'results', '[[3,4]]', '', '', '')`:                                "checkpoints row 2 has no sound audit entry",
		`UPDATE audit SET seq = 99 WHERE seq = 5; UPDATE audit SET seq = 5 WHERE seq = 6; UPDATE audit SET seq = 6 WHERE seq = 99`: "audit entry 5 does not match its hash",
	} {
		db := history(t, 4)
		head := verify(t, db).Head
		execute(t, plainSQL(t, db), query)
		if got := fmt.Sprint(verify(t, db, head).Faults); !strings.Contains(got, want) {
			t.Errorf("%s: found %s, want %q", query, got, want)
		}
	}
}

func TestKeptHead(t *testing.T) {
	db := history(t, 4)
	head, err := store.ParseHead(verify(t, db).Head.String() + "\n")
	if err != nil {
		t.Fatal(err)
	}
	grow := func() {
		storetest.Write(t, db, func(tx *store.Tx) error { return addUnjudged(tx, storetest.Green1(t), 1) })
	}
	grow()
	if v := verify(t, db, head); v.FaultCount != 0 || v.Head.Seq != head.Seq+2 {
		t.Errorf("after the chain grew: %+v", v)
	}
	execute(t, plainSQL(t, db), `DELETE FROM audit WHERE seq >= 14; DELETE FROM results WHERE id = 5; DELETE FROM readings WHERE id = 5`)
	grow()
	if without, with := verify(t, db), verify(t, db, head); without.FaultCount != 0 || !strings.Contains(fmt.Sprint(with.Faults), "14 is not the kept head") {
		t.Errorf("a cut chain that grew again: %v without the head, %v with it", without.Faults, with.Faults)
	}
	for _, text := range []string{"", "14", "14:abc", "x" + head.String(), "0" + head.String()[2:]} {
		if _, err := store.ParseHead(text); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestDeletedRowIsFoundAfterItsIDIsUsedAgain(t *testing.T) {
	db := history(t, 4)
	execute(t, plainSQL(t, db), `DELETE FROM results WHERE id = 4`)
	storetest.Write(t, db, func(tx *store.Tx) error { return addUnjudged(tx, storetest.Green1(t), 1) })
	if got := fmt.Sprint(verify(t, db).Faults); !strings.Contains(got, "results row 4") {
		t.Error(got)
	}
}

func TestLongChainVerifiesWhileItIsWrittenAndArchived(t *testing.T) {
	db, reading := history(t, 1200), storetest.Green1(t)
	var writer sync.WaitGroup
	writer.Go(func() {
		for id := int64(4); id < 1200; id += 100 {
			err := db.Write(t.Context(), func(tx *store.Tx) error {
				ids, archive := []int64{id, id + 1, id + 3}, store.Archive{Name: "more.gz"}
				return errors.Join(addUnjudged(tx, reading, 1),
					tx.RemoveArchived("results", ids, archive, storetest.Author), tx.RemoveArchived("readings", ids, archive, storetest.Author))
			})
			if err != nil {
				t.Error(err)
			}
		}
	})
	during := verify(t, db)
	writer.Wait()
	if after := verify(t, db, during.Head); during.FaultCount != 0 || after.FaultCount != 0 || after.Archived != 2+12*6 {
		t.Errorf("during: %+v; after: %+v", during, after)
	}
	execute(t, plainSQL(t, db), `DELETE FROM results WHERE id = 1106; UPDATE results SET verdict = 'fail' WHERE id > 1000`)
	if v := verify(t, db); v.FaultCount != 212-6 || len(v.Faults) != 100 {
		t.Errorf("%d faults, %d listed", v.FaultCount, len(v.Faults))
	}
}

func TestWhatCannotBeArchived(t *testing.T) {
	db := history(t, 4)
	for name, c := range map[string]struct {
		table string
		id    int64
	}{"the newest": {"results", 4}, "one that is gone": {"results", 1}, "a reading with a result": {"readings", 3}, "a job": {"jobs", 1}} {
		if db.Write(t.Context(), func(tx *store.Tx) error {
			return tx.RemoveArchived(c.table, []int64{c.id}, store.Archive{}, storetest.Author)
		}) == nil {
			t.Errorf("%s was archived", name)
		}
	}
}

func TestLabViews(t *testing.T) {
	raw := plainSQL(t, history(t, 4))
	for query, want := range map[string]string{
		`SELECT concat_ws(' ', verdict, disposition, disposition_who, readings, tile_check) FROM v_results WHERE id = 3`: "not-judged held test 1 0",
		`SELECT concat_ws(' ', result_id, batch, decision, why) FROM v_dispositions`:                                     "3 B1 held testing",
		`SELECT concat_ws(' ', position, reading_id) FROM v_averages WHERE result_id = 4`:                                "1 4",
		`SELECT count(*) FROM v_audit`: "6",
	} {
		if got := list(t, raw, query)[0]; got != want {
			t.Errorf("%s gives %q, want %q", query, got, want)
		}
	}
}

func BenchmarkVerify(b *testing.B) {
	const results = 20_000
	db, reading := storetest.Open(b), storetest.Green1(b)
	storetest.Judged(b, db, reading, results)
	for b.Loop() {
		if v, err := db.Verify(b.Context(), nil, nil); err != nil || v.Rows != 2*results+1 || v.FaultCount != 0 {
			b.Fatal(v, err)
		}
	}
	b.ReportMetric(float64(results*b.N)/b.Elapsed().Seconds(), "results/s")
}
