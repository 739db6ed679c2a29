package argyll

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/serialport"
)

// output is what one run of spotread printed.
type output string

func (o output) has(text string) bool { return strings.Contains(string(o), text) }

// calibrated reports that spotread went through with a calibration, well or badly.
func (o output) calibrated() bool {
	return o.has("Calibration complete") || o.has("Calibration failed")
}

// field is the rest of the first line that starts with one of the labels.
func (o output) field(labels ...string) string {
	for line := range strings.Lines(string(o)) {
		for _, label := range labels {
			if rest, ok := strings.CutPrefix(strings.TrimSpace(line), label); ok {
				return serialport.Printable(rest)
			}
		}
	}
	return ""
}

func (o output) identity() acquisition.Identity {
	return acquisition.Identity{
		Model:        o.field("Instrument Type:", "Device:"),
		Serial:       o.field("Serial Number:", "Serial No:"),
		Firmware:     o.field("Firmware version:", "Firmware Version:", "SW Version:"),
		Uncalibrated: o.has(calibratePrompt),
	}
}

// lastWords is the end of the output, on one line.
func (o output) lastWords() string {
	text := string(o)
	if _, after, ok := strings.Cut(text, measurePrompt); ok {
		text = after
	}
	if before, _, ok := strings.Cut(text, "usage:"); ok {
		text = before
	}
	words := strings.Fields(text)
	text = serialport.Printable(strings.Join(words[max(len(words)-40, 0):], " "))
	return text[max(len(text)-400, 0):]
}

// failure judges a run that should have measured.
func (o output) failure() error {
	switch {
	case o.has(calibratePrompt), o.has("needs calibration"), o.has("needs a calibration"), o.has("no white measurement"):
		return acquisition.ErrUncalibrated
	case o.has("wrong position"):
		return acquisition.Refuse("The instrument is not in its measuring position. Turn its dial, or take it off its base, and try again.")
	case o.has("due to misread"):
		return acquisition.Refuse("The reading failed. Hold the instrument still and try again. spotread says: %s", o.lastWords())
	case o.has("Hardware Failure"):
		return acquisition.Refuse("The instrument reports a fault. Unplug it and plug it in; if it recurs, it needs service. spotread says: %s", o.lastWords())
	case o.has("Got fatal error"), o.has("Spot read failed"), !o.has(spectrumTitle):
		return fmt.Errorf("spotread gave no spectrum; check the cable, and that this is a spectrophotometer. It says: %s", o.lastWords())
	}
	return nil
}

const spectrumTitle = "Spectrum from "

// spectrum reads the title with the wavelengths, and the line of percentages under it.
func (o output) spectrum() (spectrum.Measured, error) {
	_, text, _ := strings.Cut(string(o), spectrumTitle)
	lines := strings.SplitN(text, "\n", 3)
	var first, last float64
	var n int
	if _, err := fmt.Sscanf(lines[0], "%f to %f nm in %d steps", &first, &last, &n); err != nil || len(lines) < 3 ||
		!(0 < first && first < last && last < 10000) {
		return spectrum.Measured{}, errors.New("spotread's spectrum is cut short, or has no wavelengths")
	}
	fields := strings.Split(lines[1], ",")
	if len(fields) != n || n < 2 {
		return spectrum.Measured{}, fmt.Errorf("spotread announced %d values and printed %d", n, len(fields))
	}
	values := make([]float64, n)
	for i, field := range fields {
		value, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return spectrum.Measured{}, fmt.Errorf("spotread printed %.20q in place of a number", field)
		}
		values[i] = value
	}
	return spectrum.Measured{NM: spectrum.Grid(first, (last-first)/float64(n-1), n), R: spectrum.Percent.Factors(values)}, nil
}

// entry is a line of spotread's list, such as 1 = '/dev/bus/usb/001/005 (X-Rite i1 Pro 2)'.
type entry struct{ number, name string }

// file is the entry's device file, if it names one.
func (e entry) file() string {
	if file, _, _ := strings.Cut(e.name, " ("); filepath.IsAbs(file) {
		return file
	}
	return ""
}

func (e entry) String() string { return e.number + " = " + e.name }

// entries reads the list under -c in the usage text.
func (o output) entries() (list []entry) {
	_, text, _ := strings.Cut(string(o), "-c listno")
	for _, line := range strings.Split(text, "\n")[1:] {
		number, name, ok := strings.Cut(strings.TrimSpace(line), " = '")
		if _, err := strconv.Atoi(number); !ok || err != nil {
			break
		}
		name, _, _ = strings.Cut(name, "'")
		list = append(list, entry{number, serialport.Printable(name)})
	}
	return list
}

// choose never guesses between two instruments.
func (o output) choose(port Port) (entry, error) {
	list := o.entries()
	if len(list) == 0 {
		return entry{}, errors.New("spotread finds no instrument: plug it in, and check that colord's user may use it")
	}
	want := string(port)
	if target, err := filepath.EvalSymlinks(want); err == nil && filepath.IsAbs(want) {
		want = target
	}
	_, notNumber := strconv.Atoi(want)
	matches := slices.DeleteFunc(slices.Clone(list), func(e entry) bool {
		switch {
		case want == "":
			return len(list) > 1 && !strings.Contains(e.name, "/usb/")
		case notNumber == nil:
			return e.number != want
		case filepath.IsAbs(want):
			return e.file() != want && e.file() != string(port)
		}
		return !strings.Contains(strings.ToLower(e.name), strings.ToLower(want))
	})
	if len(matches) != 1 {
		return entry{}, fmt.Errorf("port = %q fits %d of spotread's instruments: plug it in, or name one of %q", port, len(matches), list)
	}
	return matches[0], nil
}
