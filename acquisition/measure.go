package acquisition

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"colord/internal/reason"
)

// Measurement is a reading from an instrument, with what was known of the instrument then.
type Measurement struct {
	Reading       Reading
	Identity      Identity
	CalibrationID int64

	// Withheld says why the reading must not be judged, such as an expired calibration.
	Withheld string
	// WithheldFor says the same as a code.
	WithheldFor reason.Reason
}

// Label is what a person says of the sample that they ask to have measured.
type Label struct {
	Name     string `json:"name,omitempty"`
	Batch    string `json:"batch,omitempty"`
	Standard string `json:"standard,omitempty"`
	Remark   string `json:"remark,omitempty"` // it is kept as a note
}

const (
	pingPeriod  = 2 * time.Second
	listenSpan  = 300 * time.Millisecond // about what one Listen takes
	listenPause = 20 * time.Millisecond  // in case a Listen returns at once

	listeningPingPeriod = 10 * time.Second // a quiet button does not show that the instrument is there
	firstRemeasure      = 2 * time.Second

	// These are past any driver's usual timeouts.
	idleLimit    = 30 * time.Second
	measureLimit = 3 * time.Minute
)

// Measure takes a reading now, and returns its id once it is stored.
func (s *Supervisor) Measure(ctx context.Context, label Label) (int64, error) {
	return ask(ctx, s, func(running context.Context, device Device) (int64, error) {
		if s.calibrating() {
			return 0, Refuse("The instrument is being calibrated. Finish or cancel that first.")
		}
		return s.measure(running, ctx, device, label)
	})
}

// attend serves an open instrument until its link fails.
func (s *Supervisor) attend(ctx context.Context, device Device) error {
	for {
		var err error
		select {
		case <-ctx.Done():
			return ctx.Err()
		case r := <-s.requests:
			err = r.serve(ctx, device)
		case <-time.After(s.pause(device)):
			err = s.turn(ctx, device)
		}
		if breaksLink(err) {
			return err
		}
	}
}

// untilDue is the time left until the next measurement on the interval.
func (s *Supervisor) untilDue() time.Duration {
	if s.plan.Interval == 0 || s.calibrating() {
		return time.Hour
	}
	return max(time.Until(s.due), 0)
}

// listener returns the device's button, if there is time to listen to it.
func (s *Supervisor) listener(device Device) (Listener, bool) {
	listener, ok := device.(Listener)
	return listener, ok && s.untilDue() > listenSpan && !s.calibrating()
}

func (s *Supervisor) pause(device Device) time.Duration {
	if _, ok := s.listener(device); ok {
		return listenPause
	}
	return min(s.untilDue(), pingPeriod)
}

// turn does the one thing that is next: measure, listen or ping.
func (s *Supervisor) turn(ctx context.Context, device Device) error {
	if s.untilDue() == 0 {
		return s.measureOnTheBeat(ctx, device)
	}
	pinger, pings := device.(Pinger)
	if listener, ok := s.listener(device); ok && (!pings || time.Since(s.pinged) < listeningPingPeriod) {
		return s.listen(ctx, device, listener)
	}
	if pings && s.untilDue() > listenSpan {
		return s.ping(ctx, device, pinger)
	}
	return nil
}

// measureOnTheBeat tries again early after a failure, or one damaged frame would cost a whole interval.
func (s *Supervisor) measureOnTheBeat(ctx context.Context, device Device) error {
	// Keep the beat, but never catch up with a burst.
	if s.due = s.due.Add(s.plan.Interval); time.Until(s.due) < 0 {
		s.due = time.Now().Add(s.plan.Interval)
	}
	_, err := s.measure(ctx, ctx, device, Label{})
	if err == nil || isUncalibrated(err) {
		s.retry = 0
		return err
	}
	if s.retry = min(max(2*s.retry, firstRemeasure), s.plan.Interval); s.retry < time.Until(s.due) {
		s.due = time.Now().Add(s.retry)
	}
	return err
}

func (s *Supervisor) ping(ctx context.Context, device Device, pinger Pinger) error {
	defer s.watch(idleLimit).Stop()
	err := pinger.Ping(ctx)
	s.pinged = time.Now()
	s.noteVoided(ctx, device)
	switch {
	case err == nil:
		s.alive()
	case isUncalibrated(err):
		s.noteFailure(ctx, err)
	case !breaksLink(err): // such as a lamp that is warming up, which the next answer ends
		s.update(func(h *Health) { h.Fault = err.Error() })
	}
	return err
}

func (s *Supervisor) listen(ctx context.Context, device Device, listener Listener) error {
	reading, pressed, err := s.listenOnce(context.WithValue(ctx, listening{}, s), listener)
	s.noteVoided(ctx, device)
	defer func() {
		if s.Health().Pressed {
			s.update(func(h *Health) { h.Pressed = false })
		}
	}()
	if err != nil {
		if !breaksLink(err) { // it refused a press
			s.noteFailure(ctx, err)
		} else if ctx.Err() == nil {
			s.lost(err) // before the press is forgotten, or the last pass would show again for a moment
		}
		return err
	}
	if !pressed {
		s.alive()
		return nil
	}
	if reading.Time.IsZero() {
		reading.Time = time.Now()
	}
	_, err = s.keep(ctx, ctx, reading)
	return err
}

func (s *Supervisor) listenOnce(ctx context.Context, listener Listener) (Reading, bool, error) {
	defer s.watch(idleLimit).Stop()
	return listener.Listen(ctx)
}

// measure hands the reading to the host with the asker's context, by which the host knows whose answer it is.
func (s *Supervisor) measure(ctx, asker context.Context, device Device, label Label) (int64, error) {
	measurer, ok := device.(Measurer)
	if !ok {
		return 0, Refuse("This instrument does not measure on request. Use its button.")
	}
	began := time.Now()
	reading, err := s.measureOnce(ctx, measurer)
	s.noteVoided(ctx, device)
	s.keepSaved(ctx, device, began)
	if err != nil {
		if ctx.Err() == nil || errors.Is(err, ErrSpoilt) {
			s.noteFailure(ctx, err)
		}
		return 0, err
	}
	reading.Time = began
	reading.Name = cmp.Or(label.Name, reading.Name)
	if label.Remark != "" {
		reading.Notes = append(slices.Clip(reading.Notes), Note{Code: "remark", Text: "the operator's remark: " + label.Remark})
	}
	if label.Batch != "" {
		reading.Batch, reading.BatchIsName = label.Batch, false
	}
	reading.Standard = cmp.Or(label.Standard, reading.Standard)
	return s.keep(ctx, asker, reading)
}

func (s *Supervisor) measureOnce(ctx context.Context, measurer Measurer) (_ Reading, err error) {
	defer s.watch(measureLimit).Stop()
	defer contain(&err)
	return measurer.Measure(ctx)
}
