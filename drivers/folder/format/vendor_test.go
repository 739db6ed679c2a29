package format_test

import (
	"encoding/csv"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/testkit/testenv"
	"colord/pipeline/colorimetry"
)

// TestVendorsOwnColours sets what was read against the Lab or XYZ that the vendor's program wrote beside it.
// The files' manifest states how close a plain recomputation comes. Done again on what the reader gives, it must
// come as close, to the digits stated. colord integrates otherwise (ASTM E2022), and must stay within the same
// figure. On two files the methods part by more than that, and the bound pins colord's own gap.
func TestVendorsOwnColours(t *testing.T) {
	const tabbed, qtx = `\s+(\S+)\s+(\S+)\s+(\S+)`, `(?m)^(?:STD|BAT)_X=([\d.]+),\s+\w+_Y=([\d.]+),\s+\w+_Z=([\d.]+)`
	for _, c := range []struct {
		file, pattern, illuminant string
		observer                  colorimetry.Observer
		stated, most              float64 // ΔE*ab
	}{
		{"cgats/9800_Neutral_ABW52x5_M2.txt", `(?m)^\d+(?:\s+\S+){6}` + tabbed, "D50", 2, 0.08, 0.08},
		{"cgats/CGATSData.txt", `(?m)^\d+(?:\s+\S+){5}` + tabbed, "D50", 2, 1, 1},
		{"cgats/printer.cie.txt", `(?m)^\d+(?:\s+\S+){7}` + tabbed, "D50", 2, 0.01, 0.014},
		{"cxf3/sample.cxf", `<cc:L>(.*)</cc:L>\s*<cc:A>(.*)</cc:A>\s*<cc:B>(.*)</cc:B>`, "D50", 2, 0.12, 0.12},
		{"konica-minolta/cm26dg_rows1-6.csv", `(?m)^\d+(?:,[^,]*){3},([^,]*),([^,]*),([^,]*)`, "D65", 10, 0.017, 0.017},
		{"qtx/332hs628.qtx", qtx, "FL11", 10, 0.19, 0.19},
		{"qtx/CARTER1.qtx", qtx, "FL2", 10, 0.009, 0.009},
		{"qtx/CTMAIL7.qtx", qtx, "D65", 10, 0.27, 0.27},
		{"qtx/CARTER TEST.qtx", qtx, "D65", 10, 0.004, 0.0095},
	} {
		t.Run(c.file, func(t *testing.T) {
			spectra, colours := spectraAndColours(t, testenv.Shared(t, "exports", c.file), c.pattern)
			largestGap := func(method string, xyz func(spectrum.Spectrum) colorimetry.XYZ) float64 {
				white := xyz(spectrum.Spectrum{FirstNM: 400, R: slices.Repeat([]float64{1}, 31)})
				var gaps []float64
				for i, v := range colours {
					want, got := colorimetry.Lab{L: v[0], A: v[1], B: v[2]}, xyz(spectra[i]).Lab(white)
					if c.pattern == qtx {
						want = colorimetry.XYZ{X: v[0], Y: v[1], Z: v[2]}.Lab(white)
					}
					gaps = append(gaps, math.Hypot(got.L-want.L, math.Hypot(got.A-want.A, got.B-want.B)))
				}
				slices.Sort(gaps)
				t.Logf("%s: %d spectra, ΔE*ab median %.4f, largest %.4f", method, len(gaps), gaps[len(gaps)/2], gaps[len(gaps)-1])
				return slices.Max(gaps)
			}

			_, digits, _ := strings.Cut(strconv.FormatFloat(c.stated, 'f', -1, 64), ".")
			gap, places := largestGap("at 5 nm", atFiveNM(t, c.illuminant, c.observer)), math.Pow10(len(digits))
			if !(math.Round(gap*places) <= math.Round(c.stated*places)) {
				t.Errorf("the recomputation is %.4f away, and the manifest says %v", gap, c.stated)
			}

			light, err := colorimetry.ParseIlluminant(c.illuminant)
			must(t, err)
			weights, err := colorimetry.NewWeights(light, c.observer)
			must(t, err)
			if gap := largestGap("colord", weights.XYZ); !(gap <= c.most) {
				t.Errorf("colord is %.4f away, want at most %v", gap, c.most)
			}
		})
	}
}

// spectraAndColours reads a file's curves, and for each the three numbers that pattern finds.
func spectraAndColours(t *testing.T, path, pattern string) (spectra []spectrum.Spectrum, colours [][]float64) {
	records, err := readAll(path, format.Options{})
	must(t, err)
	for _, r := range records {
		for _, curve := range r.Reading.Curves {
			spectra = append(spectra, curve.Raster)
		}
	}
	text, err := os.ReadFile(path)
	must(t, err)
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1) {
		colours = append(colours, []float64{parseFloat(t, match[1]), parseFloat(t, match[2]), parseFloat(t, match[3])})
	}
	if len(spectra) != len(colours) {
		t.Fatalf("got %d spectra for %d colours", len(spectra), len(colours))
	}
	return spectra, colours
}

// atFiveNM is the manifest's method, with none of colord's arithmetic: cubic interpolation
// to 5 nm, end values held, and sums over the CIE's tables from 360 to 780 nm.
func atFiveNM(t *testing.T, illuminant string, observer colorimetry.Observer) func(spectrum.Spectrum) colorimetry.XYZ {
	tables := map[string]map[int]float64{}
	for _, name := range []string{"observers.csv", "illuminants-daylight.csv", "illuminants-fluorescent.csv"} {
		text, err := os.ReadFile(testenv.Shared(t, "reference", name))
		must(t, err)
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		must(t, err)
		for column, heading := range rows[0] {
			tables[heading] = map[int]float64{}
			for _, row := range rows[1:] {
				tables[heading][int(parseFloat(t, row[0]))] = parseFloat(t, row[column])
			}
		}
	}
	field := strconv.Itoa(int(observer))
	return func(s spectrum.Spectrum) colorimetry.XYZ {
		var x, y, z, white float64
		for nm := 360; nm <= 780; nm += 5 {
			power, r := tables[illuminant][nm], cubic(s.R, float64(nm-s.FirstNM)/10)
			x, y, z = x+r*power*tables["x"+field][nm], y+r*power*tables["y"+field][nm], z+r*power*tables["z"+field][nm]
			white += power * tables["y"+field][nm]
		}
		return colorimetry.XYZ{X: 100 * x / white, Y: 100 * y / white, Z: 100 * z / white}
	}
}

// cubic is Lagrange's polynomial through the four values nearest to an index.
func cubic(values []float64, index float64) (sum float64) {
	index = min(max(index, 0), float64(len(values)-1))
	first := min(max(int(index)-1, 0), len(values)-4)
	for i := first; i < first+4; i++ {
		term := values[i]
		for k := first; k < first+4; k++ {
			if k != i {
				term *= (index - float64(k)) / float64(i-k)
			}
		}
		sum += term
	}
	return sum
}

func parseFloat(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return v
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
