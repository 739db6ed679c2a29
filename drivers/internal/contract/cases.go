package contract

import (
	"context"
	"errors"
	"time"

	"colord/acquisition"
	"colord/drivers/simulator"
)

func samplesInTurn(s *session) {
	if s.device.Identity().Model == "" {
		s.Error("the identity has no model")
	}
	for i := range 5 {
		s.expect(Sample(i%3), s.measure)
	}
	if err := s.idle(s.Context()); err != nil {
		s.Errorf("idle: %v", err)
	}
}

func oneSample(s *session) {
	for range 4 {
		s.expect(Sample(0), s.measure)
	}
}

func calibration(s *session) {
	calibrator, ok := s.device.(acquisition.Calibrator)
	if !ok {
		return
	}
	for _, step := range []int{-1, len(calibrator.CalibrationSteps())} {
		if calibrator.Calibrate(s.Context(), step) == nil {
			s.Errorf("calibration step %d does not exist, but was taken", step)
		}
	}
	s.calibrate()
	works(s)
}

// endedContext checks that a call to a silent instrument ends with its context, not with its timeout.
func endedContext(s *session) {
	if !s.canShow(simulator.Silent) {
		return
	}
	s.inject(simulator.Silent, simulator.UntilCleared)
	ctx, cancel := context.WithTimeout(s.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := s.device.(acquisition.Measurer).Measure(ctx); !errors.Is(err, context.DeadlineExceeded) {
		s.Errorf("got %v, want the context's error", err)
	}
}

func button(s *session) {
	s.Simulator.Queue(Sample(1), Sample(2), Sample(3))
	s.expect(Sample(1), s.press)
	s.expect(Sample(2), s.measure)
	if err := s.idle(s.Context()); err != nil {
		s.Fatalf("idle: %v", err)
	}
	s.expect(Sample(3), s.press)

	// What the instrument still holds is not news after reconnecting.
	s.close()
	s.open()
	works(s)
}

func sameSampleByButton(s *session) {
	s.expect(Sample(0), s.measure)
	for range 3 {
		s.expect(Sample(0), s.press)
	}
}

// pressBeforeRequest checks that a press is neither lost nor taken for the answer to a request.
func pressBeforeRequest(s *session) {
	s.Simulator.Queue(Sample(1), Sample(2))
	if err := s.Press(); err != nil {
		s.Fatal(err)
	}
	time.Sleep(200 * time.Millisecond) // for it to cross the line
	s.expect(Sample(2), s.measure)
	s.expect(Sample(1), s.listen)
	works(s)
}

// struck is the heart of the suite: a fault never gives a wrong reading, and the driver works afterwards.
func struck(s *session, fault simulator.Fault, take func() (acquisition.Reading, error)) {
	s.Simulator.Queue(Sample(0))
	s.expect(Sample(0), take)

	s.Simulator.Queue(Sample(1))
	s.inject(fault, 1)
	reading, err := take()
	var refusal *acquisition.Refusal
	switch fault {
	case simulator.Split:
		if err != nil {
			s.Fatalf("a reply in pieces was not read: %v", err)
		}
	case simulator.Uncalibrated, simulator.Magnet:
		if !errors.Is(err, acquisition.ErrUncalibrated) {
			s.Fatalf("got %v, want ErrUncalibrated", err)
		}
	case simulator.LampFailure:
		if !errors.As(err, &refusal) {
			s.Fatalf("got %v, want a refusal", err)
		}
	case simulator.Silent, simulator.Garbled, simulator.BadChecksum, simulator.Truncated, simulator.Unplugged:
		if err == nil {
			s.Fatal("a damaged or missing frame became a reading")
		}
	}
	if err == nil {
		s.check(Sample(1), reading) // a driver may get over other faults, but only with the right values
	} else {
		s.Log(err)
		s.mend(err)
	}
	works(s)
}

func lostWhileIdle(s *session, fault simulator.Fault) {
	s.inject(fault, simulator.UntilCleared)
	var err error
	for deadline := time.Now().Add(patience); err == nil; err = s.idle(s.Context()) {
		if time.Now().After(deadline) {
			s.Fatal("the loss went unnoticed")
		}
	}
	s.Log(err)
	var refusal *acquisition.Refusal
	if errors.As(err, &refusal) || errors.Is(err, acquisition.ErrUncalibrated) {
		s.Fatalf("%v: this error would not make the supervisor reconnect", err)
	}
	s.close()
	if fault == simulator.Unplugged {
		if device, err := s.Driver.Open(s.Context()); err == nil {
			device.Close()
			s.Fatal("an unplugged instrument was opened")
		}
	}
	s.Simulator.Clear(fault)
	s.open()
	works(s)
}

// works checks that nothing old turns up, and that new readings are of new samples.
func works(s *session) {
	s.Helper()
	if err := s.idle(s.Context()); err != nil {
		s.Fatalf("idle: %v", err)
	}
	s.Simulator.Queue(Sample(4), Sample(5), Sample(6))
	s.expect(Sample(4), s.measure)
	s.expect(Sample(5), s.measure)
	if s.Press != nil {
		s.expect(Sample(6), s.press)
	}
}
