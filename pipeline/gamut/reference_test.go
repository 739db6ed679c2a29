package gamut

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"colord/internal/testkit/testenv"
	"colord/pipeline/colorimetry"
)

func conditions(match, view string, observer colorimetry.Observer) Conditions {
	c := Conditions{View: colorimetry.Illuminant{Name: view}, Observer: observer, Smoothness: DefaultSmoothness}
	for name := range strings.SplitSeq(match, "+") {
		c.Match = append(c.Match, colorimetry.Illuminant{Name: name})
	}
	return c
}

func compute(t testing.TB, r Reflectance, c Conditions, grid Grid) *Gamut {
	t.Helper()
	g, err := Compute(t.Context(), r, c, Options{Grid: grid})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

type referenceSpectrum struct {
	Reflectance Reflectance
	Cases       []struct {
		Match    []string
		View     string
		Observer colorimetry.Observer
		Volume   float64
	}
}

// referenceSpectra are made up; their volumes come from an independent implementation.
func referenceSpectra(t testing.TB) (spectra []referenceSpectrum) {
	text, err := os.ReadFile("testdata/gamuts.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var s referenceSpectrum
		if err := json.Unmarshal([]byte(line), &s); err != nil {
			t.Fatal(err)
		}
		spectra = append(spectra, s)
	}
	return spectra
}

// deviations holds volumes to 3 %, or to 0.002 where that is more, and reports the largest errors.
type deviations struct {
	count              int
	relative, absolute float64
}

func (d *deviations) check(t *testing.T, g *Gamut, want float64) {
	t.Helper()
	off := math.Abs(g.Volume - want)
	if !(off <= max(0.03*want, 0.002)) {
		t.Errorf("case %d, %s: volume %.4f, want %.4f", d.count, g.Conditions, g.Volume, want)
	}
	if d.count++; 0.03*want > 0.002 {
		d.relative = max(d.relative, off/want)
	} else {
		d.absolute = max(d.absolute, off)
	}
}

func (d *deviations) report(t *testing.T, want int) {
	t.Logf("%d volumes: within %.2f %%, the tiny ones within %.5f", d.count, 100*d.relative, d.absolute)
	if d.count != want {
		t.Errorf("%d cases, want %d", d.count, want)
	}
}

func TestReferenceVolumes(t *testing.T) {
	var d deviations
	for _, s := range referenceSpectra(t) {
		for _, c := range s.Cases {
			d.check(t, compute(t, s.Reflectance, conditions(strings.Join(c.Match, "+"), c.View, c.Observer), DefaultGrid()), c.Volume)
		}
	}
	d.report(t, 16)
}

func sharedTable(t *testing.T, name string) [][]string {
	file, err := os.Open(testenv.Shared(t, "public", name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func number(t *testing.T, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// With -v this also lists the 8 × 8 volumes beside those of the paper's Table 1.
func TestColorCheckerVolumes(t *testing.T) {
	chart := sharedTable(t, "colorchecker-ohta.csv")
	var d deviations
	for _, row := range sharedTable(t, "mismatch-volumes.csv") {
		const at400 = 5
		var r Reflectance
		for _, cell := range chart[int(number(t, row[0]))-1][at400:][:bands] {
			r = append(r, number(t, cell))
		}
		c := conditions(row[1], row[2], colorimetry.Observer2)
		g := compute(t, r, c, DefaultGrid())
		d.check(t, g, number(t, row[4]))
		checkSound(t, g)
		if testing.Verbose() {
			coarse := compute(t, r, c, Grid{8, 8})
			t.Logf("sample %s %s %s: paper %s, near-exact %s, 8x8 %.4f %s", row[0], row[1], row[2], row[3], row[4], coarse.Volume, coarse.Shape)
		}
	}
	d.report(t, 144)
}
