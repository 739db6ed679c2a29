package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
)

// The notes that judging raises.
const (
	NoteExtrapolated      acquisition.NoteCode = "extrapolated"
	NoteInterpolated      acquisition.NoteCode = "interpolated"
	NoteAssumedScale      acquisition.NoteCode = "assumed-scale"
	NoteUnstatedCondition acquisition.NoteCode = "unstated-condition"
	NoteAperture          acquisition.NoteCode = "aperture"
	NoteFluorescent       acquisition.NoteCode = "fluorescent"
	NoteBeyondRange       acquisition.NoteCode = "beyond-range"
	NoteOSA               acquisition.NoteCode = "osa-ucs"
	NoteMetamerismRange   acquisition.NoteCode = "metamerism-range"
	NoteNegativeCorrected acquisition.NoteCode = "negative-corrected"
	NoteIndexRange        acquisition.NoteCode = "index-range"
	NoteIndexBasis        acquisition.NoteCode = "index-basis"
	NoteMetameric         acquisition.NoteCode = "metameric"
	NoteGloss             acquisition.NoteCode = "gloss"
	NoteOutlier           acquisition.NoteCode = "outlier"
)

// fluorescentAbove leaves room for noise on a good white.
const fluorescentAbove = 1.01

// CurveNotes gives what is worth noting about a spectrum by itself.
func CurveNotes(c acquisition.Curve) []acquisition.Note { return appendCurveNotes(nil, "sample", &c) }

// Notes gives the same of a standard's spectrum.
func (s Standard) Notes() []acquisition.Note {
	if s.Stated != nil {
		return note(nil, NoteNoSpectrum, "the standard is known only as "+s.Stated.String()+", so metamerism, strength, other lights and tinting advice cannot be had")
	}
	return appendCurveNotes(nil, "standard", &acquisition.Curve{Measured: s.Measured, Raster: s.Spectrum, AssumedScale: s.AssumedScale})
}

func appendCurveNotes(notes []acquisition.Note, whose string, c *acquisition.Curve) []acquisition.Note {
	s := c.Raster
	if s.HeldBelow+s.HeldAbove > 0 {
		measured := s.MeasuredRange()
		notes = note(notes, NoteExtrapolated, fmt.Sprintf("the %s covers only %d-%d nm; its end values were held out to %d-%d nm",
			whose, measured.FirstNM, measured.LastNM, spectrum.CoreFirstNM, spectrum.CoreLastNM))
	}
	if s.Interpolated {
		notes = note(notes, NoteInterpolated, "the "+whose+" was interpolated to the 10 nm raster")
	}
	if c.AssumedScale != "" {
		notes = note(notes, NoteAssumedScale, "the "+whose+"'s scale is not stated; "+string(c.AssumedScale)+" was assumed")
	}
	if looksFluorescent(c) {
		notes = note(notes, NoteFluorescent, "the "+whose+" passes 100 % and looks fluorescent; "+
			"its metamerism index holds only if it was measured under a matching light")
	}
	return notes
}

// looksFluorescent wants a measured value above 100 %, as the fit overshoots at a sharp edge.
// The raster must pass it too, as it evens out an array spectrometer's noise.
func looksFluorescent(c *acquisition.Curve) bool {
	if !slices.ContainsFunc(c.Raster.R, func(r float64) bool { return r > fluorescentAbove }) {
		return false
	}
	for i, nm := range c.Measured.NM {
		if nm >= spectrum.MinNM && nm <= spectrum.MaxNM && c.Measured.R[i] > fluorescentAbove {
			return true
		}
	}
	return len(c.Measured.NM) == 0
}

func note(notes []acquisition.Note, code acquisition.NoteCode, text string) []acquisition.Note {
	if notes == nil {
		notes = make([]acquisition.Note, 0, 4)
	}
	return append(notes, acquisition.Note{Code: code, Text: text})
}

// appendConditionNote notes a condition that only one side states, and another aperture.
func appendConditionNote(notes []acquisition.Note, standard, sample acquisition.Condition) []acquisition.Note {
	if a, b := strings.TrimSpace(sample.Aperture), strings.TrimSpace(standard.Aperture); a != "" && b != "" && !strings.EqualFold(a, b) {
		notes = note(notes, NoteAperture, "the sample was measured with the aperture "+a+", and the standard with "+b)
	}
	if unstated(sample, standard) {
		notes = note(notes, NoteUnstatedCondition, "the sample's measuring condition is not fully stated; the standard's is "+standard.String())
	}
	if unstated(standard, sample) {
		notes = note(notes, NoteUnstatedCondition, "the standard's measuring condition is not fully stated; the sample's is "+sample.String())
	}
	return notes
}

func unstated(c, other acquisition.Condition) bool {
	return c.Specular == "" && other.Specular != "" || c.Mode == "" && other.Mode != "" || c.UV == "" && other.UV != "" ||
		c.Quantity == "" && other.Quantity == acquisition.Transmittance
}

// rangeNote says what a distance in CIELAB means for the formulas, or is empty.
func rangeNote(deltaEab float64) string {
	const text = "the pair is 5 ΔE*ab or more apart, beyond the range of DIN99o, OSA-UCS, CAM16-UCS and the metamerism index"
	switch {
	case deltaEab > 10:
		return text + "; past 10, the parties must have agreed to their use"
	case deltaEab >= 5:
		return text
	}
	return ""
}
