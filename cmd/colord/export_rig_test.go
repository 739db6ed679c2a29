//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"colord/internal/testkit/testenv"
)

// exportBench is a station with one export folder, and the software that writes to it.
type exportBench struct {
	rig
	exports        string
	header, values string
	samples        int
}

func newExportBench(t testing.TB, options string) *exportBench {
	b := &exportBench{rig: newRig(t)}
	header, row, _ := strings.Cut(b.text(testenv.Data("green-1.csv")), "\n")
	b.exports, b.header, b.values = b.path("exports"), header+"\n", strings.TrimPrefix(row, "Green-1")
	b.must(os.Mkdir(b.exports, 0o755))
	b.add("colord.toml", "[[instrument]]\nname = 'bench'\ndriver = 'folder'\npath = 'exports'\nstandard = 'Green-1'\n"+options+"\n")
	return b
}

// rows gives rows for n more samples, each with a name of its own.
func (b *exportBench) rows(n int) string {
	var text strings.Builder
	for range n {
		fmt.Fprint(&text, "S", b.samples, b.values)
		b.samples++
	}
	return text.String()
}

func (b *exportBench) write(name, text string, flag int) {
	f, err := os.OpenFile(filepath.Join(b.exports, name), os.O_WRONLY|os.O_CREATE|flag, 0o644)
	b.must(err)
	_, err = f.WriteString(text)
	b.must(errors.Join(err, f.Close()))
}

func (b *exportBench) rename(from, to string) {
	b.must(os.Rename(filepath.Join(b.exports, from), filepath.Join(b.exports, to)))
}

// passes counts each sample's results, which must all be passes.
func (b *exportBench) passes() map[string]int {
	counts := map[string]int{}
	for line := range bytes.Lines(b.colord("results", "--json")) {
		var result struct{ Name, Verdict string }
		b.must(json.Unmarshal(line, &result))
		if counts[result.Name]++; result.Verdict != "pass" {
			b.Fatalf("%s", line)
		}
	}
	return counts
}

// until repeats work until there are n results.
func (b *exportBench) until(n int, work func()) {
	b.Helper()
	testenv.Eventually(b, fmt.Sprint("there are ", n, " results"), func() bool {
		work()
		return b.stored() >= n
	})
}

// exporter gives a function that saves the next few samples in one of the ways that software does.
func (b *exportBench) exporter(random *rand.Rand) func() {
	b.write("log.csv", b.header, 0)
	whole := b.header
	var files []string
	return func() {
		name := fmt.Sprintf("%d-%d.csv", b.samples, len(files))
		switch random.IntN(7) {
		case 0:
			b.write(name, b.header+b.rows(1+random.IntN(3)), 0)
		case 1:
			b.write("new.tmp", b.header+b.rows(1), 0)
			b.rename("new.tmp", name)
		case 2:
			b.rename("log.csv", name)
			b.write("log.csv", b.header+b.rows(1), 0)
		case 3:
			if len(files) == 0 {
				return
			}
			i := random.IntN(len(files))
			b.rename(files[i], "moved-"+name)
			files[i] = "moved-" + name
			b.write(files[i], b.rows(1), os.O_APPEND)
			return
		case 4:
			whole += b.rows(1)
			b.write("whole.csv", whole, os.O_TRUNC)
			return
		default:
			row := b.rows(1)
			cut := random.IntN(len(row))
			b.write("log.csv", row[:cut], os.O_APPEND)
			time.Sleep(time.Duration(random.IntN(15)) * time.Millisecond)
			b.write("log.csv", row[cut:], os.O_APPEND)
			return
		}
		files = append(files, name)
	}
}

// BenchmarkFileToVerdict measures from a file's closing to its result's being in the database, with the default waits.
func BenchmarkFileToVerdict(b *testing.B) {
	for name, lineEnd := range map[string]string{"finished": "\n", "no-line-end": ""} {
		b.Run(name, func(b *testing.B) {
			bench := newExportBench(b, "")
			bench.run()
			export := func() {
				bench.write(fmt.Sprint(bench.samples, ".csv"), bench.header+strings.TrimSpace(bench.rows(1))+lineEnd, 0)
				bench.until(bench.samples, func() {})
			}
			export()
			var slowest time.Duration
			for b.Loop() {
				start := time.Now()
				export()
				slowest = max(slowest, time.Since(start))
			}
			b.ReportMetric(slowest.Seconds(), "slowest-s")
		})
	}
}
