package difference

import "math"

const degree = math.Pi / 180

// hue is the angle of (a, b) in degrees, from 0 to 360.
func hue(a, b float64) float64 {
	h := math.Atan2(b, a) / degree
	if h < 0 {
		h += 360
	}
	return h
}

// cie94 gives the terms of CIE 116 before the k factors.
func cie94(standard, sample Point, textiles bool) (l, c, h float64) {
	k1, k2 := 0.045, 0.015
	if textiles {
		k1, k2 = 0.048, 0.014
	}
	d, chroma := standard.To(sample), standard.chroma()
	return d.L, d.C / (1 + k1*chroma), d.H / (1 + k2*chroma)
}

// cmc gives the terms of ISO 105-J03 before l and c.
func cmc(standard, sample Point) (l, c, h float64) {
	d, chroma := standard.To(sample), standard.chroma()
	sl := 0.511
	if standard.L >= 16 {
		sl = 0.040975 * standard.L / (1 + 0.01765*standard.L)
	}
	sc := 0.0638*chroma/(1+0.0131*chroma) + 0.638
	// The hue is kept as a point on the unit circle, where turning it is a product.
	const (
		minus164 = -0.9612616959383189 - 0.27563735581699916i
		minus345 = 0.9659258262890683 + 0.25881904510252074i
		plus168  = -0.9781476007338057 + 0.20791169081775931i
		plus35   = 0.8191520442889918 + 0.573576436351046i
	)
	z := complex(1, 0)
	if chroma > 0 {
		z = complex(standard.A/chroma, standard.B/chroma)
	}
	t := 0.36 + math.Abs(0.4*real(z*plus35))
	if imag(z*minus164) >= 0 || imag(z*minus345) <= 0 && real(z) > 0 { // from 164° to 345°
		t = 0.56 + math.Abs(0.2*real(z*plus168))
	}
	c4 := chroma * chroma * chroma * chroma
	f := math.Sqrt(c4 / (c4 + 1900))
	return d.L / sl, d.C / sc, d.H / (sc * (f*t + 1 - f))
}

// ciede2000 gives the terms of ISO/CIE 11664-6 before the k factors, and R_T.
// Hues are kept as vectors, which need no wrapping at 360°.
func ciede2000(p, q Point) (l, c, h, rotation float64) {
	stretch := 1.5 - 0.5*saturate((p.chroma()+q.chroma())/2) // 1 + G
	p.A, q.A = p.A*stretch, q.A*stretch
	c1, c2 := p.chroma(), q.chroma()
	meanC, fromMid := (c1+c2)/2, (p.L+q.L)/2-50
	l = (q.L - p.L) / (1 + 0.015*fromMid*fromMid/math.Sqrt(20+fromMid*fromMid))
	c = (c2 - c1) / (1 + 0.045*meanC)
	dH := hueDifference(p, q, c1*c2)
	if dH == 0 {
		return l, c, 0, 0
	}

	// The mean hue halves the angle between the two. Their sum vanishes where
	// they are opposite, so there it is taken square to their difference.
	a, b := p.A*c2+q.A*c1, p.B*c2+q.B*c1
	if p.A*q.A+p.B*q.B < 0 {
		a, b = (q.B*c1-p.B*c2)*dH, (p.A*c2-q.A*c1)*dH
	}
	length := math.Sqrt(a*a + b*b)
	// From red to green, up to 150°, the costly rotation term is under 1e-10.
	if b < 0 || a < -math.Sqrt(3)*b {
		fromBlue := (hue(a, b) - 275) / 25
		rotation = -2 * saturate(meanC) * math.Sin(60*degree*math.Exp(-fromBlue*fromBlue))
	}
	return l, c, dH / (1 + 0.015*meanC*hueWeight(complex(a/length, b/length))), rotation
}

// saturate is √(C⁷/(C⁷ + 25⁷)).
func saturate(c float64) float64 {
	c7 := c * c * c
	c7 *= c7 * c
	return math.Sqrt(c7 / (c7 + 6103515625))
}

// hueWeight is T for the hue z on the unit circle, where cos(n·h + φ) is the real part of zⁿ·e^(iφ).
func hueWeight(z complex128) float64 {
	const (
		minus30 = 0.8660254037844387 - 0.5i
		plus6   = 0.9945218953682733 + 0.10452846326765347i
		minus63 = 0.4539904997395468 - 0.8910065241883678i
	)
	z2 := z * z
	return 1 - 0.17*real(z*minus30) + 0.24*real(z2) + 0.32*real(z2*z*plus6) - 0.20*real(z2*z2*minus63)
}
