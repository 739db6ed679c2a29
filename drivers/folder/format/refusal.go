package format

import (
	"errors"
	"fmt"

	"colord/internal/reason"
)

// unusable is the fault of a curve that is well written, but is no reflectance or
// transmittance of the visible range. A file with nothing else is refused as a whole.
type unusable string

func (u unusable) Error() string { return string(u) }

const (
	errAbsorbance unusable = "the values are absorbance, not reflectance or transmittance: export %R or %T"
	errEmission   unusable = "this is an emission spectrum, of a lamp or display: measure and export reflectance or transmittance"
	errCounts     unusable = "the values are raw counts, not reflectance or transmittance: take a white reference and export %R or %T"
	errInfrared   unusable = "the spectrum is in wavenumbers and has no visible range: export 400-700 nm"
	errLabOnly    unusable = "there is no spectrum, only colour values such as Lab or XYZ: export with spectral data switched on"
	errNoSpectrum unusable = "no spectrum was found: export with spectral data switched on"
)

// doubt makes a curve unusable until the scale is set, which says that it is reflectance or transmittance.
type doubt string

func (d doubt) Error() string { return d.Unwrap()[0].Error() }
func (d doubt) Unwrap() []error {
	return []error{reason.FileSetting.With(string(d), "scale"), unusable(d)}
}

// rawValues makes a curve unusable by its values, where no label says that they are counts.
type rawValues string

func (r rawValues) Error() string { return string(r) }
func (r rawValues) Unwrap() error { return unusable(r) }

// errSetting is a problem whose remedy is a setting, given by the name of its flag.
func errSetting(flag, format string, args ...any) error {
	return reason.FileSetting.With(fmt.Sprintf(format, args...), flag)
}

func isUnusable(err error) bool {
	_, ok := errors.AsType[unusable](err)
	return ok
}

// refuses gives the reason against a kind of data, unless that kind is wanted.
func (f *file) refuses(kind unusable) error {
	if kind == "" || f.lamp && (kind == errEmission || kind == errCounts) {
		return nil
	}
	return kind
}

func errTooManyPoints() error {
	return fmt.Errorf("the spectrum has more than the limit of %d points: export it with a wider step", maxPoints)
}

func errUnreadable(cell []byte, nm float64) error {
	if len(cell) == 0 {
		return fmt.Errorf("the value at %g nm is empty: mend it or measure again", nm)
	}
	return fmt.Errorf("the value at %g nm, %.40q, is not a number: mend it or measure again", nm, cell)
}

func errCount(found, wanted int) error {
	if found < wanted {
		return fmt.Errorf("the row is cut short, with %d of %d values: export it again", found, wanted)
	}
	return fmt.Errorf("the row has %d values instead of %d: a name or a decimal comma may hold the separator; put it in quotes, or save with another separator", found, wanted)
}
