package population

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// estimator gives the quantities of a cell's model, with their errors, in the tracks' units.
type estimator struct {
	*profile.Posterior
	cell *states.Model
	ends func() states.Ends
	// evidence returns what the answer is checked by, and wrongLinks whether those could explain the ends of dwells.
	evidence   func() *evidence
	wrongLinks func() bool
	// weights holds what a step in each atom counts for, given the focal depth.
	weights      []float64
	length, time float64
	// jobs are those that [estimator.finish] has yet to run.
	jobs []func()
}

func newEstimator(cell *states.Model, depth float64, run analysis.Runner) *estimator {
	e := &estimator{
		Posterior: cell.Profile.Posterior(run), cell: cell, ends: sync.OnceValue(cell.Ends),
		length: cell.Set.Unit, time: cell.Set.Dt,
	}
	e.evidence = sync.OnceValue(func() *evidence { return e.newEvidence(depth) })
	e.wrongLinks = sync.OnceValue(func() bool { return e.evidence().linksWrongly() })
	for _, a := range e.Atoms {
		e.weights = append(e.weights, 1/inFocus(depth, 2*e.diffusivity(a)*e.time))
	}
	return e
}

// later asks for an estimate. Each takes a search along the profile, so they run side by side.
func (e *estimator) later(job func()) { e.jobs = append(e.jobs, job) }

// finish runs what has been asked for. It fails only if ctx is done.
func (e *estimator) finish(ctx context.Context, run analysis.Runner) error {
	jobs := e.jobs
	e.jobs = nil
	return run.Run(ctx, len(jobs), func(i int) { jobs[i]() })
}

// inFocus returns the chance that a molecule which starts anywhere in the depth is still
// inside after a step with the given mean square: 2Φ(u) - 1 - 2(φ(0) - φ(u))/u, where u = depth/√MSD.
func inFocus(depth, msd float64) float64 {
	if depth == 0 || !(msd > 0) {
		return 1
	}
	u, normal := depth/math.Sqrt(msd), distuv.UnitNormal
	return 2*normal.CDF(u) - 1 - 2*(normal.Prob(0)-normal.Prob(u))/u
}

// fraction returns that of the steps which are in some atoms. Some
// molecules may be of a kind that no track happens to show, so each margin allows for those.
func (e *estimator) fraction(among profile.Members) estimate {
	r := e.Estimate(profile.Quantity{Values: among.Indicator(), Weights: e.weights})
	unseen := e.cell.Unseen()
	r.Lo = r.Value - math.Hypot(r.Value-r.Lo, unseen*r.Value)
	r.Hi = r.Value + math.Hypot(r.Hi-r.Value, unseen*(1-r.Value))
	return estimateOf(r)
}

// fractionUpTo returns the fraction of some atoms, with the upper end of some more.
func (e *estimator) fractionUpTo(among, more profile.Members) estimate {
	r, most := e.fraction(among), e.fraction(more).plain().Hi
	r.up = spread.Wider(r.up, spread.OfMargin(most-r.value, r.up.DOF))
	return r
}

// quantity returns the mean of a value over the molecules in some atoms.
func (e *estimator) quantity(among profile.Members, value func(profile.Atom) float64) profile.Quantity {
	q := profile.Quantity{Values: make([]float64, len(among)), Weights: make([]float64, len(among))}
	for j, member := range among {
		if member {
			q.Values[j], q.Weights[j] = value(e.Atoms[j]), e.weights[j]
		}
	}
	return q
}

// meanD returns the logarithm of the mean D of some atoms.
func (e *estimator) meanD(among profile.Members) estimate {
	return logEstimateOf(e.Estimate(e.quantity(among, e.diffusivity)))
}

// meanLog returns the mean logarithm of a value over some atoms.
func (e *estimator) meanLog(among profile.Members, value func(profile.Atom) float64) estimate {
	return estimateOf(e.Estimate(e.quantity(among, func(a profile.Atom) float64 { return math.Log(value(a)) })))
}

// diffusivity returns an atom's D. A bound one has that over the lag, and one in a corral its short-range D. A mobile
// one that does not go straight or free has that of free diffusion with the same step after one frame.
func (e *estimator) diffusivity(a profile.Atom) float64 {
	set, p := e.cell.Set, a.Process
	exposure, noiseVar := min(set.Exposure, 1), p.NoiseVar
	if !set.NoiseFitted || a.Motion.Kind == motion.Immobile { // the atom has only the nearest to a known noise
		noiseVar = min(e.Scatter, max(noiseVar, p.MeasuredMSD(1, exposure)/4))
	}
	if a.Motion.Kind.TurnsBack() { // blur is told from such a motion only by a stated exposure
		noiseVar = max(noiseVar, 0)
	}
	d, perFrame := p.ShortRangeD(), model.Params{D: 1}.MSD(1, exposure)
	switch {
	case a.Class() == profile.Bound:
		d = min(e.LongRangeD(p), e.BoundBelow)
	case a.Class() == profile.Mobile && a.Motion.Kind != motion.Driven:
		d = (p.MeasuredMSD(1, exposure) - 2*noiseVar) / perFrame
	}
	return d * e.length * e.length / e.time
}

func (e *estimator) width(a profile.Atom) float64 { return a.Process.Width() * e.length }

// ofKind returns the atoms whose motion is of one of some kinds.
func (e *estimator) ofKind(kinds ...motion.Kind) profile.Members {
	return e.Those(func(a profile.Atom) bool { return slices.Contains(kinds, a.Motion.Kind) })
}

// noiseVar returns the variance of the localization error. That may be zero, so it has no logarithm.
func (e *estimator) noiseVar(between func(profile.Quantity) profile.Range) estimate {
	known := e.cell.Set.NoiseVar
	r := estimateOf(profile.Range{Value: known, Lo: known, Hi: known})
	if e.cell.Set.NoiseFitted {
		r = estimateOf(between(e.NoiseVars()))
	}
	return r.times(r.value*e.length*e.length, e.length*e.length)
}

// dwell returns the mean time for which a molecule stays in one of the chain's states that qualify, and the
// estimate of its logarithm. Where the tracks cannot measure that, the estimate has only its lower end.
func (e *estimator) dwell(qualifies func(states.State) bool) (_ analysis.Estimate, _ estimate, hopping float64) {
	if e.wrongLinks() {
		return analysis.Undefined(), unknown(), 0
	}
	d := e.ends().Dwell(qualifies)
	if math.IsNaN(d.Frames) {
		return between(math.NaN(), d.Least*e.time, math.NaN()), unknown(), 0
	}
	r := estimate{math.Log(d.Frames * e.time), d.Down, d.Up}
	return r.exp(), r, d.Hopping
}
