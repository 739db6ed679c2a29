package acquisition

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v5"
)

// Host is the station, as one instrument's supervisor sees it.
type Host interface {
	// Deliver and Ledger serve a Feeder, as in Sink.
	Deliver(ctx context.Context, d Delivery) error
	Ledger() Ledger

	// Keep stores a measured reading durably, and returns its id.
	Keep(ctx context.Context, m Measurement) (int64, error)

	// LastCalibration is the newest record for the instrument with that serial number.
	LastCalibration(ctx context.Context, serial string) (Calibration, bool, error)
	// RecordCalibration stores c, and returns it with its id and time.
	RecordCalibration(ctx context.Context, c Calibration) (Calibration, error)

	// HealthChanged must not block.
	HealthChanged(Health)
}

// Plan is how an instrument is to be run.
type Plan struct {
	Interval          time.Duration // 0: only on request, or by the button
	CalibrationExpiry time.Duration // 0: never
}

// Supervisor runs one instrument: it connects, measures, reconnects, and knows its health.
type Supervisor struct {
	driver   Driver
	plan     Plan
	host     Host
	requests chan request
	stopped  chan struct{}

	// Run's goroutine alone uses these.
	run    *calibrationRun
	due    time.Time
	retry  time.Duration // the last pause after a failed measurement on the interval
	pinged time.Time
	absent bool         // the last attempt to connect failed
	spoilt *Calibration // the end of the calibration, until that is on record

	reporting sync.Mutex // keeps the host's news in order

	mu              sync.Mutex
	health          Health
	measuringFailed bool
}

// The pauses between attempts to connect.
const (
	firstRetry = 200 * time.Millisecond
	lastRetry  = 3 * time.Second
)

// NewSupervisor returns a supervisor that does nothing until it is Run.
func NewSupervisor(driver Driver, plan Plan, host Host) *Supervisor {
	return &Supervisor{driver: driver, plan: plan, host: host, requests: make(chan request), stopped: make(chan struct{})}
}

// Run keeps the instrument going until ctx ends. It is called once.
func (s *Supervisor) Run(ctx context.Context) {
	defer close(s.stopped)
	pauses := &backoff.ExponentialBackOff{InitialInterval: firstRetry, MaxInterval: lastRetry, Multiplier: 2}
	var waiting *request
	for {
		began := time.Now()
		err := s.session(ctx, &waiting)
		if waiting != nil {
			waiting.fail(fmt.Errorf("the instrument is not connected: %w", err))
			waiting = nil
		}
		if ctx.Err() != nil {
			return
		}
		if errors.Is(err, errReopen) {
			continue
		}
		s.endRun()
		s.lost(err)
		if time.Since(began) > lastRetry {
			pauses.Reset()
		}
		select {
		case <-ctx.Done():
			return
		case r := <-s.requests: // a person is waiting, so try at once
			waiting = &r
		case <-time.After(pauses.NextBackOff()):
		}
	}
}

// session is one connection, from opening it to the error that ends it.
func (s *Supervisor) session(ctx context.Context, waiting **request) (err error) {
	defer contain(&err)
	device, err := s.driver.Open(ctx)
	if err != nil {
		s.absent = true
		return err
	}
	s.back()
	defer func() {
		if err != nil && ctx.Err() == nil && !errors.Is(err, errReopen) {
			s.lost(err) // first, since closing a dead port can hang
		}
		device.Close()
	}()

	identity := device.Identity()
	_, canMeasure := device.(Measurer)
	var steps []CalibrationStep
	if calibrator, ok := device.(Calibrator); ok {
		steps = calibrator.CalibrationSteps()
	}
	s.update(func(h *Health) { h.Identity, h.CanMeasure, h.Steps = identity, canMeasure, steps })

	// Whoever sees it connected must also see where its calibration stands.
	feeder, feeds := device.(Feeder)
	if !feeds {
		s.takeVoided(device)
		if err := s.recallCalibration(ctx, identity); err != nil {
			return err
		}
	}
	s.update(func(h *Health) { h.Connected = true })
	if feeds {
		return s.feed(ctx, feeder, waiting)
	}
	s.pinged = time.Now()
	s.alive()
	if r := *waiting; r != nil {
		*waiting = nil
		if err := r.serve(ctx, device); breaksLink(err) {
			return err
		}
	}
	return s.attend(ctx, device)
}

// contain turns a driver's panic into an error, so that the other instruments go on.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the driver crashed, which is a bug to report: %v\n%s", cause, debug.Stack())
	}
}

func (s *Supervisor) feed(ctx context.Context, feeder Feeder, waiting **request) error {
	refusal := Refuse("This instrument delivers files. Measure and calibrate with its own software.")
	if r := *waiting; r != nil {
		*waiting = nil
		r.fail(refusal)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		for {
			select {
			case r := <-s.requests:
				r.fail(refusal)
			case <-ctx.Done():
				return
			}
		}
	}()
	watchdog := s.watch(idleLimit) // every call to a share that has gone away may hang
	defer watchdog.Stop()
	if err := feeder.Feed(ctx, feedSink{s.host, s, watchdog}); err != nil {
		return err
	}
	return errors.New("the source has ended")
}

type feedSink struct {
	Host
	supervisor *Supervisor
	watchdog   *time.Timer
}

func (f feedSink) Alive() {
	f.watchdog.Reset(idleLimit)
	f.supervisor.alive()
}

func isUncalibrated(err error) bool { return errors.Is(err, ErrUncalibrated) }

// breaksLink reports whether the device must be opened anew after err.
func breaksLink(err error) bool {
	var refusal *Refusal
	return err != nil && !errors.As(err, &refusal) && !isUncalibrated(err)
}
