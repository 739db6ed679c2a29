package report

import (
	"cmp"
	"fmt"
	"time"

	"colord/acquisition"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/store"
)

func (b *builder) method(heading string) Section {
	facts := []Fact{{"Reference", "ISO 18314-5:2022 (colour difference) and ISO 18314-4:2024 (metamerism index)"}}
	curve := b.curve()
	conditions, span := conditionText(curve.Condition), curve.Raster
	if s := b.JudgedBy; s != nil {
		f := s.Tolerance.Formula
		facts = append(facts, Fact{"Colour space", spaceText(f.Name)}, Fact{"Parameters", f.Parameters()})
		if standard := conditionText(s.Condition); standard != conditions {
			conditions = "sample: " + conditions + "; standard: " + standard
		}
	} else {
		facts = append(facts, Fact{"Colour space", "CIELAB; no difference was computed"})
	}
	facts = append(facts,
		Fact{"Illuminant, observer", b.Illuminant + "/" + b.Observer.String() + ", " + observerText(b.Observer)},
		Fact{"Instrument", instrumentText(&b.Reading)},
		Fact{"Calibration", calibrationText(&b.Reading, b.Calibration, b.given.Issued.Location())},
		Fact{"Measuring condition", conditions})
	if b.Detail != nil {
		span = b.Detail.Sample.Spectrum
	}
	if span.Validate() == nil {
		r := span.MeasuredRange()
		facts = append(facts, Fact{"Spectral range", fmt.Sprintf("%d to %d nm, evaluated in steps of 10 nm", r.FirstNM, r.LastNM)})
	}
	return Section{Title: heading, Facts: stated(facts...)}
}

func spaceText(formula difference.Name) string {
	switch formula {
	case difference.OSAUCS:
		return "OSA-UCS as modified by Oleari (ISO 18314-5, Annex A)"
	case difference.DIN99o:
		return "DIN99o (ISO 18314-5, Annex B)"
	case difference.CAM16UCS:
		return "CAM16-UCS (ISO 18314-5, Annex C)"
	case difference.CIELAB:
		return "CIELAB (deciding), and DIN99o (ISO 18314-5, Annex B)"
	}
	return "CIELAB with " + formula.Title() + " (deciding), and DIN99o (ISO 18314-5, Annex B)"
}

func observerText(o colorimetry.Observer) string {
	if o == colorimetry.Observer10 {
		return "CIE 1964 standard observer"
	}
	return "CIE 1931 standard observer"
}

func conditionText(c acquisition.Condition) string {
	specular := string(c.Specular)
	switch c.Specular {
	case acquisition.SCI:
		specular += " (specular included)"
	case acquisition.SCE:
		specular += " (specular excluded)"
	}
	return cmp.Or(join(", ", string(c.Quantity), specular, string(c.Mode), prefixed("aperture ", c.Aperture), prefixed("UV: ", c.UV)), "not stated")
}

func instrumentText(r *store.Reading) string {
	id := r.Identity
	unit := join(", ", id.Model, prefixed("serial number ", id.Serial), prefixed("firmware ", id.Firmware))
	return r.Instrument + ": " + cmp.Or(unit, "model not stated")
}

func calibrationText(r *store.Reading, c *acquisition.Calibration, zone *time.Location) string {
	switch {
	case c == nil && r.File != "":
		return "not known, as the reading came from an export file"
	case c == nil:
		return "none on record"
	}
	at := when(c.Time, zone)
	switch c.Kind {
	case acquisition.Calibrated:
		return "calibrated on " + at + prefixed(" by ", c.Who)
	case acquisition.Confirmed:
		return "calibrated at the instrument; confirmed on " + at + prefixed(" by ", c.Who)
	case acquisition.FirstContact:
		return "date not known; the instrument asked for none when it was first connected, on " + at
	case acquisition.SelfReported:
		return "calibrated at the instrument, by its own report of " + at
	case acquisition.Void:
		return "void since " + at + prefixed(": ", c.Why)
	case acquisition.Unfinished:
		return "begun on " + at + prefixed(" by ", c.Who) + ", and not finished"
	}
	return string(c.Kind) + " on " + at + prefixed(" by ", c.Who)
}
