//go:build linux

package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
	"colord/internal/web/client"
)

const (
	soakLaps = 20
	soakFile = 500 // rows
	megabyte = 1 << 20
)

// soak is a whole daemon at work, and what it was using at the end of each lap.
type soak struct {
	*shop
	daemon   *running
	control  *client.Client
	serial   background
	streamed atomic.Int64

	goroutines, descriptors, heap, resident, log []float64
}

// runSoak takes at least so many readings. In each lap the serial instrument, the PLC and the event stream's client leave and come back.
func runSoak(t testing.TB, readings int) *soak {
	s := &soak{shop: newShop(t, "on = ['fail', 'recovery', 'fault']")}
	s.serial = s.addInstruments("10ms", "noise = 0.3\nfaults = ['unplug']\nfault_every = 300")
	s.daemon = s.connect(s.start("run"))
	var err error
	s.control, err = client.Dial(t.Context(), s.database())
	s.must(err)
	for lap := 1; lap <= soakLaps; lap++ {
		stream := s.daemon.listen(func(notice) { s.streamed.Add(1) })
		stopPolling := s.poll()
		s.replug()
		for s.samples < readings*lap/soakLaps {
			s.exportAndClear(min(soakFile, readings/soakLaps))
		}
		s.sample()
		stopPolling()
		stream.Close()
	}
	if s.streamed.Load() == 0 || s.hook.count("fail", "bench") == 0 {
		t.Errorf("the stream had %d results, and the webhook %d fails", s.streamed.Load(), s.hook.count("fail", "bench"))
	}
	s.wantFlat("goroutines", s.goroutines, 2)
	s.wantFlat("descriptors", s.descriptors, 2)
	if most := slices.Max(s.log); most > 16 {
		t.Errorf("the write-ahead log reached %.1f MB", most)
	}
	return s
}

func (s *soak) poll() (stop func()) {
	plc, stopped := s.daemon.dialPLC(), make(chan error)
	var stopping atomic.Bool
	go func() {
		var err error
		for ; err == nil && !stopping.Load(); time.Sleep(20 * time.Millisecond) {
			_, err = plc.ReadRegisters(0, 14, modbus.INPUT_REGISTER)
		}
		stopped <- err
	}()
	return func() {
		stopping.Store(true)
		s.must(<-stopped)
		s.must(plc.Close())
	}
}

// replug takes the serial port away, and waits for a result from its successor.
func (s *soak) replug() {
	s.serial.end(syscall.SIGTERM)
	testenv.Eventually(s, "the port is missed", func() bool { return !s.daemon.statuses()[2].Health.Connected })
	s.serial = s.start(s.serial.cmd.Args[1:]...)
	// A request spares the wait for the next attempt to connect.
	testenv.Eventually(s, "the instrument is back", func() bool {
		_, err := s.control.Measure(s.Context(), "spectrolino", acquisition.Label{})
		return err == nil
	})
}

// exportAndClear saves a file in which one row in fifty fails, and deletes it once it is judged.
func (s *soak) exportAndClear(rows int) {
	name := fmt.Sprint(s.samples, ".csv")
	s.write("new.tmp", s.header+strings.Replace(s.rows(rows), s.values, s.offColour, rows/50), 0)
	s.rename("new.tmp", name)
	testenv.Eventually(s, name+" is judged", func() bool { return s.daemon.statuses()[0].Results >= uint64(s.samples) })
	s.must(os.Remove(filepath.Join(s.exports, name)))
}

func (s *soak) sample() {
	body := s.daemon.get("/metrics")
	defer body.Close()
	text, err := io.ReadAll(body)
	s.must(err)
	metric := func(name string) float64 {
		value, err := strconv.ParseFloat(string(regexp.MustCompile(`(?m)^` + name + ` (.*)`).FindSubmatch(text)[1]), 64)
		s.must(err)
		return value
	}
	log, err := os.Stat(s.database() + "-wal")
	s.must(err)
	s.goroutines, s.descriptors = append(s.goroutines, metric("go_goroutines")), append(s.descriptors, metric("process_open_fds"))
	s.heap = append(s.heap, metric("go_memstats_next_gc_bytes")/megabyte) // a multiple of what is live, whenever the last collection was
	s.resident, s.log = append(s.resident, metric("process_resident_memory_bytes")/megabyte), append(s.log, float64(log.Size())/megabyte)
}

// wantFlat compares the last quarter with the second, which follows the warming up. A leak lifts even the least of the last.
func (s *soak) wantFlat(what string, laps []float64, slack float64) {
	s.Logf("%s: %.4g", what, laps)
	if early, late := slices.Max(laps[soakLaps/4:soakLaps/2]), slices.Min(laps[soakLaps*3/4:]); late > early+slack {
		s.Errorf("%s grew from %.4g to %.4g", what, early, late)
	}
}

func TestShortSoak(t *testing.T) {
	t.Parallel()
	runSoak(t, 2000)
}

// BenchmarkSoak takes a million readings, and needs some gigabytes in the temporary folder.
func BenchmarkSoak(b *testing.B) {
	for b.Loop() {
		began := time.Now()
		s := runSoak(b, 1_000_000)
		s.wantFlat("the heap's goal in MB", s.heap, 2)
		s.wantFlat("resident MB", s.resident, 4)
		s.wantFlat("the log's MB", s.log, 2)
		b.ReportMetric(float64(s.stored()), "results")
		b.ReportMetric(float64(s.stored())/time.Since(began).Seconds(), "results/s")
		for unit, laps := range map[string][]float64{"goroutines": s.goroutines, "descriptors": s.descriptors, "resident-MB": s.resident, "log-MB": s.log} {
			b.ReportMetric(slices.Max(laps), "most-"+unit)
		}
	}
}
