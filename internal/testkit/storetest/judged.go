package storetest

import (
	"database/sql"
	"testing"
	"testing/synctest"
	"time"

	"colord/acquisition"
	"colord/pipeline"
	"colord/store"
)

// OpenAt is Open for a database at a path.
func OpenAt(t testing.TB, path string) *store.Store {
	t.Helper()
	db, err := store.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

// Judged stores n results of a reading, judged against Green-1, which it adds if need be.
func Judged(t testing.TB, db *store.Store, reading acquisition.Reading, n int) (results []store.Result) {
	t.Helper()
	standard, err := db.Standard(t.Context(), "Green-1")
	if err != nil {
		standard = AddStandard(t, db, Green1(t))
	}
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		t.Fatal(err)
	}
	result := store.Result{
		Instrument: "bench", Name: reading.Name, Batch: reading.Batch, Standard: standard.Name, StandardID: standard.ID, Result: judge.Judge(reading),
	}
	Write(t, db, func(tx *store.Tx) (err error) {
		for i := 0; i < n && err == nil; i++ {
			reading.Time = time.Now()
			stored := store.Reading{Reading: reading, Instrument: result.Instrument}
			if err = tx.AddReading(&stored); err == nil {
				result.Time, result.ReadingID = reading.Time, stored.ID
				err = tx.AddResult(&result)
				results = append(results, result)
			}
		}
		return err
	})
	return results
}

// LongAgo fills the database at path with some results a day, from the first day of the year 2000.
func LongAgo(t *testing.T, path string, days, perDay int) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		db := OpenAt(t, path)
		for range days {
			Judged(t, db, Green2(t), perDay)
			time.Sleep(24 * time.Hour)
		}
	})
}

// SQL runs a statement on a database file, as a person would with sqlite3, and scans its first row.
func SQL(t testing.TB, path, statement string, into ...any) {
	t.Helper()
	db, err := sql.Open("sqlite3", "file:"+path+"?mode=rw&_busy_timeout=30000")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if len(into) == 0 {
		_, err = db.Exec(statement)
	} else {
		err = db.QueryRow(statement).Scan(into...)
	}
	if err != nil {
		t.Fatalf("%s: %v", statement, err)
	}
}

// Verified checks a database's audit chain, which must have no fault.
func Verified(t testing.TB, db *store.Store, kept ...store.Head) store.Verification {
	t.Helper()
	v, err := db.Verify(t.Context(), kept, nil)
	if err != nil || v.FaultCount > 0 {
		t.Fatalf("the audit check: %v %v", v.Faults, err)
	}
	return v
}
