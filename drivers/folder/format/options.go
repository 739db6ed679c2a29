package format

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
	"colord/internal/textenc"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	Scale     spectrum.Scale `toml:"scale"`      // overrides what the file says
	Encoding  string         `toml:"encoding"`   // the code page of text that is not marked as Unicode
	Decimal   string         `toml:"decimal"`    // "point" or "comma"; the other mark then groups thousands
	DateOrder string         `toml:"date_order"` // "dmy", "mdy" or "ymd"
	Sheet     string         `toml:"sheet"`      // a workbook's sheet; else every visible sheet with spectra
	Columns   Columns        `toml:"columns"`

	// Layout is a table's, "rows" or "columns" of samples, or another format's name, such as "qtx".
	Layout string `toml:"layout"`
	// Wavelengths, such as "400-700", and their number are those of every spectrum.
	// With both Layout and Wavelengths the layout is pinned, and nothing is guessed.
	Wavelengths string `toml:"wavelengths"`
	Bands       int    `toml:"bands"`
}

// Columns gives the headings of an unusual table, in any letter case, or their places, like "#2".
type Columns struct {
	Name      string `toml:"name"`
	Batch     string `toml:"batch"`
	Standard  string `toml:"standard"`
	Time      string `toml:"time"`
	Condition string `toml:"condition"` // holds SCI, SCE or M0-M3

	// Wavelength and Value are for tables with a row for each wavelength.
	Wavelength string `toml:"wavelength"`
	Value      string `toml:"value"`
}

// Validate reports the first setting that has no meaning.
func (o Options) Validate() error {
	if _, err := spectrum.ParseScale(string(o.Scale)); err != nil {
		return err
	}
	if o.Encoding != "" {
		if _, err := textenc.Lookup(o.Encoding); err != nil {
			return err
		}
	}
	if !slices.Contains([]string{"", "point", "comma"}, o.Decimal) {
		return fmt.Errorf("unknown decimal %q: use point or comma", o.Decimal)
	}
	if !slices.Contains([]string{"", "dmy", "mdy", "ymd"}, o.DateOrder) {
		return fmt.Errorf("unknown date order %q: use dmy, mdy or ymd", o.DateOrder)
	}
	if o.Layout != "" && !among(o.Layout, layouts) {
		return fmt.Errorf("unknown layout %q: use one of %s", o.Layout, strings.ReplaceAll(layouts, " ", ", "))
	}
	if first, last := o.span(); o.Wavelengths != "" && !(first > 0 && last > first) {
		return fmt.Errorf(`wavelengths is %q: give the first and the last in nm, like "400-700"`, o.Wavelengths)
	}
	if o.Bands < 0 || o.Bands > maxPoints {
		return fmt.Errorf("bands is %d: give the number of wavelengths in a spectrum", o.Bands)
	}
	return nil
}

const layouts = layoutRows + " " + layoutColumns + " cgats cxf jcamp-dx qtx spotread x-rite"

func (o Options) isPinned() bool { return o.Layout != "" && o.Wavelengths != "" }

func (o Options) span() (first, last float64) {
	from, to, _ := strings.Cut(o.Wavelengths, "-")
	first, _ = scan.Decimal(0).Number(scan.Trim([]byte(from)))
	last, _ = scan.Decimal(0).Number(scan.Trim([]byte(to)))
	return first, last
}

// misfit says how a spectrum differs from what the options pin, or is nil.
func (o Options) misfit(e *entry) error {
	if o.Wavelengths == "" && o.Bands == 0 {
		return nil
	}
	first, last := o.span()
	from, to := e.nm[0], e.nm[len(e.nm)-1]
	switch {
	case o.Wavelengths != "" && (math.Abs(from-first) > 0.5 || math.Abs(to-last) > 0.5):
		return unusable(fmt.Sprintf("the spectrum covers %g-%g nm, but wavelengths is set to %s: export it as before, or change that", from, to, o.Wavelengths))
	case o.Bands != 0 && len(e.nm) != o.Bands:
		return unusable(fmt.Sprintf("the spectrum has %d bands, but bands is set to %d: export it as before, or change that", len(e.nm), o.Bands))
	case !o.isPinned():
	case o.Scale == "" && e.scale == "":
		return doubt("the layout is pinned, so nothing is guessed, but the file does not state its scale: set scale to percent or factor")
	case o.Scale != "" && e.scale != "" && o.Scale != e.scale:
		return unusable(fmt.Sprintf("the file states the scale %s, but scale is set to %s: export it as before, or change that", e.scale, o.Scale))
	}
	return nil
}

// fingerprint is stored in checkpoints. Without the later options it must stay as it was before they existed.
func (o Options) fingerprint() string {
	text := fmt.Sprintf("{%s %s %s %s %s %v}", o.Scale, o.Encoding, o.Decimal, o.DateOrder, o.Sheet, o.Columns)
	if o.Layout != "" || o.Wavelengths != "" || o.Bands != 0 {
		text += fmt.Sprintln(o.Layout, o.Wavelengths, o.Bands)
	}
	return text
}
