package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Range bounds one coordinate of a search. A range of no length fixes it.
type Range struct {
	Lo, Hi float64
	// Even means that the function is the same at minus the value, so that a Lo of zero is no edge.
	Even bool
}

func (r Range) clamp(x float64) float64 {
	if r.Even {
		x = math.Abs(x)
	}
	return min(max(x, r.Lo), r.Hi)
}

// blocks reports whether the slope at x leads out of the range.
func (r Range) blocks(x, slope float64) bool {
	return x >= r.Hi && slope >= 0 || !r.Even && x <= r.Lo && slope <= 0
}

// Peak is where a climb ends.
type Peak struct {
	X     []float64
	Value float64
	// Promise is what one more step would have gained, by the local quadratic model.
	Promise float64
}

// Climb is [Ascend] in any number of dimensions, for a function that takes one point at a
// time. f must be smooth up to a little outside the ranges, and must not keep its argument.
// The climb stops when a step promises to gain less than tol.
func Climb(f func(x []float64) float64, ranges []Range, start []float64, tol float64) Peak {
	here := Peak{X: slices.Clone(start), Value: f(start)}
	next := make([]float64, len(start))
	local := expand(f, ranges, here)
	radius := firstRadius
	for range mostSteps {
		var move []float64
		move, here.Promise = local.step(radius)
		if !(here.Promise > tol) || radius < leastRadius {
			break
		}
		for i, r := range ranges {
			next[i] = r.clamp(here.X[i] + move[i])
		}
		value := f(next)
		length := floats.Norm(move, 2)
		radius = nextRadius(radius, length, value-here.Value, here.Promise)
		if value > here.Value {
			copy(here.X, next)
			here.Value = value
			local = expand(f, ranges, here)
		}
	}
	return here
}

// quadratic is a function near a point, along the principal axes of its curvature.
type quadratic struct {
	dimensions int
	// axes holds a unit vector for each direction that is free, and slope and curve the derivatives along it.
	axes         [][]float64
	slope, curve []float64
}

// expand differentiates f in the coordinates that are free to move.
func expand(f func([]float64) float64, ranges []Range, at Peak) quadratic {
	x := slices.Clone(at.X)
	var free []int
	var above, slope, curve []float64
	// The last coordinate goes first, since a function may keep what it made of the earlier ones.
	for i, r := range slices.Backward(ranges) {
		if r.Lo == r.Hi {
			continue
		}
		x[i] = at.X[i] - difference
		down := f(x)
		x[i] = at.X[i] + difference
		up := f(x)
		x[i] = at.X[i]
		if !r.blocks(x[i], up-down) {
			free = append(free, i)
			above = append(above, up)
			slope = append(slope, (up-down)/(2*difference))
			curve = append(curve, (up-2*at.Value+down)/(difference*difference))
		}
	}
	q := quadratic{dimensions: len(x)}
	if len(free) == 0 {
		return q
	}
	hessian := mat.NewSymDense(len(free), nil)
	for a, i := range free {
		hessian.SetSym(a, a, curve[a])
		for b, j := range free[:a] {
			x[i] += difference
			x[j] += difference
			hessian.SetSym(a, b, (f(x)-above[a]-above[b]+at.Value)/(difference*difference))
			copy(x, at.X)
		}
	}
	var eigen mat.EigenSym
	if !(math.Abs(mat.Sum(hessian)) < math.MaxFloat64) || !eigen.Factorize(hessian, true) {
		return q
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	q.curve = eigen.Values(nil)
	for k := range free {
		axis := make([]float64, len(x))
		along := 0.0
		for a, i := range free {
			axis[i] = vectors.At(a, k)
			along += axis[i] * slope[a]
		}
		q.axes = append(q.axes, axis)
		q.slope = append(q.slope, along)
	}
	return q
}

// step returns the best move of at most radius along each axis, and the gain that it promises.
func (q quadratic) step(radius float64) (move []float64, promise float64) {
	move = make([]float64, q.dimensions)
	for k, axis := range q.axes {
		length, gain := newtonStep(q.slope[k], q.curve[k], radius)
		floats.AddScaled(move, length, axis)
		promise += gain
	}
	return move, promise
}
