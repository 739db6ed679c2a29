package colorimetry

import (
	_ "embed"
	"math"
	"strconv"
	"strings"
	"sync"

	"colord/acquisition/spectrum"
)

// The tables of CIE 015, at 5 nm.
var (
	//go:embed tables/observers.csv
	observersCSV string
	//go:embed tables/illuminants-daylight.csv
	daylightCSV string
	//go:embed tables/illuminants-fluorescent.csv
	fluorescentCSV string
	//go:embed tables/illuminants-led.csv
	ledCSV string
	//go:embed tables/illuminants-further.csv
	furtherCSV string

	observers   = lazyTable(observersCSV)
	daylight    = lazyTable(daylightCSV)
	fluorescent = lazyTable(fluorescentCSV)
	leds        = lazyTable(ledCSV)
	further     = lazyTable(furtherCSV)
)

const (
	tableStep = 5
	lampBands = (spectrum.MaxNM-spectrum.MinNM)/tableStep + 1
)

// table has named columns that start at 360 nm, with zeros up to the first row.
type table struct {
	names   []string
	columns map[string][]float64
}

func lazyTable(text string) func() table {
	return sync.OnceValue(func() table {
		rows := strings.Fields(text)
		t := table{names: strings.Split(rows[0], ",")[1:], columns: map[string][]float64{}}
		for _, row := range rows[1:] {
			cells := strings.Split(row, ",")
			band := (int(mustParse(cells[0])) - spectrum.MinNM) / tableStep
			for i, name := range t.names {
				column := t.columns[name]
				column = append(column, make([]float64, band-len(column))...)
				t.columns[name] = append(column, mustParse(cells[i+1]))
			}
		}
		return t
	})
}

func mustParse(cell string) float64 {
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		panic("colorimetry: an embedded table is damaged: " + err.Error())
	}
	return v
}

// power gives the illuminant's power by wavelength, and the step at which it is
// to be summed: 1 nm for smooth sources, but for lamps their own step, since
// interpolating their lines shifts the white (ISO 18314-4, clause 6).
func (i Illuminant) power() (at func(nm int) float64, step int) {
	switch {
	case i.Name == "A":
		return powerOfA, 1
	case len(i.Fine) > 0:
		return func(nm int) float64 { return i.Fine[nm-spectrum.MinNM] }, 1
	}
	column, step := daylight().columns[i.Name], 1
	for _, lamp := range [][]float64{fluorescent().columns[i.Name], leds().columns[i.Name], further().columns[i.Name], i.Power} {
		if len(lamp) > 0 {
			column, step = lamp, tableStep
		}
	}
	return func(nm int) float64 {
		band, rest := (nm-spectrum.MinNM)/tableStep, nm%tableStep
		if rest == 0 {
			return column[band]
		}
		return column[band] + (column[band+1]-column[band])*float64(rest)/tableStep
	}, step
}

// powerOfA is Planck's law as CIE 015 gives it for illuminant A.
func powerOfA(nm int) float64 {
	const c = 1.435e7 / 2848
	return 100 * math.Pow(560/float64(nm), 5) * math.Expm1(c/560) / math.Expm1(c/float64(nm))
}

// matching gives the observer's colour-matching functions by wavelength.
func (o Observer) matching() func(nm int) XYZ {
	columns, suffix := observers().columns, strconv.Itoa(int(o))
	x, y, z := sprague(columns["x"+suffix]), sprague(columns["y"+suffix]), sprague(columns["z"+suffix])
	return func(nm int) XYZ { return XYZ{x(nm), y(nm), z(nm)} }
}

// sprague interpolates a column with the quintic of CIE 167. Only its lower
// end needs extending, because the observers run on past 780 nm.
func sprague(v []float64) func(nm int) float64 {
	padded := append([]float64{
		(884*v[0] - 1960*v[1] + 3033*v[2] - 2648*v[3] + 1080*v[4] - 180*v[5]) / 209,
		(508*v[0] - 540*v[1] + 488*v[2] - 367*v[3] + 144*v[4] - 24*v[5]) / 209,
	}, v...)
	return func(nm int) float64 {
		p, x := padded[(nm-spectrum.MinNM)/tableStep:], float64(nm%tableStep)/tableStep
		a1 := 2*p[0] - 16*p[1] + 16*p[3] - 2*p[4]
		a2 := -p[0] + 16*p[1] - 30*p[2] + 16*p[3] - p[4]
		a3 := -9*p[0] + 39*p[1] - 70*p[2] + 66*p[3] - 33*p[4] + 7*p[5]
		a4 := 13*p[0] - 64*p[1] + 126*p[2] - 124*p[3] + 61*p[4] - 12*p[5]
		a5 := -5*p[0] + 25*p[1] - 50*p[2] + 50*p[3] - 25*p[4] + 5*p[5]
		return p[2] + x*(a1+x*(a2+x*(a3+x*(a4+x*a5))))/24
	}
}
