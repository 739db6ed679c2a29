//go:build linux

package folder

import (
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/acquisition"
)

// realTimes gives the rig a driver with the default waits.
func (r *rig) realTimes() {
	made, err := New(Options{Path: acquisition.Path(r.dir)})
	r.must(err)
	r.driver = made.(*driver)
}

func (r *rig) processTime() time.Duration {
	var usage syscall.Rusage
	r.must(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkAddedRow sets the processor time for one more row against that for the 50,000 before it.
func BenchmarkAddedRow(b *testing.B) {
	r := newRig(b)
	r.write("log.csv", header+strings.Repeat(rows("A"), 50_000))
	r.realTimes()
	read := func() time.Duration {
		used := r.processTime()
		time.Sleep(2 * r.driver.times.settle) // polling would cost more than the row
		r.awaitRead("log.csv")
		return r.processTime() - used
	}
	r.start()
	whole := read()
	r.deliveries = nil
	var added time.Duration
	for b.Loop() {
		r.add("log.csv", rows("B"))
		added += read()
	}
	b.ReportMetric(float64(added)/float64(b.N)/float64(whole), "row/whole")
}
