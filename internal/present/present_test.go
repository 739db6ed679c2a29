package present

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"colord/acquisition"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline"
)

func TestTextCannotSteerATerminal(t *testing.T) {
	if got := Text("Grün\x1b[2J\r\n\u009b\u202e\xff"); got != "Grün\ufffd[2J  \ufffd\ufffd\ufffd" {
		t.Errorf("%q", got)
	}
}

func TestTable(t *testing.T) {
	var out strings.Builder
	table := NewTable(&out, "Name", ">ΔE", "Remarks")
	table.Row("緑\t1", "10.25", "redder")
	table.Row("Gru\u0308n", "0.50")
	want := "Name     ΔE  Remarks\n緑 1  10.25  redder\nGru\u0308n   0.50\n"
	if err := table.Flush(); err != nil || out.String() != want {
		t.Errorf("got\n%s%v", out.String(), err)
	}
	for range 2 * pageRows {
		table.Row("x")
	}
	if len(table.rows) >= pageRows {
		t.Errorf("%d rows are held", len(table.rows))
	}
}

func TestAppendedResultIsThatOfEncodingJSON(t *testing.T) {
	green := st.Shape(st.Green)
	tolerance := pipeline.Tolerance{Limit: 1, Limits: []pipeline.Limit{st.Must(pipeline.ParseLimit("dL=1e-9:warn"))}}
	judge := st.Must(pipeline.NewJudge(pipeline.Standard{Spectrum: green.Over(400, 700), Condition: acquisition.Condition{Specular: "SCI"}, Tolerance: tolerance}))
	reading := func(s st.Shape) acquisition.Reading {
		raster := s.Over(410, 700)
		return acquisition.Reading{Curves: []acquisition.Curve{{Raster: raster, Condition: acquisition.Condition{Specular: "SCE"}}, {Raster: raster}}}
	}
	average := judge.JudgeAverage([]acquisition.Reading{reading(green.Times(1.1)), reading(green.Times(1.2))})
	for i, v := 0, reflect.ValueOf(average); i < v.NumField(); i++ {
		if v.Field(i).IsZero() {
			t.Errorf("the test does not cover %s", v.Type().Field(i).Name)
		}
	}
	for _, r := range []pipeline.Result{average, judge.Judge(reading(green)), judge.Judge(reading(st.Flat(math.NaN()))), pipeline.Unjudged(reading(green), "none")} {
		if got, want := "{"+string(appendResult(nil, &r, new(known))[1:])+"}", string(st.Must(json.Marshal(r))); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func FuzzAppendString(f *testing.F) {
	f.Add("a\"b\\c\n\x00\x7f\u009b緑\xff\ufffd")
	f.Fuzz(func(t *testing.T, text string) {
		var back string
		if err := json.Unmarshal(appendString(nil, text), &back); err != nil || back != string([]rune(text)) {
			t.Errorf("%q became %q: %v", text, back, err)
		}
	})
}

func FuzzAppendShort(f *testing.F) {
	for _, v := range []float64{0, -0.0001, 0.1, 12, 100.25, -3.0417, 1e-5, 9999.9999, 1e4, 1e300, math.NaN()} {
		f.Add(v)
	}
	f.Fuzz(func(t *testing.T, v float64) {
		for _, n := range []pipeline.Number{pipeline.Number(v), pipeline.Number(math.Round(v*1e4) / 1e4)} {
			if got, want := appendShort([]byte("10"), n), n.AppendJSON([]byte("10")); string(got) != string(want) {
				t.Errorf("%s, want %s", got, want)
			}
		}
	})
}
