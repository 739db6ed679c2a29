package format_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/testkit/testenv"
)

func readAll(path string, opt format.Options) (records []format.Record, err error) {
	err = format.ReadFile(path, opt, func(r format.Record) error {
		records = append(records, r)
		return r.Err
	})
	return records, err
}

func at(m spectrum.Measured, nm float64) float64 {
	i, exact := slices.BinarySearch(m.NM, nm)
	if exact {
		return m.R[i]
	}
	return m.R[i-1] + (m.R[i]-m.R[i-1])*(nm-m.NM[i-1])/(m.NM[i]-m.NM[i-1])
}

func TestRealExports(t *testing.T) { checkManifest(t, testenv.Shared(t, "exports", "manifest.tsv")) }

func TestOwnSamples(t *testing.T) { checkManifest(t, testenv.Data("formats", "manifest.tsv")) }

// checkManifest reads each file that a manifest lists, and compares it with the answers there.
func checkManifest(t *testing.T, manifest string) {
	text, err := os.ReadFile(manifest)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimRight(string(text), "\n"), "\n")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			row[strings.Split(lines[0], "\t")[i]] = cell
		}
		t.Run(row["file"], func(t *testing.T) { checkRow(t, filepath.Join(filepath.Dir(manifest), row["file"]), row) })
	}
}

func checkRow(t *testing.T, path string, row map[string]string) {
	records, err := readAll(path, format.Options{})
	if reason, refused := strings.CutPrefix(row["expect"], "refuse:"); refused {
		word := strings.FieldsFunc(reason, func(r rune) bool { return r == ' ' || r == '/' })[0]
		if err == nil || len(records) > 0 || !strings.Contains(strings.TrimPrefix(err.Error(), path), word) {
			t.Fatalf("got %d records and %v, want a refusal for %s", len(records), err, reason)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	curves := 0
	for _, r := range records {
		curves += len(r.Reading.Curves)
	}
	first := records[0].Reading
	m := first.Curves[0].Measured
	for column, got := range map[string]float64{"spectra": float64(curves), "first_nm": m.NM[0], "last_nm": m.NM[len(m.NM)-1], "step_nm": m.NM[1] - m.NM[0], "first_r550": at(m, 550)} {
		if want, err := strconv.ParseFloat(row[column], 64); row[column] != "irregular" && (err != nil || math.Abs(got-want) > 1e-6) {
			t.Errorf("%s is %v, want %s", column, got, row[column])
		}
	}
	name := row["first_name"]
	if name == "" {
		name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	if first.Name != name {
		t.Errorf("the name is %q, want %q", first.Name, name)
	}
}
