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
	Group       string `json:"group,omitempty"`

	// With Stated it has no spectrum.
	Stated *pipeline.StatedColour `json:"stated,omitempty"`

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
	lab, err := s.Lab()
	if err != nil {
		return StandardView{}, err
	}
	view := StandardView{
		ID: s.ID, Name: s.Name, Version: s.Version, Retired: s.Retired, Number: s.Number, Description: s.Description, Source: s.Source,
		Group: s.Group, Condition: s.Condition, Stated: s.Stated, Reflectance: []float64{},
		Lab: [3]pipeline.Number{pipeline.Number(lab.L), pipeline.Number(lab.A), pipeline.Number(lab.B)}, SRGB: lab.SRGB().String(), Notes: s.Notes(),
		Tolerance: s.Tolerance, Tinting: s.Tinting, Time: s.Time.UTC(), Author: s.Author,
	}
	if s.Stated == nil {
		view.FirstNM, view.LastNM, view.Reflectance = s.Spectrum.FirstNM, s.Spectrum.LastNM(), s.Spectrum.R
	}
	return view, nil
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
