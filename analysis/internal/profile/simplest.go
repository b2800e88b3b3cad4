package profile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// simplify bars each kind of atom that is not needed, and then each population. That is for the
// estimates only, which would otherwise be shared by chance among atoms that the data cannot tell apart.
//
// A corral that is shown would also bring in all slow molecules that turn back, which corrals fit as well as anything
// else does. So corrals keep to the least range of widths that the data accept, and then to the least range of sizes,
// unless the molecules beyond that would need a population of their own.
func (p *Profile) simplify() {
	const inWidth, inSize = 1.3, 1.5 // the factors that the least range reaches to each side
	surest := p.surestCorrals()
	p.narrowCorrals(surest, func(a Atom) float64 { return a.Process.Width() }, inWidth)
	for _, kind := range []func(Atom) bool{
		func(a Atom) bool { return a.Process.NoiseVar < 0 || a.Process.NoiseVar > noiseSpread*p.Scatter },
		func(a Atom) bool { return a.Motion.Kind == motion.Driven },
		func(a Atom) bool { return !a.Motion.Round() }, // a form of a plainer motion, as a hard wall is of a spring
		func(a Atom) bool { return a.class == Mobile && a.Motion.Kind.TurnsBack() },
	} {
		p.barUnlessNeeded(p.Those(kind))
	}
	p.group()
	for p.barsAPopulation() {
		p.group()
	}
	narrower := *p
	if narrower.narrowCorrals(surest, func(a Atom) float64 { return a.size }, inSize) {
		if narrower.group(); len(narrower.Populations) <= len(p.Populations) {
			*p = narrower
		}
	}
}

// surestCorrals returns the steps that each has in the fit with the fewest, for a part of their gain.
// It returns nil if none is shown.
func (p *Profile) surestCorrals() []float64 {
	const part = 0.25
	if !p.ShowsCorrals {
		return nil
	}
	corrals := p.InClass(InCorrals)
	_, gain := p.without(corrals)
	fewer := corrals.Indicator()
	floats.Scale(-1, fewer)
	allowed := optimize.Mixture{Columns: p.mixture.Columns, Barred: p.barred}
	steps := allowed.Shares(allowed.Extreme(p.simplest, fewer, part*gain/2), p.sampleSteps)
	floats.Mul(steps, corrals.Indicator())
	return steps
}

// narrowCorrals bars those whose value lies beyond a factor of the surest ones' median, or else beyond its square,
// unless they are needed. It reports whether it barred any.
func (p *Profile) narrowCorrals(surest []float64, value func(Atom) float64, reach float64) bool {
	if floats.Sum(surest) == 0 {
		return false
	}
	median := p.median(surest, value)
	return slices.ContainsFunc([]float64{reach, reach * reach}, func(factor float64) bool {
		outside := func(a Atom) bool { return math.Abs(math.Log(value(a)/median)) > math.Log(factor) }
		return p.barUnlessNeeded(p.InClass(InCorrals).And(p.Those(outside)))
	})
}

// barsAPopulation bars the one of several that is needed least, and reports whether it could (backward elimination).
func (p *Profile) barsAPopulation() bool {
	var candidates []Members
	for _, one := range p.Populations {
		candidates = append(candidates, one.Members)
	}
	return len(candidates) > 1 && p.sample.Ctx.Err() == nil && p.barUnlessNeeded(candidates...)
}

// misfit is the gain, for each of their steps, that some atoms may owe to no atom being quite the true motion.
const misfit = 0.002

// barUnlessNeeded bars the candidate that gains least, unless that is needed, and reports whether it did.
// It never bars the last corral that is shown.
func (p *Profile) barUnlessNeeded(candidates ...Members) bool {
	steps, least := p.mixture.Shares(p.simplest, p.sampleSteps), float64(NeededGain)
	floats.Scale(float64(p.SampleSteps())/floats.Sum(p.sampleSteps), steps)
	fits, gains := make([]optimize.Weights, len(candidates)), make([]float64, len(candidates))
	p.sample.Each(len(candidates), func(k int) { fits[k], gains[k] = p.without(candidates[k]) })
	at := -1
	for k := 0; k < len(candidates) && p.sample.Ctx.Err() == nil; k++ {
		losesCorrals := p.ShowsCorrals && floats.Dot(p.InClass(InCorrals).Indicator(), fits[k].Of) == 0
		if gain := gains[k] - misfit*floats.Dot(candidates[k].Indicator(), steps); gain < least && !losesCorrals {
			at, least = k, gain
		}
	}
	if at >= 0 {
		p.simplest, p.barred = fits[at], p.barred.Or(candidates[at])
	}
	return at >= 0
}
