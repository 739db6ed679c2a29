package colorimetry

import (
	"fmt"
	"slices"
	"sync"

	"colord/acquisition/spectrum"
)

// Weights turns spectra into XYZ under one illuminant and observer. It is safe for concurrent use.
type Weights struct {
	illuminant Illuminant
	observer   Observer
	white      XYZ
	bands      []XYZ // 360-780 nm

	// upTo[i] and from[i] are band i's weight plus all the weights below it, and above it.
	upTo, from []XYZ
}

type weightsKey struct {
	illuminant string
	observer   Observer
}

// builtIn holds the weights of the CIE's illuminants once computed, by weightsKey.
var builtIn sync.Map

// NewWeights computes the weights of ASTM E308 by the method of ASTM E2022.
func NewWeights(illuminant Illuminant, observer Observer) (*Weights, error) {
	key, own := weightsKey{illuminant.Name, observer}, len(illuminant.Power) > 0
	if w, ok := builtIn.Load(key); ok && !own {
		return w.(*Weights), nil
	}
	if observer != Observer2 && observer != Observer10 {
		return nil, fmt.Errorf("unknown observer %d: use 2 or 10", int(observer))
	}
	if err := illuminant.Validate(); err != nil {
		return nil, err
	}
	w := &Weights{illuminant: illuminant, observer: observer, bands: normalise(fineWeights(illuminant, observer))}
	w.white = sum(w.bands)
	for i := range w.bands {
		w.upTo, w.from = append(w.upTo, sum(w.bands[:i+1])), append(w.from, sum(w.bands[i:]))
	}
	if !own {
		builtIn.Store(key, w)
	}
	return w, nil
}

// fineWeights shares illuminant × observer out among the raster's bands.
func fineWeights(illuminant Illuminant, observer Observer) []XYZ {
	raster := spectrum.Range{FirstNM: spectrum.MinNM, LastNM: spectrum.MaxNM}
	bands := make([]XYZ, raster.Bands())
	power, step := illuminant.power()
	matching := observer.matching()
	for nm := raster.FirstNM; nm <= raster.LastNM; nm += step {
		first, shares := raster.Shares(float64(nm))
		p, m := power(nm), matching(nm)
		for i, share := range shares {
			bands[first+i] = bands[first+i].plus(share*p, m)
		}
	}
	return bands
}

func (c XYZ) plus(factor float64, other XYZ) XYZ {
	return XYZ{c.X + factor*other.X, c.Y + factor*other.Y, c.Z + factor*other.Z}
}

func sum(weights []XYZ) (total XYZ) {
	for _, w := range weights {
		total = total.plus(1, w)
	}
	return total
}

func normalise(weights []XYZ) []XYZ {
	scale := 100 / sum(weights).Y
	for i, w := range weights {
		weights[i] = XYZ{}.plus(scale, w)
	}
	return weights
}

// Illuminant is the light that the weights are for.
func (w *Weights) Illuminant() Illuminant { return w.illuminant }

// Observer is the observer that the weights are for.
func (w *Weights) Observer() Observer { return w.observer }

// String names illuminant and observer, such as "D65/10°".
func (w *Weights) String() string { return w.illuminant.Name + "/" + w.observer.String() }

// White is the colour of the perfect diffuser.
func (w *Weights) White() XYZ { return w.white }

// XYZ gives a spectrum's tristimulus values. Its end bands take the weights beyond them.
func (w *Weights) XYZ(s spectrum.Spectrum) XYZ {
	first, n := (s.FirstNM-spectrum.MinNM)/spectrum.StepNM, len(s.R)
	c := XYZ{}.plus(s.R[0], w.upTo[first])
	inner := s.R[1 : n-1]
	for i, weight := range w.bands[first+1:][:len(inner)] {
		c = c.plus(inner[i], weight)
	}
	// Summed one by one, as the white is, so that the perfect diffuser equals it to the last bit.
	for _, weight := range w.bands[first+n-1:] {
		c = c.plus(s.R[n-1], weight)
	}
	return c
}

// Lab gives a spectrum's CIELAB coordinates.
func (w *Weights) Lab(s spectrum.Spectrum) Lab { return w.XYZ(s).Lab(w.white) }

// Rows gives the weight of each band of a spectrum over r: the matrix A of ISO 18314-4.
func (w *Weights) Rows(r spectrum.Range) []XYZ {
	first, n := (r.FirstNM-spectrum.MinNM)/spectrum.StepNM, r.Bands()
	rows := slices.Clone(w.bands[first : first+n])
	rows[0], rows[n-1] = w.upTo[first], w.from[first+n-1]
	return rows
}

// FiveNM gives illuminant × observer at 400, 405 … 700 nm, scaled so that Y sums to 100.
func (w *Weights) FiveNM() []XYZ {
	coarse := w.illuminant
	coarse.Fine = nil // every fifth value of it would miss lines
	power, _ := coarse.power()
	matching := w.observer.matching()
	var rows []XYZ
	for nm := spectrum.CoreFirstNM; nm <= spectrum.CoreLastNM; nm += tableStep {
		rows = append(rows, XYZ{}.plus(power(nm), matching(nm)))
	}
	return normalise(rows)
}
