package kalman

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// openFactor is how far an interval is followed from its estimate, as a factor, before that end is called open.
const openFactor = 1e4

// Interval returns the values of a quantity whose profile log-likelihood lies within drop
// of the fit's. An end that the data leave open is 0 or +Inf, or else the shape's bound.
func (l *Likelihood) Interval(fit Fit, q motion.Quantity, drop float64) (lo, hi float64) {
	end := l.endBySize
	if q.Dimension.Length == 0 {
		end = l.endByShape
	}
	a := end(fit, q, drop, -1)
	b := end(fit, q, drop, +1)
	return min(a, b), max(a, b)
}

// endByShape moves the first shape parameter one way, and returns the quantity where the profile has dropped.
func (l *Likelihood) endByShape(fit Fit, q motion.Quantity, drop, way float64) float64 {
	ranges := slices.Clone(l.ranges)
	x := l.point(fit)
	room := fit.Shape[0] - ranges[0].Lo
	if way > 0 {
		room = ranges[0].Hi - fit.Shape[0]
	}
	distance := l.descend(drop, room, func(distance float64) float64 {
		x[0] = fit.Shape[0] + way*distance
		ranges[0] = optimize.Range{Lo: x[0], Hi: x[0]}
		return fit.LogLik - profile(l.logLik, ranges, x)
	})
	x[0] = fit.Shape[0] + way*distance
	return q.Of(l.unscaled(x).Evidence(l.filter.set))
}

// endBySize moves the logarithm of a quantity that grows with the size one way. At any
// shape just one size gives the value that is asked for, so the profile needs no constraint.
func (l *Likelihood) endBySize(fit Fit, q motion.Quantity, drop, way float64) float64 {
	set := l.filter.set
	estimate := q.Of(fit.Evidence(set))
	x := l.point(fit)
	room := math.Log(openFactor)
	ranges := slices.Clone(l.ranges)
	for i := len(fit.Shape); i < len(ranges); i++ {
		ranges[i].Hi += room // so that the noise can stay as it is while the size shrinks
	}
	distance := l.descend(drop, room, func(distance float64) float64 {
		value := estimate * math.Exp(way*distance)
		return fit.LogLik - profile(func(x []float64) float64 {
			unit := l.unscaled(x)
			size := math.Pow(value/q.Of(unit.Evidence(set)), 2/q.Dimension.Length)
			return possible(l.terms(unit).LogLik(size))
		}, ranges, x)
	})
	if distance == room {
		distance = math.Inf(1)
	}
	return estimate * math.Exp(way*distance)
}

// profile returns the maximum of f near x, as closely as an interval needs, and moves x there.
func profile(f func([]float64) float64, ranges []optimize.Range, x []float64) float64 {
	const enough = 0.03 // of log-likelihood; the last step's promise is added, which leaves far less
	liftOffZero(ranges, x)
	top := optimize.Climb(f, ranges, x, enough)
	copy(x, top.X)
	return top.Value + max(top.Promise, 0)
}

// liftOffZero moves each even coordinate away from zero, where it has no slope to follow.
func liftOffZero(ranges []optimize.Range, x []float64) {
	const least = 0.05
	for i, r := range ranges {
		if r.Even {
			x[i] = max(x[i], least)
		}
	}
}

// descend returns the distance, at most room, at which the loss of log-likelihood is drop.
// It takes secant steps in the depth, √(2 × loss), which grows about linearly with the distance.
func (l *Likelihood) descend(drop, room float64, loss func(distance float64) float64) float64 {
	const (
		closeEnough = 0.1 // in depth; one more secant step follows
		mostGrowth  = 4
		mostProbes  = 12
	)
	type probe struct{ distance, depth float64 }
	target := math.Sqrt(2 * drop)
	inner, outer := probe{}, probe{distance: math.Inf(1)}
	distance := 4 / math.Sqrt(l.filter.set.DOF())
	for range mostProbes {
		here := probe{distance: min(distance, room)}
		here.depth = math.Sqrt(2 * max(loss(here.distance), 1e-4))
		switch {
		case here.depth < target && here.distance == room:
			return room
		case here.depth < target:
			inner = here
		default:
			outer = here
		}
		distance = inner.distance + (outer.distance-inner.distance)*(target-inner.depth)/(outer.depth-inner.depth)
		if math.IsInf(outer.distance, 1) {
			distance = inner.distance * min(target/inner.depth, mostGrowth)
		}
		if math.Abs(here.depth-target) < closeEnough {
			break
		}
	}
	return min(distance, room)
}
