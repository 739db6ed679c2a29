package pipeline

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"colord/acquisition/spectrum"
	st "colord/internal/testkit/spectratest"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

var limitSpellings = map[string]string{
	"dL=-0.5..0.8": "dL=-0.5..0.8", "ΔL* = −0,5 .. 0,8": "dL=-0.5..0.8", "dh(DIN99o)=.3": "dH(din99o)=-0.3..0.3", "da=..1": "da=..1",
	"dE(cmc:1:1)@A=1.5:warn": "dE(cmc:l=1:c=1)@A=1.5:warn", "dE(CMC(1:1))=2": "dE(cmc:l=1:c=1)=2", "M(add,cielab)@FL11=0.5": "M(add,cielab)@FL11=0.5",
	"whiteness=80..": "whiteness=80..", "Δyellowness=1": "d-yellowness=-1..1", "opacity": "opacity:report",
	"yellowness=..2": "yellowness=2", "opacity=..20": "opacity=..20",
	"strength-sum(saunderson)=95..105:report": "strength-sum(saunderson)=95..105:report",
}

func TestParseLimit(t *testing.T) {
	for text, want := range limitSpellings {
		if got := st.Must(ParseLimit(text)).String(); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{
		"", "dX=1", "dL=1..0", "dL=..", "dL=", "dL= ", "dL=0...5", "dL=nan", "dL=-1", "dE=0", "dL(cmc)=1", "M=1", "tint(cielab)=1", "dL(saunderson)=1", "dL=1:maybe",
		"dL:warn", "whiteness=80", "opacity=98", "strength=100:warn", "jetness=300", "tint=1",
	} {
		if l, err := ParseLimit(text); err == nil {
			t.Errorf("%q was read as %s", text, l)
		}
	}
}

func FuzzParseLimit(f *testing.F) {
	for text := range limitSpellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		tolerance := DefaultTolerance()
		_ = tolerance.SetMetamerismLimit(text)
		l, err := ParseLimit(text)
		if err != nil {
			return
		}
		if again, err := ParseLimit(l.String()); !reflect.DeepEqual(again, l) {
			t.Errorf("%q became %s, then %s: %v", text, l, again, err)
		}
		tolerance.Limits = []Limit{l}
		if tolerance.Validate() == nil {
			judgeOf(green, tolerance).Judge(reading(green))
		}
	})
}

func TestValidate(t *testing.T) {
	for want, tolerance := range map[string]Tolerance{
		"limit is 0":         {},
		"limit is NaN":       {Limit: math.NaN()},
		"warning level":      {Limit: 1, Warn: 2},
		"unknown illuminant": {Limit: 1, Illuminant: "sun"},
		"unknown observer":   {Limit: 1, Observer: 4},
		"listed twice":       {Limit: 1, Tests: []Test{{Illuminant: "FL11"}, {Illuminant: "TL84"}}},
		"above 0":            {Limit: 1, Tests: []Test{{Illuminant: "A", Limit: -1}}},
		"finite":             {Limit: 1, Tests: []Test{{Illuminant: "A", Limit: math.NaN()}}},
		"unknown correction": {Limit: 1, Tests: []Test{{Illuminant: "A", Correction: "x"}}},
		"D65/10° alone":      {Limit: 1, Observer: 2, Formula: difference.Formula{Name: difference.OSAUCS}},
		"D65 and C alone":    {Limit: 1, Limits: []Limit{st.Must(ParseLimit("yellowness@A=1"))}},
		"could never fail":   {Limit: 1, Illuminant: "A", Tests: []Test{{Illuminant: "A", Limit: 0.5}, {Illuminant: "FL11"}}},
		"under FL11, the":    {Limit: 1, Illuminant: "FL11", Limits: []Limit{st.Must(ParseLimit("M@TL84=1"))}},
		"no bound":           {Limit: 1, Limits: []Limit{{Quantity: DeltaL}}},
		"no spectrum":        {Limit: 1, Lamps: []colorimetry.Illuminant{{Name: "shop"}}},
		"at most":            {Limit: 1, Limits: make([]Limit, 65)},
	} {
		if err := tolerance.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestToleranceSurvivesJSON(t *testing.T) {
	lamp := st.Must(colorimetry.NewLamp("shop", st.Flat(1).At(spectrum.Grid(380, 5, 81))))
	tolerance := Tolerance{Formula: st.Must(difference.ParseFormula("cmc:1.4:1")), Limit: 1, Warn: 0.8, Lamps: []colorimetry.Illuminant{lamp}, WarnUncertain: true}
	for _, text := range []string{"0,7", "TL84(add)=0", "Shop(multipl)=0.4"} {
		if err := tolerance.SetMetamerismLimit(text); err != nil {
			t.Fatal(err)
		}
	}
	tolerance.Limits = []Limit{st.Must(ParseLimit("dL@shop=-0.5..0.8"))}
	var back Tolerance
	if err := json.Unmarshal(st.Must(json.Marshal(tolerance)), &back); err != nil || back.Validate() != nil || !reflect.DeepEqual(back, tolerance) {
		t.Errorf("got %+v, %v", back, err)
	}
	const want = "CMC(1.4:1) ≤ 1 (warn over 0.8), D65/10°; M_A(spectr) ≤ 0.7; M_shop(multipl) ≤ 0.4; dL@shop=-0.5..0.8; an uncertain pass warns"
	if back.String() != want {
		t.Error(back.String())
	}
}

func TestFurtherLimits(t *testing.T) {
	lighter := reading(green.Times(1.02))
	for _, c := range []struct {
		limit   string
		verdict Verdict
		reason  string
	}{
		{"dL=-0.1..0.8", Pass, ""}, {"dL=-0.8..0.1", Fail, "ΔL* 0.50 is over the limit 0.1"}, {"dL=0.6..1", Fail, "under the limit 0.6"},
		{"dL=0.1:warn", Warn, "ΔL*"}, {"dL=0.1:report", Pass, ""}, {"dC(din99o)=0.01", Fail, "ΔC99o"}, {"dH=0.01", Pass, ""},
		{"dE(cmc)@TL84=0.1", Fail, "ΔE CMC(2:1) under FL11"}, {"strength=99..101", Fail, "strength 97."}, {"opacity=..101", Fail, "opacity 102.00"},
		{"d-blackness=0.5", Fail, "Δ blackness -0.86"}, {"blackness=50..", Pass, ""},
	} {
		expect(t, judgeOf(green, DefaultTolerance(), c.limit).Judge(lighter), c.verdict, c.reason)
	}
	expect(t, judgeOf(green, DefaultTolerance(), "dL=0.1:warn", "dL=0.2", "dC=0.1").Judge(lighter), Fail, "limit 0.2; ΔC*")
	expect(t, judgeOf(green, DefaultTolerance(), "whiteness").Judge(lighter), Pass, "", NoteIndexRange)
	black := st.Flat(0.03)
	unstated := judgeOf(black, DefaultTolerance(), "strength(saunderson)=95..105")
	expect(t, unstated.Judge(reading(black)), Pass, "", NoteGloss)
	expect(t, unstated.Judge(reading(black.Times(1.1))), Fail, "strength (Saunderson) 89.92")
	glossy := unstated.Standard()
	glossy.Condition = sci
	expect(t, st.Must(NewJudge(glossy)).Judge(reading(black)), NotJudged, "less than the 4 % of gloss")
	glossy.Tolerance.Limits[0].Role = ReportOnly
	expect(t, st.Must(NewJudge(glossy)).Judge(reading(black)), Pass, "")
}

func TestALimitMeasuresAsAToleranceWould(t *testing.T) {
	sample, cmc := metamer(0.05), difference.Formula{Name: difference.CMC}
	checks := judgeOf(green, DefaultTolerance(), "dE(cmc)@CWF", "db@FL2", "M(multipl,cmc)@FL2").Judge(sample).Checks
	under := judgeOf(green, Tolerance{Limit: 1, Formula: cmc, Illuminant: "FL2"}).Judge(sample)
	tested := judgeOf(green, Tolerance{Limit: 1, Formula: cmc, Tests: []Test{{Illuminant: "FL2"}}}).Judge(sample)
	for i, want := range []Number{under.Deciding, under.Delta.B, tested.Metamerism[0].Multipl} {
		st.Near(t, checks[i+1].Name, checks[i+1].Value, float64(want), 1e-12)
	}
}

func TestAMetamerFailsOnlyByItsIndex(t *testing.T) {
	expect(t, judgeOf(green, DefaultTolerance()).Judge(metamer(0.05)), Pass, "")
	limited := Tolerance{Limit: 1, Tests: []Test{{Illuminant: "A", Limit: 50}, {Illuminant: "FL11", Limit: 0.5, Correction: "add"}}}
	expect(t, judgeOf(green, limited).Judge(metamer(0.05)), Fail, "M_FL11(add)")
}
