package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/reason"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// Average describes the readings that make one sample. Its differences are in the deciding formula.
type Average struct {
	Count       int       `json:"count"`
	Spread      Number    `json:"spread"`             // the readings' mean ΔE from their mean
	Deviation   [3]Number `json:"deviation"`          // the standard deviations of L*, a* and b*
	Uncertainty Number    `json:"uncertainty"`        // twice the standard error of the deciding ΔE
	Distances   []Number  `json:"distances"`          // each reading's ΔE from the mean
	Outliers    []int     `json:"outliers,omitempty"` // counted from 0; they stay in the mean
}

// Mean averages curves of one measuring condition, over the range that all were measured in.
func Mean(curves ...acquisition.Curve) (acquisition.Curve, error) {
	if len(curves) == 0 {
		return acquisition.Curve{}, errors.New("there is no spectrum to average")
	}
	mean, span := curves[0], curves[0].Raster.MeasuredRange()
	for _, c := range curves {
		if err := c.Raster.Validate(); err != nil {
			return acquisition.Curve{}, err
		}
		if !c.Condition.Fits(mean.Condition) {
			return acquisition.Curve{}, fmt.Errorf("spectra measured as %s and as %s cannot be averaged", mean.Condition, c.Condition)
		}
		own := &mean.Condition
		own.Specular, own.Mode, own.Quantity = cmp.Or(own.Specular, c.Condition.Specular), cmp.Or(own.Mode, c.Condition.Mode), cmp.Or(own.Quantity, c.Condition.Quantity)
		own.UV = cmp.Or(own.UV, c.Condition.UV)
		mean.AssumedScale = cmp.Or(mean.AssumedScale, c.AssumedScale)
		span = span.Shared(c.Raster.MeasuredRange())
	}
	mean.Raster = curves[0].Raster.Cut(span)
	mean.Raster.R = make([]float64, len(mean.Raster.R))
	for i, c := range curves {
		if fault := spectrumFault(c.Raster); fault != nil {
			return acquisition.Curve{}, fmt.Errorf("spectrum %d of %d cannot be averaged: %w", i+1, len(curves), fault)
		}
		if scalesClash(&c, &curves[0]) {
			return acquisition.Curve{}, fmt.Errorf("an assumed scale puts spectrum %d of %d about 100 times off the first: set the scale to percent or factor", i+1, len(curves))
		}
		floats.AddScaled(mean.Raster.R, 1/float64(len(curves)), c.Raster.Cut(span).R)
		mean.Raster.Interpolated = mean.Raster.Interpolated || c.Raster.Interpolated
		if c.Raster.Coarse() {
			mean.Raster.From = c.Raster.From
		}
	}
	mean.Measured = spectrum.Measured{
		NM: spectrum.Grid(float64(span.FirstNM), spectrum.StepNM, span.Bands()),
		R:  mean.Raster.R[mean.Raster.HeldBelow:][:span.Bands()],
	}
	if mean.Raster.Coarse() { // so that it is still known for coarse once it has been stored
		mean.Measured = spectrum.Measured{}
		for _, nm := range mean.Raster.From {
			if nm >= float64(span.FirstNM) && nm <= float64(span.LastNM) {
				mean.Measured.NM, mean.Measured.R = append(mean.Measured.NM, nm), append(mean.Measured.R, mean.Raster.At(nm))
			}
		}
	}
	return mean, nil
}

// Mean gives the reading that JudgeAverage judges: the mean of the curves that
// fit the standard, under the first reading's names and with the notes of all.
func (j *Judge) Mean(readings []acquisition.Reading) (acquisition.Reading, error) {
	sample, _, err := j.mean(readings)
	return sample, err
}

func (j *Judge) mean(readings []acquisition.Reading) (sample acquisition.Reading, curves []acquisition.Curve, err error) {
	for i, r := range readings {
		if i == 0 {
			sample = r
			sample.Notes = nil
		}
		if len(r.Curves) == 0 {
			return sample, nil, errNoSpectrum
		}
		curves = append(curves, r.Curves[pickCurve(r.Curves, j.standard.Condition)])
		for _, n := range r.Notes {
			if !slices.Contains(sample.Notes, n) {
				sample.Notes = append(sample.Notes, n)
			}
		}
	}
	mean, err := Mean(curves...)
	sample.Curves = []acquisition.Curve{mean}
	return sample, curves, err
}

// JudgeAverage judges the mean spectrum of several readings of one sample. If
// any of them could not be judged alone, neither is the mean. The result's
// Curve is that of the last reading.
func (j *Judge) JudgeAverage(readings []acquisition.Reading) Result {
	switch len(readings) {
	case 0:
		return j.Judge(acquisition.Reading{})
	case 1:
		return j.Judge(readings[0])
	}
	var last Result
	for i := range readings {
		var obstacle error
		if last, obstacle = j.measure(&readings[i]); obstacle != nil {
			last.Curve = pickCurve(readings[len(readings)-1].Curves, j.standard.Condition)
			last.withhold(reason.BadReading.With(i+1, len(readings), obstacle))
			return last
		}
	}
	sample, curves, err := j.mean(readings)
	if err != nil {
		last.withhold(reason.Of(err))
		return last
	}
	r, obstacle := j.measure(&sample)
	r.Curve = last.Curve
	if obstacle == nil {
		j.describeSpread(&r, sample.Curves, curves)
	}
	j.decide(&r, obstacle)
	if r.Verdict == Pass || r.Verdict == Warn {
		if doubt := r.Average.doubt(); doubt > r.Limit {
			r.withhold(reason.TooUncertain.With(r.Checks[0].Name, doubt, float64(r.Limit)))
		}
	}
	return r
}

// doubt is the uncertainty, or the nearest reading's distance from the mean if that is more.
// Two readings far to either side of the standard have equal ΔE, and so no uncertainty at all.
func (a *Average) doubt() Number { return max(a.Uncertainty, slices.Min(a.Distances)) }

func (j *Judge) describeSpread(r *Result, mean, curves []acquisition.Curve) {
	t, centre, _ := j.pair(mean, 0) // the mean has just been measured
	samples := make([]spectrum.Spectrum, len(curves))
	for i, c := range curves {
		_, samples[i] = spectrum.Common(centre, c.Raster)
	}
	t.jackknife(r.Checks, centre, samples)
	r.Average = t.spread(centre, samples)
	r.Average.Uncertainty = Number(r.Checks[0].Uncertainty)
	for _, i := range r.Average.Outliers {
		r.Notes = note(r.Notes, NoteOutlier, fmt.Sprintf("reading %d of %d is an outlier, ΔE %s from the mean: measure the sample again",
			i+1, len(curves), r.Average.Distances[i]))
	}
}

// jackknife estimates each check's uncertainty from how its value moves when one reading is left out.
func (t *target) jackknife(checks []Check, mean spectrum.Spectrum, samples []spectrum.Spectrum) {
	n := float64(len(samples))
	values := make([][]float64, len(checks))
	for _, s := range samples {
		rest, r := mean, Result{Formula: t.tolerance.Formula.Name}
		rest.R = floats.ScaleTo(make([]float64, len(mean.R)), n/(n-1), mean.R)
		floats.AddScaled(rest.R, -1/(n-1), s.R)
		t.measure(&r, rest)
		for i, c := range r.Checks {
			values[i] = append(values[i], float64(c.Value))
		}
	}
	for i := range checks {
		if u := 2 * math.Sqrt((n-1)*stat.PopVariance(values[i], nil)); Number(u).Finite() {
			checks[i].Uncertainty = u
		}
	}
}

// An outlier lies this many times further from the readings' median than is usual among them, and by a share of the limit that matters.
const (
	outlierFactor = 5
	outlierShare  = 0.3
)

func (t *target) spread(mean spectrum.Spectrum, samples []spectrum.Spectrum) *Average {
	metric := t.rules[0].metric
	var l, a, b []float64
	points := make([]difference.Point, len(samples))
	for i, s := range samples {
		c := colourOf(s, t.reference)
		l, a, b, points[i] = append(l, c.Lab.L), append(a, c.Lab.A), append(b, c.Lab.B), metric.Point(c)
	}
	average := &Average{Count: len(samples)}
	for i, axis := range [][]float64{l, a, b} {
		average.Deviation[i] = Number(stat.StdDev(axis, nil))
	}
	centre := metric.Point(colourOf(mean, t.reference))
	middle := metric.Point(difference.FromLab(colorimetry.Lab{L: median(l), A: median(a), B: median(b)}, t.reference.White()))
	fromMiddle := make([]float64, len(points))
	for i, p := range points {
		d := Number(metric.DeltaE(centre, p))
		average.Distances, average.Spread = append(average.Distances, d), average.Spread+d/Number(len(points))
		fromMiddle[i] = metric.DeltaE(middle, p)
	}
	usual := max(outlierFactor*median(fromMiddle), outlierShare*t.tolerance.Limit)
	for i, d := range fromMiddle {
		if d > usual {
			average.Outliers = append(average.Outliers, i)
		}
	}
	return average
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
