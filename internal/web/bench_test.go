package web

import (
	"testing"
	"time"

	"colord/internal/testkit/storetest"
)

func (r *rig) fill(n int) {
	r.send(storetest.Green1(r.t), "chip", "Green-1")
	storetest.Pile(r.t, r.db.Path(), n)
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
