package index

import (
	"fmt"
	"math"

	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

// GreyScale is a rating on one of the grey scales of ISO 105, where 5 is no difference and 1 the greatest.
type GreyScale struct {
	DeltaE float64 // ΔE_F for a change in colour, ΔE_GS for staining
	Rating float64 // not rounded
	Grade  float64 // in half steps from 1 to 5: 3.5 is the grade 3-4
}

// GreyChange rates a change in colour after ISO 105-A05, from CIELAB under D65/10°.
func GreyChange(standard, sample colorimetry.Lab) GreyScale {
	d := difference.Point(standard).To(difference.Point(sample))
	chroma := (standard.Chroma() + sample.Chroma()) / 2
	fromBlue := math.Remainder(meanHue(standard, sample)-280, 360) / 30
	blue := d.C * chroma * math.Exp(-fromBlue*fromBlue) / 100
	c, h := (d.C-blue)/(1+chroma*chroma/2500), (d.H-blue)/(1+chroma*chroma/10000)
	g := GreyScale{DeltaE: math.Sqrt(d.L*d.L + c*c + h*h)}
	g.Rating = 5 - g.DeltaE/1.7
	if g.DeltaE > 3.4 {
		g.Rating = 5 - math.Log2(g.DeltaE/0.85)
	}
	g.Grade = 5
	for _, from := range [...]float64{0.40, 1.25, 2.10, 2.95, 4.10, 5.80, 8.20, 11.60} {
		if g.DeltaE >= from-rounding {
			g.Grade -= 0.5
		}
	}
	if math.IsNaN(g.DeltaE) {
		g.Grade = math.NaN()
	}
	return g
}

// rounding lets a typed value that lies on a boundary count as on it.
const rounding = 1e-9

// meanHue averages the short way round. A neutral has no hue to bring in.
func meanHue(p, q colorimetry.Lab) float64 {
	switch {
	case p.Chroma() == 0:
		return q.Hue()
	case q.Chroma() == 0:
		return p.Hue()
	}
	return p.Hue() + math.Remainder(q.Hue()-p.Hue(), 360)/2
}

// GreyStain rates the staining of a fabric after ISO 105-A04, from CIELAB under D65/10°.
func GreyStain(unstained, stained colorimetry.Lab) GreyScale {
	p, q := difference.Point(unstained), difference.Point(stained)
	g := GreyScale{DeltaE: p.Distance(q) - 0.4*math.Hypot(q.A-p.A, q.B-p.B)}
	g.Rating = 6.1 - 1.45*math.Log(g.DeltaE)
	if g.Rating > 4 {
		g.Rating = 5 - 0.23*g.DeltaE
	}
	g.Grade = min(max(math.Round(2*g.Rating)/2, 1), 5)
	return g
}

// GradeName writes a grade as the trade does, such as "4" or "3-4".
func GradeName(grade float64) string {
	switch {
	case math.IsNaN(grade):
		return "n/a"
	case grade != math.Floor(grade):
		return fmt.Sprintf("%g-%g", math.Floor(grade), math.Ceil(grade))
	}
	return fmt.Sprint(grade)
}
