package station

import (
	"errors"
	"fmt"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// preparedJudge is a version of a standard, ready to judge by.
type preparedJudge struct {
	*pipeline.Judge
	id      int64
	version int
	sealed  bool // it is as the audit chain has it
}

// Judges saves preparing a standard for every reading. Its zero value is ready for use.
type Judges struct {
	byName map[string]preparedJudge
}

// maxJudges keeps a plant's whole library from piling up in memory.
const maxJudges = 256

// find asks the database each time, so a version added by another process counts at once.
func (c *Judges) find(tx *store.Tx, name string) (preparedJudge, error) {
	id, err := tx.StandardInUse(name)
	if err != nil {
		return preparedJudge{}, err
	}
	sealed, err := tx.StandardSealed(name)
	if judge := c.byName[name]; err != nil || judge.id == id && judge.sealed && sealed {
		return judge, err
	}
	standard, err := tx.Standard(name)
	if err != nil {
		return preparedJudge{}, err
	}
	judge, err := pipeline.NewJudge(standard.Standard)
	if err != nil {
		return preparedJudge{}, fmt.Errorf("%w standard %q: %w", store.ErrInvalid, name, err)
	}
	if c.byName == nil || len(c.byName) >= maxJudges {
		c.byName = map[string]preparedJudge{}
	}
	c.byName[name] = preparedJudge{judge, standard.ID, standard.Version, sealed}
	return c.byName[name], nil
}

// Judge makes a stored sample's result. For an average it stores the mean
// spectrum too. Only a failure of the database is an error.
func (c *Judges) Judge(tx *store.Tx, sample store.Sample, averaged bool, standard, batch string) (store.Result, error) {
	r := sample.Readings[len(sample.Readings)-1]
	result := store.Result{
		Time: r.Time, Measured: r.SourceTime, Instrument: r.Instrument, Name: r.Name,
		Batch: batch, Standard: standard, File: r.File, Line: r.Line, History: r.History,
	}
	judge, obstacle := preparedJudge{}, error(reason.NoStandard.With())
	if standard != "" {
		judge, obstacle = c.find(tx, standard)
	}
	switch {
	case obstacle == nil:
		result.Result, result.StandardID, result.StandardVersion = rules.Judge(judge.Judge, sample), judge.id, judge.version
		if !judge.sealed {
			rules.Withhold(&result.Result, reason.BrokenSeal.With(standard))
		}
	case standard != "" && !errors.Is(obstacle, store.ErrNotFound) && !errors.Is(obstacle, store.ErrInvalid):
		return result, obstacle
	}
	if averaged {
		r = meanOf(judge.Judge, sample)
		if err := tx.AddReading(&r); err != nil {
			return result, err
		}
		result.Readings, result.Curve = store.ReadingIDs(sample.Readings), min(result.Curve, max(len(r.Curves)-1, 0))
	}
	result.ReadingID = r.ID
	if obstacle != nil {
		result.Result = rules.Unjudged(r.Reading, reason.Of(obstacle))
	}
	return result, nil
}

// meanOf gives a sample as one reading, so that whatever shows a result's
// spectrum shows what was judged. Without a judge it takes each reading's first curve.
func meanOf(judge *pipeline.Judge, sample store.Sample) store.Reading {
	r := sample.Readings[len(sample.Readings)-1]
	r.Withheld = ""
	r.Withhold(rules.Withheld(sample))
	mean, err := r.Reading, error(nil)
	if judge != nil {
		mean, err = judge.Mean(rules.Readings(sample))
	} else {
		var curves []acquisition.Curve
		for _, one := range sample.Readings {
			curves = append(curves, one.Curves[:min(1, len(one.Curves))]...)
		}
		mean.Curves = make([]acquisition.Curve, 1)
		mean.Curves[0], err = pipeline.Mean(curves...)
	}
	if err != nil {
		r.Withhold(reason.Of(err))
		return r
	}
	r.Curves, r.Notes = mean.Curves, mean.Notes
	return r
}
