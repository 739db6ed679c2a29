package tint

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/pipeline"
	"colord/pipeline/difference"
)

// MaxRecords is the most that one calibration takes.
const MaxRecords = 500

// Record is a measured sample whose making is known. Its curves go from 400 to 700 nm.
type Record struct {
	Name string `json:"name"`
	// Source says where it is from, such as a file and its line.
	Source      string                `json:"source"`
	Condition   acquisition.Condition `json:"condition"`
	Reflectance []float64             `json:"reflectance"`

	// Recipe is all that is in the sample. With Before it is what was added to a batch that had Size of base.
	Recipe Recipe    `json:"recipe"`
	Before []float64 `json:"before,omitempty"`
	Size   float64   `json:"size,omitempty"`
}

func (r *Record) isAddition() bool { return r.Before != nil }
func (r *Record) isBase() bool     { return !r.isAddition() && len(r.Recipe.Colorants) == 0 }
func (r *Record) isLetdown() bool  { return !r.isAddition() && len(r.Recipe.Colorants) == 1 }

// Check says why a record cannot be calibrated from, under the condition of its set.
func (r *Record) Check(set acquisition.Condition) error {
	surface := surfaceOf(set)
	err := surface.check(r.Reflectance)
	switch {
	case r.Condition.Quantity == acquisition.Transmittance:
		err = errors.New("it is a transmittance: measure the reflectance of an opaque sample")
	case !r.Condition.Fits(set):
		err = fmt.Errorf("it is measured with %s, and the others with %s: keep each condition in a set of its own", r.Condition, set)
	case err != nil:
	case !r.isAddition():
		err = r.Recipe.CheckWhole()
	case !(r.Size > 0) || r.Recipe.IsZero():
		err = errors.New("an addition needs its amounts, and the amount of base in the tank")
	default:
		err = surface.check(r.Before)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.Source, err)
	}
	return nil
}

// sharedCondition is the first that the records state, once all of them have been checked.
func sharedCondition(records []Record) (c acquisition.Condition, err error) {
	if len(records) > MaxRecords {
		return c, fmt.Errorf("there are more than %d records: leave the oldest out", MaxRecords)
	}
	if i := slices.IndexFunc(records, func(r Record) bool { return r.Condition.Specular != "" || r.Condition.Mode != "" }); i >= 0 {
		c = records[i].Condition
	}
	const sameBase = 1.5 // ΔE00
	first := slices.IndexFunc(records, func(r Record) bool { return r.isBase() })
	for _, r := range records {
		if err := r.Check(c); err != nil {
			return c, err
		}
		if r.isBase() && deltaE(records[first].Reflectance, r.Reflectance) > sameBase {
			return c, fmt.Errorf("%s: this base has another colour than %q: keep each base in a set of its own", r.Source, records[first].Name)
		}
	}
	return c, nil
}

var daylight = sync.OnceValue(func() light {
	w, _ := pipeline.DefaultTolerance().Weights("") // the default always has weights
	return light{Weights: w, metric: difference.NewMetric(difference.Formula{Name: difference.CIEDE2000}, w.White())}
})

// deltaE is CIEDE2000 under D65/10°, by which all records are compared.
func deltaE(a, b []float64) float64 {
	return daylight().aimedAt(core(a)).deltaE(core(b))
}

func core(r []float64) spectrum.Spectrum {
	return spectrum.Spectrum{FirstNM: spectrum.CoreFirstNM, R: r}
}
