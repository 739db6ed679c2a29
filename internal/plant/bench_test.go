//go:build linux

package plant

import (
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"colord/internal/testkit/planttest"
	"colord/internal/testkit/storetest"
)

// BenchmarkCatchUp sends a backlog of results whose spectra all differ, and weighs them at both ends.
func BenchmarkCatchUp(b *testing.B) {
	const backlog = 2000
	server := planttest.New(b)
	s := rig{b, server, server.NewDatabase(b)}.station("mill")
	link, random, sent := s.link(), rand.New(rand.NewPCG(1, 2)), 0
	for b.Loop() {
		b.StopTimer()
		for i := range backlog {
			reading := storetest.Green1(b)
			reading.Name, reading.Batch, reading.File = fmt.Sprint("S", i), fmt.Sprint("B", i/50), "exports/today.csv"
			for band, value := range reading.Curves[0].Raster.R {
				value = float64(int(1e4*value)+random.IntN(20)) / 1e4
				reading.Curves[0].Raster.R[band] = value
			}
			reading.Curves[0].Measured.R = reading.Curves[0].Raster.R
			storetest.Judged(b, s.db, reading, 1)
		}
		b.StartTimer()
		done, err := link.Forward(b.Context())
		s.must(err)
		sent += done.Results
	}
	b.ReportMetric(float64(sent)/b.Elapsed().Seconds(), "results/s")
	var size float64
	s.sql(`SELECT (pg_total_relation_size('colord.results') + pg_total_relation_size('colord.readings'))::float8`, &size)
	b.ReportMetric(size/float64(sent), "server-B/result")
	s.must(s.db.Close())
	file, err := os.Stat(s.db.Path())
	s.must(err)
	b.ReportMetric(float64(file.Size())/float64(sent), "station-B/result")
}
