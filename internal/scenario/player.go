package scenario

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cenkalti/backoff/v5"

	"colord/acquisition"
	"colord/config"
	"colord/drivers/simulator"
	"colord/internal/app"
	"colord/internal/operate"
	"colord/internal/station"
	"colord/store"
)

// player is a scenario under way on one instrument.
type player struct {
	in      config.Instrument
	station *station.Station
	bench   simulator.Controls
	guide   operate.Guide
	report  func(Report) error

	job store.Job
}

// connectWait is how long an instrument may take to come back after a fault.
const connectWait = 30 * time.Second

func (p *player) play(ctx context.Context, steps []step) error {
	if err := p.connect(ctx); err != nil {
		return err
	}
	// A USB spectrometer starts without references.
	if status, _ := p.station.Status(p.in.Name); status.Health.Uncalibrated {
		if err := p.guide.Calibrate(ctx); err != nil {
			return fmt.Errorf("the simulated %s cannot be calibrated: %w", p.in.Driver, err)
		}
	}
	for i, s := range steps {
		if err := p.prepare(ctx, s); err != nil {
			return err
		}
		for n := range s.expect {
			if err := p.playSample(ctx, s, i+1, n); err != nil {
				return err
			}
		}
	}
	return nil
}

// connect waits until the instrument takes requests. It sends one that does nothing.
func (p *player) connect(ctx context.Context) error {
	_, err := backoff.Retry(ctx, func() (struct{}, error) {
		return struct{}{}, p.guide.Station.CancelCalibration(ctx, p.in.Name)
	}, backoff.WithBackOff(backoff.NewConstantBackOff(100*time.Millisecond)), backoff.WithMaxElapsedTime(connectWait))
	if err != nil {
		return fmt.Errorf("the simulated %s: %w", p.in.Driver, err)
	}
	return nil
}

func (p *player) prepare(ctx context.Context, s step) (err error) {
	if s.Fault != "" && !slices.Contains(p.bench.Faults(), s.Fault) {
		return s.table.Errorf("fault", "the simulated %s has no fault %q: use one of %v", p.in.Driver, s.Fault, p.bench.Faults())
	}
	if s.table.Has("standard") || s.table.Has("batch") {
		if !s.table.Has("standard") {
			s.Standard = p.job.Standard
		}
		if !s.table.Has("batch") {
			s.Batch = p.job.Batch
		}
		if p.job, err = app.Of(p.station).SetJob(ctx, p.in.Name, s.Standard, s.Batch, author); err != nil {
			return s.table.Locate(err)
		}
	}
	if s.Calibrate {
		if err := p.guide.Calibrate(ctx); err != nil {
			return s.table.Errorf("calibrate", "%w", err)
		}
	}
	return nil
}

func (p *player) playSample(ctx context.Context, s step, number, n int) error {
	sample, err := p.sample(ctx, s, n)
	if err != nil {
		return err
	}
	p.bench.Queue(slices.Repeat([]simulator.Sample{sample}, 2*p.in.Average)...) // a driver may measure twice to be sure
	if s.Fault != "" {
		if err := p.bench.Inject(s.Fault, 1); err != nil {
			return err
		}
	}
	result, failure := p.guide.Measure(ctx, acquisition.Label{Name: s.Name}, false)
	if s.Fault != simulator.Uncalibrated && s.Fault != simulator.Magnet {
		p.bench.Clear(s.Fault)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	report := Report{Instrument: p.in.Name, Model: p.in.Driver, Step: number, Sample: n + 1, Fault: s.Fault}
	report.judge(s, result, failure)
	if err := p.report(report); err != nil {
		return err
	}
	return p.connect(ctx)
}

// sample is the n-th that a step puts under the port.
func (p *player) sample(ctx context.Context, s step, n int) (sample simulator.Sample, err error) {
	name := cmp.Or(s.Like, p.job.Standard, p.in.Standard)
	standard, err := p.station.Store().Standard(ctx, name)
	switch {
	case len(s.samples) > 0:
		sample = s.samples[n%len(s.samples)]
	case name == "":
		return sample, s.table.Errorf("", "this step has nothing to measure: add standard, like, file or percent")
	case err != nil:
		return sample, s.table.Errorf("like", "%w", err)
	default:
		sample.SCI = standard.Spectrum
	}
	// Without a standard, its zero tolerance gives D65/10°.
	weights, err := standard.Tolerance.Weights("")
	if err != nil {
		return sample, err
	}
	shift := s.Offset.plus(s.Drift, n+1)
	if sample.SCI, err = shift.apply(sample.SCI, weights); err == nil {
		sample.SCE, err = shift.apply(sample.SCE, weights)
	}
	if err != nil {
		return sample, s.table.Locate(err)
	}
	return sample, nil
}
