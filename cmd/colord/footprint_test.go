//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"colord/internal/testkit/storetest"
)

// These benchmarks measure the whole daemon as it is shipped, without the tests' code in it.

type shipped struct {
	*exportBench
	program string
}

func newShipped(b *testing.B) shipped {
	s := shipped{exportBench: newExportBench(b, "")}
	s.program = s.path("colord-shipped")
	if out, err := exec.Command("go", "build", "-o", s.program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	s.put("colord.toml", strings.Replace(s.text("colord.toml"), "'off'", "'127.0.0.1:0'", 1)+
		"[[instrument]]\nname = 'line'\ndriver = 'sim'\n[modbus]\nlisten = '127.0.0.1:0'\n")
	s.write("first.csv", s.header+s.rows(1), 0)
	daemon := s.serve()
	s.until(1, func() {})
	daemon.browse("/standards/1") // its gamuts are computed once, which is no idleness
	daemon.stop()
	return s
}

// served is a daemon that has answered with its line view.
type served struct {
	rig
	cmd *exec.Cmd
	url string
}

func (s shipped) serve() served {
	d := served{rig: s.rig, cmd: exec.CommandContext(s.Context(), s.program, "run")}
	d.cmd.Dir = s.dir
	log, err := d.cmd.StderrPipe()
	s.must(err)
	s.must(d.cmd.Start())
	address := regexp.MustCompile(`http://[\d.:]+`)
	for lines := bufio.NewScanner(log); d.url == "" && lines.Scan(); {
		d.url = address.FindString(lines.Text())
	}
	go io.Copy(io.Discard, log) //nolint:errcheck // it ends with the daemon
	d.browse("/")
	return d
}

func (d served) browse(paths ...string) {
	for _, path := range paths {
		response, err := http.Get(d.url + path)
		d.must(err)
		_, err = io.Copy(io.Discard, response.Body)
		if response.Body.Close(); err != nil || response.StatusCode != http.StatusOK {
			d.Fatalf("%s: %s, %v", path, response.Status, err)
		}
	}
}

func (d served) stop() {
	d.must(d.cmd.Process.Signal(syscall.SIGTERM))
	d.must(d.cmd.Wait())
}

// megabytes reads VmRSS, or its peak VmHWM.
func (d served) megabytes(field string) float64 {
	found := regexp.MustCompile(field + `:\s*(\d+) kB`).FindStringSubmatch(d.text(fmt.Sprintf("/proc/%d/status", d.cmd.Process.Pid)))
	kB, err := strconv.ParseFloat(found[1], 64)
	d.must(err)
	return kB * 1024 / 1e6
}

// idle gives the per cent of a core that the daemon uses over a span.
func (d served) idle(span time.Duration) float64 {
	used := func() float64 {
		var t unix.Timespec
		d.must(unix.ClockGettime(int32(^d.cmd.Process.Pid<<3|2), &t)) // the process's CPU clock
		return float64(t.Nano())
	}
	before := used()
	time.Sleep(span)
	return 100 * (used() - before) / float64(span)
}

// BenchmarkIdleDaemon has a folder, an instrument, the pages and Modbus. The goal is under 50 MB.
func BenchmarkIdleDaemon(b *testing.B) {
	d := newShipped(b).serve()
	defer d.stop()
	for b.Loop() {
		b.ReportMetric(d.idle(15*time.Second), "%core")
	}
	b.ReportMetric(d.megabytes("VmRSS"), "MB")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkIdleBesideOldExports has 100,000 files that were read before a restart. The goal is under 1 % of a core.
func BenchmarkIdleBesideOldExports(b *testing.B) {
	s := newShipped(b)
	for i := range 100_000 {
		s.write(fmt.Sprintf("export-2024-%06d.csv", i), s.header+s.rows(1), os.O_EXCL)
	}
	d := s.serve()
	for s.stored() < s.samples {
		time.Sleep(time.Second)
	}
	d.stop()
	d = s.serve()
	defer d.stop()
	time.Sleep(10 * time.Second) // the first scan is part of starting
	for b.Loop() {
		b.ReportMetric(d.idle(4*time.Minute), "%core") // long enough for the scans of every file
	}
	b.ReportMetric(d.megabytes("VmRSS"), "MB")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkStartAtAMillion gives the time to the first line view at a million results over that
// at 10,000, and the peak memory after browsing. The goals are at most 2, and under 100 MB.
func BenchmarkStartAtAMillion(b *testing.B) {
	stations := []shipped{newShipped(b), newShipped(b)}
	storetest.Pile(b, stations[0].database(), 10_000)
	storetest.Pile(b, stations[1].database(), 1_000_000)
	var times [2][]time.Duration
	for b.Loop() {
		for i, s := range stations {
			began := time.Now()
			d := s.serve()
			times[i] = append(times[i], time.Since(began))
			d.stop()
		}
	}
	d := stations[1].serve()
	defer d.stop()
	for range 20 {
		d.browse("/", "/results", "/results?verdict=fail", "/results?before=500000", "/results/999999", "/standards", "/metrics")
	}
	b.ReportMetric(float64(storetest.Median(times[1]).Microseconds())/1000, "ms")
	b.ReportMetric(float64(storetest.Median(times[1]))/float64(storetest.Median(times[0])), "x-10k")
	b.ReportMetric(d.megabytes("VmHWM"), "peak-MB")
	b.ReportMetric(0, "ns/op")
}
