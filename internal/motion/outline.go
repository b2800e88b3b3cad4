package motion

import "math"

// Path is a run of points in the plane of the trajectory plot. That of a track has their times too.
type Path struct{ X, Y, Time []float64 }

// Ring returns the circle that stands for a corral of the width. It has the paper's
// radius, L/√6, which is the root mean square distance from the centre.
func Ring(x, y, width float64) Path {
	const sides = 48
	radius := width / math.Sqrt(6)
	var ring Path
	for i := range sides + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		ring.X = append(ring.X, x+radius*cos)
		ring.Y = append(ring.Y, y+radius*sin)
	}
	return ring
}
