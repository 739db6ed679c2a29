package retention

import (
	"slices"
	"testing"
	"time"

	"colord/internal/testkit/storetest"
	"colord/store"
)

// BenchmarkVerdictsWhileArchiving gives the time to store a result during a removal, in bare commits.
func BenchmarkVerdictsWhileArchiving(b *testing.B) {
	var waits []time.Duration
	for b.Loop() {
		db, green := storetest.Open(b), storetest.Green1(b)
		storetest.Judged(b, db, green, resultsPerArchive+1)
		done := make(chan error, 1)
		go func() { done <- moveAll(b, db, b.TempDir()) }()
		for len(done) == 0 {
			began := time.Now()
			storetest.Judged(b, db, green, 1)
			waits = append(waits, time.Since(began))
			time.Sleep(5 * time.Millisecond)
		}
		if err := <-done; err != nil {
			b.Fatal(err)
		}
	}
	bare := float64(storetest.BareCommit(b))
	b.ReportMetric(float64(storetest.Median(waits))/bare, "median/bare")
	b.ReportMetric(float64(slices.Max(waits))/bare, "worst/bare")
	b.ReportMetric(slices.Max(waits).Seconds()*1000, "worst-ms")
}

func moveAll(b *testing.B, db *store.Store, folder string) error {
	lot, err := db.NextLot(b.Context(), 0, resultsPerArchive, resultsPerArchive)
	if err != nil {
		return err
	}
	var moved Moved
	if err = moved.add(b.Context(), lot, folder, storetest.Author); moved.Results != resultsPerArchive {
		b.Errorf("%d results were moved", moved.Results)
	}
	return err
}
