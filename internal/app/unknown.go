package app

import (
	"errors"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/present"
	"colord/internal/reason"
	"colord/pipeline"
)

// Unknown is what can be said of a sample without a standard, under D65/10°.
type Unknown struct {
	Name    string             `json:"name"`
	Problem string             `json:"problem,omitempty"` // why it has no colour
	Err     error              `json:"-"`                 // the same, for a record that could not be read
	Lab     [3]pipeline.Number `json:"lab"`
	Indices *pipeline.Indices  `json:"indices"`
	Notes   []acquisition.Note `json:"notes,omitempty"`
	Nearest []Hint             `json:"nearest"`
}

// The bounds on what is identified at once.
const (
	MaxUnknown = 50
	maxHints   = 5
)

// Identify gives a sample's colour, its indices and the nearest standards.
func (l Library) Identify(sample acquisition.Reading) (u Unknown, err error) {
	seen := pipeline.Unjudged(sample, "")
	u = Unknown{Name: sample.Name, Lab: seen.Lab, Notes: seen.Notes, Nearest: []Hint{}}
	if !seen.Lab[0].Finite() {
		u.Problem = "it has no usable spectrum"
		return u, nil
	}
	weights, err := pipeline.DefaultTolerance().Weights("")
	if err != nil {
		return u, err
	}
	u.Indices = new(pipeline.IndicesOf(sample.Curves[0].Raster, weights))
	u.Nearest, err = l.Nearest(sample, maxHints)
	return u, err
}

// IdentifyFile identifies each record that read yields. A bad record is listed with its problem.
func (l Library) IdentifyFile(read func(yield func(format.Record) error) error) (all []Unknown, err error) {
	err = read(func(record format.Record) error {
		if len(all) == MaxUnknown {
			return reason.TooManySamples.With(MaxUnknown)
		}
		u, err := l.Identify(record.Reading)
		u.Name = present.Label(&record.Reading)
		if record.Err != nil {
			u.Problem, u.Err = record.Err.Error(), record.Err
		}
		all = append(all, u)
		return err
	})
	if err == nil && len(all) == 0 {
		err = errors.New("the file has no spectrum")
	}
	return all, err
}
