package acquisition

import (
	"fmt"
	"time"
)

// Health is what a supervisor knows of its instrument.
type Health struct {
	Connected bool `json:"connected"`

	// Fault says what is wrong, and is empty while all is well. It outlasts a
	// reconnection if a measurement failed: only a good one clears it then.
	Fault string `json:"fault,omitempty"`

	Identity Identity `json:"identity"`

	// LastSuccess is when the instrument last answered, or its folder was last looked at.
	LastSuccess time.Time `json:"last_success,omitzero"`

	CanMeasure   bool              `json:"can_measure"`
	Steps        []CalibrationStep `json:"calibration_steps,omitempty"`
	Calibrating  bool              `json:"calibrating"`
	Pressed      bool              `json:"-"`            // the reading of a press of its button is being fetched
	Uncalibrated bool              `json:"uncalibrated"` // by the instrument's own word

	// Calibration is nil for a folder, and before first contact.
	Calibration        *Calibration `json:"calibration,omitempty"`
	CalibrationExpires time.Time    `json:"calibration_expires,omitzero"`
}

// SetCalibration adopts a record, which lasts for expiry, or for ever if that is 0.
func (h *Health) SetCalibration(record Calibration, expiry time.Duration) {
	h.Calibration, h.CalibrationExpires = &record, time.Time{}
	if expiry > 0 && !record.Kind.needsPerson() {
		h.CalibrationExpires = record.Time.Add(expiry)
	}
}

// Health returns the instrument's present health.
func (s *Supervisor) Health() Health {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.health
}

// update changes the health, and tells the host.
func (s *Supervisor) update(change func(*Health)) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	s.mu.Lock()
	change(&s.health)
	health := s.health
	s.mu.Unlock()
	s.host.HealthChanged(health)
}

// alive notes an answer. It clears a fault of the link, but not one of measuring.
func (s *Supervisor) alive() {
	s.mu.Lock()
	s.health.LastSuccess = time.Now()
	recovered := s.health.Fault != "" && !s.measuringFailed
	s.mu.Unlock()
	if recovered {
		s.update(func(h *Health) { h.Fault = "" })
	}
}

// watch shows a fault if a call outlasts limit, since a driver that hangs must not leave a green light.
func (s *Supervisor) watch(limit time.Duration) *time.Timer {
	return time.AfterFunc(limit, func() {
		s.update(func(h *Health) { h.Fault = fmt.Sprintf("the instrument has not answered for %v", limit) })
	})
}

// lost notes the error that has ended a connection, or prevented one.
func (s *Supervisor) lost(err error) {
	s.update(func(h *Health) { h.Connected, h.Fault = false, err.Error() })
}

// back drops the reason why an instrument could not be opened. If it went away while it measured, it stays a fault until it has measured again.
func (s *Supervisor) back() {
	if s.absent {
		s.update(func(h *Health) {
			if s.measuringFailed {
				h.Fault = "the instrument is connected again, but its last measurement failed: measure again"
			}
		})
	}
	s.absent = false
}

// measured notes the outcome of an attempt to measure.
func (s *Supervisor) measured(err error) {
	s.mu.Lock()
	s.measuringFailed = err != nil
	s.mu.Unlock()
	if err == nil {
		s.alive()
		return
	}
	s.update(func(h *Health) {
		h.Fault = err.Error()
		h.Uncalibrated = h.Uncalibrated || isUncalibrated(err)
	})
}
