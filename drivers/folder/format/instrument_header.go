package format

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
)

// instrumentHeader is what a laboratory or fibre spectrometer writes above its pairs of numbers.
type instrumentHeader struct {
	format  string // empty for a plain table
	name    string
	date    string
	time    time.Time
	unit    unit
	refusal unusable

	bare   bool // the last line is no row of headings
	column int  // the only one with a spectrum, or 0
	points int  // declared
	closed bool // a closing line follows the values
	pixels int  // declared too, but not always rightly
	blocks bool // another table may follow

	doubt doubt // the reason against values as low as absorbance, where the quantity is not stated
}

const doubtLowValues doubt = "the file does not state its quantity, and values this low are likely absorbance or irradiance: " +
	"export reflectance, or for a black set scale to percent"

func readInstrumentHeader(above []scan.Row, fileName string) instrumentHeader {
	lines := make([]string, len(above))
	for i, row := range above {
		lines[i] = rowText(row)
	}
	starts := func(prefix string) int {
		return slices.IndexFunc(lines, func(line string) bool { return hasPrefixFold(line, prefix) })
	}
	n := len(lines)
	switch {
	case starts("#DATA") >= 0 && starts("#GR") >= 0:
		return perkinElmerHeader(lines[max(starts("PE "), 0):], lines[starts("#GR")+1:])
	case n > 0 && strings.Contains(key(lines[0]), "spectravistasig"):
		return svcHeader(lines)
	case starts("XYDATA") >= 0:
		return jascoHeader(lines)
	case starts(">>>>>") >= 0:
		return oceanHeader(lines, starts(">>>>>"), fileName)
	case n >= 2 && hasPrefixFold(lines[n-1], "[nm]") && hasPrefixFold(lines[n-2], "Wave"):
		h := instrumentHeader{format: "Avantes"}
		if settings := starts("Integration time"); settings > 0 {
			h.name = lines[settings-1]
		}
		return h
	case n >= 1 && hasPrefixFold(lines[n-1], "Wavelength nm."):
		return shimadzuHeader(lines, above[n-1])
	}
	return instrumentHeader{}
}

// missing says what a table lacks that ends after so many rows, with or without more lines below it.
func (h instrumentHeader) missing(rows int, more bool) string {
	switch {
	case rows < h.points:
		return fmt.Sprintf("there are %d of %d points", rows, h.points)
	case h.closed && !more && rows != h.pixels:
		return "the closing line is missing"
	}
	return ""
}

func shimadzuHeader(lines []string, headings scan.Row) instrumentHeader {
	h, n := instrumentHeader{format: "Shimadzu", blocks: true}, len(lines)
	if headings.Width() == 2 && len(key(string(headings.Cell(1)))) <= 3 {
		_, h.refusal = axisUnits("", string(headings.Cell(1)))
	}
	if u, _ := parseUnit(lines[n-1]); u.condition.Quantity == "" { // the columns have only the names of their data sets
		h.doubt = doubtLowValues
	}
	if n >= 2 {
		h.name = lines[n-2]
		if at := strings.LastIndex(h.name, " - "); at >= 0 {
			h.name = h.name[:at] // what follows is the data set, such as RawData
		}
	}
	return h
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

// setting is the rest of the first line that starts with name.
func setting(lines []string, name string) string {
	for _, line := range lines {
		if hasPrefixFold(line, name+" ") || hasPrefixFold(line, name+":") {
			return strings.TrimSpace(line[len(name)+1:])
		}
	}
	return ""
}

// axisUnits reads the units of an instrument that has other modes than reflectance and transmittance.
func axisUnits(x, y string) (unit, unusable) {
	u, _ := parseUnit(y)
	switch k := key(y); {
	case strings.Contains(key(x), "cm"):
		return u, errInfrared
	case slices.ContainsFunc(words(x), func(w string) bool { return among(w, "time s sec seconds min minutes temperature hz ppm") }):
		return u, unusable("the values run over " + strconv.Quote(x[:min(len(x), 40)]) + ", not over wavelengths: export a spectrum")
	case k == "a":
		return u, errAbsorbance
	case among(k, "e e1 e2 egy sb singlebeam int"):
		return u, errCounts
	case u.refusal == "" && u.condition.Quantity == "" && u.scale == "" && k != "" && !among(k, "r t arbitraryunits"):
		return u, unusable("the values are in " + strconv.Quote(y[:min(len(y), 40)]) + ", not reflectance or transmittance: export %R or %T")
	}
	return u, u.refusal
}

// perkinElmerHeader reads a header whose lines are known by their places.
func perkinElmerHeader(lines, graph []string) instrumentHeader {
	lines, graph = slices.Concat(lines, make([]string, 5)), slices.Concat(graph, make([]string, 7))
	if strings.Trim(lines[1], "-0123456789") != "" {
		lines = slices.Insert(lines, 1, "") // some versions end the first line with its number
	}
	h := instrumentHeader{format: "PerkinElmer", name: lines[2], bare: true, time: scan.ParseDate(lines[3]+" "+lines[4], "ymd").Time}
	h.unit, h.refusal = axisUnits(graph[0], graph[1])
	h.points, _ = strconv.Atoi(graph[6]) // 0 if it is not given
	return h
}

// svcHeader is for Spectra Vista's rows of wavelength, reference, target and percent reflectance.
func svcHeader(lines []string) instrumentHeader {
	h := instrumentHeader{format: "SVC", bare: true, column: 3, name: strings.TrimSuffix(setting(lines, "name="), ".sig")}
	h.unit = unit{scale: spectrum.Percent, condition: acquisition.Condition{Quantity: acquisition.Reflectance}}
	_, target, _ := strings.Cut(setting(lines, "time="), ",") // the first is the reference's
	h.date = strings.TrimSpace(target)
	return h
}

func jascoHeader(lines []string) instrumentHeader {
	h := instrumentHeader{format: "JASCO", name: setting(lines, "TITLE"), bare: true}
	h.time = scan.ParseDate(setting(lines, "DATE")+" "+setting(lines, "TIME"), "ymd").Time
	h.unit, h.refusal = axisUnits(setting(lines, "XUNITS"), setting(lines, "YUNITS"))
	if h.unit.condition.Quantity != "" {
		h.unit.scale = spectrum.Percent // TRANSMITTANCE is the program's %T
	}
	if second := setting(lines, "Y2UNITS"); h.refusal == "" && second != "" && second != setting(lines, "YUNITS") {
		h.refusal = "the file has channels in different units: export the %R or %T channel alone"
	}
	h.points, _ = strconv.Atoi(setting(lines, "NPOINTS")) // 0 if it is not given
	return h
}

// oceanHeader reads what little Ocean's programs say: their values are percent, but not of what.
func oceanHeader(lines []string, marker int, fileName string) instrumentHeader {
	h := instrumentHeader{
		format: "Ocean Optics", date: setting(lines, "Date"), unit: unit{scale: spectrum.Percent},
		bare:   marker == len(lines)-1,
		closed: hasPrefixFold(lines[0], "OOIBase32") || hasPrefixFold(lines[0], "SpectraSuite") || hasPrefixFold(lines[0], "Jaz"),
	}
	h.pixels, _ = strconv.Atoi(setting(lines, "Number of Pixels in Processed Spectrum")) // 0 if it is not given
	if hasPrefixFold(lines[0], "OOIBase32") {                                            // always month first
		h.date, h.time = "", scan.ParseDate(h.date, "mdy").Time
	}
	// The programs put their mode into the file's extension, or into the name that the first line repeats.
	mode := strings.ToLower(lines[0] + filepath.Ext(fileName))
	unknown := !strings.Contains(mode, "reflect") && !strings.Contains(mode, "transmi")
	if unknown {
		h.doubt = doubtLowValues
	}
	switch {
	case unknown && strings.Contains(mode, "irradiance"):
		h.refusal = errEmission
	case unknown && strings.Contains(mode, "absorbance"):
		h.refusal = errAbsorbance
	case among(strings.ToLower(filepath.Ext(fileName)), ".scope .dark .reference"):
		h.refusal = errCounts
	case hasPrefixFold(setting(lines, "Reference Spectrum Present"), "No"):
		h.refusal = errCounts
	case strings.Contains(key(setting(lines, "XAxis mode")), "wavenumber"):
		h.refusal = errInfrared
	}
	return h
}
