package acquisition

import (
	"context"
	"errors"
	"fmt"
)

// Driver connects to one configured instrument. It neither retries nor logs:
// it returns errors, and the supervisor decides what follows.
type Driver interface {
	// Open connects, identifies the instrument and sets its conditions.
	// ctx bounds the opening alone, not the device's life.
	Open(ctx context.Context) (Device, error)
}

// Device is an open instrument. It is also a Measurer or a Feeder, and may be
// a Listener, a Pinger, a Calibrator and a Voider.
//
// One goroutine makes all calls. Each call has its own deadline, and returns
// promptly when its context ends. After any error but a *Refusal or
// ErrUncalibrated, the device is closed and opened anew.
type Device interface {
	Identity() Identity
	Close() error
}

// Identity is what an instrument said of itself when it was opened.
type Identity struct {
	Model    string `json:"model,omitempty"`
	Serial   string `json:"serial,omitempty"`
	Firmware string `json:"firmware,omitempty"`

	// Uncalibrated is set if the instrument is known to need calibration.
	Uncalibrated bool `json:"-"`
}

// Measurer measures on request.
type Measurer interface {
	Measure(ctx context.Context) (Reading, error)
}

// Listener is an instrument with a button.
type Listener interface {
	// Listen waits a quarter of a second or so for a reading that the operator
	// took at the instrument. ok is false if there was none. A press between
	// two calls is not lost. If fetching it is slow, the reading's Time is when
	// the press was noticed, since a job may begin meanwhile.
	Listen(ctx context.Context) (reading Reading, ok bool, err error)
}

// NoticePress is for Listen to call with its context when it learns of a press, before it fetches
// the reading. From then on the line no longer shows the last sample's pass.
func NoticePress(ctx context.Context) {
	if s, ok := ctx.Value(listening{}).(*Supervisor); ok {
		s.update(func(h *Health) { h.Pressed = true })
	}
}

type listening struct{}

// Saver is a Listener that may come upon a press while it measures or calibrates.
type Saver interface {
	// Saved hands over the oldest such reading, without using the connection, which may have failed.
	Saved() (reading Reading, ok bool)
}

// Pinger can show that an idle instrument is still there, without measuring.
type Pinger interface {
	Ping(ctx context.Context) error
}

// Calibrator is an instrument that can be calibrated from here.
type Calibrator interface {
	// CalibrationSteps lists the steps in the order in which they are taken.
	CalibrationSteps() []CalibrationStep
	// Calibrate takes the step with that index, once the operator has followed its prompt.
	Calibrate(ctx context.Context, step int) error
}

// Voider is an instrument that can lose its calibration without saying so, as when its lens is moved.
type Voider interface {
	// Voided says once what has made the calibration worthless, or is empty. It does not use the connection.
	// It is asked after opening and after each call, and the calibration stays void until a person renews it.
	Voided() (why string)
}

// CalibrationStep is one thing that the operator does during a calibration.
type CalibrationStep struct {
	Name   string `json:"name"`   // such as "black" or "white"
	Prompt string `json:"prompt"` // such as "Put the black trap on the port."
}

// ErrUncalibrated is the answer of an instrument that will not measure until it is calibrated.
var ErrUncalibrated = errors.New("the instrument needs calibration")

// ErrSpoilt is ErrUncalibrated for an instrument that may have calibrated itself on the wrong
// surface. It will not say so again, so the record of it lasts until the next calibration.
var ErrSpoilt = fmt.Errorf("%w", ErrUncalibrated)

// Refusal is a request that failed while the connection stayed good.
type Refusal struct {
	// Reason is a sentence that tells the operator what happened and what to do.
	Reason string
}

func (r *Refusal) Error() string { return r.Reason }

// Refuse returns a *Refusal.
func Refuse(format string, args ...any) error {
	return &Refusal{Reason: fmt.Sprintf(format, args...)}
}
