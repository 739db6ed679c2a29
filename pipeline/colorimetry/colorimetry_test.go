package colorimetry

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition/spectrum"
	st "colord/internal/testkit/spectratest"
)

func TestWhitePoints(t *testing.T) {
	// X and Z for 10°, from CIE 015 and ASTM E308.
	for name, want := range map[string][2]float64{
		"D50": {96.72, 81.427}, "D55": {95.799, 90.926},
		"FL2": {103.279, 69.027}, "FL7": {95.792, 107.686},
		"LED-B1": {114.75, 33.36}, "LED-B2": {111.47, 40.65}, "LED-B3": {103.35, 68.01}, "LED-B4": {100.96, 88.84}, "LED-B5": {98.40, 112.10},
	} {
		white := st.Must(NewWeights(Illuminant{Name: name}, Observer10)).White()
		st.Near(t, name+" X", white.X, want[0], 0.02)
		st.Near(t, name+" Z", white.Z, want[1], 0.02)
	}
}

// The published whites of C and D75 are sums at 5 nm. Linear interpolation to 1 nm lowers Z by 0.06 and 0.02.
func TestWhitePointsAtFiveNM(t *testing.T) {
	for name, want := range map[string][2]float64{"C": {97.285, 116.145}, "D75": {94.416, 120.641}} {
		white := st.Must(NewWeights(Illuminant{Name: "table", Power: daylight().columns[name]}, Observer10)).White()
		st.Near(t, name+" X", white.X, want[0], 0.02)
		st.Near(t, name+" Z", white.Z, want[1], 0.02)
	}
}

func TestPerfectDiffuserIsExactlyWhite(t *testing.T) {
	for _, name := range IlluminantNames() {
		for _, observer := range []Observer{Observer2, Observer10} {
			w := st.Must(NewWeights(Illuminant{Name: name}, observer))
			st.Near(t, "Y", w.White().Y, 100, 1e-12)
			st.Near(t, "Y at 5 nm", sum(w.FiveNM()).Y, 100, 1e-12)
			st.Near(t, "X at 5 nm", sum(w.FiveNM()).X, w.White().X, 0.2)
			for _, span := range [][2]int{{360, 780}, {400, 700}, {380, 730}} {
				if lab := w.Lab(st.Flat(1).Over(span[0], span[1])); lab != (Lab{L: 100}) {
					t.Errorf("%s over %v: %v", w, span, lab)
				}
			}
		}
	}
}

func TestLabOfReferenceSpectra(t *testing.T) {
	type pair struct {
		FirstNM int                   `json:"first_nm"`
		Sample  []float64             `json:"sample"`
		Lab     map[string][3]float64 `json:"sample_lab"`
	}
	for _, p := range st.Reference[pair](t, "pairs.jsonl") {
		for condition, want := range p.Lab {
			name, observer, _ := strings.Cut(condition, "/")
			w := st.Must(NewWeights(st.Must(ParseIlluminant(name)), st.Must(ParseObserver(observer))))
			got := w.Lab(spectrum.Spectrum{FirstNM: p.FirstNM, R: p.Sample})
			for i, v := range []float64{got.L, got.A, got.B} {
				st.Near(t, condition, v, want[i], 0.002)
			}
		}
	}
}

func TestLabRoundTrip(t *testing.T) {
	white := XYZ{94.81, 100, 107.32}
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.SliceOfN(rapid.Float64Range(-1, 130), 3, 3).Draw(t, "xyz")
		back := XYZ{v[0], v[1], v[2]}.Lab(white).XYZ(white)
		st.Near(t, "error", math.Abs(back.X-v[0])+math.Abs(back.Y-v[1])+math.Abs(back.Z-v[2]), 0, 1e-10)
	})
}

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"d65": "D65", "a": "A", "F2": "FL2", "F02": "FL2", "cwf": "FL2", "F11": "FL11", "TL84": "FL11", "TL-84": "FL11",
		"F12": "FL12", "U30": "FL12", "fl1": "FL1", "led_b3": "LED-B3",
	} {
		if got := st.Must(ParseIlluminant(text)).Name; got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
	if _, err := ParseIlluminant("D66"); err == nil || !strings.Contains(err.Error(), "D65") {
		t.Errorf("D66: %v", err)
	}
	if _, err := NewWeights(D65, 5); err == nil {
		t.Error("a 5° observer was taken")
	}
	for text, want := range map[string]string{"shop light (2)": "shop-light-2", "TL84": "own-TL84", "": "own-"} {
		if got := LampName(text); got != want {
			t.Errorf("LampName(%q) = %q", text, got)
		}
	}
}

func TestOwnLamp(t *testing.T) {
	fl11 := spectrum.Measured{NM: spectrum.Grid(380, 5, 81), R: fluorescent().columns["FL11"][4:]}
	planck := st.Shape(func(nm float64) float64 { return powerOfA(int(nm)) * 1e-7 })
	for _, c := range []struct {
		like      Illuminant
		power     spectrum.Measured
		tolerance float64
	}{{FL11, fl11, 1e-9}, {A, planck.At(spectrum.Grid(300, 1, 600)), 0.01}, {A, planck.At(spectrum.Grid(360, 10, 43)), 0.02}} {
		var lamp Illuminant
		if err := json.Unmarshal(st.Must(json.Marshal(st.Must(NewLamp("shop", c.power)))), &lamp); err != nil {
			t.Fatal(err)
		}
		got, want := st.Must(NewWeights(lamp, Observer10)).White(), st.Must(NewWeights(c.like, Observer10)).White()
		st.Near(t, "X", got.X, want.X, c.tolerance)
		st.Near(t, "Z", got.Z, want.Z, c.tolerance)
	}
}

func TestALineBetweenBandsKeepsItsPower(t *testing.T) {
	m := st.Flat(1).At(spectrum.Grid(360, 1, 421))
	m.R[547-360] += 100
	lamp := st.Must(NewLamp("mercury", m))
	st.Near(t, "the line's power", 5*(lamp.Power[37]+lamp.Power[38]-2), 100, 1e-9)
}

func TestBadLamps(t *testing.T) {
	nm := spectrum.Grid(380, 5, 81)
	sodium := st.Flat(0).At(nm)
	sodium.R[slices.Index(nm, 590)] = 1
	for want, m := range map[string]spectrum.Measured{
		"must cover": st.Flat(1).At(nm[20:]), "gives no light": st.Flat(0).At(nm), "no light in much": sodium, "not a number": st.Flat(math.NaN()).At(nm),
	} {
		if _, err := NewLamp("shop", m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, name := range []string{"TL84", "", "a=b", "\x1b[31m"} {
		if _, err := NewLamp(name, st.Flat(1).At(nm)); err == nil {
			t.Errorf("the name %q was taken", name)
		}
	}
}

func TestSwatches(t *testing.T) {
	for want, lab := range map[string]Lab{
		"#ffffff": {100, 0, 0}, "#000000": {-1, 0, 0}, "#777777": {50, 0, 0}, "#ff0000": {53.24, 80.09, 67.2}, "#808080": {math.NaN(), 0, 0},
	} {
		if got := lab.SRGB().String(); got != want {
			t.Errorf("%v is %s, want %s", lab, got, want)
		}
	}
}
