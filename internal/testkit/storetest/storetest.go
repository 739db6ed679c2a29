// Package storetest gives tests a real database and the green pair of ISO 18314-4.
package storetest

import (
	"path/filepath"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

// Author signs the changes that tests make.
var Author = store.Author{Who: "test", Why: "testing"}

// Open returns an empty database that lasts as long as the test.
func Open(t testing.TB) *store.Store {
	t.Helper()
	db, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "colord.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

// Write makes a change that must succeed.
func Write(t testing.TB, db *store.Store, change func(*store.Tx) error) {
	t.Helper()
	if err := db.Write(t.Context(), change); err != nil {
		t.Fatal(err)
	}
}

// Green1 is a fresh reading that passes against the standard Green-1.
func Green1(t testing.TB) acquisition.Reading { return read(t, "green-1.csv") }

// Green2 is a fresh reading that fails against the standard Green-1.
func Green2(t testing.TB) acquisition.Reading { return read(t, "green-2.csv") }

func read(t testing.TB, name string) (reading acquisition.Reading) {
	t.Helper()
	err := format.ReadFile(testenv.Data(name), format.Options{Scale: "percent"}, func(record format.Record) error {
		reading = acquisition.Reading{Name: record.Reading.Name, Curves: record.Reading.Curves, Time: time.Now()}
		return record.Err
	})
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

// AddStandard stores a reading as the standard of its name, with the default tolerance.
func AddStandard(t testing.TB, db *store.Store, reading acquisition.Reading) (added store.Standard) {
	t.Helper()
	standard := store.Standard{Standard: pipeline.Standard{Name: reading.Name, Tolerance: pipeline.DefaultTolerance()}}
	standard.SetCurve(reading.Curves[0])
	Write(t, db, func(tx *store.Tx) (err error) {
		added, err = tx.AddStandard(standard, Author)
		return err
	})
	return added
}

// Decide records a decision on a result behind the station's back, as a command does.
func Decide(t testing.TB, db *store.Store, resultID int64, decision store.Decision) (made store.Disposition) {
	t.Helper()
	Write(t, db, func(tx *store.Tx) (err error) {
		made, err = tx.Dispose(resultID, decision, store.Author{Who: "Ida", Why: "seeds"})
		return err
	})
	return made
}
