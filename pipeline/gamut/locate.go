package gamut

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"colord/pipeline/colorimetry"
)

// ErrNoInside is Locate's answer for a gamut that is flat or empty.
var ErrNoInside = errors.New("the gamut has no inside")

// Location says where a colour lies in a gamut.
type Location struct {
	Lab colorimetry.Lab

	// Reach is how far out the colour is, along a straight line in XYZ: 0 at the standard and 1 on the boundary.
	Reach float64

	// FromCentre says that the line starts at the gamut's centre instead,
	// because the standard is so rough that its own colour is outside.
	FromCentre bool
}

// Inside says whether some smooth match has the colour.
func (l Location) Inside() bool { return l.Reach <= 1+1e-6 }

// String says where the colour is, such as "inside, 40 % of the way from the standard to the boundary".
func (l Location) String() string {
	side, origin := "outside", "the standard"
	if l.Inside() {
		side = "inside"
	}
	if l.FromCentre {
		origin = "the gamut's centre"
	}
	return fmt.Sprintf("%s, %.0f %% of the way from %s to the boundary", side, 100*l.Reach, origin)
}

// Locate places a colour in the gamut. It solves for the true boundary, whatever the grid.
func (g *Gamut) Locate(colour colorimetry.Lab) (Location, error) {
	if g.Shape != Solid {
		return Location{}, ErrNoInside
	}
	if !isFinite(colour) {
		return Location{}, fmt.Errorf("%v is not a colour", colour)
	}
	for i, origin := range []Reflectance{g.Standard.Spectrum, g.Centre.Spectrum} {
		reach, inside, err := g.reach(origin, colour)
		if inside || err != nil {
			return Location{colour, reach, i > 0}, err
		}
	}
	return Location{}, ErrNoInside
}

// Correct takes the least change to a sample that makes it match the standard under all the matching illuminants,
// and gives its colour under the viewing light. offset is the sample's spectrum less the standard's.
func (g *Gamut) Correct(offset Reflectance) (Point, error) {
	held, view, err := g.lights()
	if err != nil {
		return Point{}, err
	}
	if g.Standard == nil || len(offset) != bands {
		return Point{}, errors.New("the sample and the standard need a spectrum each")
	}
	corrected := slices.Clone(g.Standard.Spectrum)
	floats.Add(corrected, offset)
	for _, row := range held {
		floats.AddScaled(corrected, -floats.Dot(row, offset), row)
	}
	return view.point(corrected), nil
}

// reach follows the line from origin through a colour, and returns false if origin is not inside the gamut.
func (g *Gamut) reach(origin Reflectance, colour colorimetry.Lab) (reach float64, inside bool, err error) {
	held, view, err := g.lights()
	if err != nil {
		return 0, false, err
	}
	start := r3.Vec(view.xyz(origin))
	offset, direction := r3.Sub(r3.Vec(colour.XYZ(view.white)), start), r3.Vec{Y: 1}
	if r3.Norm(offset) > 1e-12 {
		direction = r3.Unit(offset)
	}
	across := r3.Cross(direction, r3.Vec{X: 1})
	if math.Abs(direction.X) > 0.7 {
		across = r3.Cross(direction, r3.Vec{Y: 1})
	}
	held.add(view.weighted(colorimetry.XYZ(across)))
	held.add(view.weighted(colorimetry.XYZ(r3.Cross(direction, across))))
	all := held
	line, exists := newMetamers(origin, held, g.bends(), all.add(view.weighted(colorimetry.XYZ(direction))))
	if !exists {
		return 0, false, line.Err()
	}
	end := func(sign float64) float64 {
		return r3.Dot(r3.Sub(r3.Vec(view.xyz(line.extreme(0, sign))), start), direction)
	}
	behind, ahead := end(-1), end(1)
	return r3.Norm(offset) / ahead, behind < 0 && ahead > 1e-6*(ahead-behind), line.Err()
}

func isFinite(c colorimetry.Lab) bool {
	sum := c.L + c.A + c.B
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
