package station

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"colord/acquisition"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/store"
)

// choose finds a reading's standard and batch: the export's own, else the
// pattern's, else the job's, else the instrument's fixed standard.
func (in Instrument) choose(r acquisition.Reading, job store.Job) (standard, batch string) {
	patternStandard, patternBatch := matchPattern(in.Pattern, r)
	standard = cmp.Or(r.Standard, patternStandard, job.Standard, in.Standard)
	batch = cmp.Or(r.Batch, patternBatch)
	if batch == "" && (job.Standard == "" || job.Standard == standard) {
		batch = job.Batch
	}
	if line, ok := in.Driver.(simulatedLine); ok && batch == "" {
		batch = line.DefaultBatch(r.Name)
	}
	return standard, batch
}

// simulatedLine is a driver that makes up batches, for as long as nobody names one.
type simulatedLine interface{ DefaultBatch(sample string) string }

// matchPattern tries the sample's name, the file's name, and the file's path.
func matchPattern(pattern *regexp.Regexp, r acquisition.Reading) (standard, batch string) {
	if pattern == nil {
		return "", ""
	}
	standardAt, batchAt := pattern.SubexpIndex("standard"), pattern.SubexpIndex("batch")
	if standardAt < 0 && batchAt < 0 {
		standardAt = 1
	}
	_, base := path.Split(r.File)
	for _, name := range []string{r.Name, base, r.File} {
		groups := pattern.FindStringSubmatch(name)
		if name == "" || groups == nil {
			continue
		}
		group := func(at int) string {
			if at < 0 {
				return ""
			}
			return strings.TrimSpace(groups[at])
		}
		return group(standardAt), group(batchAt)
	}
	return "", ""
}

// preparedJudge is a version of a standard, ready to judge by.
type preparedJudge struct {
	*pipeline.Judge
	id      int64
	version int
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
	if judge := c.byName[name]; judge.id == id {
		return judge, nil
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
	c.byName[name] = preparedJudge{judge, standard.ID, standard.Version}
	return c.byName[name], nil
}

// Judge makes a stored sample's result. For an average it stores the mean
// spectrum too. Only a failure of the database is an error.
func (c *Judges) Judge(tx *store.Tx, sample store.Sample, averaged bool, standard, batch string) (store.Result, error) {
	r := sample.Readings[len(sample.Readings)-1]
	result := store.Result{Time: r.Time, Instrument: r.Instrument, Name: r.Name, Batch: batch, Standard: standard, File: r.File, Line: r.Line}
	judge, obstacle := preparedJudge{}, errNoStandard
	if standard != "" {
		judge, obstacle = c.find(tx, standard)
	}
	switch {
	case obstacle == nil:
		result.Result, result.StandardID, result.StandardVersion = rules.Judge(judge.Judge, sample), judge.id, judge.version
	case !errors.Is(obstacle, errNoStandard) && !errors.Is(obstacle, store.ErrNotFound) && !errors.Is(obstacle, store.ErrInvalid):
		return result, obstacle
	}
	if averaged {
		r = meanOf(judge.Judge, sample)
		if err := tx.AddReading(&r); err != nil {
			return result, err
		}
		result.Readings, result.Curve = store.ReadingIDs(sample.Readings), min(result.Curve, max(len(r.Curves)-1, 0))
	}
	if result.ReadingID = r.ID; obstacle != nil {
		result.Result = pipeline.Unjudged(r.Reading, obstacle.Error())
	}
	return result, nil
}

var errNoStandard = errors.New("no standard: set a job, or give the instrument a standard or a pattern")

// meanOf gives a sample as one reading, so that whatever shows a result's
// spectrum shows what was judged. Without a judge it takes each reading's first curve.
func meanOf(judge *pipeline.Judge, sample store.Sample) store.Reading {
	r := sample.Readings[len(sample.Readings)-1]
	r.Withheld = rules.Withheld(sample)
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
		r.Withheld = cmp.Or(r.Withheld, err.Error())
		return r
	}
	r.Curves, r.Notes = mean.Curves, mean.Notes
	return r
}
