package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// walkTurned returns the path of a motion that has a direction, on two axes or three.
// It walks along each principal axis by itself, and then turns those to their angle and tilt.
func (s Simulation) walkTurned(index int) [][]float64 {
	sin, cos := math.Sincos(s.Angle * math.Pi / 180)
	rise, run := 0.0, 1.0
	if s.Dims == 3 {
		rise, run = math.Sincos(s.Tilt * math.Pi / 180)
	}
	directions := [3][3]float64{{run * cos, run * sin, rise}, {-sin, cos, 0}, {-rise * cos, -rise * sin, run}}
	pos := make([][]float64, max(s.Dims, 2))
	for a := range pos {
		pos[a] = make([]float64, s.N)
	}
	for k := range pos {
		along, _ := s.along(k).walk(index, Axis(k))
		for a := range pos {
			floats.AddScaled(pos[a], directions[k][a], along)
		}
	}
	return pos
}

// along returns the simulation of principal axis k, of which the first is the long one.
func (s Simulation) along(k int) Simulation {
	switch {
	case s.Motion == Ellipse && k == 0:
		s.Motion, s.L = OU, s.LLong
	case s.Motion == Ellipse:
		s.Motion = OU
	case s.Motion == Channel && k > 0:
		s.Motion = Box
	case s.Motion == Membrane && k == 2:
		s.Motion, s.D = Free, 0
	default:
		s.Motion = Free
	}
	return s
}

// WallRadius returns that of the ball, on so many axes, whose positions have the variance L²/12 on each:
// L/2 on a line, L/√3 for a disc, and L√(5/12) for a sphere.
func WallRadius(width float64, axes int) float64 { return width * math.Sqrt(float64(axes+2)/12) }

// walkInBall returns the path within a disc, or on three axes a sphere. Each small step
// bounces as a billiard ball does, which keeps the positions evenly spread however long it is.
func (s Simulation) walkInBall(index int) [][]float64 {
	const looks = 32 // in a frame; half of them lie within any exposure
	axes := max(s.Dims, 2)
	radius, kicks := WallRadius(s.L, axes), s.stream(index, X, kickStream)
	x, step := make([]float64, axes), make([]float64, axes)
	draw := func(into []float64, sd float64) {
		for a := range into {
			into[a] = sd * kicks.NormFloat64()
		}
	}
	move := func(time float64) {
		draw(step, math.Sqrt(2*s.D*time))
		bounce(x, step, radius)
	}
	draw(x, 1)
	floats.Scale(radius*math.Pow(kicks.Float64(), 1/float64(axes))/floats.Norm(x, 2), x)
	pos := make([][]float64, axes)
	for a := range pos {
		pos[a] = make([]float64, s.N)
	}
	for i := range s.N {
		for range looks / 2 {
			move(s.Exposure / (looks / 2))
			for a := range pos {
				pos[a][i] += x[a] / (looks / 2)
			}
		}
		for range looks / 2 {
			move((s.Dt - s.Exposure) / (looks / 2))
		}
	}
	return pos
}

// bounce moves x by a step within a ball about zero. It uses up the step. After
// very many bounces x stays where it is, which is then as good a place as any.
func bounce(x, step []float64, radius float64) {
	const mostBounces = 50
	for range mostBounces {
		// The wall lies at the fraction t of the step, where |x + t·step| = radius.
		square, outward := floats.Dot(step, step), floats.Dot(x, step)
		t := (math.Sqrt(outward*outward+square*max(radius*radius-floats.Dot(x, x), 0)) - outward) / square
		if !(t < 1) {
			floats.Add(x, step)
			return
		}
		floats.AddScaled(x, t, step)
		floats.Scale(1-t, step)
		floats.AddScaled(step, -2*floats.Dot(step, x)/(radius*radius), x)
	}
}
