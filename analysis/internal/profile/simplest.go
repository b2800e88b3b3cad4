package profile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// simplify bars each kind of atom that is not needed, and then each population. That is for the
// estimates only, which would otherwise be shared by chance among atoms that the data cannot tell apart.
func (p *Profile) simplify() {
	if p.ShowsCorrals {
		p.narrowCorrals()
	}
	for _, kind := range []func(Atom) bool{
		func(a Atom) bool { return a.Process.NoiseVar < 0 || a.Process.NoiseVar > noiseSpread*p.Scatter },
		func(a Atom) bool { return a.Motion.Kind == motion.Driven },
		func(a Atom) bool { return a.class == Mobile && a.Motion.Kind.TurnsBack() },
	} {
		p.barUnlessNeeded(p.Those(kind))
	}
	p.group()
	for p.barsAPopulation() {
		p.group()
	}
}

// narrowCorrals bars all but the least range of widths and sizes that the data accept. A corral that is shown
// would otherwise bring in all slow molecules that turn back, which corrals fit as well as anything else does.
//
// The range is about the surest corral: the median one in the fit that has the fewest, for a part of their gain.
func (p *Profile) narrowCorrals() {
	const (
		part            = 0.25
		inWidth, inSize = 1.3, 1.5 // the factors that the least range reaches to each side
	)
	corrals := p.InClass(InCorrals)
	_, gain := p.without(corrals)
	fewer := corrals.Indicator()
	floats.Scale(-1, fewer)
	allowed := optimize.Mixture{Columns: p.mixture.Columns, Barred: p.barred}
	steps := allowed.Shares(allowed.Extreme(p.simplest, fewer, part*gain/2), p.sampleSteps)
	if floats.Mul(steps, corrals.Indicator()); floats.Sum(steps) == 0 {
		return
	}
	width := p.median(steps, func(a Atom) float64 { return a.Process.Width() })
	size := p.median(steps, func(a Atom) float64 { return a.size })
	for _, power := range []float64{1, 2} {
		beyond := func(ratio, factor float64) bool { return math.Abs(math.Log(ratio)) > power*math.Log(factor) }
		outside := func(a Atom) bool { return beyond(a.Process.Width()/width, inWidth) || beyond(a.size/size, inSize) }
		if p.barUnlessNeeded(corrals.And(p.Those(outside))) {
			return
		}
	}
}

// barsAPopulation bars the smallest of several that is not needed, and reports whether there was one.
func (p *Profile) barsAPopulation() bool {
	bySize := slices.SortedStableFunc(slices.Values(p.Populations),
		func(a, b Population) int { return cmp.Compare(a.Steps, b.Steps) })
	return len(bySize) > 1 && p.sample.Ctx.Err() == nil &&
		slices.ContainsFunc(bySize, func(one Population) bool { return p.barUnlessNeeded(one.Members) })
}

// misfit is the gain, for each of their steps, that some atoms may owe to no atom being quite the true motion.
const misfit = 0.002

// barUnlessNeeded reports whether it did. It never bars the last corral that is shown.
func (p *Profile) barUnlessNeeded(some Members) bool {
	steps := floats.Dot(some.Indicator(), p.mixture.Shares(p.simplest, p.sampleSteps))
	steps *= float64(p.SampleSteps()) / floats.Sum(p.sampleSteps)
	without, gain := p.without(some)
	losesCorrals := p.ShowsCorrals && floats.Dot(p.InClass(InCorrals).Indicator(), without.Of) == 0
	if losesCorrals || gain >= NeededGain+misfit*steps {
		return false
	}
	p.simplest, p.barred = without, p.barred.Or(some)
	return true
}
