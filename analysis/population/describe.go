package population

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
)

// broadSpread is the standard deviation of ln D from which a population is a continuum.
const broadSpread = 0.5

// describe asks for all that population k has. One that is a whole class has the numbers of the answer.
func (e *estimator) describe(p *Population, all []profile.Population, k int, a Answer) {
	one, none := all[k], analysis.Undefined()
	*p = Population{
		Motion: one.Reading(), L: none, Kappa: none, Alpha: none, Speed: math.NaN(), MSD: e.msd(one.Members),
		Chances: e.Chances(one.Members),
	}
	p.ShareTracks = floats.Sum(p.Chances) / float64(len(p.Chances))
	_, variance := e.Spread(one.Members, func(a profile.Atom) float64 { return math.Log(e.diffusivity(a)) })
	p.Continuum = one.Class == profile.Mobile && variance > broadSpread*broadSpread
	slots := profile.Slots(all)
	p.Dwell, _, _ = e.dwell(func(s states.State) bool { return s.Nearest(slots) == k })
	if len(all) == 1 && one.Class != profile.InCorrals { // there is nowhere to go
		p.Dwell = none
	}
	corrals := one.Members.And(e.InClass(profile.InCorrals))
	if e.IsClass(one) {
		p.Share = [...]analysis.Estimate{profile.Bound: a.Bound, profile.InCorrals: a.InCorrals,
			profile.Mobile: a.Mobile}[one.Class]
	} else {
		e.later(func() { p.Share = e.fraction(one.Members).fraction() })
	}
	switch {
	case one.Class == profile.Bound:
		e.later(func() {
			d := e.Estimate(e.quantity(one.Members, e.diffusivity))
			p.D = between(d.Value, max(d.Lo, 0), d.Hi)
		})
	case e.IsClass(one) && one.Class == profile.InCorrals:
		p.D, p.L = a.DInside, a.L
	case e.IsClass(one):
		p.D = a.MobileD
	default:
		e.later(func() { p.D = e.meanD(one.Members).exp() })
		e.later(func() { p.L = e.meanLog(corrals, e.width).exp() })
	}
	e.later(func() {
		p.Kappa = e.meanLog(corrals, func(a profile.Atom) float64 { return math.Exp(a.Shape[0]) / e.time }).exp()
	})
	switch own := one.Members.And(e.ofKind(one.Kind)); one.Kind {
	case motion.Slowed:
		e.later(func() {
			alpha := e.Estimate(e.quantity(own, e.ofMotion(motion.Alpha)))
			p.Alpha = estimateOf(alpha).fraction()
		})
	case motion.Driven:
		speed := e.ofMotion(motion.Speed)
		p.Speed = math.Sqrt(e.Mean(e.quantity(own, func(a profile.Atom) float64 { return speed(a) * speed(a) })))
	}
}

// quote gives the population of a lone track that does not change what its own fit has.
func (p *Population) quote(own *analysis.Result, class profile.Class) {
	if class == profile.Bound {
		return
	}
	p.Motion, p.Alpha, p.Speed = own.Motion, own.Quoted(motion.Alpha), own.Quoted(motion.Speed).Value
	p.L = own.Quoted(motion.L)
	if class == profile.InCorrals {
		p.Kappa = own.Best.Kappa
	}
}

// ofMotion returns one of the quantities of an atom's motion, in the tracks' units.
func (e *estimator) ofMotion(name string) func(profile.Atom) float64 {
	return func(a profile.Atom) float64 {
		q := a.Motion.Quantities[a.Motion.Quantity(name)]
		value := q.Of(motion.Evidence{Shape: a.Shape, Process: a.Process, Axes: e.cell.Set.Axes})
		return q.Dimension.InUnits(value, e.length, e.time)
	}
}

// msd returns the mean MSD of the steps in some atoms. It keeps nothing of the fit alive.
func (e *estimator) msd(among profile.Members) func(lag, exposure float64) float64 {
	blend, area, time := e.Blend(among), e.length*e.length, e.time
	return func(lag, exposure float64) (sum float64) {
		for i, p := range blend.Processes {
			sum += area * blend.Fractions[i] * p.MeasuredMSD(lag/time, exposure/time)
		}
		return sum
	}
}
