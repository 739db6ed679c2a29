package format_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"colord/drivers/folder/format"
	"colord/internal/testkit/testenv"
)

// outcome is all that reading a file gave.
type outcome struct {
	records []format.Record
	summary format.Summary
	err     error
}

func readFrom(text string, opt format.Options, from format.Checkpoint) (o outcome) {
	o.summary, o.err = format.ReadFrom("export.txt", strings.NewReader(text), int64(len(text)), opt, from, func(r format.Record) error {
		o.records = append(o.records, r)
		return nil
	})
	return o
}

func read(text string) outcome { return readFrom(text, format.Options{}, "") }

func sample(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(testenv.Data("formats", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// manifest lists the project's own samples, each with its columns.
func manifest(t testing.TB) (rows [][]string) {
	for _, line := range strings.Split(strings.TrimSpace(sample(t, "manifest.tsv")), "\n")[1:] {
		rows = append(rows, strings.Split(line, "\t"))
	}
	return rows
}

// bands writes something for each wavelength from 400 to 700 nm.
func bands(sep string, cell func(nm int) string) string {
	var cells []string
	for nm := 400; nm <= 700; nm += 10 {
		cells = append(cells, cell(nm))
	}
	return strings.Join(cells, sep)
}

// each puts each wavelength in place of the # in pattern.
func each(pattern, sep string) string {
	return bands(sep, func(nm int) string { return strings.ReplaceAll(pattern, "#", fmt.Sprint(nm)) })
}

// describe sums a record up as "name/batch/standard: condition value-at-550-nm", with ~ for an assumed scale.
func describe(r format.Record) string {
	if r.Err != nil {
		return r.Err.Error()
	}
	text := strings.TrimRight(r.Reading.Name+"/"+r.Reading.Batch+"/"+r.Reading.Standard, "/") + ":"
	if r.Reading.IsStandard {
		text = "standard " + text
	}
	for _, c := range r.Reading.Curves {
		text += strings.TrimRight(" "+c.Condition.String(), " ") + " "
		if c.AssumedScale != "" {
			text += "~"
		}
		text += fmt.Sprintf("%.4g", c.Raster.R[(550-c.Raster.FirstNM)/10])
	}
	return text
}

func (o outcome) String() string {
	var parts []string
	for _, r := range o.records {
		parts = append(parts, describe(r))
	}
	if o.err != nil {
		parts = append(parts, "refused: "+o.err.Error())
	} else if o.summary.Unfinished != nil {
		parts = append(parts, "unfinished: "+o.summary.Unfinished.Error())
	}
	return strings.Join(parts, " | ")
}

// expect compares an outcome with want, in which … stands for any text.
func expect(t *testing.T, o outcome, want string) {
	t.Helper()
	got, parts := o.String(), strings.Split(want, "…")
	rest, ok := strings.CutPrefix(got, parts[0])
	for _, part := range parts[1:] {
		var found bool
		if _, rest, found = strings.Cut(rest, part); part == "" {
			rest = ""
		}
		ok = ok && found
	}
	if !ok || rest != "" || strings.Count(got, " | ") != strings.Count(want, " | ") {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

// example is a file and what reading it gives.
type example struct {
	name, text, want string
	opt              format.Options
}

func run(t *testing.T, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) { expect(t, readFrom(e.text, e.opt, ""), e.want) })
	}
}
