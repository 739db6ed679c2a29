package ce7000

import (
	"bytes"
	"strings"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// status is the line that begins every reply.
type status string

// Its places.
const (
	atWhite = iota
	atBlack
	atMode
	atSpecular
	atFilter
	atLens
	_ // the aperture plate
	atArithmetic
	atLight
	atDark
	atRatio
	atRepeatability
	atZero
	_ // the lamp that flashed last
	atReference
	statusSize
)

func parseStatus(line string) (status, error) {
	if len(line) < statusSize || len(line) > 2*statusSize || strings.ContainsAny(line, ",.") || line != serialport.Printable(line) {
		return "", serialport.Damaged("%.20q is no status line", line)
	}
	return status(line), nil
}

func (s status) uncalibrated() bool { return s[atWhite] != '1' || s[atBlack] != '1' }

// fault is why a measurement with this status is no reading, or nil.
func (s status) fault() error {
	var part string
	switch {
	case s.uncalibrated():
		return acquisition.ErrUncalibrated
	case s[atSpecular] != '0' && s[atSpecular] != '1':
		part = "its specular port"
	case s[atLens] == '9':
		part = "its lens"
	case s[atArithmetic] != '0':
		part = "its arithmetic"
	case s[atLight] > '2' || s[atDark] > '2' || s[atRatio] == '1' || s[atReference] == '1':
		part = "its light level"
	case s[atRepeatability] == '1':
		part = "its repeatability"
	case s[atZero] != '0':
		part = "its zero calibration"
	default:
		return nil
	}
	return acquisition.Refuse("The instrument reports a fault of %s. Measure again, and calibrate if that recurs.", part)
}

func (s status) condition() acquisition.Condition {
	return acquisition.Condition{
		Specular: map[byte]acquisition.Specular{'0': acquisition.SCI, '1': acquisition.SCE}[s[atSpecular]],
		Quantity: map[byte]acquisition.Quantity{'0': acquisition.Reflectance, '1': acquisition.Transmittance}[s[atMode]],
		Aperture: map[byte]string{'0': "LAV", '1': "MAV", '2': "SAV", '3': "VSAV"}[s[atLens]],
		UV:       map[byte]string{'1': "UV Exc", '2': "UV Cal"}[s[atFilter]],
	}
}

func isSeparator(c rune) bool { return c == ',' || c == ' ' }

func sum(data []byte) (total byte) {
	for _, c := range data {
		total += c
	}
	return total
}

// checkCharacter follows a reply whose bytes have that sum.
func checkCharacter(sum byte) byte {
	if check := -sum; check >= ' ' {
		return check
	}
	return -sum + ' '
}

// decode makes a reading of the data. rest is what came after it, and total the sum of all before that.
func decode(s status, data string, total byte, rest []byte) (acquisition.Reading, error) {
	values, err := serialport.Decimals(data, bands, 100)
	if err != nil {
		return acquisition.Reading{}, err
	}
	after := bytes.TrimLeft(rest, "\r\n")
	check := bytes.TrimRight(after, "\r\n")
	if len(check) > 1 {
		return acquisition.Reading{}, serialport.Damaged("%.20q follows the %d values", check, bands)
	}
	reading, err := serialport.Curves(firstNM, values, s.condition())
	// The one source that computes the check character does not trust it, so it refuses nothing.
	if len(check) == 1 && check[0] != checkCharacter(total+sum(rest[:len(rest)-len(after)])) {
		reading.Notes = []acquisition.Note{{Code: acquisition.NoteInstrument, Text: "The reply's check character does not match, so a digit may have changed on the way."}}
	}
	return reading, err
}
