package pages

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"colord/drivers/folder/format"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/metamerism"
)

// toleranceFields shows a tolerance in a form, which form.tolerance reads back.
type toleranceFields struct{ pipeline.Tolerance }

// Formulas lists those to choose from.
func (toleranceFields) Formulas() [7]difference.Name { return difference.Names() }

// Parameters is the formula's text after its name.
func (t toleranceFields) Parameters() string {
	_, parameters, _ := strings.Cut(t.Formula.String(), ":")
	return parameters
}

// Illuminants lists those to choose from.
func (t toleranceFields) Illuminants() []string {
	var names []string
	for _, lamp := range t.Tolerance.Illuminants() {
		names = append(names, lamp.Name)
	}
	return names
}

// Rows is the test illuminants, and room for two more.
func (t toleranceFields) Rows() []pipeline.Test {
	return slices.Concat(t.Tests, make([]pipeline.Test, 2))
}

// tolerance reads the form. Lamps are not typed in, so it starts from those that the standard has.
func (f form) tolerance(lamps []colorimetry.Illuminant) (t pipeline.Tolerance, err error) {
	t.WarnUncertain = f.PostForm.Has("warn_uncertain")
	if t.Lamps, err = f.lamps(lamps); err != nil {
		return t, err
	}
	var reference colorimetry.Illuminant
	var problems [7]error
	t.Formula, problems[0] = difference.ParseFormula(f.text("formula") + ":" + f.text("parameters"))
	t.Limit, problems[1] = f.number("limit", "the limit")
	t.Warn, problems[2] = f.number("warn", "the warning level")
	t.Observer, problems[3] = colorimetry.ParseObserver(f.text("observer"))
	reference, problems[4] = colorimetry.ParseIlluminant(f.text("illuminant"), t.Lamps...)
	t.Tests, problems[5] = f.tests(t)
	t.Limits, problems[6] = f.limits()
	if err := errors.Join(problems[:]...); err != nil {
		return t, err
	}
	t.Illuminant = reference.Name
	return t, t.Validate()
}

func (f form) tests(t pipeline.Tolerance) (tests []pipeline.Test, err error) {
	for i := 0; f.PostForm.Has(fmt.Sprint("test", i)); i++ {
		row := fmt.Sprint("test", i)
		if f.text(row) == "" && f.text(row+"_limit") == "" {
			continue
		}
		name, err := t.TestName(f.text(row))
		if err != nil {
			return nil, fmt.Errorf("test illuminant %d: %w", i+1, err)
		}
		test := pipeline.Test{Illuminant: name, Correction: metamerism.Correction(f.text(row + "_correction"))}
		if test.Limit, err = f.number(row+"_limit", "the metamerism limit under "+name); err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	return tests, nil
}

func parseLimits(lines string) (limits []pipeline.Limit, err error) {
	for line := range strings.Lines(lines) {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		limit, err := pipeline.ParseLimit(line)
		if err != nil {
			return nil, err
		}
		limits = append(limits, limit)
	}
	return limits, nil
}

func (f form) lamps(own []colorimetry.Illuminant) ([]colorimetry.Illuminant, error) {
	kept := slices.DeleteFunc(slices.Clone(own), func(l colorimetry.Illuminant) bool { return slices.Contains(f.PostForm["remove_lamp"], l.Name) })
	file := f.fileName("lamp")
	if file == "" {
		return kept, nil
	}
	lamp, err := f.readLamp(cmp.Or(f.text("lamp_name"), colorimetry.LampName(strings.TrimSuffix(file, filepath.Ext(file)))))
	return append(slices.DeleteFunc(kept, func(l colorimetry.Illuminant) bool { return strings.EqualFold(l.Name, lamp.Name) }), lamp), err
}

// readLamp goes by way of a temporary file, since the reader of lamps takes a path.
func (f form) readLamp(name string) (lamp colorimetry.Illuminant, err error) {
	upload, header, err := f.FormFile("lamp")
	if err != nil {
		return lamp, err
	}
	defer upload.Close()
	file, err := os.CreateTemp("", "colord-lamp-")
	if err != nil {
		return lamp, err
	}
	defer os.Remove(file.Name())
	_, err = io.Copy(file, upload)
	if err = errors.Join(err, file.Close()); err != nil {
		return lamp, err
	}
	power, err := format.ReadLamp(file.Name(), format.Options{})
	if err != nil {
		return lamp, errors.New(strings.ReplaceAll(err.Error(), file.Name(), header.Filename))
	}
	return colorimetry.NewLamp(name, power)
}
