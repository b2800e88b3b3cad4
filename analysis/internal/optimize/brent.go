// Package optimize finds maxima of smooth functions that cost much to evaluate: [RefinePeaks] on a line,
// [Ascend] in the plane, where many points can be had in one pass, and [Climb] in any dimension.
// gonum's methods take no bounds, and need several times as many evaluations. [Mixture] finds a mixture's weights.
package optimize

import (
	"math"
	"slices"
)

// RefinePeaks refines every local maximum of f, sampled as values at from,
// from+spacing and so on, that lies within margin of the highest. It locates
// them to tol, and returns the best. f is evaluated at the returned x, though
// not always last.
func RefinePeaks(values []float64, from, spacing, margin, tol float64, f func(float64) float64) (bestX, best float64) {
	floor, last := slices.Max(values)-margin, len(values)-1
	bestX, best = from, math.Inf(-1)
	for i, v := range values {
		left, right := max(i-1, 0), min(i+1, last)
		if v < floor || v < values[right] || i > 0 && v <= values[left] {
			continue
		}
		at := func(k int) sample { return sample{from + float64(k)*spacing, values[k]} }
		top := brentMax(at(left), at(i), at(right), tol, f)
		if top.x == at(i).x {
			top.f = f(top.x)
		}
		if top.f > best {
			bestX, best = top.x, top.f
		}
	}
	return bestX, best
}

type sample struct{ x, f float64 }

// brentMax narrows a bracket whose middle is highest, by parabolas through the
// three best points, and by golden sections where those stall (Brent's method).
// The middle may be at an end. gonum has no such search in one dimension.
func brentMax(left, top, right sample, tol float64, f func(float64) float64) sample {
	const golden = 0.381966
	lo, hi := left.x, right.x
	if top.x == lo || top.x == hi {
		inward := sample{x: top.x + math.Copysign(tol, lo+hi-2*top.x)}
		inward.f = f(inward.x)
		if !(inward.f > top.f) {
			return top
		}
		top = inward
	}
	second, third := left, right
	if third.f > second.f {
		second, third = third, second
	}
	step, stepBefore := hi-lo, 2*(hi-lo)
	for range 100 {
		if max(top.x-lo, hi-top.x) <= 2*tol {
			break
		}
		room := hi - top.x
		if top.x-lo > room {
			room = lo - top.x
		}
		slope2, slope3 := (second.f-top.f)/(second.x-top.x), (third.f-top.f)/(third.x-top.x)
		curve := (slope2 - slope3) / (second.x - third.x)
		next := (second.x-top.x)/2 - slope2/(2*curve)
		if !(curve < 0 && math.Abs(next) < math.Abs(stepBefore)/2 && top.x+next > lo && top.x+next < hi) {
			next, step = golden*room, room
		} else if math.Abs(next) < tol {
			if max(math.Abs(third.x-top.x), math.Abs(second.x-top.x)) < 3*math.Sqrt(tol) {
				break // the parabola is local enough to be believed
			}
			next = math.Copysign(tol, room)
		}
		step, stepBefore = next, step
		probe := sample{top.x + next, f(top.x + next)}
		if probe.f > top.f {
			top, probe = probe, top
		}
		if probe.x < top.x {
			lo = probe.x
		} else {
			hi = probe.x
		}
		if probe.f >= second.f {
			second, third = probe, second
		} else if probe.f >= third.f {
			third = probe
		}
	}
	return top
}
