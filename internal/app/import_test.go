package app_test

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/export"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/pipeline/difference"
)

func collect(t *testing.T, c app.Collector, text string) app.Collected {
	t.Helper()
	if _, err := format.Read("file", strings.NewReader(text), int64(len(text)), format.Options{}, c.Add); err != nil {
		t.Fatal(err)
	}
	return c.Collected()
}

func sample(t *testing.T, name string, edits ...string) string {
	data, err := os.ReadFile(testenv.Data("formats", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReplacer(edits...).Replace(string(data))
}

func describe(l app.Collected) string {
	text := fmt.Sprint(l.Samples, " samples ", l.Problems)
	for _, s := range l.Standards {
		text += fmt.Sprintf("\n%s %s: %s, own %v %q", s.Name, s.Condition.Specular, s.Tolerance, s.OwnTolerance, s.Remarks)
	}
	return text
}

func TestCollector(t *testing.T) {
	cmc := pipeline.Tolerance{Formula: difference.Formula{Name: difference.CMC}, Limit: 1.2}
	sce := app.Collector{Condition: acquisition.Condition{Specular: acquisition.SCE}}
	for _, c := range []struct {
		name      string
		collector app.Collector
		text      string
		standards int
		want      []string
	}{
		{"limits", app.Collector{}, sample(t, "library.mif"), 1, []string{"1 samples []", "Green-1 SCI: CMC", "≤ 0.8, D65/10°; dE(cmc", "@A=", "1.5, own true", "TOLR=In LCH"}},
		{"the curve with the limits", app.Collector{}, sample(t, "library.mif", "TOLR=In", "TOLR=Ex"), 1, []string{"Green-1 SCE: CMC", "own true"}},
		{"the other curve", sce, sample(t, "library.mif"), 1, []string{"Green-1 SCE: CIEDE2000 ≤ 1, D65/10°, own false", "is for SCI"}},
		{"no such curve", sce, sample(t, "library.qtx"), 0, []string{"not measured SCE"}},
		{"alternatives", app.Collector{}, sample(t, "library.xtf"), 2, []string{"code 13", "Green-1 (Wet) SCI: CIEDE2000"}},
		{"weights alone", app.Collector{}, sample(t, "library.qtx"), 1, []string{"2 samples", "CIEDE2000 ≤ 1", "but no limit"}},
		{"weights for a chosen limit", app.Collector{Tolerance: cmc}, sample(t, "library.qtx"), 1, []string{"2.4:1.2", "≤ 1.2"}},
		{"samples too", app.Collector{Samples: true}, sample(t, "library.qtx"), 3, []string{"0 samples"}},
		{"a file that knows no standards", app.Collector{}, sample(t, "wide.csv"), 2, []string{"percent was assumed"}},
		{"a name twice", app.Collector{}, sample(t, "wide.csv", "Grün 2", "Green-1"), 1, []string{"line 3", "line 2 has the same name"}},
		{"letter case tells names apart", app.Collector{}, sample(t, "wide.csv", "Grün 2", "GREEN-1"), 2, []string{"GREEN-1"}},
		{"a bad row", app.Collector{}, sample(t, "wide.csv", "14.55", "?"), 1, []string{"not a number"}},
		{"not finite", app.Collector{}, sample(t, "wide.csv", "14.55", "NaN"), 1, []string{`line 3: "Grün 2"`}},
	} {
		l := collect(t, c.collector, c.text)
		for _, want := range c.want {
			if got := describe(l); len(l.Standards) != c.standards || !strings.Contains(got, want) {
				t.Errorf("%s: want %d standards and %q in\n%s", c.name, c.standards, want, got)
			}
		}
	}
}

func TestAnExportedStandardComesBackWithItsTolerance(t *testing.T) {
	want := collect(t, app.Collector{}, sample(t, "library.mif")).Standards[0].Standard
	want.Tolerance.Warn = 0.5
	for _, f := range []export.Format{export.CxF, export.QTX, export.CGATS, export.CSV, export.XLSX} {
		var out bytes.Buffer
		if err := export.Write(&out, f, nil, func(yield func(export.Entry, error) bool) { yield(export.OfStandard(want, time.Now()), nil) }); err != nil {
			t.Fatal(err)
		}
		got := collect(t, app.Collector{}, out.String()).Standards[0]
		if got.Name != want.Name || got.Condition != want.Condition || len(got.Remarks) > 0 || got.Tolerance.String() != want.Tolerance.String() ||
			!reflect.DeepEqual(got.Tolerance.Tests, want.Tolerance.Tests) {
			t.Errorf("%s gives %+v, want %+v", f, got, want)
		}
	}
}
