package acquisition

import (
	"strings"
	"unicode"
)

// uvWords maps the makers' words, as uvFilter shortens them, to one name for each filter.
var uvWords = map[string]string{
	"": "", "na": "", "unknown": "", "undefined": "",
	"inc": "in", "incl": "in", "include": "in", "included": "in", "on": "in", "no": "in", "none": "in",
	"full": "in", "100": "in", "100full": "in", "nominal": "in",
	// Without a wavelength, a cut-off filter is the usual one.
	"ex": "400", "exc": "400", "excl": "400", "exclude": "400", "excluded": "400", "out": "400", "off": "400",
	"cut": "400", "cutoff": "400", "0": "400",
	"cal": "calibrated", "adjusted": "calibrated", "adjust": "calibrated", "adj": "calibrated", "d65": "calibrated",
}

// uvFilter gives one name for a filter, whichever words a driver or a file has for it. It is empty if none is stated.
func uvFilter(words string) string {
	short := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, words)
	for _, filler := range []string{"uv", "filter"} {
		short = strings.ReplaceAll(short, filler, "")
	}
	if strings.HasPrefix(short, "position") {
		return "calibrated" // each calibration of the UV moves the filter a little
	}
	for _, cutOff := range []string{"390", "400", "420", "460"} {
		if strings.Contains(short, cutOff) {
			return cutOff
		}
	}
	if name, known := uvWords[short]; known {
		return name
	}
	return short
}
