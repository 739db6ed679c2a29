// Package acquisition defines what an instrument delivers and what a driver
// must do, and supervises running instruments. It knows no driver.
package acquisition

import (
	"time"

	"colord/acquisition/spectrum"
)

// Reading is one measurement of one sample.
type Reading struct {
	Name     string // the sample's name; may be empty, and may repeat
	Batch    string
	Standard string // the standard that the source names, if any

	// BatchIsName marks a Batch that only repeats the sample's own name, as in QTX. A job's batch comes before it.
	BatchIsName bool
	// IsStandard marks a record that its export lists as a standard, not as a sample.
	IsStandard bool

	// Curves has one curve, or one for each condition measured at once (SCI and SCE).
	Curves []Curve

	// Time is when it was measured; for a file, when colord first saw the record.
	// Drivers of instruments leave it to the supervisor.
	Time time.Time

	// SourceTime is the time that an export states, if any.
	SourceTime time.Time

	File  string // the export, if it came from one
	Line  int    // the record's line in File, if the format has lines
	Notes []Note
}

// Curve is one spectrum of a reading.
type Curve struct {
	Condition Condition
	Measured  spectrum.Measured
	Raster    spectrum.Spectrum

	// AssumedScale is the scale that was guessed because nothing stated one, else empty.
	AssumedScale spectrum.Scale
}

// NewCurve resamples a measured spectrum. It fails if that cannot cover the raster's core.
func NewCurve(measured spectrum.Measured, condition Condition) (Curve, error) {
	raster, err := spectrum.Resample(measured)
	return Curve{Condition: condition, Measured: measured, Raster: raster}, err
}

// Note is something about a reading or a result that a test report lists as an anomaly.
type Note struct {
	Code NoteCode `json:"code"`
	Text string   `json:"text"`
}

// NoteCode is a note's kind, for programs.
type NoteCode string

// The notes that drivers raise.
const (
	NoteInstrument NoteCode = "instrument" // a warning from the instrument, such as a weak lamp
	NoteSource     NoteCode = "source"     // a doubt about the export
)
