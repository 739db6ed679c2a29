// Package contract is the suite of tests that every instrument's driver must
// pass against its simulator, whatever the transport.
package contract

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/simulator"
)

// Timeout is the reply timeout for a driver under test: long enough for a busy
// machine, and short enough to wait for. The tests wait side by side.
const Timeout = acquisition.Duration(2 * time.Second)

// patience bounds every wait for something that must happen.
const patience = 45 * time.Second

// Rig is a driver joined to its simulator.
type Rig struct {
	Driver    acquisition.Driver
	Simulator simulator.Controls

	// Tolerance is how far a band of the raster may lie from the sample, as a factor.
	Tolerance float64

	// Press presses the button; nil if there is none.
	Press func() error
	// Unannounced says that a press sends only the spectrum, so that one which never comes leaves no trace.
	Unannounced bool

	// BeforeStep, if set, does what a calibration step's prompt asks of the operator.
	BeforeStep func(step acquisition.CalibrationStep)
}

// Build makes a fresh rig whose simulator measures the samples in turn.
// A device that opens uncalibrated is calibrated by the suite.
type Build func(t *testing.T, samples ...simulator.Sample) Rig

// Run runs the suite: the ordinary uses, and every fault that the simulator can show.
func Run(t *testing.T, build Build) {
	var wg sync.WaitGroup
	defer wg.Wait()
	// These tests mostly wait, so more run at once than t.Parallel would allow.
	run := func(name string, test func(*session), samples ...simulator.Sample) {
		wg.Go(func() {
			t.Run(name, func(t *testing.T) {
				s := &session{T: t, Rig: build(t, samples...)}
				defer s.close()
				s.open()
				test(s)
			})
		})
	}
	rig := build(t)
	run("samples in turn", samplesInTurn, Sample(0), Sample(1), Sample(2))
	run("one sample again and again", oneSample, Sample(0))
	run("calibration", calibration)
	run("ended context", endedContext)
	if rig.Press != nil {
		run("button", button)
		run("same sample by button", sameSampleByButton, Sample(0))
		run("press before a request", pressBeforeRequest)
	}
	for _, fault := range rig.Simulator.Faults() {
		run(string(fault), func(s *session) { struck(s, fault, s.measure) })
		if rig.Press != nil && (fault != simulator.Silent || !rig.Unannounced) {
			run(string(fault)+" by button", func(s *session) { struck(s, fault, s.press) })
		}
		if fault == simulator.Silent || fault == simulator.Unplugged {
			run(string(fault)+" while idle", func(s *session) { lostWhileIdle(s, fault) })
		}
	}
}

// Sample is a smooth spectrum. Those for n from 0 to 7 are far from each other, and their SCE is 4 % below their SCI.
func Sample(n int) simulator.Sample {
	sci := spectrum.Spectrum{FirstNM: spectrum.MinNM}
	sce := sci
	for nm := spectrum.MinNM; nm <= spectrum.MaxNM; nm += spectrum.StepNM {
		r := 0.2 + 0.07*float64(n) + 0.1*math.Sin(float64(nm)/80+float64(n))
		sci.R, sce.R = append(sci.R, r), append(sce.R, r-0.04)
	}
	return simulator.Sample{SCI: sci, SCE: sce}
}

// session is one test's use of a rig, in the supervisor's manner.
type session struct {
	*testing.T
	Rig
	device acquisition.Device
}

// open tries until the instrument is there.
func (s *session) open() {
	s.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		device, err := s.Driver.Open(s.Context())
		if err == nil {
			s.device = device
			break
		}
		if time.Now().After(deadline) {
			s.Fatalf("open: %v", err)
		}
	}
	if s.device.Identity().Uncalibrated {
		s.calibrate()
	}
}

func (s *session) close() {
	if s.device != nil {
		s.device.Close()
		s.device = nil
	}
}

// mend does what follows an error.
func (s *session) mend(err error) {
	s.Helper()
	var refusal *acquisition.Refusal
	switch {
	case errors.Is(err, acquisition.ErrUncalibrated):
		s.calibrate()
	case !errors.As(err, &refusal):
		s.close()
		s.open()
	}
}

func (s *session) calibrate() {
	s.Helper()
	calibrator, ok := s.device.(acquisition.Calibrator)
	if !ok {
		s.Fatal("the device needs calibration, but is no Calibrator")
	}
	for i, step := range calibrator.CalibrationSteps() {
		if step.Name == "" || step.Prompt == "" {
			s.Errorf("calibration step %d lacks its name or prompt: %+v", i, step)
		}
		if s.BeforeStep != nil {
			s.BeforeStep(step)
		}
		if err := calibrator.Calibrate(s.Context(), i); err != nil {
			s.Fatalf("calibration step %q: %v", step.Name, err)
		}
	}
}

func (s *session) measure() (acquisition.Reading, error) {
	return s.device.(acquisition.Measurer).Measure(s.Context())
}

func (s *session) press() (acquisition.Reading, error) {
	pressed := time.Now()
	if err := s.Press(); err != nil {
		s.Fatal(err)
	}
	reading, err := s.listen()
	if err == nil && reading.Time.Before(pressed) {
		s.Errorf("a press at %v is dated %v", pressed, reading.Time)
	}
	return reading, err
}

func (s *session) listen() (acquisition.Reading, error) {
	s.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if reading, ok, err := s.device.(acquisition.Listener).Listen(s.Context()); ok || err != nil {
			return reading, err
		}
	}
	s.Fatal("neither a reading nor an error came")
	return acquisition.Reading{}, nil
}

// idle does once what the supervisor does between measurements, and allows no reading.
func (s *session) idle(ctx context.Context) error {
	s.Helper()
	switch device := s.device.(type) {
	case acquisition.Listener:
		_, ok, err := device.Listen(ctx)
		if ok {
			s.Fatal("a reading came although nobody pressed the button")
		}
		return err
	case acquisition.Pinger:
		return device.Ping(ctx)
	}
	s.Fatal("the device is neither a Listener nor a Pinger, so its loss would go unnoticed")
	return nil
}

// expect takes a reading, and checks that it is of the sample.
func (s *session) expect(sample simulator.Sample, take func() (acquisition.Reading, error)) {
	s.Helper()
	reading, err := take()
	if err != nil {
		s.Fatalf("no reading: %v", err)
	}
	s.check(sample, reading)
}

func (s *session) check(sample simulator.Sample, reading acquisition.Reading) {
	s.Helper()
	if len(reading.Curves) == 0 || reading.Curves[0].Condition.Specular == acquisition.SCE {
		s.Fatalf("want the SCI curve first, got %+v", reading.Curves)
	}
	for _, curve := range reading.Curves {
		want := sample
		if curve.Condition.Specular == acquisition.SCE {
			want = sample.Matt()
		}
		raster := curve.Raster
		if raster.FirstNM > spectrum.CoreFirstNM || raster.LastNM() < spectrum.CoreLastNM {
			s.Fatalf("the raster covers only %d-%d nm", raster.FirstNM, raster.LastNM())
		}
		for i := raster.HeldBelow; i < len(raster.R)-raster.HeldAbove; i++ {
			nm := float64(raster.FirstNM + i*spectrum.StepNM)
			if !(math.Abs(raster.R[i]-want.At(nm)) <= s.Tolerance) {
				s.Fatalf("%v at %g nm is %g, want %g", curve.Condition, nm, raster.R[i], want.At(nm))
			}
		}
	}
}

func (s *session) inject(fault simulator.Fault, measurements int) {
	s.Helper()
	if err := s.Simulator.Inject(fault, measurements); err != nil {
		s.Fatal(err)
	}
}

func (s *session) canShow(fault simulator.Fault) bool {
	return slices.Contains(s.Simulator.Faults(), fault)
}
