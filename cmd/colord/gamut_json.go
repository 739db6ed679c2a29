package main

import (
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
)

type gamutJSON struct {
	Name       string               `json:"name"`
	Condition  string               `json:"condition,omitempty"`
	Match      []string             `json:"match"`
	View       string               `json:"view"`
	Observer   colorimetry.Observer `json:"observer"`
	Smoothness float64              `json:"smoothness"`
	Own        bool                 `json:"own_smoothness,omitempty"`

	Shape           gamut.Shape `json:"shape"`
	Reason          string      `json:"reason,omitempty"`
	LeastSmoothness float64     `json:"least_smoothness,omitempty"`
	Volume          float64     `json:"volume"`

	Lab     *[3]float64      `json:"lab"`
	Extent  *gamutExtentJSON `json:"extent"`
	Worst   *gamutWorstJSON  `json:"worst"`
	Sample  *gamutSampleJSON `json:"sample,omitempty"`
	Second  *gamutSecondJSON `json:"second_light,omitempty"`
	Picture string           `json:"picture,omitempty"`

	Boundary [][][3]float64        `json:"boundary"`
	Spectra  [][]gamut.Reflectance `json:"spectra,omitempty"`
}

type gamutExtentJSON struct {
	Min [3]float64 `json:"min"`
	Max [3]float64 `json:"max"`
}

type gamutWorstJSON struct {
	DeltaE      float64           `json:"delta_e"`
	Formula     string            `json:"formula"`
	Lab         [3]float64        `json:"lab"`
	FirstNM     int               `json:"first_nm"`
	StepNM      int               `json:"step_nm"`
	Reflectance gamut.Reflectance `json:"reflectance"`
}

type gamutSampleJSON struct {
	Lab        [3]float64 `json:"lab"`
	Inside     bool       `json:"inside"`
	Reach      float64    `json:"reach"`
	FromCentre bool       `json:"from_centre,omitempty"`
	Note       string     `json:"note,omitempty"`
}

type gamutSecondJSON struct {
	Illuminant string  `json:"illuminant"`
	Volume     float64 `json:"volume"`
	Worst      float64 `json:"worst_delta_e"`
}

func (r gamutReport) json(withSpectra bool) gamutJSON {
	array := func(c colorimetry.Lab) [3]float64 { return [3]float64{c.L, c.A, c.B} }
	out := gamutJSON{
		Name: r.name, Condition: r.condition, View: r.View.Name, Observer: r.Observer, Smoothness: r.Smoothness, Own: r.Own,
		Shape: r.Shape, Reason: r.Reason, LeastSmoothness: r.LeastSmoothness, Volume: r.Volume,
		Picture: r.picture, Boundary: make([][][3]float64, len(r.Boundary)),
	}
	for _, illuminant := range r.Match {
		out.Match = append(out.Match, illuminant.Name)
	}
	if r.Standard != nil {
		out.Lab = new(array(r.Standard.Lab))
	}
	if r.Shape != gamut.Empty {
		out.Extent = &gamutExtentJSON{array(r.Min), array(r.Max)}
	}
	if w := r.Worst; w != nil {
		out.Worst = &gamutWorstJSON{w.DeltaE, w.Formula.String(), array(w.Lab), gamut.FirstNM, gamut.StepNM, w.Spectrum}
	}
	if s := r.sample; s != nil {
		out.Sample = &gamutSampleJSON{array(s.Lab), s.Inside(), s.Reach, s.FromCentre, r.caveat}
	}
	if best := r.best; best != nil {
		out.Second = &gamutSecondJSON{best.Illuminant, best.Volume, best.WorstDeltaE}
	}
	for i, row := range r.Boundary {
		var spectra []gamut.Reflectance
		for _, p := range row {
			out.Boundary[i], spectra = append(out.Boundary[i], array(p.Lab)), append(spectra, p.Spectrum)
		}
		if withSpectra {
			out.Spectra = append(out.Spectra, spectra)
		}
	}
	return out
}
