package format_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"colord/drivers/folder/format"
)

// sheet is known spectra in a random layout.
type sheet struct {
	names  []string
	nm     []int
	values [][]float64 // by sample, in percent
	text   string
}

func randomSheet(dice *rand.Rand) sheet {
	one := func(of ...string) string { return of[dice.IntN(len(of))] }
	var s sheet
	grid := [][3]int{{400, 10, 31}, {380, 5, 81}, {360, 10, 39}, {400, 20, 16}, {380, 2, 201}}[dice.IntN(5)]
	for i := range grid[2] {
		s.nm = append(s.nm, grid[0]+i*grid[1])
	}
	if dice.IntN(4) == 0 {
		slices.Reverse(s.nm)
	}
	pattern, first, step := one("Ochre %d", "%d", "Lot %d", "L-%d", "LP%d", "%dm.RFL", "%d"), []int{1, 95, 380, 400, 24001}[dice.IntN(5)], []int{1, 5, 10, 20}[dice.IntN(4)]
	for i := range []int{1, 2, 3, 6, 16, 31, 40}[dice.IntN(7)] {
		s.names = append(s.names, fmt.Sprintf(pattern, first+i*step))
		base, swing, phase := 15+50*dice.Float64(), 10*dice.Float64(), 6*dice.Float64()
		var values []float64
		for _, nm := range s.nm {
			values = append(values, math.Round(100*(base+swing*math.Sin(phase+float64(nm)/90)))/100)
		}
		s.values = append(s.values, values)
	}

	sep, divisor := one(",", ";", "\t"), []float64{1, 100}[dice.IntN(2)]
	comma := sep != "," && dice.IntN(2) == 0
	number := func(v float64) string {
		text := strconv.FormatFloat(v/divisor, 'f', 4, 64)
		if comma {
			return strings.Replace(text, ".", ",", 1)
		}
		return text
	}
	var rows [][]string
	for range dice.IntN(3) {
		rows = append(rows, strings.Split(one("Colour report", "Operator|Ida", "Geometry|d/8|Aperture|8|Averages|3", "Lot|SCE-12", "Order|4711", "Exported 2025-03-21"), "|"))
	}
	if dice.IntN(2) == 0 {
		rows = append(rows, s.inRows(dice, one, number)...)
	} else {
		rows = append(rows, s.inColumns(dice, one, number)...)
	}
	for _, row := range rows {
		s.text += strings.Join(row, sep) + "\n"
	}
	return s
}

func (s *sheet) inRows(dice *rand.Rand, one func(...string) string, number func(float64) string) [][]string {
	band, extra := one("%d", "%dnm", "R%d", "%d nm", "X%d"), dice.IntN(3) == 0
	rows := [][]string{{one("Name", "Sample", "", "Item", "ID")}}
	if extra {
		rows[0] = append(rows[0], "Gloss", "L*")
	}
	for _, nm := range s.nm {
		rows[0] = append(rows[0], fmt.Sprintf(band, nm))
	}
	sums := make([]float64, len(s.nm))
	for i, name := range s.names {
		row := []string{name}
		if extra {
			row = append(row, number(85.5), number(61.25))
		}
		for band, v := range s.values[i] {
			row, sums[band] = append(row, number(v)), sums[band]+v
		}
		rows = append(rows, row)
	}
	if dice.IntN(4) == 0 {
		total := append([]string{"Total"}, make([]string, len(rows[0])-len(s.nm)-1)...)
		for _, sum := range sums {
			total = append(total, number(sum))
		}
		rows = append(rows, total)
	}
	return rows
}

func (s *sheet) inColumns(dice *rand.Rand, one func(...string) string, number func(float64) string) [][]string {
	corner, numbered, deviation := one("Wavelength", "nm", "", "Filter", "Sample", "wl/dose"), dice.IntN(5) == 0, dice.IntN(5) == 0
	line := func(index, axis string, cells []string, last string) []string {
		if cells = append([]string{axis}, cells...); numbered {
			cells = append([]string{index}, cells...)
		}
		if deviation {
			cells = append(cells, last)
		}
		return cells
	}
	rows := [][]string{line("No", corner, s.names, "StDev")}
	if corner == "Wavelength" && dice.IntN(3) == 0 {
		rows = append(rows, line("", "nm", slices.Repeat([]string{"Reflectance"}, len(s.names)), ""))
	}
	for band, nm := range s.nm {
		var cells []string
		for i := range s.names {
			cells = append(cells, number(s.values[i][band]))
		}
		rows = append(rows, line(strconv.Itoa(band+1), strconv.Itoa(nm), cells, number(0.25)))
	}
	return rows
}

// misreading says what is wrong with the records that were read as good, if anything is.
func (s *sheet) misreading(o outcome) string {
	for i, r := range o.records {
		switch {
		case i >= len(s.names):
			return "there are too many records"
		case r.Err != nil:
			continue
		case r.Reading.Name != s.names[i] || r.Reading.Curves[0].Condition.Specular != "":
			return fmt.Sprintf("record %d is %s, want %q", i, describe(r), s.names[i])
		}
		measured := r.Reading.Curves[0].Measured
		for band, nm := range s.nm {
			if at := slices.Index(measured.NM, float64(nm)); at < 0 || math.Abs(100*measured.R[at]-s.values[i][band]) > 1e-6 {
				return fmt.Sprintf("record %d is wrong at %d nm", i, nm)
			}
		}
	}
	if o.err == nil && len(o.records) != len(s.names) {
		return fmt.Sprintf("there are %d records of %d", len(o.records), len(s.names))
	}
	return ""
}

var layoutCount = flag.Int("layouts", 800, "how many random layouts are read")

func TestARandomLayoutIsReadRightlyOrRefused(t *testing.T) {
	refused, misread := 0, 0
	for seed := range *layoutCount {
		s := randomSheet(rand.New(rand.NewPCG(uint64(seed), 12)))
		o := read(s.text)
		if wrong := s.misreading(o); wrong != "" {
			t.Errorf("seed %d: %s, in\n%s", seed, wrong, regexp.MustCompile(`(?m)^(.{0,70}).*$`).ReplaceAllString(strings.Join(strings.SplitN(s.text, "\n", 6)[:2+min(3, len(s.names)-1)], "\n"), "$1"))
			if misread++; misread == 12 {
				return
			}
		}
		if o.err != nil || slices.ContainsFunc(o.records, func(r format.Record) bool { return r.Err != nil }) {
			refused++
		}
	}
	if t.Logf("%d of %d were refused", refused, *layoutCount); refused*50 > *layoutCount {
		t.Error("too many were refused")
	}
}
