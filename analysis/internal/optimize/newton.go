package optimize

import "math"

// Point is a place in the plane.
type Point struct{ A, B float64 }

// Box bounds a search. A side of no length fixes its coordinate.
type Box struct {
	Lo, Hi Point
	// EvenInB means that the function is even in B, so that B = 0 is no edge.
	EvenInB bool
}

// Surface sets values[i] to a function's value at points[i]. It must be smooth
// up to a little outside the box.
type Surface func(points []Point, values []float64)

// Ascend returns the local maximum of f that it reaches from p, by Newton steps
// in a trust region. It stops when a step promises to gain less than tol.
func Ascend(f Surface, box Box, p Point, tol float64) (Point, float64) {
	return AscendUntil(f, box, p, tol, func(Point, float64) bool { return false })
}

// AscendUntil is [Ascend], and also stops at a point for which enough is true.
func AscendUntil(f Surface, box Box, p Point, tol float64, enough func(p Point, value float64) bool) (Point, float64) {
	var s stencil
	here, radius := s.expand(f, p), firstRadius
	for range mostSteps {
		step, promise := here.within(box, p).step(radius)
		if !(promise > tol) || radius < leastRadius || enough(p, here.value) {
			break
		}
		next := box.clamp(Point{p.A + step.A, p.B + step.B})
		there, length := s.expand(f, next), math.Hypot(step.A, step.B)
		radius = nextRadius(radius, length, there.value-here.value, promise)
		if there.value > here.value {
			p, here = next, there
		}
	}
	return p, here.value
}

// The trust region's radius along each principal axis, the most steps of a climb, and the spacing of differences.
const (
	firstRadius   = 0.5
	leastRadius   = 1e-7
	largestRadius = 3
	mostSteps     = 400
	difference    = 1e-3
)

// nextRadius shrinks the trust region after a step that lost, and lets it grow after one that kept half its promise.
func nextRadius(radius, length, gain, promise float64) float64 {
	switch {
	case !(gain > 0):
		return length / 4
	case gain > promise/2:
		return min(max(radius, 2*length), largestRadius)
	}
	return radius
}

// newtonStep returns the move of at most radius that takes a parabola highest, and its gain.
func newtonStep(slope, curve, radius float64) (length, gain float64) {
	length = math.Copysign(radius, slope)
	if math.Abs(slope) < -curve*radius {
		length = -slope / curve
	}
	return length, length * (slope + curve*length/2)
}

func (box Box) clamp(p Point) Point {
	if box.EvenInB {
		p.B = math.Abs(p.B)
	}
	return Point{min(max(p.A, box.Lo.A), box.Hi.A), min(max(p.B, box.Lo.B), box.Hi.B)}
}

// stencil is scratch space for the points of central differences.
type stencil struct {
	points [7]Point
	values [7]float64
}

// taylor is a value with its first and second derivatives.
type taylor struct{ value, a, b, aa, ab, bb float64 }

func (s *stencil) expand(f Surface, p Point) taylor {
	const h = difference
	s.points = [...]Point{
		{p.A - h, p.B - h}, {p.A - h, p.B},
		{p.A, p.B - h}, p, {p.A, p.B + h},
		{p.A + h, p.B}, {p.A + h, p.B + h},
	}
	f(s.points[:], s.values[:])
	v := &s.values
	t := taylor{
		value: v[3],
		a:     (v[5] - v[1]) / (2 * h), aa: (v[5] - 2*v[3] + v[1]) / (h * h),
		b: (v[4] - v[2]) / (2 * h), bb: (v[4] - 2*v[3] + v[2]) / (h * h),
	}
	t.ab = ((v[6]-2*v[3]+v[0])/(h*h) - t.aa - t.bb) / 2
	return t
}

// within freezes each coordinate in which the slope leads out of the box.
func (t taylor) within(box Box, p Point) taylor {
	if p.A <= box.Lo.A && t.a <= 0 || p.A >= box.Hi.A && t.a >= 0 {
		t.a, t.ab, t.aa = 0, 0, -1
	}
	if box.Lo.B == box.Hi.B || p.B >= box.Hi.B && t.b > 0 || !box.EvenInB && p.B <= box.Lo.B && t.b < 0 {
		t.b, t.ab, t.bb = 0, 0, -1
	}
	return t
}

// step returns the best move of at most radius along each principal axis of the
// curvature, and the gain that the quadratic model promises for it.
func (t taylor) step(radius float64) (move Point, promise float64) {
	sin, cos := math.Sincos(math.Atan2(2*t.ab, t.aa-t.bb) / 2)
	for _, axis := range [...]Point{{cos, sin}, {-sin, cos}} {
		slope := t.a*axis.A + t.b*axis.B
		curve := t.aa*axis.A*axis.A + 2*t.ab*axis.A*axis.B + t.bb*axis.B*axis.B
		length, gain := newtonStep(slope, curve, radius)
		move = Point{move.A + length*axis.A, move.B + length*axis.B}
		promise += gain
	}
	return move, promise
}
