package store

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline"
)

// storedCurve is a curve in a JSON column.
type storedCurve struct {
	acquisition.Condition
	FirstNM      int            `json:"first_nm"`
	Reflectance  numbers        `json:"reflectance"`
	HeldBelow    int            `json:"held_below,omitempty"`
	HeldAbove    int            `json:"held_above,omitempty"`
	Interpolated bool           `json:"interpolated,omitempty"`
	AssumedScale spectrum.Scale `json:"assumed_scale,omitempty"`

	// These are left out where they would repeat the raster.
	MeasuredNM numbers `json:"measured_nm,omitempty"`
	Measured   numbers `json:"measured,omitempty"`

	// Stated is all that a standard without a spectrum has.
	Stated *pipeline.StatedColour `json:"stated,omitempty"`
}

func packCurve(c acquisition.Curve) storedCurve {
	s := storedCurve{
		Condition: c.Condition, FirstNM: c.Raster.FirstNM, Reflectance: c.Raster.R,
		HeldBelow: c.Raster.HeldBelow, HeldAbove: c.Raster.HeldAbove,
		Interpolated: c.Raster.Interpolated, AssumedScale: c.AssumedScale,
	}
	if !slices.Equal(c.Measured.R, c.Raster.R) || !slices.Equal(c.Measured.NM, s.grid()) {
		s.MeasuredNM, s.Measured = c.Measured.NM, c.Measured.R
	}
	return s
}

func (s storedCurve) grid() []float64 {
	return spectrum.Grid(float64(s.FirstNM), spectrum.StepNM, len(s.Reflectance))
}

func (s storedCurve) unpack() acquisition.Curve {
	c := acquisition.Curve{
		Condition: s.Condition, AssumedScale: s.AssumedScale,
		Measured: spectrum.Measured{NM: s.MeasuredNM, R: s.Measured},
		Raster: spectrum.Spectrum{
			FirstNM: s.FirstNM, R: s.Reflectance,
			HeldBelow: s.HeldBelow, HeldAbove: s.HeldAbove, Interpolated: s.Interpolated,
		},
	}
	if s.Interpolated {
		c.Raster.From = s.MeasuredNM
	}
	if s.Measured == nil {
		c.Measured = spectrum.Measured{NM: s.grid(), R: s.Reflectance}
	}
	return c
}

// numbers is a JSON array with null for what is not finite.
type numbers []float64

func (n numbers) MarshalJSON() ([]byte, error) {
	out := append(make([]byte, 0, 2+22*len(n)), '[')
	for i, value := range n {
		if i > 0 {
			out = append(out, ',')
		}
		if math.IsNaN(value) || math.IsInf(value, 0) {
			out = append(out, "null"...)
		} else {
			out = strconv.AppendFloat(out, value, 'g', -1, 64)
		}
	}
	return append(out, ']'), nil
}

// UnmarshalJSON can take the array apart at its commas, since the decoder has checked that it is valid JSON.
func (n *numbers) UnmarshalJSON(data []byte) error {
	list := bytes.Trim(data, "[] \t\r\n")
	*n = make(numbers, 0, bytes.Count(list, []byte(","))+1)
	if len(list) == 0 || data[0] == 'n' {
		return nil
	}
	for text := range bytes.SplitSeq(list, []byte(",")) {
		var value pipeline.Number
		if err := value.UnmarshalJSON(bytes.TrimSpace(text)); err != nil {
			return err
		}
		*n = append(*n, float64(value))
	}
	return nil
}
