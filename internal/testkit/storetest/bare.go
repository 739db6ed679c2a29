package storetest

import (
	"database/sql"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// BareCommit is the median time of durable one-row SQLite commits, back to back,
// on the disk that tests use. Benchmarks give their times as ratios to it.
func BareCommit(t testing.TB) time.Duration {
	t.Helper()
	commit, times := BareCommitter(t), make([]time.Duration, 1000)
	for i := range times {
		times[i] = commit()
	}
	return Median(times)
}

// BareCommitter gives a function that makes one such commit, and times it.
func BareCommitter(t testing.TB) func() time.Duration {
	t.Helper()
	db, err := sql.Open("sqlite3", filepath.Join(t.TempDir(), "bare.db")+"?_journal_mode=WAL&_synchronous=FULL")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	if _, err := db.Exec(`CREATE TABLE bare (n INTEGER)`); err != nil {
		t.Fatal(err)
	}
	return func() time.Duration {
		began := time.Now()
		if _, err := db.Exec(`INSERT INTO bare VALUES (1)`); err != nil {
			t.Fatal(err)
		}
		return time.Since(began)
	}
}

// Median sorts times, and returns the middle one.
func Median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[len(times)/2]
}
