package difference

import (
	"math"
	"testing"
)

// CMC's weight of hue is computed without angles, so it is held against the formula as ISO 105-J03 writes it.
func TestCMCAtEveryHue(t *testing.T) {
	const chroma = 30
	for angle := 0.05; angle < 360; angle += 0.1 {
		want := 0.36 + math.Abs(0.4*math.Cos((angle+35)*degree))
		if angle >= 164 && angle <= 345 {
			want = 0.56 + math.Abs(0.2*math.Cos((angle+168)*degree))
		}
		at := func(h float64) Point { return Point{50, chroma * math.Cos(h*degree), chroma * math.Sin(h*degree)} }
		_, _, h := cmc(at(angle), at(angle+1))
		f := math.Sqrt(math.Pow(chroma, 4) / (math.Pow(chroma, 4) + 1900))
		if got := (at(angle).To(at(angle+1)).H/h/(0.0638*chroma/(1+0.0131*chroma)+0.638) - 1 + f) / f; math.Abs(got-want) > 1e-9 {
			t.Fatalf("T at %g° is %g, want %g", angle, got, want)
		}
	}
}
