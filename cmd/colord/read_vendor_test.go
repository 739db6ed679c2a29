//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	st "colord/internal/testkit/spectratest"
	"colord/internal/testkit/testenv"
)

// expectOwnLab checks `read` under D50/2° against the L*a*b* columns that a CGATS file carries beside its spectra.
func expectOwnLab(t *testing.T, path string) {
	text := string(st.Must(os.ReadFile(path)))
	_, text, _ = strings.Cut(text, "BEGIN_DATA_FORMAT")
	heading, text, _ := strings.Cut(text, "END_DATA_FORMAT")
	_, text, _ = strings.Cut(text, "BEGIN_DATA")
	text, _, _ = strings.Cut(text, "END_DATA")
	fields := strings.Fields(heading)
	fromEnd := len(fields) - slices.Index(fields, "LAB_L") // names, which may hold spaces, come first

	out := st.Must(exec.Command("colord", "read", path, "--illuminant", "D50", "--observer", "2", "--json").Output())
	decoder, worst := json.NewDecoder(bytes.NewReader(out)), 0.0
	for row := range strings.Lines(strings.TrimSpace(text)) {
		var got struct{ Lab [3]float64 }
		if err := decoder.Decode(&got); err != nil {
			t.Fatal(err)
		}
		cells, distance := strings.Fields(row), 0.0
		for i, v := range got.Lab {
			distance = math.Hypot(distance, v-st.Must(strconv.ParseFloat(cells[len(cells)-fromEnd+i], 64)))
		}
		worst = max(worst, distance)
	}
	if decoder.More() {
		t.Error("more spectra were read than the file has rows")
	}
	st.Near(t, "the largest ΔE*ab", worst, 0, 0.1)
	t.Logf("the largest ΔE*ab is %.3f", worst)
}

func TestReadAgreesWithVendorsLab(t *testing.T) {
	for _, name := range []string{"9800_Neutral_ABW52x5_M2.txt", "printer.cie.txt"} {
		t.Run(name, func(t *testing.T) { expectOwnLab(t, testenv.Shared(t, "exports", "cgats", name)) })
	}
}

func TestReadAgreesWithArgyllsLab(t *testing.T) {
	spec2cie, chart := testenv.Program(t, "spec2cie", "argyll"), writeChart(t, 60)
	if out, err := exec.Command(spec2cie, "-i", "D50", "-o", "1931_2", chart, chart+".ti3").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	expectOwnLab(t, chart+".ti3")
}
