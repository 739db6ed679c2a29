//go:build linux

package format_test

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"syscall"
	"testing"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/export"
)

func value(sample, band int) float64 { return float64(500+(sample*7919+band*band*104729)%8000) / 1e4 }

// generate writes a file of n spectra: in an export format, or with a column for each.
func generate(b *testing.B, kind string, n int) string {
	path := filepath.Join(b.TempDir(), "spectra")
	file, err := os.Create(path)
	must(b, err)
	defer file.Close()
	if kind == "columns" {
		out := bufio.NewWriter(file)
		fmt.Fprint(out, "Wavelength")
		for i := range n {
			fmt.Fprint(out, ",S", i)
		}
		for band := range 31 {
			fmt.Fprint(out, "\n", 400+10*band)
			for i := range n {
				fmt.Fprint(out, ",", value(i, band))
			}
		}
		must(b, out.Flush())
		return path
	}
	must(b, export.Write(file, export.Format(kind), nil, func(yield func(export.Entry, error) bool) {
		raster := spectrum.Spectrum{FirstNM: 400, R: make([]float64, 31)}
		for i := range n {
			for band := range raster.R {
				raster.R[band] = value(i, band)
			}
			yield(export.Entry{Reading: acquisition.Reading{Name: fmt.Sprint("S", i), Curves: []acquisition.Curve{{Raster: raster}}}}, nil)
		}
	}))
	return path
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// cost is the CPU time of reading a file, and the most heap memory in use meanwhile.
func cost(b *testing.B, path string, want int) (cpu time.Duration, heap uint64) {
	runtime.GC()
	n, start := 0, cpuTime(b)
	inUse := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	must(b, format.ReadFile(path, format.Options{}, func(r format.Record) error {
		if n++; n%1000 == 1 {
			metrics.Read(inUse)
			heap = max(heap, inUse[0].Value.Uint64())
		}
		return r.Err
	}))
	if n != want {
		b.Fatalf("%d of %d spectra", n, want)
	}
	return cpuTime(b) - start, heap
}

// BenchmarkScaling reports the CPU time for 200,000 spectra over that for 20,000, which is 10 if it grows linearly.
func BenchmarkScaling(b *testing.B) {
	for _, kind := range []string{"csv", "columns", "cgats", "qtx", "cxf", "xlsx"} {
		b.Run(kind, func(b *testing.B) {
			small, large := generate(b, kind, 20_000), generate(b, kind, 200_000)
			for b.Loop() {
				few, _ := cost(b, small, 20_000)
				many, heap := cost(b, large, 200_000)
				b.ReportMetric(float64(many)/float64(few), "200k/20k")
				b.ReportMetric(float64(many.Microseconds())/200_000, "cpu-µs/spectrum")
				b.ReportMetric(float64(heap)/1e6, "heap-MB")
			}
		})
	}
}

// BenchmarkResume reports the CPU time for one more row of a file of 20,000, as a share of reading it all.
func BenchmarkResume(b *testing.B) {
	data, err := os.ReadFile(generate(b, "csv", 20_000))
	must(b, err)
	start := cpuTime(b)
	checkpoint := read(string(data)).summary.Checkpoint
	whole, grown := cpuTime(b)-start, string(data)+"New,,,,sample,1,,,,,,"+each("20", ",")+"\n"
	start = cpuTime(b)
	for b.Loop() {
		if o := readFrom(grown, format.Options{}, checkpoint); len(o.records) != 1 || o.records[0].Err != nil {
			b.Fatal(o)
		}
	}
	b.ReportMetric(float64(cpuTime(b)-start)/float64(b.N)/float64(whole), "resume/whole")
}
