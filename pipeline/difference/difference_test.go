package difference

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	st "colord/internal/testkit/spectratest"
	"colord/internal/testkit/testenv"
	"colord/pipeline/colorimetry"
)

var d65 = colorimetry.XYZ{X: 94.811, Y: 100, Z: 107.304}

func deltaE(formula string, standard, sample Point) float64 {
	m := NewMetric(st.Must(ParseFormula(formula)), d65)
	return m.DeltaE(m.Point(FromLab(colorimetry.Lab(standard), d65)), m.Point(FromLab(colorimetry.Lab(sample), d65)))
}

func drawPoint(t *rapid.T) Point {
	axis := rapid.OneOf(rapid.Float64Range(-40, 40), rapid.Just(0.0))
	return Point{rapid.Float64Range(35, 100).Draw(t, "L"), axis.Draw(t, "a"), axis.Draw(t, "b")}
}

func TestCIEDE2000OnSharmasPairs(t *testing.T) {
	text := st.Must(os.ReadFile(testenv.Shared(t, "public", "sharma2005-ciede2000.csv")))
	rows := st.Must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:]
	if len(rows) != 34 {
		t.Fatalf("%d pairs", len(rows))
	}
	for n, row := range rows {
		var v [7]float64
		for i := range v {
			v[i] = st.Must(strconv.ParseFloat(row[i], 64))
		}
		p, q := Point{v[0], v[1], v[2]}, Point{v[3], v[4], v[5]}
		st.Near(t, "pair "+strconv.Itoa(n+1), deltaE("ciede2000", p, q), v[6], 1e-4)
		st.Near(t, "reversed pair "+strconv.Itoa(n+1), deltaE("ciede2000", q, p), v[6], 1e-4)
	}
}

// byAngles is CIEDE2000 as ISO/CIE 11664-6 writes it, with hues as angles.
func byAngles(p, q Point, kL, kC, kH float64) float64 {
	rc := func(c float64) float64 { return math.Sqrt(math.Pow(c, 7) / (math.Pow(c, 7) + math.Pow(25, 7))) }
	cos := func(angle float64) float64 { return math.Cos(angle * degree) }
	g := 0.5 * (1 - rc((math.Hypot(p.A, p.B)+math.Hypot(q.A, q.B))/2))
	c1, c2 := math.Hypot((1+g)*p.A, p.B), math.Hypot((1+g)*q.A, q.B)
	h1, h2 := hue((1+g)*p.A, p.B), hue((1+g)*q.A, q.B)
	dh, h := h2-h1, (h1+h2)/2
	if math.Abs(dh) > 180+1e-12 {
		dh, h = dh-math.Copysign(360, dh), math.Mod(h+180, 360)
	}
	l, c := (p.L+q.L)/2-50, (c1+c2)/2
	weight := 1 - 0.17*cos(h-30) + 0.24*cos(2*h) + 0.32*cos(3*h+6) - 0.2*cos(4*h-63)
	dL := (q.L - p.L) / (kL * (1 + 0.015*l*l/math.Sqrt(20+l*l)))
	dC := (c2 - c1) / (kC * (1 + 0.045*c))
	dH := 2 * math.Sqrt(c1*c2) * math.Sin(dh/2*degree) / (kH * (1 + 0.015*c*weight))
	rt := -2 * rc(c) * math.Sin(60*degree*math.Exp(-(h-275)*(h-275)/625))
	return math.Sqrt(dL*dL + dC*dC + dH*dH + rt*dC*dH)
}

func TestCIEDE2000RoundTheHueCircle(t *testing.T) {
	for h1 := 0.5; h1 < 360; h1 += 7 {
		p := Point{40, 30 * math.Cos(h1*degree), 30 * math.Sin(h1*degree)}
		samples := []Point{{42, -p.A, -p.B}, {42, 0, 0}}
		for h2 := 0.0; h2 < 360; h2 += 11 {
			samples = append(samples, Point{45, 12 * math.Cos(h2*degree), 12 * math.Sin(h2*degree)})
		}
		for _, q := range samples {
			st.Near(t, "ΔE", deltaE("ciede2000:2:1.5:0.5", p, q), byAngles(p, q, 2, 1.5, 0.5), 1e-9)
		}
	}
}

func TestWeightsComeFromTheStandard(t *testing.T) {
	dull, vivid := Point{50, 10, 0}, Point{50, 20, 0}
	st.Near(t, "CIE94", deltaE("cie94", dull, vivid), 10/1.45, 1e-12)
	st.Near(t, "CIE94 reversed", deltaE("cie94", vivid, dull), 10/1.9, 1e-12)
	st.Near(t, "CMC", deltaE("cmc", dull, vivid), 10/(0.638/1.131+0.638), 1e-12)
	st.Near(t, "CMC reversed", deltaE("cmc", vivid, dull), 10/(1.276/1.262+0.638), 1e-12)
}

func TestParameters(t *testing.T) {
	p, lighter, stronger := Point{10, 10, 0}, Point{11, 10, 0}, Point{10, 11, 0}
	st.Near(t, "CMC 2:1 in the dark", deltaE("cmc", p, lighter), 1/1.022, 1e-12)
	st.Near(t, "CMC 1:1 in the dark", deltaE("CMC(1:1)", p, lighter), 1/0.511, 1e-12)
	st.Near(t, "CMC c", deltaE("cmc:c=2", p, stronger), deltaE("cmc", p, stronger)/2, 1e-12)
	st.Near(t, "textiles L", deltaE("cie94:textiles", p, lighter), 0.5, 1e-12)
	st.Near(t, "textiles C", deltaE("cie94:textiles", p, stronger), 1/1.48, 1e-12)
	st.Near(t, "kE", deltaE("din99o:kE=2", lighter, stronger), deltaE("din99o", lighter, stronger)/2, 1e-12)
	st.Near(t, "kCH on lightness", deltaE("din99o:kCH=2", p, lighter), deltaE("din99o", p, lighter), 1e-12)
	st.Near(t, "kCH on chroma", deltaE("din99o:kCH=2", p, stronger), deltaE("din99o", p, stronger)/2, 1e-12)
	for _, f := range []string{"cam16-ucs:La=300", "cam16-ucs:Yb=40", "cam16-ucs:dim", "cam16-ucs:dark"} {
		if ratio := deltaE(f, p, stronger) / deltaE("cam16-ucs", p, stronger); ratio == 1 || !(ratio > 0.7 && ratio < 1.3) {
			t.Errorf("%s changes ΔE by a factor of %g", f, ratio)
		}
	}
}

func TestAColourAgainstItselfIsZero(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPoint(t)
		for _, name := range Names() {
			st.Near(t, string(name), deltaE(string(name), p, p), 0, 0)
			// One hue at two chromas is where ΔH² rounds below zero.
			st.Near(t, string(name), deltaE(string(name), p, Point{p.L, p.A * (1 + 1e-15), p.B * (1 + 1e-15)}), 0, 1e-6)
		}
	})
}

func TestComponentsAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q := drawPoint(t), drawPoint(t)
		for _, q := range []Point{q, {q.L, -p.A, -p.B}} {
			d := p.To(q)
			st.Near(t, "ΔE", norm(d.L, d.C, d.H), p.Distance(q), 1e-9)
			st.Near(t, "ΔH reversed", q.To(p).H, -d.H, 1e-9)
		}
	})
	redder, yellower := colorimetry.Lab{L: 50, A: 20, B: 10}, colorimetry.Lab{L: 50, A: 19, B: 12}
	for _, name := range Names() {
		m := NewMetric(Formula{Name: name}, d65)
		if h := m.Components(m.Point(FromLab(redder, d65)), m.Point(FromLab(yellower, d65))).H; !(h > 0) {
			t.Errorf("%s: ΔH from red towards yellow is %g", name, h)
		}
	}
}

func TestDIN99oInverse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, k := drawPoint(t), rapid.SliceOfN(rapid.Float64Range(0.5, 2), 2, 2).Draw(t, "k")
		st.Near(t, "error", p.Distance(Point(LabFromDIN99o(din99o(colorimetry.Lab(p), k[0], k[1]), k[0], k[1]))), 0, 1e-9)
	})
}

func TestBlackSpoilsOnlyOSA(t *testing.T) {
	for _, name := range Names() {
		if d := deltaE(string(name), Point{}, Point{1, 0, 0}); math.IsNaN(d) != (name == OSAUCS) {
			t.Errorf("%s from black is %g", name, d)
		}
	}
}

func TestOSALimits(t *testing.T) {
	if m := NewMetric(Formula{Name: OSAUCS}, colorimetry.XYZ{X: 95.04, Y: 100, Z: 108.88}); m.Defined() || !math.IsNaN(m.Point(FromXYZ(d65, d65)).L) {
		t.Error("OSA-UCS has a value under D65/2°")
	}
	grey := func(y float64) colorimetry.XYZ { return colorimetry.XYZ{X: 0.94811 * y, Y: y, Z: 1.07304 * y} }
	for _, c := range []struct {
		from, to float64
		want     string
	}{{29.9, 30, "singularity"}, {27, 33, "singularity"}, {0.05, 0.06, "black"}, {0, 1, "black"}, {20, 21, ""}, {0.5, 0.6, ""}} {
		if got := OSADoubt(grey(c.from), grey(c.to)); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: %q", c, got)
		}
	}
}

func TestParseFormula(t *testing.T) {
	for text, want := range map[string]string{
		"CIEDE2000": "CIEDE2000", "de2000:2": "CIEDE2000 (kL 2, kC 1, kH 1)", "cmc": "CMC(2:1)", "CMC (1,4:1)": "CMC(1.4:1)", "din99o:1:1": "DIN99o",
		"cmc:l=1,4": "CMC(1.4:1)", "de2000:1,5": "CIEDE2000 (kL 1.5, kC 1, kH 1)",
		"cie94:textiles": "CIE94 (kL 2, kC 1, kH 1, textiles)", "cam16ucs:la=100:surround=dim": "CAM16-UCS (La 100, Yb 20, dim surround)",
	} {
		if got := st.Must(ParseFormula(text)).Title(); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{
		"", "din99", "cielab:2", "cmc:0:1", "cmc:1:1:1", "cmc:kE=1", "cmc:nan", "cmc:inf", "cmc:textiles", "cmc:-1",
		"CMC(2,1)", "cmc:1,1", "din99o(2,1)", "cmc:c=2:1", "cmc:l=1:l=2",
	} {
		if f, err := ParseFormula(text); err == nil {
			t.Errorf("%q was read as %s", text, f)
		}
	}
	if (Formula{Name: CIELAB, KL: 2}).Validate() == nil {
		t.Error("CIELAB took a kL")
	}
}

func FuzzParseFormula(f *testing.F) {
	for _, seed := range []string{"cmc:2:1", "cie94:textiles:kl=1", "cam16-ucs(la=4:dark)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if formula, err := ParseFormula(text); err == nil {
			if again, err := ParseFormula(formula.String()); again != formula {
				t.Errorf("%q became %s, then %s: %v", text, formula, again, err)
			}
		}
	})
}
