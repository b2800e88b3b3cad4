package population

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
)

// classes is a model's states, sorted into the three fractions of an answer.
type classes struct {
	groups                   []states.Group
	bound, inCorrals, mobile states.Members
	// boundBelow is the threshold in D that sorted them.
	boundBelow float64
}

// classesOf takes a threshold as in [Options].
func classesOf(file *states.File, boundBelow float64) classes {
	groups := file.Groups(boundBelow)
	members := func(class states.Class) states.Members { return file.MembersOf(inClass(groups, class)) }
	return classes{
		groups: groups, boundBelow: file.BoundBelow(boundBelow),
		bound: members(states.Bound), inCorrals: members(states.InCorrals), mobile: members(states.Mobile),
	}
}

// The indexes of the readings that an answer is made from. The first three are fractions, and the rest logarithms.
const (
	boundShare = iota
	corralShare
	mobileShare
	corralWidth
	corralD
	mobileD
	dwellTime
	answerReadings
)

// read returns those readings, and the fraction of the dwells that end in a hop.
func (e *estimator) read(c classes) (readings []reading, hopping float64) {
	readings = make([]reading, answerReadings)
	readings[boundShare] = e.fraction(c.bound)
	readings[corralShare] = e.fraction(c.inCorrals)
	readings[mobileShare] = e.fraction(c.mobile)
	readings[corralWidth] = e.logMean(c.inCorrals, e.width)
	readings[corralD] = e.logMean(c.inCorrals, e.diffusivity)
	readings[mobileD] = e.logMean(c.mobile, e.diffusivity)
	readings[dwellTime], hopping = e.dwell(inClass(c.groups, states.Bound, states.InCorrals)...)
	return readings, hopping
}

// answer gives those readings their intervals, and adds what must be said with them.
func (e *estimator) answer(c classes, readings []reading, hopping float64) Answer {
	a := Answer{
		Bound: readings[boundShare].asFraction(), InCorrals: readings[corralShare].asFraction(),
		Mobile: readings[mobileShare].asFraction(),
		L:      readings[corralWidth].exp(), DInside: readings[corralD].exp(), MobileD: readings[mobileD].exp(),
		Dwell: readings[dwellTime].exp(), Hopping: hopping,
		BoundBelow: c.boundBelow, NarrowL: math.NaN(), CorralGain: e.file.Gain,
		Steps: e.file.Data.Steps, Searched: e.file.Searched, TrackTime: e.file.TypicalFrames() * e.time,
		NoiseInDoubt: e.file.NoiseInDoubt(),
		Within:       string(e.file.Within), Elongated: e.file.Elongated,
	}
	slowed := e.file.MembersOf(slices.DeleteFunc(inClass(c.groups, states.Mobile), func(g states.Group) bool {
		return !motion.Is(g.Reading, motion.Slowed)
	}))
	a.Slowed = e.mean(e.file.Model, c.mobile, func(_ chain.Model, k int) float64 { return slowed[k] / c.mobile[k] })
	if !c.inCorrals.Any() {
		a.InCorrals.Hi = e.file.MostInCorrals
	}
	if bound := inClass(c.groups, states.Bound); len(bound) > 0 && bound[0].Narrow {
		a.NarrowL = e.mean(e.file.Model, e.those(bound[0].Members, isConfined), e.width)
	}
	// A state whose D may lie on either side of the threshold may count either way.
	mayLeave, mayJoin := e.astride(c.bound, a.BoundBelow), e.astride(c.mobile, a.BoundBelow)
	a.Bound.Interval = widened(a.Bound, mayLeave, mayJoin)
	a.Mobile.Interval = widened(a.Mobile, mayJoin, mayLeave)
	// A class that no track shows may yet hold a few molecules, and those are then
	// missing from the others. A lone track speaks only for itself.
	if unseen := e.file.Unseen(); e.file.Data.Set.Tracks() > 1 {
		for _, f := range []*analysis.Estimate{&a.Bound, &a.InCorrals, &a.Mobile} {
			f.Lo = min(f.Lo, 1-unseen)
			f.Hi = max(f.Hi, unseen)
		}
	}
	return a
}

// astride returns the fraction of the steps in those of some states whose D has the threshold within its interval.
func (e *estimator) astride(among states.Members, threshold float64) float64 {
	var own, all float64
	for k, steps := range e.file.Steps() {
		all += steps * e.weights[k]
		if among[k] == 0 || e.file.States[k].Confined() {
			continue
		}
		d, err := e.errors.Of(func(m chain.Model) float64 { return e.longRangeD(m, k) })
		if math.Abs(d-threshold) < err.Margin() {
			own += among[k] * steps * e.weights[k]
		}
	}
	return own / all
}

func (e *estimator) longRangeD(m chain.Model, k int) float64 {
	return e.file.LongRangeD(m.States[k]) * e.length * e.length / e.time
}

// widened adds in quadrature a doubt below a fraction, and one above it.
func widened(f analysis.Estimate, below, above float64) analysis.Interval {
	return analysis.Interval{
		Lo: max(f.Value-math.Hypot(f.Value-f.Lo, below), 0), Hi: min(f.Value+math.Hypot(f.Hi-f.Value, above), 1),
	}
}
