package app

import (
	"context"
	"errors"

	"colord/acquisition"
	"colord/internal/present"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// Record is all that is known of one result.
type Record struct {
	store.Result

	Identity     acquisition.Identity     `json:"identity"`
	Calibration  *acquisition.Calibration `json:"calibration"`
	Indices      *pipeline.Indices        `json:"indices"` // the sample's, under the reference illuminant
	Dispositions []store.Disposition      `json:"dispositions"`
	Spectra      *present.Spectra         `json:"spectra,omitempty"` // of Detail

	Holds []*store.Hold `json:"-"` // all that cover it, oldest first

	// Reading is what was judged: for an average, the mean.
	Reading store.Reading `json:"-"`
	// JudgedBy and Detail are nil without a standard, and Detail also without a usable spectrum.
	JudgedBy *store.Standard  `json:"-"`
	Detail   *pipeline.Detail `json:"-"`
}

// RecordOf gathers a result's record.
func RecordOf(ctx context.Context, db *store.Store, id int64) (r Record, err error) {
	if r.Result, err = db.Result(ctx, id); err != nil {
		return r, err
	}
	if r.Reading, err = db.Reading(ctx, r.ReadingID); err != nil {
		return r, err
	}
	r.Identity = r.Reading.Identity
	if r.Reading.CalibrationID != 0 {
		calibration, err := db.Calibration(ctx, r.Reading.CalibrationID)
		if err != nil {
			return r, err
		}
		r.Calibration = &calibration
	}
	holds, err := db.Holds(ctx)
	if err != nil {
		return r, err
	}
	r.Holds = rules.HoldsOver(holds, &r.Result)
	decisions, err := db.Dispositions(ctx, id)
	r.Dispositions = append([]store.Disposition{}, decisions...)
	return r, errors.Join(err, r.lookCloser(ctx, db))
}

func (r *Record) lookCloser(ctx context.Context, db *store.Store) error {
	tolerance := pipeline.DefaultTolerance()
	if r.StandardID != 0 {
		standard, err := db.StandardByID(ctx, r.StandardID)
		if err != nil {
			return err
		}
		judge, err := pipeline.NewJudge(standard.Standard)
		if err != nil {
			return err
		}
		r.JudgedBy, tolerance = &standard, standard.Tolerance
		// If there is none, the result's reason says why.
		if detail, err := judge.Detail(r.Reading.Reading); err == nil {
			r.Detail, r.Spectra = &detail, present.SpectraOf(&detail)
		}
	}
	weights, err := tolerance.Weights("")
	if curves := r.Reading.Curves; err == nil && r.Curve < len(curves) && curves[r.Curve].Raster.Validate() == nil {
		r.Indices = new(pipeline.IndicesOf(curves[r.Curve].Raster, weights))
	}
	return err
}

// Library is the standards in use, ready to be searched.
type Library []pipeline.Standard

// LoadLibrary reads the standards in use.
func LoadLibrary(ctx context.Context, db *store.Store) (Library, error) {
	standards, err := db.Standards(ctx)
	library := make(Library, len(standards))
	for i := range standards {
		library[i] = standards[i].Standard
	}
	return library, err
}

// Hint is a standard near an unknown sample, and what its own tolerance would say of it.
type Hint struct {
	pipeline.Match
	WouldBe pipeline.Verdict `json:"would_be"`
}

// Nearest gives up to n standards, nearest first.
func (l Library) Nearest(sample acquisition.Reading, n int) ([]Hint, error) {
	matches := pipeline.Nearest(sample, l)
	hints := make([]Hint, max(0, min(n, len(matches))))
	for i := range hints {
		judge, err := pipeline.NewJudge(l[matches[i].Index])
		if err != nil {
			return nil, err
		}
		hints[i] = Hint{matches[i], judge.Judge(sample).Verdict}
	}
	return hints, nil
}
