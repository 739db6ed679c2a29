//go:build linux

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"

	st "colord/internal/testkit/spectratest"
	"colord/internal/testkit/testenv"
)

func TestCompareGivesTheStandardsExample(t *testing.T) {
	cmd := exec.Command("colord", "compare", testenv.Data("green-1.csv"), testenv.Data("green-2.csv"), "--formula", "cielab", "--json")
	out, _ := cmd.Output()
	var got struct {
		Name, Verdict string
		Lab           []float64
		DeltaE        map[string]float64 `json:"delta_e"`
		Metamerism    map[string]map[string]float64
	}
	if err := json.Unmarshal(out, &got); err != nil || cmd.ProcessState.ExitCode() != 1 {
		t.Fatalf("%v, %v: %s", cmd.ProcessState, err, out)
	}
	if got.Name != "Green-2" || got.Verdict != "fail" || len(got.Lab) != 3 || len(got.DeltaE) != 7 || len(got.Metamerism["FL11"]) != 3 {
		t.Errorf("%s", out)
	}
	st.Near(t, "ΔE*ab", got.DeltaE["cielab"], 3.0051, 0.005)
	st.Near(t, "M_A(spectr)", got.Metamerism["A"]["spectr"], 3.5417, 0.005)
	st.Near(t, "M_A(multipl)", got.Metamerism["A"]["multipl"], 3.79, 0.005)
}

func TestReadGivesTheRasterInFactors(t *testing.T) {
	var got struct {
		Name             string
		FirstNM          int `json:"first_nm"`
		LastNM           int `json:"last_nm"`
		Reflectance, Lab []float64
	}
	out := st.Must(exec.Command("colord", "read", testenv.Data("green-1.csv"), "--json").Output())
	if err := json.Unmarshal(out, &got); err != nil || got.Name != "Green-1" || got.FirstNM != 400 || got.LastNM != 700 || len(got.Reflectance) != 31 {
		t.Fatalf("%v: %s", err, out)
	}
	st.Near(t, "550 nm", got.Reflectance[15], 0.159, 1e-12)
	st.Near(t, "L*", got.Lab[0], 39.09, 0.01)
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	path := filepath.Join(t.TempDir(), "names.csv")
	text := strings.Replace(string(st.Must(os.ReadFile(testenv.Data("green-1.csv")))), "Green-1", "Green\u009b2J\u202e", 1)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"read", path}, {"compare", path, path}, {"compare", path, path, "--detail"}} {
		if out := string(st.Must(exec.Command("colord", args...).Output())); !strings.Contains(out, "Green") || strings.ContainsAny(out, "\u009b\u202e") {
			t.Errorf("%v wrote %q", args, out)
		}
	}
}

// writeChart writes a .ti3 file of n different colours over 380-730 nm, nearly all of which fail against the first.
func writeChart(b testing.TB, n int) string {
	path := filepath.Join(b.TempDir(), "chart.ti3")
	file := st.Must(os.Create(path))
	defer file.Close()
	w := bufio.NewWriter(file)
	fmt.Fprint(w, "CTI3\n\nDEVICE_CLASS \"OUTPUT\"\nCOLOR_REP \"RGB_XYZ\"\nTARGET_INSTRUMENT \"X-Rite i1 Pro\"\n",
		"SPECTRAL_BANDS \"36\"\nSPECTRAL_START_NM \"380.0\"\nSPECTRAL_END_NM \"730.0\"\n\nNUMBER_OF_FIELDS 40\nBEGIN_DATA_FORMAT\nSAMPLE_ID RGB_R RGB_G RGB_B")
	for nm := 380; nm <= 730; nm += 10 {
		fmt.Fprintf(w, " SPEC_%d", nm)
	}
	fmt.Fprintf(w, "\nEND_DATA_FORMAT\n\nNUMBER_OF_SETS %d\nBEGIN_DATA\n", n)
	for i := range n {
		fmt.Fprintf(w, "%d %d %d %d", i+1, i%100, i/100%100, i/10000)
		for nm := 380.0; nm <= 730; nm += 10 {
			fmt.Fprintf(w, " %.4f", 45+40*math.Sin(nm/float64(40+i%61)+float64(i)))
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, "END_DATA")
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
	return path
}

// resourcesOf runs a program, and gives its CPU time and its peak memory in MB.
func resourcesOf(b *testing.B, status int, program string, args ...string) (time.Duration, float64) {
	cmd := exec.Command(program, args...)
	cmd.Stdout, cmd.Stderr = st.Must(os.Create(filepath.Join(b.TempDir(), "out"))), os.Stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		b.Fatalf("%s: %v", program, err)
	}
	state := cmd.ProcessState
	return state.UserTime() + state.SystemTime(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}

// BenchmarkCompareAgainstSpec2cie reports cpu/spec2cie, which is to be at most 0.25.
func BenchmarkCompareAgainstSpec2cie(b *testing.B) {
	spec2cie, chart := testenv.Program(b, "spec2cie", "argyll"), writeChart(b, 20_000)
	var ours, theirs time.Duration
	for b.Loop() {
		cpu, _ := resourcesOf(b, 1, "colord", "compare", chart, chart, "--json")
		ours += cpu
		cpu, _ = resourcesOf(b, 0, spec2cie, "-i", "D65", "-o", "1964_10", chart, chart+".out")
		theirs += cpu
	}
	b.ReportMetric(ours.Seconds()/theirs.Seconds(), "cpu/spec2cie")
	b.ReportMetric(1000*ours.Seconds()/float64(b.N), "cpu-ms")
}

// BenchmarkCompareScaling reports the CPU time for 200,000 spectra over that for
// 20,000, which is to be about 10, and the peak memory, which is to stay under 150 MB.
func BenchmarkCompareScaling(b *testing.B) {
	small, large, standard := writeChart(b, 20_000), writeChart(b, 200_000), testenv.Data("green-1.csv")
	for b.Loop() {
		short, _ := resourcesOf(b, 1, "colord", "compare", standard, small, "--json")
		long, memory := resourcesOf(b, 1, "colord", "compare", standard, large, "--json")
		_, tableMemory := resourcesOf(b, 1, "colord", "compare", standard, large)
		b.ReportMetric(long.Seconds()/short.Seconds(), "cpu-200k/20k")
		b.ReportMetric(max(memory, tableMemory), "peak-MB")
	}
}

// BenchmarkExportAgainstCompare gives the processor time for exporting 200,000 results over that of
// comparing as many spectra, which is to be at most 4, and the peak memory, which is to stay under 100 MB.
func BenchmarkExportAgainstCompare(b *testing.B) {
	const n = 200_000
	db, chart := storetest.Open(b), writeChart(b, n)
	storetest.AddStandard(b, db, storetest.Green1(b))
	feed, sample := stationtest.NewFeed(), storetest.Green2(b)
	stationtest.Start(b, station.Options{Store: db, Instruments: []station.Instrument{{Name: "bench", Driver: feed}}})
	sample.Standard = "Green-1"
	feed.Send(b, sample)
	storetest.Pile(b, db.Path(), n)
	config := filepath.Join(b.TempDir(), "colord.toml")
	if err := os.WriteFile(config, fmt.Appendf(nil, "store.path = %q", db.Path()), 0o600); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		compare, _ := resourcesOf(b, 1, "colord", "compare", testenv.Data("green-1.csv"), chart, "--json")
		for _, format := range []string{"csv", "xlsx"} {
			took, memory := resourcesOf(b, 0, "colord", "results", "--config", config, "--format", format)
			b.ReportMetric(took.Seconds()/compare.Seconds(), format+"/compare")
			b.ReportMetric(memory, format+"-MB")
		}
	}
}
