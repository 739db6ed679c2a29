package app

import (
	"time"

	"colord/acquisition"
	"colord/pipeline"
	"colord/store"
)

// StandardView is a version of a standard as JSON shows it.
type StandardView struct {
	ID          int64  `json:"id"`
	Name        string `json:"name"`
	Version     int    `json:"version"`
	Retired     bool   `json:"retired"`
	Number      int    `json:"number,omitempty"`
	Description string `json:"description,omitempty"`
	Source      string `json:"source,omitempty"`

	Condition   acquisition.Condition `json:"condition"`
	FirstNM     int                   `json:"first_nm"`
	LastNM      int                   `json:"last_nm"`
	Reflectance []float64             `json:"reflectance"`
	Lab         [3]pipeline.Number    `json:"lab"`  // under the tolerance's reference condition
	SRGB        string                `json:"srgb"` // such as "#2e6b45"
	Notes       []acquisition.Note    `json:"notes,omitempty"`

	Tolerance pipeline.Tolerance `json:"tolerance"`
	Tinting   store.Tinting      `json:"tinting,omitzero"`

	Time time.Time `json:"time"`
	store.Author
}

// Describe gives a standard's view.
func Describe(s store.Standard) (StandardView, error) {
	weights, err := s.Tolerance.Weights("")
	if err != nil {
		return StandardView{}, err
	}
	look := pipeline.AppearanceOf(s.Spectrum, weights)
	return StandardView{
		ID: s.ID, Name: s.Name, Version: s.Version, Retired: s.Retired, Number: s.Number, Description: s.Description, Source: s.Source,
		Condition: s.Condition, FirstNM: s.Spectrum.FirstNM, LastNM: s.Spectrum.LastNM(), Reflectance: s.Spectrum.R,
		Lab: look.Lab, SRGB: look.SRGB.String(), Notes: s.Notes(),
		Tolerance: s.Tolerance, Tinting: s.Tinting, Time: s.Time.UTC(), Author: s.Author,
	}, nil
}

// DescribeAll gives each standard's view.
func DescribeAll(standards []store.Standard) (views []StandardView, err error) {
	views = make([]StandardView, len(standards))
	for i, s := range standards {
		if views[i], err = Describe(s); err != nil {
			return nil, err
		}
	}
	return views, nil
}
