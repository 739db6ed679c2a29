package app

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/reason"
	"colord/pipeline"
	"colord/store"
)

// Choice says which spectrum becomes a standard. The zero value takes the first.
type Choice struct {
	Sample    string // only readings of this name
	Index     int    // the n-th of those, from 1
	Mean      bool   // the mean of all those
	Condition string // SCI, SCE or M0-M3, where a reading has several curves
}

// maxMean bounds the curves that a mean holds in memory.
const maxMean = 10_000

var errChosen = errors.New("chosen")

// FromFile chooses among the records that read yields.
func (c Choice) FromFile(file string, read func(yield func(format.Record) error) error) (acquisition.Curve, error) {
	if c.Index < 0 || c.Index > 0 && c.Mean {
		return acquisition.Curve{}, errors.New("choose a spectrum by its place, from 1, or take the mean, but not both")
	}
	var curves []acquisition.Curve
	var failure error
	seen := 0
	take := func(record format.Record) error {
		// A bad row may be the very one that was asked for, so it is passed over only by name or by place.
		if c.Sample != "" && record.Reading.Name != c.Sample && (record.Err == nil || !c.Mean) {
			return nil
		}
		seen++
		if seen < c.Index {
			return nil
		}
		curve, err := c.Curve(record.Reading)
		if err != nil {
			failure = fmt.Errorf("%s: %w", file, err)
		}
		if record.Err != nil {
			failure = record.Err
		}
		curves = append(curves, curve)
		if len(curves) > maxMean {
			failure = fmt.Errorf("%s: a mean takes at most %d spectra: choose fewer by name", file, maxMean)
		}
		if failure != nil || !c.Mean {
			return errChosen
		}
		return nil
	}
	if err := read(take); err != nil && !errors.Is(err, errChosen) {
		return acquisition.Curve{}, err
	}
	switch {
	case failure != nil:
		return acquisition.Curve{}, failure
	case len(curves) == 0:
		return acquisition.Curve{}, reason.NoSuchSpectrum.With(file)
	}
	return mean(curves)
}

// FromResults takes the mean of the readings behind stored results.
func (c Choice) FromResults(ctx context.Context, db *store.Store, ids ...int64) (acquisition.Curve, error) {
	var curves []acquisition.Curve
	for _, id := range ids {
		result, err := db.Result(ctx, id)
		if err != nil {
			return acquisition.Curve{}, err
		}
		reading, err := db.Reading(ctx, result.ReadingID)
		if err != nil {
			return acquisition.Curve{}, err
		}
		if reading.Withheld != "" {
			return acquisition.Curve{}, fmt.Errorf("result %d is no basis for a standard, since %s", id, reading.Withheld)
		}
		if c.Condition == "" && result.Curve < len(reading.Curves) {
			reading.Curves = reading.Curves[result.Curve:]
		}
		curve, err := c.Curve(reading.Reading)
		if err != nil {
			return curve, fmt.Errorf("result %d: %w", id, err)
		}
		curves = append(curves, curve)
	}
	return mean(curves)
}

// Curve picks the reading's curve of the chosen condition.
func (c Choice) Curve(r acquisition.Reading) (acquisition.Curve, error) {
	at := slices.IndexFunc(r.Curves, func(curve acquisition.Curve) bool {
		return c.Condition == "" || strings.EqualFold(c.Condition, string(curve.Condition.Specular)) || strings.EqualFold(c.Condition, string(curve.Condition.Mode))
	})
	if at < 0 {
		return acquisition.Curve{}, reason.NoSuchCurve.With(r.Name, c.Condition)
	}
	return r.Curves[at], nil
}

func mean(curves []acquisition.Curve) (acquisition.Curve, error) {
	if len(curves) == 1 {
		return curves[0], nil
	}
	return pipeline.Mean(curves...)
}
