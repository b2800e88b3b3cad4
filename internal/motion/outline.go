package motion

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Path is a run of points in the plane of the trajectory plot. That of a track has their times too.
type Path struct{ X, Y, Time []float64 }

// Scene is what an outline is drawn from, in the track's units.
type Scene struct {
	// Value returns a quantity of the fit, and Track the points about their centre.
	Value func(quantity string) float64
	Track func() Path
	// Spokes holds the principal axes of a motion that has them, the longest first.
	Spokes []Spoke
}

// Spoke is a principal axis. X and Y are its unit vector as the plot sees it, and Width is infinite if it has none.
type Spoke struct{ X, Y, Width float64 }

// Ring returns the circle that stands for a corral of the width. It has the paper's
// radius, L/√6, which is the root mean square distance from the centre.
func Ring(x, y, width float64) Path {
	ring := oval([]Spoke{{X: 1, Width: width}, {Y: 1, Width: width}}, ringScale)
	floats.AddConst(x, ring.X)
	floats.AddConst(y, ring.Y)
	return ring
}

// ringScale is 1/√6.
const ringScale = 1 / (math.Sqrt2 * 1.7320508075688772)

// oval returns the shadow of the ellipse, or ellipsoid, whose half axes are the spokes' widths times a scale.
func oval(spokes []Spoke, scale float64) (p Path) {
	const sides = 48
	var xx, xy, yy float64
	for _, s := range spokes {
		square := s.Width * s.Width * scale * scale
		xx += square * s.X * s.X
		xy += square * s.X * s.Y
		yy += square * s.Y * s.Y
	}
	// It is the unit circle times the Cholesky factor of those sums.
	a := math.Sqrt(xx)
	b := xy / a
	c := math.Sqrt(max(yy-b*b, 0))
	for i := range sides + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		p.X = append(p.X, a*cos)
		p.Y = append(p.Y, b*cos+c*sin)
	}
	return p
}
