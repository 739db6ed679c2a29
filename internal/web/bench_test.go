package web

import (
	"fmt"
	"testing"
	"time"

	"colord/internal/testkit/storetest"
	"colord/store"
)

func (r *rig) fill(n int) {
	r.send(storetest.Green1(r.t), "chip", "Green-1")
	storetest.Pile(r.t, r.db.Path(), n)
	standard := must(r.db.Standard(r.t.Context(), "Green-1"))
	must(0, r.db.Write(r.t.Context(), func(tx *store.Tx) (err error) {
		for i := 0; i < 5000 && err == nil; i++ {
			standard.Name = fmt.Sprint("Product ", i)
			_, err = tx.AddStandard(standard, storetest.Author)
		}
		return err
	}))
}

// BenchmarkPagesAtAMillion reports each page's time at a million results over its time at 10,000.
func BenchmarkPagesAtAMillion(b *testing.B) {
	small, large := newRig(b, anyPort), newRig(b, anyPort)
	small.fill(10_000)
	large.fill(1_000_000)
	for _, page := range [][2]string{
		{"line", "/"}, {"history", "/results"}, {"deep", "/results?before=5000"}, {"batch", "/results?batch=B-7"},
		{"verdict", "/results?verdict=fail&instrument=bench"}, {"period", "/results?since=2020-01-01T01:00:00Z&until=2020-01-01T02:00:00Z"},
		{"since", "/results?since=2020-01-01"}, {"until", "/results?until=2020-01-01T02:00:00Z"}, {"result", "/results/5000"},
		{"attempts", "/batch?name=B-7"}, {"drift", "/drift"}, {"audit", "/audit"},
		{"workbench", "/workbench?standard=Green-1"}, {"batches", "/batches"}, {"shift", "/batches?measured_since=2020-01-01T01:00:00Z&measured_until=2020-01-01T02:00:00Z"},
		{"standards", "/standards"}, {"standard-search", "/standards?search=product+4"}, {"standard", "/standards/1"}, {"station", "/station"},
		{"by-standard", "/results?match=beginning&standard=gre"}, {"by-batch", "/results?match=beginning&batch=b-77"}, {"by-name", "/results?match=beginning&name=CHIP-0077"},
		{"by-common-name", "/results?match=beginning&name=chip"}, {"by-common-batch", "/results?match=beginning&batch=b"},
	} {
		b.Run(page[0], func(b *testing.B) {
			var times [2][]time.Duration
			for b.Loop() {
				for i, r := range []*rig{small, large} {
					began := time.Now()
					r.call("GET "+page[1], "").want(200)
					times[i] = append(times[i], time.Since(began))
				}
			}
			b.ReportMetric(float64(storetest.Median(times[1]))/float64(storetest.Median(times[0])), "x-10k")
		})
	}
}
