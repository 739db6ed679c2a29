package index

import (
	"math"

	"colord/pipeline/colorimetry"
)

// Hunter gives Hunter's L, a and b. Black has no a or b.
func Hunter(c, white colorimetry.XYZ) (l, a, b float64) {
	x, y, z := c.X/white.X, c.Y/white.Y, c.Z/white.Z
	// Hunter's 175 and 70 are for illuminant C, and are scaled to other whites.
	ka, kb := 175*math.Sqrt(white.X/98.043), 70*math.Sqrt(white.Z/118.115)
	root := math.Sqrt(y)
	return 100 * root, ka * (x - y) / positive(root), kb * (y - z) / positive(root)
}
